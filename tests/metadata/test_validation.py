import pytest
from hypothesis import given
from hypothesis import strategies as st

from etdworkflow.metadata.entry import read_values
from etdworkflow.metadata.languages import common_languages, language_name, language_tag
from etdworkflow.metadata.schema import FieldType
from etdworkflow.metadata.schema_xml import read_schema
from etdworkflow.metadata.validation import all_problems, invalid_values
from tests.support.builders import field_xml, schema_xml

OPTION = '<option value="phd">Doctoral</option>'
SCHEMA = read_schema(
    schema_xml(
        *(field_xml(t, OPTION * (t == "choice"), type=t, repeatable="true") for t in FieldType),
        field_xml("needed", required="true"),
    ),
    10**6,
).definition


def enter(field, *entries):
    values = read_values(SCHEMA, {field: entries})
    return values[field], invalid_values(SCHEMA.fields, values, {})


@pytest.mark.parametrize(
    ("field", "typed", "stored"),
    [
        ("text", "a\nb", "a b"),
        ("textarea", "a\r\n\r\nb", "a\n\nb"),
        ("date", "May 2026", "2026-05"),
        ("year", 2026, "2026"),
        ("choice", "DOCTORAL", "phd"),
        ("boolean", "Yes", "true"),
        ("boolean", False, "false"),
        ("email", "mailto:a@example.edu", "a@example.edu"),
        ("url", "www.example.edu/a", "https://www.example.edu/a"),
        ("orcid", "https://orcid.org/0000-0002-1694-233x", "0000-0002-1694-233X"),
        ("orcid", "0000–0002–1825–0097", "0000-0002-1825-0097"),
        ("language", "french", "fr"),
        ("language", "ger", "de"),
        ("language", "en_us", "en-US"),
        ("language", "zh-hant-tw", "zh-Hant-TW"),
    ],
)
def test_a_good_value_is_stored_in_one_spelling(field, typed, stored):
    assert enter(field, typed) == ((stored,), [])


@pytest.mark.parametrize(
    ("field", "typed", "advice"),
    [
        ("name", ", Ada", "family name"),
        ("date", "1/2/2026", "day/month"),
        ("year", "26", "four digits"),
        ("choice", "other", "Choose one"),
        ("boolean", "maybe", "yes or no"),
        ("email", "ada", "email address"),
        ("url", "javascript:void(0)", "https://"),
        ("url", "https://[", "https://"),
        ("url", "https://doi:10.5555/1", "https://"),
        ("orcid", "0000-0002-1825-0098", "digits in this ORCID iD is wrong"),
        ("orcid", "0000", "16 digits"),
        ("language", "Elvish", "English name"),
    ],
)
def test_a_bad_value_is_kept_and_explained(field, typed, advice):
    kept, (problem,) = enter(field, typed)
    assert str(kept[0]) in typed
    assert (problem.field, problem.index) == (field, 0)
    assert advice in problem.message


def test_a_problem_points_at_its_row_among_the_free_values():
    found = invalid_values(SCHEMA.fields, {"year": ("locked", "2026", "x")}, {"year": ("locked",)})
    assert [problem.index for problem in found] == [1]


def test_extra_and_missing_values_are_told_in_the_order_of_the_form():
    found = all_problems(SCHEMA.fields, {"title": ("a", "b")}, {})
    assert [p.message for p in found] == [
        "Title: give only one. Remove the others.",
        "Needed is required.",
    ]


def test_every_language_on_offer_reads_back_as_itself():
    tags = [language_tag(name) for name in common_languages()]
    assert [language_tag(language_name(tag)) for tag in tags] == tags


@given(st.sampled_from([str(kind) for kind in FieldType]), st.text())
def test_saving_again_changes_neither_a_value_nor_its_verdict(field, text):
    values, problems = enter(field, text)
    assert enter(field, *values) == (values, problems)
