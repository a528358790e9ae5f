import sys

import pytest

from etdworkflow.accounts import invitations, outside, transfer, users
from etdworkflow.accounts.actor import Grant
from etdworkflow.accounts.admin_log import list_changes
from etdworkflow.accounts.back_ends import require_libraries
from etdworkflow.core.errors import InvalidInput, NotAllowed, SiteNotReady
from etdworkflow.core.settings import make_settings

SUBMITTER = Grant("submitter", "theses")


def logged(world):
    return [e.text for e in list_changes(world.site, world.admin).entries if e.actor_username][::-1]


def test_one_role_is_given_and_taken_and_its_holders_are_listed(world):
    site, admin = world.site, world.admin
    world.person("ada", f"reviewer:{world.collection('music')}")
    for held in (True, True):
        users.set_role(site, admin, "Ada", SUBMITTER, held)
    assert [user.username for user in users.holders(site, admin, "theses")] == ["ada"]
    users.set_role(site, admin, "ada", SUBMITTER, False)
    assert users.holders(site, admin, "theses") == []
    assert users.holders(site, admin, "music")[0].grants == (Grant("reviewer", "music"),)
    assert logged(world) == [
        "Changed the account “ada”: given submitter:theses.",
        "Changed the account “ada”: no longer submitter:theses.",
    ]
    with pytest.raises(InvalidInput):
        users.set_role(site, admin, "ada", Grant("reviewer", "nowhere"), True)
    with pytest.raises(InvalidInput, match="your own access"):
        users.set_role(site, admin, "admin", Grant("admin"), False)


def test_each_change_is_logged_without_its_secret(world):
    site, admin = world.site, world.admin
    invitations.invite_new(site, admin, "ada", "a@example.edu", "http://localhost", roles=["admin"])
    users.change_user(
        site, admin, "ada", email="b@example.edu", password="a secret!", disabled=True
    )
    assert logged(world) == [
        "Added the account “ada”: a@example.edu, given admin.",
        "Invited “ada”.",
        "Changed the account “ada”: email changed from “a@example.edu” to “b@example.edu”, "
        "disabled, new password.",
    ]


def test_only_an_admin_manages_people(world):
    site, actor = world.site, world.reviewer
    for call in (
        lambda: users.change_user(site, actor, "reviewer", email="dean@example.edu"),
        lambda: users.set_role(site, actor, "reviewer", Grant("admin"), True),
        lambda: users.holders(site, actor, "theses"),
        lambda: users.get_user(site, actor, "admin"),
        lambda: invitations.invite(site, actor, "reviewer", "http://localhost"),
        lambda: outside.disconnect(site, actor, "reviewer"),
        lambda: transfer.import_people(site, actor, b"email\na@example.edu", "", invite=False),
        lambda: transfer.export_people(site, actor),
    ):
        with pytest.raises(NotAllowed):
            call()


def test_people_are_found_by_words_and_by_state(world):
    site, admin = world.site, world.admin
    world.person("ada", "submitter:theses", password="a password")
    users.change_user(site, admin, world.stranger.username, disabled=True)

    def found(**asked):
        return [user.username for user in users.list_users(site, admin, **asked).entries]

    assert (found(search="ADA, the"), found(search="%")) == (["ada"], [])
    assert found(only="staff") == found(only="waiting") == ["admin"]
    assert found(only="disabled") == ["stranger"]


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    written = {"sign_in": "ldap", "ldap_url": "ldap://localhost", "ldap_base": "dc=example"}
    monkeypatch.setitem(sys.modules, "ldap3", None)  # how Python marks a module as absent
    with pytest.raises(SiteNotReady, match="install the extra `ldap`"):
        require_libraries(make_settings(tmp_path, written))


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ({"sign_in": "local cas"}, "choose from local, ldap"),
        ({"sign_in": "ldap"}, "needs etdworkflow.ldap_url"),
        ({"sign_in": "shibboleth"}, "needs etdworkflow.shibboleth_proxies"),
        ({"oidc_issuer": "http://login.example.edu"}, "https"),
        ({"ldap_roles": "reviewer = cn=library"}, "reviewer:theses = "),
        ({"ldap_ca_file": "absent.pem"}, "no such file"),
        ({"smtp_host": "localhost"}, "needs etdworkflow.mail_from"),
        ({"smtp_host": "localhost:25"}, "only a host's name"),
        ({"registration_domains": "edu"}, "write domains"),
    ],
)
def test_settings_that_cannot_work_stop_the_start(tmp_path, written, cause):
    with pytest.raises(SiteNotReady, match=cause):
        make_settings(tmp_path, written)
