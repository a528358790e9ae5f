"""A page that was opened before someone else's change does not undo that change."""

import pytest

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.accounts.users import change_user, get_user
from etdworkflow.configuration.collections import get_collection
from etdworkflow.configuration.definitions import Kind
from etdworkflow.configuration.importing import import_definition
from etdworkflow.look.current import read_look
from tests.support.builders import schema_xml
from tests.support.clients import fill, form_with

THESES = "/admin/collections/theses/"


@pytest.fixture
def browser(world, clients):
    return clients.browser(world.admin)


def two_tabs(browser, path, first, second):
    forms = [form_with(browser.get(path), next(iter(first))) for _tab in range(2)]
    for form, typed in zip(forms, (first, second), strict=True):
        fill(form, **typed).submit(status=303)


def test_a_disabled_admin_stays_disabled_and_no_admin(world, browser):
    world.person("leaver", "admin")
    form = form_with(browser.get("/admin/people/leaver/"), "roles")
    change_user(world.site, OPERATOR, "leaver", roles=[], disabled=True)
    fill(form, name="Corrected", roles=["admin", "submitter:theses"]).submit(status=303)
    user = get_user(world.site, OPERATOR, "leaver")
    assert (user.name, user.disabled, list(map(str, user.grants))) == (
        "Corrected",
        True,
        ["submitter:theses"],
    )


def test_a_collection_keeps_the_changes_of_both(world, browser):
    first = {
        "site_licence": "New\r\nwords.",
        "embargo_scopes": ["files", "abstract"],
        "use_licences": ["CC0-1.0"],
    }
    two_tabs(browser, f"{THESES}licensing", first, {"max_embargo_months": "6"})
    two_tabs(
        browser,
        f"{THESES}submitting",
        {"deadline": "2027-01-01", "open_to_all": "no"},
        {"submitter_domains": "a.edu"},
    )
    two_tabs(browser, THESES, {"hold": True, "schema_ids": ["audio", "etd"]}, {"name": "Renamed"})
    two_tabs(browser, f"{THESES}template", {"metadata.degree": "MA"}, {"metadata.type": ""})
    saved = get_collection(world.site, OPERATOR, "theses")
    assert (saved.site_licence, saved.max_embargo_months) == ("New\nwords.", 6)
    assert (saved.embargo_scopes, saved.use_licences) == (("files", "abstract"), ("CC0-1.0",))
    assert (saved.deadline.year, saved.open_to_all, saved.submitter_domains) == (
        2027,
        False,
        ("a.edu",),
    )
    assert (saved.hold, saved.schema_ids, saved.name) == (True, ("etd", "audio"), "Renamed")
    assert saved.template == {"degree": ("MA",)}


def test_the_look_keeps_the_changes_of_both(world, browser):
    two_tabs(browser, "/admin/look", {"site_name": "Ours"}, {"help_text": "Ask us."})
    assert (read_look(world.site).site_name, read_look(world.site).help_text) == ("Ours", "Ask us.")


def test_a_template_whose_schema_has_changed_shows_what_was_typed(world, browser):
    form = form_with(browser.get(f"{THESES}template"), "metadata.degree")
    import_definition(world.site, OPERATOR, Kind.SCHEMA, schema_xml(id="etd"))
    page = fill(form, **{"metadata.degree": "Precious"}).submit(status=409)
    assert "Precious" in page.html.find(id="typed").text
