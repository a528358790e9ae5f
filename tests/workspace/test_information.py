import pytest

from etdworkflow.metadata.values import Name
from etdworkflow.workflow.drafts import save_information
from tests.support.builders import field_xml, schema_xml
from tests.support.clients import csrf_token, form_with, summary_of, text_of

SCHEMA = schema_xml(
    field_xml("late", section="Second", position="9"),
    field_xml("early", "<description>Why we ask.</description><example>Like so</example>",
              section="First", position="1", required="true"),
    field_xml("publisher", authority_controlled="true", section="Second", position="2"),
    field_xml("partner", authority_controlled="true", free_entry="true", repeatable="true"),
    field_xml("shelf", free_entry="false"),
    field_xml("backstage", in_submission="false"),
    field_xml("level", '<option value="m">Master</option>', type="choice"),
)  # fmt: skip
TEMPLATE = {
    "publisher": ["The Press"],
    "partner": ["Us"],
    "shelf": ["B12"],
    "backstage": ["Hush"],
    "late": ["Start"],
}


@pytest.fixture
def browser(world, clients):
    return clients.browser(world.student)


@pytest.fixture
def custom(world):
    return world.draft(world.collection("custom", SCHEMA, template=TEMPLATE))


def open_form(browser, id):
    return form_with(browser.get(f"/items/{id}/information"), "_do")


def test_the_form_follows_its_schema(browser, custom):
    page = browser.get(f"/items/{custom}/information")
    labels = [" ".join(label.text.split()) for label in page.html.select("form h2, .form-label")]
    assert labels == [
        "First",
        "Early (required)",
        "Second",
        "Publisher",
        "Late",
        "Title",
        "Partner",
        "Shelf",
        "Level",
    ]
    assert "Why we ask. For example: Like so" in text_of(page)
    assert [value.text for value in page.html.select(".locked span")] == ["The Press", "Us", "B12"]
    form = form_with(page, "_do")
    assert {name for name in form.fields if name.startswith("metadata.")} == {
        f"metadata.{id}" for id in ("title", "early", "late", "partner", "level")
    }
    assert (form["metadata.late"].value, form["metadata.partner"].value) == ("Start", "")


def test_a_forged_post_changes_no_locked_value(world, browser, custom):
    controls = [("csrf_token", csrf_token(browser)), ("__start__", "metadata:mapping")]
    for id in ("publisher", "partner", "shelf", "backstage"):
        controls += [
            ("__start__", f"{id}:sequence"),
            ("v", "Forged"),
            ("__end__", f"{id}:sequence"),
        ]
    browser.post(f"/items/{custom}/information", [*controls, ("__end__", "")], status=303)
    stored = {id: list(values) for id, values in world.item(custom).values.items()}
    assert stored == TEMPLATE | {"partner": ["Us", "Forged"]}


def test_invalid_input_is_saved_shown_and_linked_from_the_summary(world, browser):
    id = world.draft()
    form = open_form(browser, id)
    form["metadata.date"], form["metadata.orcid"] = "03/04/2026", "0000-0002-1825-0098"
    form.set("given", "Ada", index=0)
    page = form.submit("_do", value="continue").follow()
    assert world.item(id).values["date"] == ("03/04/2026",)
    assert [link for link, _words in summary_of(page)] == ["#f-author-0", "#f-orcid-0", "#f-date-0"]
    for link, words in summary_of(page):
        assert page.html.select_one(link)["aria-invalid"] == "true"
        assert page.html.select_one(f"{link}-error").text == words
    assert form_with(page, "_do")["metadata.date"].value == "03/04/2026"


def test_rows_are_added_and_removed_without_losing_anything(world, browser):
    id = world.draft()
    form = open_form(browser, id)
    form["metadata.title"], form["metadata.keywords"] = "Kept", "one"
    for _each in range(2):
        page = form.submit("_row", value="add:keywords").follow()
        form = form_with(page, "_do")
    assert page.html.select_one("[autofocus]")["id"] == "f-keywords-2"
    form.set("metadata.keywords", "three", index=2)
    form.set("family", "Sukarno", index=0)
    form = form_with(form.submit("_row", value="remove:keywords:0").follow(), "_do")
    assert [field.value for field in form.fields["metadata.keywords"]] == ["three", ""]
    stored = world.item(id).values
    assert (stored["title"], stored["keywords"], stored["author"]) == (
        ("Kept",),
        ("three",),
        (Name("Sukarno"),),
    )


def test_saving_an_untouched_form_changes_nothing_whatever_the_draft_holds(world, browser):
    id = world.draft()
    odd = {
        "title": ["One", "Two"],
        "level": ["wizard"],
        "language": ["en-US"],
        "abstract": ["a\n\n b"],
    }
    save_information(world.site, world.student, id, odd | {"advisor": ["King, M. L., Jr."]})
    before = world.item(id)
    world.clock.advance(minutes=1)
    open_form(browser, id).submit("_do", value="save", status=303)
    assert world.item(id) == before


def test_text_typed_in_a_second_tab_after_submission_is_shown_back(world, browser):
    id = world.complete()
    form = open_form(browser, id)
    world.submit(id)
    form["metadata.abstract"] = "A better abstract"
    page = form.submit("_do", value="save", status=409)
    assert "A better abstract" in page.html.find(id="typed").text
    assert not browser.get(f"/items/{id}/information").html.select("main form")


def test_two_tabs_that_change_different_fields_both_keep_their_work(world, browser):
    id = world.draft()
    first, second = open_form(browser, id), open_form(browser, id)
    first["metadata.abstract"], second["metadata.title"] = "From the first", "From the second"
    first.submit("_do", value="save", status=303)
    second.submit("_do", value="save", status=303)
    stored = world.item(id).values
    assert (stored["abstract"], stored["title"]) == (("From the first",), ("From the second",))


def test_two_tabs_that_change_one_field_are_shown_both_versions(world, browser):
    id = world.draft()
    first, second = open_form(browser, id), open_form(browser, id)
    first["metadata.title"], first["metadata.abstract"] = "First", "Only here"
    second["metadata.title"], second["metadata.degree"] = "Second", "MA"
    first.submit("_do", value="save", status=303)
    page = second.submit("_do", value="save", status=422)
    assert "in another window, to “First”" in summary_of(page)[0][1]
    assert (world.item(id).title, world.item(id).values["degree"]) == ("First", ("MA",))
    form_with(page, "_do").submit("_do", value="save", status=303)
    assert (world.item(id).title, world.item(id).values["abstract"]) == ("Second", ("Only here",))


def test_a_value_with_nothing_to_see_counts_as_missing(world):
    id = world.draft()
    save_information(world.site, world.student, id, {"title": ["\u200b \u00ad"]})
    assert "title" not in world.item(id).values
