import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.catalog.insiders import get_item
from etdworkflow.configuration.collections import Choices, change_collection
from etdworkflow.configuration.definitions import Kind, set_status
from etdworkflow.configuration.importing import import_definition
from etdworkflow.core.versions import Status
from etdworkflow.metadata.carrying_over import CarriedOver, carry_over
from etdworkflow.metadata.schema import DocumentRule, Field, Schema
from etdworkflow.workflow.drafts import save_information
from etdworkflow.workflow.moving import move_drafts, preview_moves
from tests.support.builders import field_xml, schema_xml
from tests.support.clients import form_with, text_of

OLD = schema_xml(
    field_xml("gone"),
    field_xml("tags", element="dc.subject"),
    field_xml("phone", element="local.contact", public="false"),
    field_xml("hush", in_submission="false"),
)
NEW = schema_xml(
    field_xml("keywords", element="dc.subject"),
    field_xml("contact", element="local.contact"),
    field_xml("instrument", required="true"),
)


@pytest.fixture
def draft(world):
    slug = world.collection("custom", OLD, template={"hush": ["For staff"]})
    return world.complete(slug, gone=["Precious"], tags=["viol"], phone=["555 0100"])


def publish(world):
    import_definition(world.site, OPERATOR, Kind.SCHEMA, NEW)


def test_the_preview_says_what_a_draft_gains_and_loses_and_changes_nothing(world, draft):
    world.submitted("custom")
    publish(world)
    version, page = preview_moves(world.site, OPERATOR, "custom")
    (move,) = page.entries
    assert [field.id for field in move.gained] == ["contact", "instrument"]
    assert [each.name for each in move.unplaced] == ["Gone", "Phone", "Hush"]
    assert (version, move.new_gaps) == (2, ("Instrument is required.",))
    assert world.item(draft).schema_version == 1


def test_a_value_with_no_new_home_is_kept_and_shown_but_never_public(world, clients, draft):
    publish(world)
    page = clients.browser(world.admin).get("/admin/schemas/custom/").click("See what moving")
    assert "1 draft was moved" in text_of(form_with(page, "items").submit().follow())
    form = clients.browser(world.student).get(f"/items/{draft}/information")
    assert ("Gone Precious" in text_of(form), "For staff" in form.text) == (True, False)
    boxes = form_with(form, "_do")
    assert (boxes["metadata.keywords"].value, boxes["metadata.contact"].value) == ("viol", "")
    boxes["metadata.instrument"] = "Viol"
    boxes.submit("_do", value="save")
    bag = world.bag(world.archive(world.submit(draft)))
    assert json.loads((bag / "data/record/item.json").read_bytes())["unplaced"][0]["texts"] == [
        "Precious"
    ]
    assert "Precious" not in clients.browser().get(f"/works/{draft}/").text


def test_a_draft_submitted_after_the_preview_is_left_alone(world, draft):
    publish(world)
    world.submit(draft)
    assert move_drafts(world.site, world.admin, "custom", 2, [draft, "nonsense"]) == 0
    assert world.item(draft).schema_version == 1


def test_a_form_that_was_open_during_the_move_loses_nothing(world, clients, draft):
    form = form_with(clients.browser(world.student).get(f"/items/{draft}/information"), "_do")
    publish(world)
    move_drafts(world.site, world.admin, "custom", 2, [draft])
    form["metadata.tags"], form["metadata.gone"] = "consort", "Typed late"
    assert "just changed this form" in text_of(form.submit("_do", value="continue").follow())
    item = get_item(world.site, world.student, draft)
    assert item.values["keywords"] == ("consort",)
    assert [each.texts for each in item.unplaced] == [("Precious",), ("555 0100",), ("Typed late",)]


SHOWN_WHEN = '<shown-when field="title"><value>Never</value></shown-when>'


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (field_xml("x", public="false"), field_xml("x")),
        (field_xml("x", element="dc.description"), field_xml("x")),
        (field_xml("x", SHOWN_WHEN), field_xml("x")),
        (field_xml("x", public="false", in_submission="false"), field_xml("x", public="false")),
    ],
    ids=["private", "under an embargo", "no longer asked", "for staff"],
)
def test_a_move_shows_no_value_to_more_people(world, before, after):
    slug = world.collection("custom", schema_xml(before), template={"x": ["Secret"]})
    id = world.draft(slug)
    change_collection(world.site, OPERATOR, slug, Choices(template={"x": []}))
    for fields in ([after], [after, field_xml("more")]):
        version = import_definition(world.site, OPERATOR, Kind.SCHEMA, schema_xml(*fields)).version
        assert move_drafts(world.site, world.admin, "custom", version, [id]) == 1
        item = world.item(id)
        assert ("x" in item.values, item.unplaced[0].texts) == (False, ("Secret",))


def test_moving_back_puts_answers_back(world, draft):
    before = world.item(draft).values
    publish(world)
    move_drafts(world.site, world.admin, "custom", 2, [draft])
    set_status(world.site, OPERATOR, Kind.SCHEMA, "custom", 2, Status.RETIRED)
    move_drafts(world.site, world.admin, "custom", 1, [draft])
    assert (world.item(draft).values, world.item(draft).unplaced) == (before, ())


def test_a_form_from_before_the_move_overwrites_no_newer_work(world, clients, draft):
    form = form_with(clients.browser(world.student).get(f"/items/{draft}/information"), "_do")
    publish(world)
    move_drafts(world.site, world.admin, "custom", 2, [draft])
    save_information(world.site, world.student, draft, {"title": ["Newer"]})
    form["metadata.title"] = "From the old tab"
    form.submit("_do", value="save")
    item = world.item(draft)
    assert (item.title, item.unplaced[-1].texts) == ("Newer", ("From the old tab",))


FIELDS = st.builds(
    Field,
    id=st.sampled_from("abcd"),
    element=st.sampled_from(["dc.one", "dc.two"]),
    name=st.just("Name"),
    authority_controlled=st.booleans(),
    free_entry=st.booleans(),
    public=st.booleans(),
)
SCHEMAS = st.lists(FIELDS, min_size=1, unique_by=lambda field: field.id).map(
    lambda fields: Schema("s", "S", tuple(fields), DocumentRule())
)


@given(old=SCHEMAS, new=SCHEMAS, templated=st.sets(st.sampled_from("abcd")))
def test_no_value_is_lost_or_doubled_between_any_two_schemas(old, new, templated):
    locked = {f.id: (f"locked {f.id}",) for f in old.fields if f.authority_controlled}
    values = {f.id: (*locked.get(f.id, ()), f"typed {f.id}") for f in old.fields}
    result = carry_over(
        old, new, CarriedOver(values, locked, ()), dict.fromkeys(templated, ("template",))
    )
    after = [*result.values.values(), *(each.texts for each in result.unplaced)]
    kept = [value for entries in after for value in entries if value != "template"]
    assert sorted(kept) == sorted(value for entries in values.values() for value in entries)
    assert all(result.values[id][: len(fixed)] == fixed for id, fixed in result.locked.items())
