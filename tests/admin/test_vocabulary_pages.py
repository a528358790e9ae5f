import pytest
from webtest import Upload

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.configuration.vocabularies import get_vocabulary
from tests.support.clients import fill, form_with, summary_of, text_of


@pytest.fixture
def browser(world, clients):
    return clients.browser(world.admin)


def add(browser, data=None, **typed):
    form = fill(
        form_with(browser.get("/admin/vocabularies/"), "terms"), name="Our schools", **typed
    )
    if data:
        form["file"] = Upload("schools.csv", data)
    return form.submit(status="*")


def terms(world):
    stored = get_vocabulary(world.site, OPERATOR, "our-schools").terms
    return [(term.value, term.label, term.retired) for term in stored]


def test_a_list_is_typed_renamed_retired_and_comes_back_from_its_own_export(world, browser):
    page = add(browser, terms="Music\nArt | art").follow()
    exported = page.click("Export as CSV").body
    fill(
        form_with(page.click("Rename or retire", index=1), "label"), label="Fine art", retired=True
    ).submit()
    fill(form_with(page, "terms"), terms="Law").submit()
    assert terms(world) == [
        ("Music", "Music", False),
        ("art", "Fine art", True),
        ("Law", "Law", False),
    ]
    result = (
        fill(form_with(page, "file"), file=Upload("a.csv", exported), retire=True).submit().follow()
    )
    assert "added: 1, renamed: 1, retired: 1" in text_of(result)
    assert terms(world) == [("Music", "Music", False), ("art", "Art", False), ("Law", "Law", True)]


def test_a_file_as_excel_saves_it_is_read_and_its_doubts_are_shown(world, browser):
    page = add(browser, "Our list\r\nCode;Name\r\nfr;Études françaises\r\n;\r\n".encode("cp1252"))
    assert "not UTF-8" in text_of(page)
    assert terms(world) == [("fr", "Études françaises", False)]


def test_a_refused_list_keeps_what_was_typed(browser):
    add(browser, terms="Music")
    page = add(browser, terms="Law\nArt")
    assert summary_of(page) == [("#id", "There already is a vocabulary “our-schools”.")]
    assert form_with(page, "terms")["terms"].value.split() == ["Law", "Art"]


def test_a_file_retires_nothing_unless_asked_and_a_label_is_never_doubled(world, browser):
    page = add(browser, terms="Music | MUS\nArt").follow()
    fill(form_with(page, "file"), file=Upload("wrong.csv", b"label\nmusic\nLaw\n")).submit(
        status=303
    )
    assert terms(world) == [("MUS", "Music", False), ("Art", "Art", False), ("Law", "Law", False)]


def test_names_in_other_scripts_get_ids_of_their_own_and_can_be_changed(browser):
    form = form_with(browser.get("/admin/vocabularies/"), "terms")
    first, second = (
        fill(form, name=name, terms="A").submit(status=303) for name in ("Кафедри", "Ступені")
    )
    assert first.location != second.location
    renamed = fill(form_with(second.follow(), "name"), name="Degrees").submit().follow()
    assert renamed.html.h1.text == "Degrees"
