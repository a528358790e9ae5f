import pytest

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.accounts.admin_log import list_changes
from etdworkflow.configuration.definitions import Kind, get_definition, list_definitions, set_status
from etdworkflow.configuration.differences import differences
from etdworkflow.configuration.elements import add_element
from etdworkflow.configuration.importing import import_bundled, import_definition
from etdworkflow.core.bundled import bundled
from etdworkflow.core.errors import NotFound, WrongState
from etdworkflow.core.versions import Status
from etdworkflow.metadata.schema_xml import read_schema
from tests.support.builders import field_xml, schema_xml


def put(world, *fields):
    return import_definition(world.site, OPERATOR, Kind.SCHEMA, schema_xml(*fields))


def mark(world, version, status, id="custom"):
    set_status(world.site, world.admin, Kind.SCHEMA, id, version, status)


def test_a_version_in_use_is_retired_never_deleted_and_its_items_go_on(world):
    slug = world.collection("custom", schema_xml())
    put(world, field_xml("mistake"))
    id = world.complete(slug)
    assert list_definitions(world.site, OPERATOR, Kind.SCHEMA)["custom"].items == {2: 1}
    with pytest.raises(WrongState, match="never deleted"):
        mark(world, 2, Status.DELETED)
    mark(world, 2, Status.RETIRED)
    assert world.item(world.draft(slug)).schema_version == 1
    assert world.item(world.archive(world.submit(id))).schema_version == 2
    with pytest.raises(WrongState, match="this is the last"):
        mark(world, 1, Status.RETIRED)


def test_the_number_of_a_deleted_version_is_never_used_again(world):
    put(world)
    put(world, field_xml("mistake"))
    mark(world, 2, Status.DELETED)
    with pytest.raises(NotFound):
        get_definition(world.site, OPERATOR, Kind.SCHEMA, "custom", 2)
    assert put(world, field_xml("better")).version == 3


def test_a_deleted_bundled_schema_stays_away_after_an_upgrade(world):
    mark(world, 1, Status.DELETED, "audio")
    import_bundled(world.site, OPERATOR)
    assert "audio" not in list_definitions(world.site, OPERATOR, Kind.SCHEMA)


def test_changes_are_logged_with_who_and_when_and_refusals_are_not(world):
    put(world)
    mark(world, 1, Status.RETIRED)
    with pytest.raises(WrongState):
        mark(world, 1, Status.RETIRED, "etd")
    last = list_changes(world.site, OPERATOR).entries[0]
    assert (last.actor_username, last.at) == ("admin", world.clock.now())
    assert last.text == "Retired version 1 of the schema “custom”."


def test_an_unknown_element_warns_with_the_nearest_until_it_is_registered(world):
    (warning,) = put(world, field_xml("date", element="dc.date.isued")).warnings
    assert (warning.line, warning.message[-17:]) == (4, "“dc.date.issued”.")
    add_element(world.site, OPERATOR, "dc.date.isued", "")
    assert put(world, field_xml("date", element="dc.date.isued")).warnings == ()


@pytest.mark.parametrize(
    "path", sorted(bundled("schemas").glob("*.xml")), ids=lambda path: path.stem
)
def test_bundled_schemas_use_only_known_elements(site, path):
    assert import_definition(site, OPERATOR, Kind.SCHEMA, path.read_bytes()).warnings == ()


def test_differences_name_each_field_and_what_changed_in_it():
    def level(*values, **more):
        return field_xml(
            "level", "".join(f"<option>{v}</option>" for v in values), type="choice", **more
        )

    old = schema_xml(level("BA", "MA"), field_xml("gone"), field_xml("same"))
    new = schema_xml(field_xml("same"), level("MA", "PhD", required="true"), field_xml("new"))
    found = differences(*(read_schema(xml, 9999).definition for xml in (old, new)))
    assert [(each.change, each.id, each.details) for each in found] == [
        ("changed", "level", ("Required: no → yes", "Options added: PhD", "Options removed: BA")),
        ("added", "new", ()),
        ("removed", "gone", ()),
        ("changed", "", ("Title, Same, Level, New",)),
    ]
