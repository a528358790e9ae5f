import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etdworkflow.core.errors import InvalidInput
from etdworkflow.metadata.entry import locked_values, merge, read_values, template_values
from etdworkflow.metadata.schema import Audience
from etdworkflow.metadata.schema_xml import read_schema
from etdworkflow.metadata.values import Name, authors_of, from_json, title_of, to_json
from tests.support.builders import field_xml, schema_xml


def schema_of(*fields):
    return read_schema(schema_xml(*fields), 10**6).definition


SCHEMA = schema_of(field_xml("author", element="dc.creator", type="name"))


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Sukarno", Name("Sukarno")),
        ("van der Berg,  Anna", Name("van der Berg", "Anna")),
        ("King, Martin, Jr.", Name("King", "Martin", "Jr.")),
        ("King, Jr., Martin", Name("King", "Martin", "Jr.")),
        ("King, Jr.", Name("King", "", "Jr.")),
        ({"family": " King\x00", "given": None}, Name("King")),
        (Name("King\x00", "Martin\x0bLuther"), Name("King", "Martin Luther")),
    ],
)
def test_a_name_is_cleaned_and_split_in_whatever_form_it_comes(written, name):
    assert read_values(SCHEMA, {"author": [written]}) == {"author": (name,)}


def test_empty_rows_are_dropped():
    entered = {"title": ["", None, " \x00", 1984], "author": [{}, " , "]}
    assert read_values(SCHEMA, entered) == {"title": ("1984",), "author": ()}


def test_what_has_no_place_is_refused_field_by_field():
    with pytest.raises(InvalidInput) as refusal:
        read_values(SCHEMA, {"titel": ["x"], "title": "x", "author": [{"surname": "x"}]})
    assert [problem.field for problem in refusal.value.problems] == ["titel", "title", "author"]
    assert "Did you mean “title”?" in refusal.value.problems[0].message


def test_title_and_authors_are_shown_as_a_reader_expects():
    values = read_values(SCHEMA, {"author": ["King, Martin, Jr."]})
    assert title_of(SCHEMA, values) == "Untitled"
    assert authors_of(SCHEMA, values) == ("Martin King Jr.",)


def test_a_template_outlives_changes_to_its_schema():
    template = {"gone": ("x",), "title": (Name("King", "M"),), "author": ("King, M",)}
    expected = {"title": ("King, M",), "author": (Name("King", "M"),)}
    assert template_values(SCHEMA, template) == expected


@given(st.lists(st.text(), max_size=3), st.lists(st.text(), max_size=3))
def test_values_survive_storage_and_a_second_saving(titles, authors):
    values = read_values(SCHEMA, {"title": titles, "author": authors})
    stored = json.loads(json.dumps(to_json(values)))
    assert from_json(stored) == read_values(SCHEMA, stored) == values


def merged(entered, audience=Audience.SUBMITTER, start=("Template",), **attributes):
    schema, template = schema_of(field_xml("a", **attributes)), {"a": start}
    current = {"title": ("Kept",), **template}
    return merge(schema, current, locked_values(schema, template), {"a": entered}, audience)


@pytest.mark.parametrize(
    ("controlled", "free", "submitter", "staff"),
    [
        ("false", "true", ("Mine",), ("Mine",)),
        ("true", "false", ("Template",), ("Template",)),
        ("true", "true", ("Template", "Mine"), ("Template", "Mine")),
        ("false", "false", ("Template",), ("Mine",)),
    ],
)
def test_authority_and_free_entry_decide_who_changes_what(controlled, free, submitter, staff):
    for audience, expected in ((Audience.SUBMITTER, submitter), (Audience.STAFF, staff)):
        result = merged(("Mine",), audience, authority_controlled=controlled, free_entry=free)
        assert result.values == {"title": ("Kept",), "a": expected}
        assert bool(result.ignored) == ("Mine" not in expected)
        assert bool(result.changed) == ("Mine" in expected)


@given(st.lists(st.sampled_from(["Template", "Mine", "Other"])).map(tuple))
def test_a_locked_value_stays_first_and_is_never_doubled(entered):
    values = merged(entered, authority_controlled="true", free_entry="true").values["a"]
    assert (values[0], values.count("Template")) == ("Template", 1)


def test_sending_back_a_locked_value_is_no_fault():
    assert merged(("Template",), authority_controlled="true").ignored == ()


def test_a_hidden_value_cannot_be_found_by_guessing():
    right, wrong = (merged((guess,), in_submission="false") for guess in ("Template", "Other"))
    assert right == wrong


def test_staff_cannot_change_a_field_that_is_not_in_the_workflow():
    assert merged(("Mine",), Audience.STAFF, in_workflow="false").values["a"] == ("Template",)


def test_an_empty_list_clears_a_field():
    assert merged(()).values == {"title": ("Kept",)}
