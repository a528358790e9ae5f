"""Invitations, forgotten passwords and self-registration."""

import pytest
from sqlalchemy import text

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.accounts.users import change_user, get_user, list_users
from tests.support.clients import form_with, summary_of, text_of
from tests.support.forms import send, sign_in, whoami
from tests.support.mailbox import link_in, mailed_link, new_mail

OLD, NEW = "the old password", "the new password"
OPEN = pytest.mark.parametrize(
    "settings", [{"registration_domains": "example.edu *.example.ac.uk"}]
)


@pytest.fixture
def ada(world):
    return world.person("ada", password=OLD)


def ask(clients, who, status=200, **environ):
    browser = clients.browser()
    browser.extra_environ.update(environ)
    return send(browser.get("/sign-in/forgotten"), status, who=who)


def register(clients, email, status=200):
    return send(clients.browser().get("/sign-in").click("Make an account"), status, email=email)


@pytest.mark.parametrize("used", [0, 1], ids=["shown", "mailed"])
def test_either_link_of_an_invitation_works_once_and_neither_is_stored(world, clients, used):
    form = clients.browser(world.admin).get("/admin/people/new")
    page = send(form, 200, username="Ruth", email="ruth@example.edu")
    links = [page.html.select_one(".link-to-copy").text, mailed_link(world)]
    with world.site.database.reading() as db:
        stored = repr(db.execute(text("SELECT * FROM account_link, admin_change")).all())
    assert "invitation" in stored
    assert not any(link.partition("key=")[2] in stored for link in links)
    browser = clients.browser()
    refused = send(browser.get(links[used]), 422, password="short")
    send(refused, password=NEW)
    assert whoami(browser) == "ruth"
    for link in links:
        assert "no longer works" in text_of(clients.browser().get(link, status=410))
    send(refused, 403, password=OLD)
    sign_in(clients.browser(), "ruth", NEW)


def test_an_invitation_expires_and_a_new_one_ends_the_old(world, clients, ada):
    def invite():
        page = clients.browser(world.admin).get("/admin/people/ada/")
        return page.forms[2].submit().html.select_one(".link-to-copy").text

    first, second = invite(), invite()
    assert len(new_mail(world)) == 1
    clients.browser().get(first, status=410)
    world.clock.advance(days=6, hours=23)
    clients.browser().get(second, status=200)
    world.clock.advance(hours=1)
    clients.browser().get(second, status=410)


@pytest.mark.parametrize("who", ["Ada", " ADA@example.edu"])
def test_a_reset_ends_other_sessions_and_tells_the_owner(world, clients, ada, who):
    elsewhere, browser = clients.browser(ada), clients.browser()
    ask(clients, who)
    send(browser.get(mailed_link(world)), password=NEW)
    assert (whoami(browser), whoami(elsewhere)) == ("ada", None)
    assert "was changed" in new_mail(world)[0].get_content()
    sign_in(clients.browser(), "ada", OLD, 422)


@pytest.mark.parametrize(
    "change", [{"disabled": True}, {"email": "new@example.edu"}, {"password": NEW}]
)
def test_a_link_ends_when_its_account_changes(world, clients, ada, change):
    ask(clients, "ada")
    link = mailed_link(world)
    change_user(world.site, OPERATOR, "ada", **change)
    clients.browser().get(link, status=410)


def test_asking_tells_nothing_of_who_has_an_account_and_is_throttled(world, clients, ada):
    change_user(world.site, OPERATOR, world.stranger.username, disabled=True)
    answers = [
        [text_of(ask(clients, who, status)) for status in [200] * 5 + [429]]
        for who in ("ada", "nobody\x00", "stranger")
    ]
    assert answers[0] == answers[1] == answers[2]
    assert [m["To"].addresses[0].username for m in new_mail(world)] == ["ada"] * 5
    sign_in(clients.browser(), "ada", OLD)


@pytest.mark.parametrize(
    "host", ["example.org", "localhost.example.org", "localhost:1@example.org"]
)
def test_no_link_is_made_from_a_host_that_the_sender_chose(world, clients, ada, host):
    browser = clients.browser()
    token = form_with(browser.get("/sign-in"), "csrf_token")["csrf_token"].value
    cookie = "; ".join(f"{name}={value}" for name, value in browser.cookies.items())
    fields, headers = {"csrf_token": token, "who": "ada"}, {"Host": host, "Cookie": cookie}
    page = clients.browser().post("/sign-in/forgotten", fields, headers, status=503)
    assert "base_url" in summary_of(page)[0][1]
    assert new_mail(world) == []


@pytest.mark.parametrize("settings", [{"base_url": "http://theses.example.edu"}])
def test_links_name_the_base_url_and_last_an_hour(world, clients, ada):
    ask(clients, "ada")
    path = mailed_link(world).removeprefix("http://theses.example.edu")
    assert path.startswith("/sign-in/link?")
    clients.browser().get(path, status=200)
    world.clock.advance(minutes=60)
    clients.browser().get(path, status=410)


@OPEN
def test_an_account_exists_only_once_its_address_is_proved(world, clients, ada):
    register(clients, "bo@maths.example.ac.uk")
    assert list_users(world.site, OPERATOR).total == 1
    link, browser = mailed_link(world), clients.browser()
    page = send(browser.get(link), 422, name="Bo Li", username="ada", password=NEW)
    assert "is taken" in text_of(page)
    page = send(page, 422, username="dean@example.edu", password=NEW)
    form = form_with(page, "name")
    form["username"], form["password"] = "bo", NEW
    browser.post(form.action, [*form.submit_fields(), ("email", "dean@example.edu")], status=303)
    user = get_user(world.site, OPERATOR, whoami(browser))
    assert (user.name, user.email, user.grants) == ("Bo Li", "bo@maths.example.ac.uk", ())
    clients.browser().get(link, status=410)


@OPEN
def test_only_the_given_domains_register(world, clients):
    for email in (
        "a@example.org", "a@notexample.edu", "a@example.edu.example.org", "a@sub.example.edu",
        "a@example.org,b@example.edu", "a%example.org@example.edu", "a@badexample.ac.uk", "",
    ):  # fmt: skip
        page = register(clients, email, 422)
        assert (summary_of(page)[0][0], form_with(page, "email")["email"].value) == (
            "#email",
            email,
        )
    assert new_mail(world) == []


@OPEN
def test_registering_a_known_address_looks_the_same_and_mails_a_way_in(world, clients, ada):
    known, new = (text_of(register(clients, f"{name}@example.edu")) for name in ("ada", "bob"))
    assert known.replace("ada@", "bob@") == new
    (mail,) = (message for message in new_mail(world) if "ada@" in message["To"])
    assert "For the account “ada”" in text_of(clients.browser().get(link_in(mail)))
