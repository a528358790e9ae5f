"""Signing in and out."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.accounts import sessions
from etdworkflow.core.errors import InvalidInput, Refusal, TooManyAttempts
from etdworkflow.web.pages import redirect, redirect_to_path, render
from etdworkflow.web.request import SESSION_COOKIE, Request
from etdworkflow.web.rescue import Unsent, is_local
from etdworkflow.web.security import Gate, route


def sign_in_page(
    request: Request, refusal: Refusal | None = None, unsent: Unsent | None = None, back: str = ""
) -> Response:
    return render(
        request,
        "web/sign_in.html",
        refusal,
        username=request.form.get("username") if refusal else "",
        next=back or request.query.get("next", ""),
        unsent=unsent,
        demo_accounts=request.registry.get("demo accounts", ()),
    )


def sign_in(request: Request) -> Response:
    site, form = request.site, request.form
    unsent = Unsent.unpack(form.get("_unsent"))
    try:
        secret = sessions.sign_in(
            site, form.get("username"), form.get("password"), request.client_address
        )
    except (InvalidInput, TooManyAttempts) as refusal:
        return sign_in_page(request, refusal, unsent, form.get("_next"))
    sessions.sign_out(site, request.secret)
    request.begin_session(secret)
    if unsent:
        return render(request, "web/send_again.html", unsent=unsent)
    if is_local(form.get("_next")):
        return redirect_to_path(request, form.get("_next"))
    return landing(request)


def landing(request: Request) -> Response:
    actor = request.actor
    return redirect(
        request, "admin" if actor.is_admin else "queue" if actor.is_staff else "submissions"
    )


def sign_out(request: Request) -> Response:
    sessions.sign_out(request.site, request.secret)
    request.put_cookie(SESSION_COOKIE, None)
    return redirect(request, "sign-in")


def includeme(config: Configurator) -> None:
    route(config, "sign-in", "/sign-in", Gate.ANYONE, get=sign_in_page, post=sign_in)
    route(config, "sign-out", "/sign-out", Gate.ANYONE, post=sign_out)
