"""The ways of signing in that a site can combine."""

from importlib.util import find_spec

from etdworkflow.accounts.tables import Account
from etdworkflow.core.errors import NotFound, Refusal, SiteNotReady
from etdworkflow.core.i18n import _
from etdworkflow.core.settings import Settings
from etdworkflow.statechart.chart import ADMIN

LOCAL, LDAP, OIDC, SHIBBOLETH = "local", "ldap", "oidc", "shibboleth"
_LIBRARIES = {LDAP: ("ldap3",), OIDC: ("authlib", "joserfc", "requests")}


class SignInUnavailable(Refusal):
    """A directory or a provider does not answer, or not as it should."""


def require_libraries(settings: Settings) -> None:
    for name in settings.sign_in:
        for library in _LIBRARIES.get(name, ()):
            if find_spec(library) is None:
                raise SiteNotReady(
                    f"Signing in with {name} needs {library}: install the extra `{name}`, "
                    f'as in `pip install ".[{name}]"`.'
                )


def require_back_end(settings: Settings, name: str) -> None:
    if name not in settings.sign_in:
        raise NotFound(_("This site does not offer that way to sign in."))


def label_of(settings: Settings, name: str) -> str:
    labels = {LDAP: settings.ldap_label, OIDC: settings.oidc_label}
    return labels.get(name, settings.shibboleth_label)


def outside_labels(settings: Settings) -> dict[str, str]:
    return {name: label_of(settings, name) for name in settings.sign_in if name != LOCAL}


def may_use_password(settings: Settings, account: Account) -> bool:
    """An admin always may, to get in while everything else is down."""
    return LOCAL in settings.sign_in or any(
        grant.role == ADMIN and not grant.from_directory for grant in account.grants
    )
