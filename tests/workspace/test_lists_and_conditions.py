import json

import pytest

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.configuration.vocabularies import put_vocabulary
from etdworkflow.core.errors import InvalidInput
from etdworkflow.metadata.schema import Option
from etdworkflow.metadata.schema_xml import read_schema
from etdworkflow.workflow.drafts import save_information
from etdworkflow.workflow.gaps import submission_gaps
from tests.support.builders import field_xml, schema_xml
from tests.support.clients import form_with, text_of

TERMS = (*(Option(f"t{n}", f"Topic {n}") for n in range(10_000)), Option("eco", "Écologie marine"))
LEVEL = field_xml(
    "level", '<option value="m">Master</option><option value="d">Doctor</option>', type="choice"
)


def when(field, *values):
    return (
        f'<shown-when field="{field}">{"".join(f"<value>{v}</value>" for v in values)}</shown-when>'
    )


@pytest.fixture
def browser(world, clients):
    return clients.browser(world.student)


@pytest.fixture
def long_list(world):
    put_vocabulary(world.site, OPERATOR, "topics", TERMS)
    fields = (
        field_xml(id, type=kind, vocabulary="topics")
        for id, kind in (("topic", "choice"), ("tag", "text"))
    )
    return world.draft(world.collection("topics", schema_xml(*fields)))


@pytest.fixture
def dependent(world):
    examiner = field_xml("examiner", when("level", "d"), required="true")
    schema = schema_xml(LEVEL, examiner, field_xml("country", when("examiner"), required="true"))
    return world.complete(world.collection("levels", schema))


def test_a_long_list_is_not_sent_with_the_form_and_is_searched_without_a_script(
    world, browser, long_list
):
    page = browser.get(f"/items/{long_list}/information")
    assert "Topic 77" not in page.text
    form = form_with(page, "_do")
    form["metadata.topic"], form["metadata.title"] = "MARINE ecol", "Kept"
    page = form.submit("_row", value="find:topic:0").follow()
    assert [button.text for button in page.html.select(".matches button")] == ["Écologie marine"]
    page = form_with(page, "_do").submit("_row", value="pick:topic:0:eco").follow()
    assert form_with(page, "_do")["metadata.topic"].value == "Écologie marine"
    assert dict(world.item(long_list).values) == {"title": ("Kept",), "topic": ("eco",)}


def test_suggestions_are_few_and_best_first_and_forgive_a_slip(browser, long_list):
    def suggest(typed):
        return browser.get("/terms/custom/1", {"field": "topic", "q": typed}).json

    assert (len(suggest("topic")), suggest("topic 12")[0]) == (20, "Topic 12")
    assert (suggest("ecologie marnie"), suggest(" "), suggest("\x00%")) == (
        ["Écologie marine"],
        [],
        [],
    )


def test_a_choice_must_be_a_term_but_a_line_of_text_need_not(world, long_list):
    save_information(world.site, world.student, long_list, {"topic": ["Other"], "tag": ["Other"]})
    assert [gap.field for gap in submission_gaps(world.item(long_list)).information] == ["topic"]


@pytest.mark.parametrize(
    ("given", "missing"),
    [
        ({"level": ["m"]}, []),
        ({"level": ["Doctor"]}, ["examiner"]),
        ({"level": ["d"], "examiner": ["Someone"]}, ["country"]),
        ({"level": ["m"], "examiner": ["Someone"]}, []),
    ],
)
def test_a_dependent_field_is_required_only_when_it_is_asked(world, dependent, given, missing):
    save_information(world.site, world.student, dependent, given)
    assert [gap.field for gap in submission_gaps(world.item(dependent)).all] == missing


def test_an_answer_that_is_no_longer_asked_is_kept_and_not_published(
    world, clients, browser, dependent
):
    save_information(
        world.site, world.student, dependent, {"level": ["m"], "examiner": ["Someone"]}
    )
    assert "Only if “Level” is Doctor" in text_of(browser.get(f"/items/{dependent}/information"))
    assert "Someone" not in browser.get(f"/items/{dependent}/submit").text
    bag = world.bag(world.archive(world.submit(dependent)))
    assert "Someone" not in clients.browser().get(f"/works/{dependent}/").text
    assert "examiner" not in json.loads((bag / "data/form.json").read_bytes())
    assert "Someone" in (bag / "data/record/item.json").read_text()


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ([field_xml("a", when("levl"))], "Did you mean “level”?"),
        ([field_xml("a", when("level", "phd"))], "cannot have"),
        ([field_xml("a", when("b")), field_xml("b", when("a"))], "on itself"),
        ([field_xml("a", when("b")), field_xml("b", in_submission="false")], "a hidden field"),
    ],
)
def test_a_condition_that_cannot_work_is_refused_at_its_line(fields, words):
    with pytest.raises(InvalidInput) as refusal:
        read_schema(schema_xml(LEVEL, *fields), 9999)
    assert (refusal.value.problems[0].line, words in refusal.value.problems[0].message) == (5, True)
