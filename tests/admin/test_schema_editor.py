import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from webtest import Upload

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.admin.field_form import option_lines, read_options
from etdworkflow.configuration.definitions import (
    Kind,
    export_definition,
    get_definition,
    list_definitions,
)
from etdworkflow.configuration.importing import import_definition
from etdworkflow.core.bundled import bundled
from etdworkflow.core.text import clean_line
from etdworkflow.metadata.schema import Condition, Option
from etdworkflow.metadata.schema_writer import write_schema
from etdworkflow.metadata.schema_xml import read_schema
from tests.support import needs
from tests.support.builders import field_xml, schema_xml
from tests.support.clients import fill, form_with, summary_of, text_of


@pytest.fixture
def browser(world, clients):
    return clients.browser(world.admin)


@pytest.fixture
def editor(browser):
    return (
        fill(form_with(browser.get("/admin/schemas/new"), "copy"), name="Récital notes")
        .submit()
        .follow()
    )


def add_field(editor, **typed):
    return fill(form_with(editor.click("Add a field", index=0), "entry"), **typed).submit(
        status="*"
    )


def publish(editor, **options):
    return form_with(editor.goto(editor.request.path), "_current").submit(**options)


def published(world, id="recital-notes"):
    return get_definition(world.site, OPERATOR, Kind.SCHEMA, id)


def order(editor):
    return [
        row["id"].removeprefix("field-")
        for row in editor.goto(editor.request.path).html.select("li[id]")
    ]


def press(editor, id, how):
    forms = editor.goto(editor.request.path).forms.values()
    next(f for f in forms if f.action.endswith(f"/{id}/move") and f'"{how}"' in f.text).submit(
        "_move", value=how
    )


def upload(browser, data, **typed):
    form = fill(form_with(browser.get("/admin/schemas/"), "file"), **typed)
    form["file"] = Upload("forms.xml", data)
    return form.submit().follow()


def test_a_schema_is_built_field_by_field_and_exists_only_once_published(world, editor):
    add_field(
        editor, name="Level", type="choice", options="Master's | m\r\n\r\nDoctoral", required=True
    )
    add_field(
        editor,
        name="Examiner",
        depends_on="level",
        depends_values="doctoral",
        entry="more",
        public=False,
    )
    assert "recital-notes" not in list_definitions(world.site, OPERATOR, Kind.SCHEMA)
    assert "Published as version 1" in text_of(publish(editor).follow())
    _title, level, examiner = published(world).fields
    assert (level.options, level.required) == (
        (Option("m", "Master's"), Option("Doctoral", "Doctoral")),
        True,
    )
    assert (examiner.condition, examiner.element) == (
        Condition("level", ("Doctoral",)),
        "local.examiner",
    )
    assert (examiner.authority_controlled, examiner.free_entry, examiner.public) == (
        True,
        True,
        False,
    )
    xml = export_definition(world.site, OPERATOR, Kind.SCHEMA, "recital-notes")
    etree.XMLSchema(file=bundled("schemas") / "schema.xsd").assertValid(etree.fromstring(xml))


def test_a_faulty_field_is_refused_with_all_that_was_typed(editor):
    page = add_field(
        editor, description="Long help", type="choice", options="A\nA", element="no dots"
    )
    assert [link for link, _words in summary_of(page)] == ["#name", "#options", "#element"]
    assert (form_with(page, "entry")["description"].value, order(editor)) == (
        "Long help",
        ["title"],
    )


def test_fields_and_sections_are_reordered_and_removed(editor):
    for name, section in (("A", ""), ("B", "Later"), ("C", "Later")):
        add_field(editor, name=name, section=section, depends_on="a" if name == "C" else "")
    press(editor, "a", "up")
    press(editor, "b", "section-up")
    assert order(editor) == ["b", "c", "a", "title"]
    refused = editor.goto("fields/a/remove").forms[1].submit(status=422)
    assert "First change what depends on it: C." in text_of(refused)
    editor.goto("fields/c/remove").forms[1].submit(status=303)
    assert order(editor) == ["b", "a", "title"]


def test_saving_every_field_untouched_makes_no_new_version(browser):
    editor = form_with(browser.get("/admin/schemas/etd/"), "_version").submit().follow()
    for id in order(editor):
        form_with(editor.goto(f"fields/{id}/"), "entry").submit(status=303)
    form_with(editor.goto("details"), "accept").submit(status=303)
    assert "no new version" in text_of(publish(editor).follow())


