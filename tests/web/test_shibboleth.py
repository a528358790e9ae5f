import pytest

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.accounts.invitations import invite
from etdworkflow.accounts.users import change_user, get_user, list_users
from tests.support.clients import csrf_token, text_of
from tests.support.forms import whoami

PROXY = "192.0.2.10"
HEADERS = {
    "eppn": "zoe@example.edu",
    "mail": "z.ng@example.edu;zoe@example.edu",
    "displayName": "Zoë Ng".encode().decode("latin-1"),
    "X-Proxy-Secret": "known to the proxy",
}


@pytest.fixture
def settings():
    secret = HEADERS["X-Proxy-Secret"]
    return {"sign_in": "local shibboleth", "shibboleth_proxies": PROXY, "shibboleth_secret": secret}


def arrive(browser, status, peer=PROXY, path="/sign-in/shibboleth", **headers):
    sent = HEADERS | {name.replace("_", "-"): value for name, value in headers.items()}
    return browser.get(path, headers=sent, extra_environ={"REMOTE_ADDR": peer}, status=status)


@pytest.mark.parametrize("peer", [PROXY, f"::ffff:{PROXY}"])
def test_the_proxy_signs_someone_in(world, clients, peer):
    arrive(browser := clients.browser(), 303, peer)
    user = get_user(world.site, OPERATOR, whoami(browser))
    assert (user.username, user.name, user.email) == (HEADERS["eppn"], "Zoë Ng", "z.ng@example.edu")


def test_headers_count_only_from_the_proxy_and_only_at_its_address(world, clients):
    browser = clients.browser()
    arrive(browser, 403, "192.0.2.11")
    arrive(browser, 403, "")
    arrive(browser, 403, "127.0.0.1", X_Forwarded_For=PROXY)
    arrive(browser, 403, X_Proxy_Secret="a guéss")
    assert "/sign-in" in arrive(browser, 303, path="/account").location
    assert list_users(world.site, OPERATOR).total == 0


@pytest.mark.parametrize("settings", [{"shibboleth_proxies": PROXY}])
def test_it_is_off_by_default(clients):
    assert "does not offer" in text_of(arrive(clients.browser(), 404))


def test_a_missing_or_doubled_id_is_named(clients):
    for eppn in ("", "(null)", "a@example.edu;b@example.edu", "a@example.edu,b@example.edu"):
        assert "“eppn” is missing" in text_of(arrive(clients.browser(), 503, eppn=eppn))


def test_a_matching_address_opens_no_account_and_evades_no_ban(world, clients):
    browser, address = clients.browser(), f"{world.student.username}@example.edu"
    separate = arrive(browser, 409, mail=address).html.find("a", string="Make a separate account")
    change_user(world.site, OPERATOR, "student", disabled=True)
    assert "is disabled" in text_of(arrive(browser, 403, path=separate["href"], mail=address))
    assert whoami(browser) is None


def test_a_link_to_connect_another_way_works_only_for_its_signed_in_owner(world, clients):
    owner = clients.browser(world.student)
    link = owner.post("/account/connect", {"csrf_token": csrf_token(owner)}).location
    for other in (clients.browser(), clients.browser(world.stranger)):
        other.get(link, status=410)
    way = owner.get(link).html.select_one("a[href*=shibboleth]")["href"]
    arrive(clients.browser(), 422, path=way)
    arrive(owner, 303, path=way)
    assert get_user(world.site, OPERATOR, "student").sources == ("shibboleth",)


def test_a_new_address_from_outside_ends_the_links_that_went_to_the_old(world, clients):
    arrive(clients.browser(), 303)
    link = invite(world.site, OPERATOR, HEADERS["eppn"], "http://localhost").link
    clients.browser().get(link, status=200)
    arrive(clients.browser(), 303, mail="new@example.edu")
    clients.browser().get(link, status=410)
