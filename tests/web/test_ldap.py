import pytest
from ldap3 import MODIFY_REPLACE

from etdworkflow.accounts import users
from etdworkflow.accounts.actor import OPERATOR, Grant
from etdworkflow.accounts.back_ends import SignInUnavailable
from etdworkflow.accounts.directory import authenticate
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.settings import make_settings
from tests.support.clients import form_with, summary_of, text_of
from tests.support.forms import send, sign_in, whoami
from tests.support.mailbox import mailed_link, new_mail
from tests.support.network import free_port
from tests.support.slapd import BASE, MANAGER, MANAGER_PASSWORD, running_slapd

THEIRS, OURS = "the directory's pässword", "a local password"
ADA, LIBRARY, IT = rf"cn=Lovelace\, Ada (Dr),{BASE}", f"cn=library,{BASE}", f"cn=it,{BASE}"
REVIEWER = Grant("reviewer", "theses")


@pytest.fixture(scope="module")
def slapd(tmp_path_factory):
    with running_slapd(tmp_path_factory.mktemp("slapd")) as server:
        yield server


def add_ada(manager):
    details = {"uid": "ada", "sn": "L", "mail": "ada@example.edu", "displayName": "Ada Łovelace"}
    manager.add(ADA, "inetOrgPerson", details | {"userPassword": THEIRS.encode()})


@pytest.fixture(autouse=True)
def manager(slapd):
    add_ada(slapd.manager)
    slapd.manager.add(LIBRARY, "groupOfNames", {"member": [ADA]})
    slapd.manager.add(IT, "posixGroup", {"gidNumber": 1, "memberUid": ["someone"]})
    yield slapd.manager
    for dn in (ADA, LIBRARY, IT):
        slapd.manager.delete(dn)


@pytest.fixture
def changed():
    return {}


@pytest.fixture
def settings(slapd, changed):
    return {
        "sign_in": "local ldap",
        "ldap_url": f"ldap://127.0.0.1:{slapd.port}",
        "ldap_ca_file": str(slapd.cert),
        "ldap_base": BASE,
        "ldap_bind_dn": MANAGER,
        "ldap_bind_password": MANAGER_PASSWORD,
        "ldap_roles": f"reviewer:theses = {LIBRARY}\nadmin = {IT}\n"
        f"reviewer:gone = {LIBRARY}\nadmin = cn=gone,{BASE}",
    } | changed


def ada(world):
    return users.get_user(world.site, OPERATOR, "ada")


def test_roles_follow_the_groups_and_leave_those_that_an_admin_gave(world, clients, manager):
    sign_in(clients.browser(), "ADA", THEIRS)
    assert (ada(world).name, ada(world).grants) == ("Ada Łovelace", (REVIEWER,))
    with pytest.raises(InvalidInput, match="from a group"):
        users.set_role(world.site, OPERATOR, "ada", REVIEWER, False)
    page = clients.browser(world.admin).get("/admin/people/ada/")
    assert "From groups in the directory: reviewer:theses" in text_of(page)
    send(page, roles=["submitter:theses"])
    assert REVIEWER in ada(world).grants
    manager.modify(LIBRARY, {"member": [(MODIFY_REPLACE, [MANAGER])]})
    manager.modify(IT, {"memberUid": [(MODIFY_REPLACE, ["ada"])]})
    sign_in(clients.browser(), "ada", THEIRS)
    assert ada(world).grants == (Grant("admin"), Grant("submitter", "theses"))


def test_only_the_right_name_and_password_get_in(settings, tmp_path):
    chosen = make_settings(tmp_path, settings)
    attempts = [("ada", "wrong"), ("ada", ""), ("ada", "\x00"), ("", THEIRS), ("nobody", THEIRS)]
    attempts += [(name, THEIRS) for name in ("a*", "*", "ada)(uid=*", "ada\\", "ａｄａ")]
    assert [authenticate(chosen, *attempt) for attempt in attempts] == [None] * len(attempts)
    narrowed = make_settings(tmp_path, settings | {"ldap_filter": "(employeeType=staff)"})
    assert authenticate(narrowed, "ada", THEIRS) is None


def test_a_second_server_is_tried_and_ldaps_works(settings, slapd, tmp_path):
    urls = f"ldap://127.0.0.1:{free_port()} ldaps://127.0.0.1:{slapd.secure_port}"
    chosen = make_settings(tmp_path, settings | {"ldap_url": urls})
    assert authenticate(chosen, "ada", THEIRS).email == "ada@example.edu"


