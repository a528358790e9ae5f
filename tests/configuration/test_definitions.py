import pytest

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.configuration.definitions import (
    Kind,
    export_definition,
    get_definition,
    list_definitions,
)
from etdworkflow.configuration.importing import import_bundled, import_definition
from etdworkflow.core.bundled import bundled
from etdworkflow.core.errors import InvalidInput, NotAllowed
from tests.support.builders import field_xml, schema_xml

XML = schema_xml("<!-- Ask the registrar -->", field_xml("place", name="Lieu d'étude"))


def put(site, xml, kind=Kind.SCHEMA):
    result = import_definition(site, OPERATOR, kind, xml)
    return result.version, result.is_new


def test_only_a_changed_schema_makes_a_version(site):
    resaved = XML.decode().replace("\n", "\r\n  ").replace("<field ", '<field required="No" ')
    changed = XML.replace(b"Title", b"Heading")
    outcomes = [put(site, xml) for xml in (XML, XML, resaved.encode("utf-16"), changed, XML)]
    assert outcomes == [(1, True), (1, False), (1, False), (2, True), (3, True)]
    assert export_definition(site, OPERATOR, Kind.SCHEMA, "custom", 2) == changed


def test_a_file_in_a_legacy_encoding_is_exported_as_utf8_with_its_comments(site):
    put(site, ('<?xml version="1.0" encoding="ISO-8859-1"?>' + XML.decode()).encode("latin-1"))
    exported = export_definition(site, OPERATOR, Kind.SCHEMA, "custom")
    assert exported == b'<?xml version="1.0" encoding="UTF-8"?>' + XML


@pytest.mark.parametrize("kind", Kind)
def test_every_bundled_file_survives_export_and_import(site, kind):
    ids = list(list_definitions(site, OPERATOR, kind))
    assert ids == sorted(path.stem for path in bundled(f"{kind}s").glob("*.xml"))
    for id in ids:
        assert put(site, export_definition(site, OPERATOR, kind, id), kind) == (1, False)


def test_a_bad_file_changes_nothing(site):
    with pytest.raises(InvalidInput):
        put(site, schema_xml(field_xml("place", type="map")))
    assert "custom" not in list_definitions(site, OPERATOR, Kind.SCHEMA)


def test_an_upgrade_leaves_a_sites_own_version_of_a_bundled_schema(site):
    put(site, schema_xml(id="etd"))
    import_bundled(site, OPERATOR)
    assert get_definition(site, OPERATOR, Kind.SCHEMA, "etd").name == "Custom"


def test_only_an_admin_imports(world):
    with pytest.raises(NotAllowed):
        import_definition(world.site, world.reviewer, Kind.SCHEMA, XML)
