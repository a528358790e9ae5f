"""Signing in through an OpenID Connect provider or a Shibboleth proxy."""

import secrets
from typing import TYPE_CHECKING

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPSeeOther
from pyramid.response import Response

from etdworkflow.accounts import outside, sessions, shibboleth
from etdworkflow.accounts.back_ends import OIDC, SHIBBOLETH, require_back_end
from etdworkflow.accounts.links import require_base
from etdworkflow.core.errors import InvalidInput, Refusal
from etdworkflow.core.i18n import _
from etdworkflow.core.text import shorten
from etdworkflow.web.departures import out_of_date, unpack_errand
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, View, route
from etdworkflow.web.sign_in import clash_page, enter, sign_in_page

if TYPE_CHECKING:  # Authlib is an extra, and slow to load
    from etdworkflow.accounts.openid import Trip

# Like the session's, it is SameSite=Lax, so it comes back with the provider's redirect.
_COOKIE = "etdworkflow_trip"
_RETURN_PATH = "/sign-in/oidc/return"


def leave_for_provider(request: Request) -> Response:
    from etdworkflow.accounts.openid import provider_address

    errand = request.query.get("errand", "")
    unpack_errand(request, errand)
    ticket = f"{secrets.token_urlsafe(16)}.{errand}"
    address = provider_address(request.site.settings, _trip(request, ticket))
    request.put_cookie(_COOKIE, ticket)
    return HTTPSeeOther(address)


def return_from_provider(request: Request) -> Response:
    from etdworkflow.accounts.openid import person_for

    settings, query, ticket = request.site.settings, request.query, request.cookie(_COOKIE)
    if "code" not in query:
        reason = shorten(query.get("error", ""), 30)
        message = _("%(way)s did not sign you in.", way=settings.oidc_label)
        raise InvalidInput(f"{message} ({reason})" if reason.isidentifier() else message)
    if not ticket or not request.is_signature(query.get("state", ""), f"state {ticket}"):
        raise out_of_date()
    request.put_cookie(_COOKIE, None)
    person = person_for(settings, _trip(request, ticket), query["code"])
    return _arrive(request, person, ticket.partition(".")[2])


def arrive_through_proxy(request: Request) -> Response:
    peer = request.environ.get("REMOTE_ADDR") or ""
    person = shibboleth.person_in(request.site.settings, peer, request.headers)
    return _arrive(request, person, request.query.get("errand", ""))


def _trip(request: Request, ticket: str) -> "Trip":
    from etdworkflow.accounts.openid import Trip

    values = (request.signature(f"{use} {ticket}") for use in ("state", "nonce", "verifier"))
    return Trip(require_base(request.link_base) + _RETURN_PATH, *values)


def _arrive(request: Request, person: outside.Person, errand: str) -> Response:
    back, wish = unpack_errand(request, errand)
    try:
        account_id = outside.admit(request.site, person, wish)
    except outside.AccountExists:
        return clash_page(request, person.source, back)
    message = _("From now on you can sign in this way.") if wish.key else ""
    return enter(request, sessions.start_session(request.site, account_id), back, message)


def _through(back_end: str, view: View) -> View:
    """Only where the back end is on; and a refusal shows the other ways to sign in."""

    def guarded(request: Request) -> Response:
        require_back_end(request.site.settings, back_end)
        try:
            return view(request)
        except Refusal as refusal:
            return sign_in_page(request, refusal)

    return guarded


def includeme(config: Configurator) -> None:
    for name, path, back_end, view in (
        (OIDC, "/sign-in/oidc", OIDC, leave_for_provider),
        ("oidc-return", _RETURN_PATH, OIDC, return_from_provider),
        (SHIBBOLETH, "/sign-in/shibboleth", SHIBBOLETH, arrive_through_proxy),
    ):
        route(config, name, path, Gate.ANYONE, get=_through(back_end, view))