@pytest.mark.parametrize(
    ("changed", "logged"),
    [
        ({"ldap_ca_file": ""}, "certificate verify failed"),
        ({"ldap_bind_password": "wrong"}, "ldap_bind_dn: invalidCredentials"),
        ({"ldap_base": "dc=wrong"}, "ldap_base: noSuchObject"),
        ({"ldap_id_attribute": "employeeNumber"}, "ldap_id_attribute"),
    ],
)
def test_a_wrong_setting_is_logged_by_name(settings, tmp_path, caplog, logged):
    with pytest.raises(SignInUnavailable):
        authenticate(make_settings(tmp_path, settings), "ada", THEIRS)
    assert logged in caplog.text
    assert THEIRS not in caplog.text


def test_a_certificate_for_another_host_is_refused(settings, tmp_path, caplog):
    # The same loopback address, in a spelling that the certificate does not have.
    misnamed = settings | {"ldap_url": settings["ldap_url"].replace("127.0.0.1", "127.1")}
    with pytest.raises(SignInUnavailable):
        authenticate(make_settings(tmp_path, misnamed), "ada", THEIRS)
    assert "mismatch" in caplog.text


@pytest.mark.parametrize(
    "changed", [{"sign_in": "ldap", "ldap_url": f"ldap://127.0.0.1:{free_port()}"}], ids=["down"]
)
def test_while_the_directory_is_down_people_are_told_and_an_admin_gets_in(world, clients):
    world.person("root", "admin", password=OURS)
    world.person("bo", password=OURS)
    page = sign_in(clients.browser(), "ada", THEIRS, 503)
    assert "Campus directory is not answering" in summary_of(page)[0][1]
    assert form_with(page, "username")["username"].value == "ada"
    sign_in(clients.browser(), "bo", OURS, 503)
    assert sign_in(clients.browser(), "root", OURS).location.endswith("/admin/")


def test_a_namesake_gets_a_separate_account_and_frees_no_guesses_at_the_other(world, clients):
    world.person("ada", "admin", password=OURS)
    browser = clients.browser()
    page = sign_in(browser, "ada", THEIRS, 409)
    assert whoami(browser) is None
    send(send(page, 422, password="wrong"), password=THEIRS)
    assert whoami(browser) == "ada-2"
    for _each in range(2):
        sign_in(clients.browser(), "ada", THEIRS)
        sign_in(clients.browser(), "ada", "a guess", 422)
    sign_in(clients.browser(), "ada", "a guess", 422)
    sign_in(clients.browser(), "ada", "a guess", 429)


@pytest.mark.parametrize("changed", [{"sign_in": "ldap"}])
def test_an_account_made_beforehand_is_connected_by_mail(world, clients):
    world.person("lovelace", "submitter:theses")
    users.change_user(world.site, OPERATOR, "lovelace", email="Ada@example.edu")
    browser = clients.browser()
    send(
        sign_in(browser, "ada", THEIRS, 409).click("Get a link by mail"), 200, who="ada@example.edu"
    )
    page = browser.get(mailed_link(world))
    assert "Set password" not in text_of(page)
    fields = {"csrf_token": form_with(page, "username")["csrf_token"].value, "password": OURS}
    browser.post(page.request.url, fields, status=422)
    send(send(page, 422, username="ada", directory_password="wrong"), directory_password=THEIRS)
    sign_in(again := clients.browser(), "ada", THEIRS)
    assert whoami(browser) == whoami(again) == "lovelace"


def test_a_username_that_is_given_out_again_opens_nothing(world, clients, manager):
    sign_in(clients.browser(), "ada", THEIRS)
    manager.delete(ADA)
    add_ada(manager)
    sign_in(clients.browser(), "ada", THEIRS, 409)


def test_someone_from_the_directory_gets_no_password_here_and_can_be_disabled(world, clients):
    sign_in(clients.browser(), "ada", THEIRS)
    send(clients.browser().get("/sign-in/forgotten"), 200, who="ada")
    (mail,) = new_mail(world)
    assert "Sign in with: Campus directory" in mail.get_content()
    assert "http" not in mail.get_content()
    users.change_user(world.site, OPERATOR, "ada", disabled=True)
    assert "is disabled" in text_of(sign_in(clients.browser(), "ada", THEIRS, 403))
