"""The way out to a sign-in at another site, and what the person meant to do on their return."""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass

from etdworkflow.accounts.back_ends import LDAP, outside_labels
from etdworkflow.accounts.outside import NO_WISH, Wish
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import _
from etdworkflow.web.request import Request

_LONGEST_PATH = 1500  # it has to fit a cookie


@dataclass(frozen=True)
class Departure:
    label: str
    address: str


def departures(request: Request, back: str = "", wish: Wish = NO_WISH) -> dict[str, Departure]:
    """Links, not forms: the content security policy stops a form that leads to another site."""
    ways = {n: label for n, label in outside_labels(request.site.settings).items() if n != LDAP}
    query = {"errand": pack_errand(request, back, wish)} if back or wish != NO_WISH else {}
    return {n: Departure(label, request.route_path(n, _query=query)) for n, label in ways.items()}


def pack_errand(request: Request, back: str, wish: Wish) -> str:
    """Signed for this browser, so that nobody can have another's identity join their account."""
    errand = [back if len(back) <= _LONGEST_PATH else "", wish.key, wish.separate]
    text = urlsafe_b64encode(json.dumps(errand).encode()).decode().rstrip("=")
    return f"{request.signature(f'errand {text}')}.{text}"


def unpack_errand(request: Request, packed: str) -> tuple[str, Wish]:
    if not packed:
        return "", NO_WISH
    signature, _dot, text = packed.partition(".")
    if not request.is_signature(signature, f"errand {text}") or len(text) > 2 * _LONGEST_PATH:
        raise out_of_date()
    try:
        back, key, separate = json.loads(urlsafe_b64decode(f"{text}=="))
    except (ValueError, TypeError, RecursionError):
        raise out_of_date() from None
    return str(back), Wish(str(key), bool(separate))


def out_of_date() -> InvalidInput:
    return InvalidInput(_("This sign-in is out of date, or began in another browser. Start again."))
