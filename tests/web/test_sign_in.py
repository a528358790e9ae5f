import pytest

from etdworkflow.web.request import SESSION_COOKIE
from tests.support.clients import form_with, summary_of

PASSWORD = "correct horse"


@pytest.fixture
def ada(world):
    return world.person("ada", password=PASSWORD)


def sign_in(page, password=PASSWORD, **options):
    form = form_with(page, "username")
    form["username"], form["password"] = "ada", password
    return form.submit(**options)


def test_signing_in_makes_a_new_session_and_signing_out_ends_it_on_the_server(clients, ada):
    browser = clients.browser()
    page = browser.get("/account").follow()
    before = browser.cookies[SESSION_COOKIE]
    response = sign_in(page)
    secret = browser.cookies[SESSION_COOKIE]
    assert secret != before
    assert all(flag in response.headers["Set-Cookie"] for flag in ("HttpOnly", "SameSite=Lax"))
    account = response.follow()
    assert account.request.path == "/account"
    account.forms[0].submit()
    clients.browser().get("/account", headers={"Cookie": f"{SESSION_COOKIE}={secret}"}, status=303)


@pytest.mark.parametrize(
    "target", ["//example.org", "https://example.org", "/\\example.org", "/\r\nX: 1"]
)
def test_sign_in_never_leads_off_the_site(clients, ada, target):
    response = sign_in(clients.browser().get("/sign-in", {"next": target}))
    assert response.location == "http://localhost/submissions"


def test_a_wrong_password_keeps_the_username_and_too_many_are_refused(clients, ada):
    page = clients.browser().get("/sign-in")
    for _each in range(5):
        page = sign_in(page, "wrong", status=422)
    assert form_with(page, "username")["username"].value == "ada"
    assert "Too many failed attempts" in summary_of(sign_in(page, status=429))[0][1]


@pytest.mark.parametrize(("peer", "status"), [("127.0.0.1", 303), ("192.0.2.7", 429)])
def test_a_forwarded_address_is_believed_only_from_a_proxy(clients, ada, peer, status):
    browser = clients.browser()
    browser.extra_environ["REMOTE_ADDR"] = peer
    page = browser.get("/sign-in")
    for _each in range(5):
        sign_in(page, "wrong", headers={"X-Forwarded-For": "198.51.100.1"}, status=422)
    sign_in(page, headers={"X-Forwarded-For": "198.51.100.1, 198.51.100.2"}, status=status)


@pytest.mark.parametrize("settings", [{"base_url": "https://theses.example.edu"}])
def test_behind_https_cookies_are_secure_and_redirects_name_the_public_address(clients):
    browser = clients.browser()
    assert "secure" in browser.get("/sign-in").headers["Set-Cookie"]
    assert browser.get("/account").location.startswith("https://theses.example.edu/sign-in")


def test_text_typed_before_a_session_expired_is_saved_after_signing_in_again(world, clients, ada):
    id = world.draft(author=ada)
    form = form_with(clients.browser(ada).get(f"/items/{id}/information"), "metadata.title")
    form["metadata.abstract"] = 'Written at "midnight"\n\n<b>twice</b>'
    world.clock.advance(days=2)
    page = sign_in(sign_in(form.submit(status=403), "wrong", status=422))
    assert "abstract" not in world.item(id).values
    form_with(page, "metadata.title").submit(status=303)
    assert world.item(id).values["abstract"] == ('Written at "midnight"\n\n<b>twice</b>',)


def test_a_form_from_another_site_is_never_offered_for_sending_again(world, clients):
    fields, headers = {"csrf_token": "x", "text": "planted"}, {"Sec-Fetch-Site": "cross-site"}
    page = clients.browser().post(f"/items/{world.draft()}/notes", fields, headers, status=403)
    assert "planted" not in page.text


def test_a_token_is_shown_once_works_and_can_be_revoked(clients, ada):
    browser = clients.browser(ada)
    made = form_with(browser.get("/account"), "label").submit()
    token = made.html.find(id="new-token").text
    headers = {"Authorization": f"Bearer {token}"}
    clients.browser().get("/api/v1/items", headers=headers, status=200)
    assert token not in browser.get("/account").text
    made.click("Revoke").forms[1].submit(status=303)
    clients.browser().get("/api/v1/items", headers=headers, status=401)
