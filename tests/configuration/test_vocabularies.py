import pytest

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.app.sites import connect, prepare
from etdworkflow.catalog.insiders import get_item
from etdworkflow.configuration import vocabularies
from etdworkflow.configuration.definitions import Kind, export_definition, get_definition
from etdworkflow.configuration.importing import import_definition
from etdworkflow.core.errors import InvalidInput, WrongState
from etdworkflow.core.settings import make_settings
from etdworkflow.metadata.schema import Option
from etdworkflow.metadata.schema_xml import read_schema
from tests.support.builders import field_xml, schema_xml
from tests.support.clients import text_of

MUSIC, ART, LAW = Option("mus", "Music"), Option("art", "Art"), Option("law", "Law")
SCHEMA = schema_xml("<!-- A remark -->", field_xml("school", type="choice", vocabulary="schools"))


def put(world, *terms):
    return vocabularies.put_vocabulary(world.site, OPERATOR, "schools", terms, "Schools")


@pytest.fixture
def slug(world):
    put(world, MUSIC, ART)
    return world.collection("custom", SCHEMA)


def test_a_schema_that_names_an_absent_vocabulary_is_refused_at_its_line(site):
    with pytest.raises(InvalidInput) as refusal:
        import_definition(site, OPERATOR, Kind.SCHEMA, SCHEMA)
    assert str(refusal.value.problems[0]).startswith("Line 5: “School” needs the vocabulary")


def test_new_terms_reach_drafts_in_every_process_without_a_new_version(world, slug):
    id, other = world.draft(slug), connect(world.site.settings)
    assert list(get_item(other, OPERATOR, id).schema.by_id["school"].offered) == ["mus", "art"]
    changes = put(world, Option("mus", "Music and Sound"), LAW)
    assert (changes.added, changes.renamed, changes.retired) == (1, 1, 1)
    item = get_item(other, OPERATOR, id)
    assert (item.schema_version, list(item.schema.by_id["school"].offered)) == (1, ["mus", "law"])
    other.database.close()


def test_a_retired_term_is_not_offered_but_breaks_no_item_that_has_it(world, clients, slug):
    holder, fresh = world.complete(slug, school=["art"]), world.draft(slug)
    put(world, MUSIC)
    browser = clients.browser(world.student)
    menus = [
        browser.get(f"/items/{id}/information").html.select("option") for id in (holder, fresh)
    ]
    assert [[option.text for option in menu[1:]] for menu in menus] == [["Music", "Art"], ["Music"]]
    assert "School Art" in text_of(browser.get(f"/works/{world.archive(world.submit(holder))}/"))


def test_an_export_carries_its_vocabulary_to_another_site(world, slug, tmp_path):
    exported = export_definition(world.site, OPERATOR, Kind.SCHEMA, "custom")
    assert b"A remark" in exported
    assert not import_definition(world.site, OPERATOR, Kind.SCHEMA, exported).is_new
    other = connect(make_settings(tmp_path / "other", {}, {}))
    prepare(other)
    import_definition(other, OPERATOR, Kind.SCHEMA, exported)
    assert get_definition(other, OPERATOR, Kind.SCHEMA, "custom").by_id["school"].options == (
        MUSIC,
        ART,
    )
    assert export_definition(other, OPERATOR, Kind.SCHEMA, "custom") == exported
    other.database.close()


def test_a_carried_vocabulary_adds_terms_and_changes_none(world, slug):
    terms = b'<term value="mus">Theirs</term><term value="law">Law</term>'
    carried = b'<vocabulary id="schools">%s</vocabulary></schema>' % terms
    result = import_definition(
        world.site, OPERATOR, Kind.SCHEMA, SCHEMA.replace(b"</schema>", carried)
    )
    assert vocabularies.get_vocabulary(world.site, OPERATOR, "schools").terms == (MUSIC, ART, LAW)
    assert "added to the vocabulary “schools”: 1" in result.warnings[0].message


def test_the_bag_has_the_terms_that_its_item_holds(world, slug):
    bag = world.bag(world.archived(slug, school=["Music"]))
    (carried,) = read_schema((bag / "data/record/schema.xml").read_bytes(), 9999).definition.carried
    assert carried.terms == (MUSIC,)


def test_a_vocabulary_in_use_can_be_neither_deleted_nor_emptied(world, slug):
    with pytest.raises(WrongState, match="custom"):
        vocabularies.delete_vocabulary(world.site, OPERATOR, "schools")
    with pytest.raises(InvalidInput, match="at least one term"):
        put(world)