def test_the_preview_is_each_audiences_real_form(browser):
    editor = form_with(browser.get("/admin/schemas/etd/"), "_version").submit().follow()
    mine, theirs = (
        form_with(editor.click(f"Preview as {who}"), "_do") for who in ("submitter", "reviewer")
    )
    assert ("metadata.extent" in mine.fields, "metadata.extent" in theirs.fields) == (False, True)
    checked = fill(mine, **{"metadata.title": "Tried"}).submit()
    assert summary_of(checked)[0] == ("#f-abstract-0", "Abstract is required.")
    assert form_with(checked, "_do")["metadata.title"].value == "Tried"


def test_an_import_shows_its_differences_and_waits(world, browser):
    import_definition(world.site, OPERATOR, Kind.SCHEMA, schema_xml(field_xml("old")))
    page = upload(browser, schema_xml(field_xml("new", element="dc.subjct")))
    assert all(words in text_of(page) for words in ("Added New", "Removed Old", "“dc.subject”"))
    assert "old" in published(world, "custom").by_id
    import_definition(world.site, OPERATOR, Kind.SCHEMA, schema_xml(field_xml("colleagues")))
    again = form_with(page, "_current").submit(status=409)
    assert "Removed Colleagues" in text_of(again)
    form_with(again, "_current").submit(status=303)
    assert "new" in published(world, "custom").by_id


def test_the_forms_of_a_dspace_file_are_published_together_or_one_by_one(world, browser):
    field = "<field><dc-element>title</dc-element><label>Title</label></field>"
    forms = "".join(
        f'<form name="{name}"><row>{field}</row></form>' for name in ("one", "two", "three")
    )
    data = f"<input-forms><form-definitions>{forms}</form-definitions></input-forms>".encode()
    form_with(upload(browser, data), "keys").submit("_do", value="discard")
    publish(upload(browser, data, form="two"))
    assert {"one", "two"} & set(list_definitions(world.site, OPERATOR, Kind.SCHEMA)) == {"two"}
    assert "3 schemas are published" in text_of(
        form_with(upload(browser, data), "keys").submit("_do", value="publish").follow()
    )


def test_every_real_dspace_file_can_be_previewed(browser):
    for path in sorted((needs.samples() / "dspace-forms").glob("*.xml")):
        listing = upload(browser, path.read_bytes()).goto("/admin/schemas/")
        first = listing.click(href="/admin/unpublished/.", index=0)
        assert form_with(first.click("Preview as submitter"), "_seen")


@pytest.mark.parametrize(
    "path", sorted(bundled("schemas").glob("*.xml")), ids=lambda path: path.stem
)
def test_a_written_schema_reads_back_equal(path):
    schema = read_schema(path.read_bytes(), 99_999).definition
    assert read_schema(write_schema(schema), 99_999).definition == schema


WORDS = st.text("ab |\\é", min_size=1, max_size=5).map(clean_line).filter(bool)


@given(st.lists(st.builds(Option, WORDS, WORDS), unique_by=lambda option: option.value))
def test_options_survive_the_box_in_which_they_are_edited(options):
    assert read_options(option_lines(tuple(options)), "options") == (tuple(options), [])


def test_sending_a_form_twice_makes_one_schema_field_and_import(browser, editor):
    start = fill(form_with(browser.get("/admin/schemas/new"), "copy"), name="Récital notes")
    assert start.submit().location == editor.request.url
    assert [add_field(editor, name="Hall").status_int for _click in range(2)] == [303, 422]
    assert upload(browser, schema_xml()).request.url == upload(browser, schema_xml()).request.url


def test_editing_goes_on_from_the_version_that_was_asked_for(world, browser):
    for field in ("first", "second"):
        import_definition(world.site, OPERATOR, Kind.SCHEMA, schema_xml(field_xml(field)))
    forms = (
        form_with(browser.get(f"/admin/schemas/custom/?version={n}"), "_version") for n in (1, 1, 2)
    )
    old, again, new = (form.submit().follow() for form in forms)
    assert (old.request.url, order(new)) == (again.request.url, ["title", "second"])
    assert "not begun from that version" in text_of(old)


def test_an_option_that_is_waited_for_is_reworded_by_keeping_its_value(editor):
    add_field(editor, name="Path", type="choice", options="Performnce\nOther")
    add_field(editor, name="Hall", depends_on="path", depends_values="Performnce")
    form = form_with(editor.goto("fields/path/"), "entry")
    assert "New words | Performnce" in text_of(fill(form, options="Performance").submit(status=422))
    fill(form, options="Performance | Performnce").submit(status=303)


@pytest.mark.parametrize("name", ["\u200b", "x" * 201])
def test_a_name_that_is_invisible_or_endless_is_refused(editor, name):
    assert summary_of(add_field(editor, name=name))[0][0] == "#name"
