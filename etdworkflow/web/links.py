"""Asking for a link by mail, and opening one. Its key is in the query, which is never logged."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.accounts import links, recovery, registration, sessions
from etdworkflow.accounts.outside import Wish
from etdworkflow.core.errors import Refusal
from etdworkflow.core.i18n import _
from etdworkflow.web.departures import departures
from etdworkflow.web.pages import render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route
from etdworkflow.web.sign_in import enter


def forgotten_page(request: Request, refusal: Refusal | None = None) -> Response:
    return render(request, "web/forgotten.html", refusal, who=request.form.get("who"))


def ask_for_link(request: Request) -> Response:
    who = request.form.get("who")
    try:
        recovery.ask_for_link(request.site, who, request.link_base, request.client_address)
    except Refusal as refusal:
        return forgotten_page(request, refusal)
    news = _("If an account has that username or address, a mail is on its way to it.")
    return render(request, "web/mail_sent.html", news=news)


def register_page(request: Request, refusal: Refusal | None = None) -> Response:
    registration.require_open(request.site.settings)
    return render(request, "web/register.html", refusal, email=request.form.get("email"))


def ask_to_register(request: Request) -> Response:
    email = request.form.get("email")
    try:
        registration.ask_to_register(request.site, email, request.link_base, request.client_address)
    except Refusal as refusal:
        return register_page(request, refusal)
    news = _("A mail is on its way to %(email)s.", email=email)
    return render(request, "web/mail_sent.html", news=news)


def _offer(request: Request, key: str) -> recovery.Offer:
    offer = recovery.read_link(request.site, key)
    # This kind is not mailed but left in a browser's history, where the next person finds it.
    if offer.purpose == links.Purpose.CONNECTION and offer.username != request.actor.username:
        raise links.dead_link()
    return offer


def link_page(request: Request, refusal: Refusal | None = None) -> Response:
    key = request.query.get("key", "")
    try:
        offer = _offer(request, key)
    except links.DeadLink as dead:
        response = render(request, "web/dead_link.html", reason=dead.message)
        response.status_int = 410
        return response
    return render(
        request,
        "web/link.html" if offer.username else "web/new_account.html",
        refusal,
        offer=offer,
        action=request.route_path("link", _query={"key": key}),
        typed=request.form,
        departures=departures(request, wish=Wish(key)),
    )


def use_link(request: Request) -> Response:
    site, form, key = request.site, request.form, request.query.get("key", "")
    username, password = form.get("username"), form.get("password")
    try:
        if not _offer(request, key).username:
            secret = registration.register(site, key, username, form.get("name"), password)
            message = _("Your account is ready.")
        elif form.get("_directory"):
            password = form.get("directory_password")
            secret = sessions.sign_in(site, username, password, request.client_address, Wish(key))
            message = _("From now on you can sign in this way.")
        else:
            secret = recovery.choose_password(site, key, password, request.client_address)
            message = _("Your password is set, and you are signed in.")
    except Refusal as refusal:
        return link_page(request, refusal)
    return enter(request, secret, message=message)


def includeme(config: Configurator) -> None:
    gate = Gate.ANYONE
    path = "/sign-in/forgotten"
    route(config, "forgotten-password", path, gate, get=forgotten_page, post=ask_for_link)
    route(config, "register", "/sign-in/register", gate, get=register_page, post=ask_to_register)
    route(config, "link", links.PATH, gate, get=link_page, post=use_link)
