"""Checking a password with an LDAP directory, and reading the person's groups."""

import logging
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ldap3 import BASE, NONE, Connection, Server, Tls
from ldap3.core.exceptions import LDAPException
from ldap3.utils.conv import escape_filter_chars

from etdworkflow.accounts.back_ends import LDAP, SignInUnavailable
from etdworkflow.accounts.outside import Person
from etdworkflow.accounts.passwords import MAX_LENGTH
from etdworkflow.accounts.records import canonical_username
from etdworkflow.core.i18n import _
from etdworkflow.core.settings import Settings

log = logging.getLogger(__name__)

_SECONDS = 5
_NO_SUCH_OBJECT = 32
# Wrong password; and what servers say of an entry that is locked or has no password.
_REFUSED = {49, 19, 48, 53}


def authenticate(settings: Settings, username: str, password: str) -> Person | None:
    # With an empty password a bind is anonymous, and many servers call that a success.
    if not username or not 0 < len(password) <= MAX_LENGTH:
        return None
    for url in settings.ldap_url:
        try:
            with _connected(settings, url) as connection:
                return _person(settings, connection, username, password)
        except (LDAPException, OSError) as error:
            log.error("The directory at %s failed: %s", url, error)
    raise SignInUnavailable(
        _(
            "%(directory)s is not answering, so your password could not be checked. "
            "Try again later. A password that was set on this site still works.",
            directory=settings.ldap_label,
        )
    )


class _CheckedTls(Tls):
    """Lets Python check the host: from 3.12, ldap3's own check refuses every IP address."""

    def wrap_socket(self, connection: Connection, do_handshake: bool = False) -> None:
        context = ssl.create_default_context(cafile=self.ca_certs_file)
        connection.socket = context.wrap_socket(
            connection.socket,
            server_hostname=connection.server.host,
            do_handshake_on_connect=do_handshake,
        )


@contextmanager
def _connected(settings: Settings, url: str) -> Iterator[Connection]:
    authorities = str(settings.ldap_ca_file) if settings.ldap_ca_file else None
    tls = _CheckedTls(validate=ssl.CERT_REQUIRED, ca_certs_file=authorities)
    connection = Connection(
        Server(url, tls=tls, get_info=NONE, connect_timeout=_SECONDS),
        settings.ldap_bind_dn or None,
        settings.ldap_bind_password or None,
        auto_referrals=False,  # a password goes to no server that the settings do not name
        check_names=False,
        read_only=True,
        receive_timeout=_SECONDS,
    )
    try:
        connection.open()
        if url.startswith("ldap:") and settings.ldap_starttls and not connection.start_tls():
            raise _fault(connection, "STARTTLS")
        if not connection.bind():
            raise _fault(connection, "signing in as ldap_bind_dn")
        yield connection
    finally:
        with suppress(LDAPException, OSError):
            connection.unbind()
        if connection.socket:
            connection.socket.close()


def _person(
    settings: Settings, connection: Connection, username: str, password: str
) -> Person | None:
    name_key, id_key = settings.ldap_username_attribute, settings.ldap_id_attribute
    wanted = f"(&({name_key}={escape_filter_chars(username)}){settings.ldap_filter})"
    keys = [name_key, id_key, "displayName", "cn", "mail"]
    connection.search(settings.ldap_base, wanted, attributes=keys)
    if connection.result["result"]:
        raise _fault(connection, "searching ldap_base")
    entries = _entries(connection)
    if len(entries) != 1:
        return None
    dn, values = entries[0]["dn"], entries[0]["raw_attributes"]

    def texts(key: str) -> list[str]:
        return [value.decode(errors="replace") for value in values.get(key) or ()] or [""]

    # Servers match loosely, and each other spelling would get its own allowance of guesses.
    spelling = next((t for t in texts(name_key) if canonical_username(t) == username), None)
    if spelling is None:
        return None
    roles = tuple(r for r, g in settings.ldap_roles if _is_member(connection, g, dn, spelling))
    # As bytes, which ldap3 sends as they are.
    if not connection.rebind(dn, password.encode(errors="replace"), read_server_info=False):
        if connection.result["result"] in _REFUSED:
            return None
        raise _fault(connection, "checking a password")
    if not values.get(id_key):
        raise LDAPException(f"{dn} has no {id_key}. Check the setting ldap_id_attribute.")
    name = texts("displayName")[0] or texts("cn")[0]
    return Person(LDAP, values[id_key][0].hex(), username, name, texts("mail")[0], roles)


def _is_member(connection: Connection, group: str, dn: str, username: str) -> bool:
    dn, username = escape_filter_chars(dn), escape_filter_chars(username)
    connection.search(group, f"(|(member={dn})(uniqueMember={dn})(memberUid={username}))", BASE)
    if connection.result["result"] == _NO_SUCH_OBJECT:
        log.warning("The setting ldap_roles names %s, which the directory does not show", group)
    elif connection.result["result"]:
        raise _fault(connection, f"reading the group {group}")
    return bool(_entries(connection))


def _entries(connection: Connection) -> list[Any]:
    return [each for each in connection.response or () if each["type"] == "searchResEntry"]


def _fault(connection: Connection, step: str) -> LDAPException:
    return LDAPException(f"{step}: {(connection.result or {}).get('description')}")
