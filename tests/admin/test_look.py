import pytest
from webtest import Upload

from etdworkflow.look.logos import MAX_LOGO_SIZE
from tests.support.clients import form_with, summary_of

LOGO = b'<svg xmlns="http://www.w3.org/2000/svg"><circle r="5"/></svg>'


@pytest.fixture
def admin(world, clients):
    return clients.browser(world.admin)


def save(admin, status=303, **typed):
    form = form_with(admin.get("/admin/look"), "site_name")
    for name, text in typed.items():
        form[name] = text
    return form.submit(status=status)


def upload(admin, data, status):
    form = form_with(admin.get("/admin/look"), "logo")
    form["logo"] = Upload("logo.png", data, "image/png")
    return form.submit(status=status)


def logo_of(browser):
    return browser.get(browser.get("/").html.select_one(".brand img")["src"])


def test_readers_see_the_new_name_and_colour(admin, clients):
    save(admin, site_name="<b>Scholar</b>", institution="North College", accent_colour="#004466")
    page = (reader := clients.browser()).get("/").html
    assert page.h1.text == "<b>Scholar</b>" and page.title.text.endswith("<b>Scholar</b>")
    assert page.select_one(".brand small").text == "North College"
    theme = reader.get(page.select("link[rel=stylesheet]")[1]["href"])
    assert "--accent: #004466" in theme.text and "immutable" in theme.headers["Cache-Control"]


def test_a_refusal_keeps_what_was_typed_and_saves_nothing(admin):
    page = save(admin, 422, site_name="x" * 101, accent_colour="#ffcc00", help_text="Ask us.")
    assert [link for link, _text in summary_of(page)] == ["#site_name", "#accent_colour"]
    assert form_with(page, "help_text")["help_text"].value.strip() == "Ask us."
    admin.get("/help", status=404)


def test_help_is_linked_once_there_is_some(admin, clients):
    reader = clients.browser()
    assert not reader.get("/").html.find("a", href="/help")
    save(
        admin,
        help_text="# Who <i>\r\nWrite to desk@example.edu\r\n\r\n<script> https://example.edu/a.",
    )
    main = reader.get("/").click(href="/help").html.main
    assert main.h2.text == "Who <i>" and len(main("p")) == 2 and not main.script
    assert [a["href"] for a in main("a")] == ["mailto:desk@example.edu", "https://example.edu/a"]


def test_a_logo_is_served_inert_until_it_is_removed(admin, clients):
    reader = clients.browser()
    default = logo_of(reader).body
    page = upload(admin, LOGO, 303).follow()
    logo = logo_of(reader)
    assert (logo.body, logo.content_type) == (LOGO, "image/svg+xml")
    assert logo.headers["Content-Security-Policy"].startswith("default-src 'none'; sandbox;")
    assert "immutable" in logo.headers["Cache-Control"]
    page.click("Remove the logo").forms[1].submit(status=303)
    assert logo_of(reader).body == default


@pytest.mark.parametrize(("size", "reason"), [(5, "not a PNG"), (2 * MAX_LOGO_SIZE, "up to 1 MB")])
def test_a_bad_logo_is_refused_at_its_field(admin, size, reason):
    ((link, text),) = summary_of(upload(admin, b"x" * size, 422))
    assert link == "#logo" and reason in text
