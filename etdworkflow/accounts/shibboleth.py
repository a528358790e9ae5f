"""The attributes that a Shibboleth proxy puts into a request's headers."""

import hmac
import logging
import re
from collections.abc import Mapping
from ipaddress import IPv6Address, ip_address

from etdworkflow.accounts.back_ends import SHIBBOLETH, SignInUnavailable, require_back_end
from etdworkflow.accounts.outside import Person
from etdworkflow.core.errors import NotAllowed
from etdworkflow.core.i18n import _
from etdworkflow.core.settings import Settings

log = logging.getLogger(__name__)

SECRET_HEADER = "X-Proxy-Secret"


def person_in(settings: Settings, peer: str, headers: Mapping[str, str]) -> Person:
    """`peer` is the other end of the connection, never an address that a header claims."""
    require_back_end(settings, SHIBBOLETH)
    if not _is_proxy(settings, peer, headers.get(SECRET_HEADER, "")):
        log.warning("%r is not in shibboleth_proxies, or did not send shibboleth_secret", peer)
        raise NotAllowed(_("This request did not come through the sign-in proxy."))
    ids = set(_values(headers, settings.shibboleth_id_header))
    subject = ids.pop() if len(ids) == 1 else ""
    # A comma is how a server joins two headers of one name, one of which the browser sent.
    if not subject or "," in subject or len(subject) > 500 or not subject.isprintable():
        message = _(
            "Your institution did not say who you are: the attribute “%(name)s” is missing or "
            "has several values. Tell the library.",
            name=settings.shibboleth_id_header,
        )
        raise SignInUnavailable(message)
    name, *_others = *_values(headers, settings.shibboleth_name_header), ""
    email, *_others = *_values(headers, settings.shibboleth_email_header), ""
    return Person(SHIBBOLETH, subject, subject.rpartition("!")[2], name, email)


def _is_proxy(settings: Settings, peer: str, secret: str) -> bool:
    try:
        address = ip_address(peer)
    except ValueError:
        return False
    if isinstance(address, IPv6Address):
        address = address.ipv4_mapped or address
    expected = settings.shibboleth_secret.encode()
    knows_secret = not expected or hmac.compare_digest(_bytes(secret), expected)
    return knows_secret and any(address in network for network in settings.shibboleth_proxies)


def _values(headers: Mapping[str, str], name: str) -> list[str]:
    """Shibboleth sends UTF-8, with a semicolon between values."""
    text = _bytes(headers.get(name, "")).decode(errors="replace")
    values = (part.replace("\\;", ";").strip() for part in re.split(r"(?<!\\);", text))
    return [value for value in values if value and value != "(null)"]


def _bytes(header: str) -> bytes:
    return header.encode("latin-1", "replace")
