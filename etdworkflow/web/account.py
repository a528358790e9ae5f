"""A person's own page: how they sign in, and their API tokens."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.accounts import outside, sessions, tokens, users
from etdworkflow.accounts.back_ends import outside_labels
from etdworkflow.core.errors import InvalidInput, Refusal, TooManyAttempts
from etdworkflow.core.i18n import _
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route


def account_page(request: Request, refusal: Refusal | None = None, new_token: str = "") -> Response:
    site, actor = request.site, request.actor
    return render(
        request,
        "web/account.html",
        refusal,
        user=users.get_user(site, actor, actor.username),
        ways=outside_labels(site.settings),
        tokens=tokens.list_tokens(site, actor),
        new_token=new_token,
    )


def connect(request: Request) -> Response:
    key = outside.start_connecting(request.site, request.actor)
    return redirect(request, "link", _query={"key": key})


def change_password(request: Request) -> Response:
    current, new = request.form.get("current"), request.form.get("password")
    try:
        secret = sessions.change_password(
            request.site, request.actor, current, new, request.client_address
        )
    except (InvalidInput, TooManyAttempts) as refusal:
        return account_page(request, refusal)
    request.begin_session(secret)
    return redirect(request, "account", _("Password changed. Other browsers are signed out."))


def create_token(request: Request) -> Response:
    token = tokens.create_token(request.site, request.actor, request.form.get("label"))
    return account_page(request, new_token=token)


def confirm_revoking(request: Request) -> Response:
    return render(
        request,
        "web/confirm.html",
        question=_("Revoke this token?"),
        consequence=_("Any script that uses it stops working at once."),
        button=_("Revoke token"),
        back=request.route_path("account"),
    )


def revoke_token(request: Request) -> Response:
    tokens.revoke_token(request.site, request.actor, int(request.matchdict["token"]))
    return redirect(request, "account", _("Token revoked."))


def includeme(config: Configurator) -> None:
    gate = Gate.SIGNED_IN
    route(config, "account", "/account", gate, get=account_page, post=change_password)
    route(config, "tokens", "/account/tokens", gate, get=account_page, post=create_token)
    route(config, "connect", "/account/connect", gate, get=account_page, post=connect)
    revoke = "/account/tokens/{token:[0-9]{1,9}}/revoke"
    route(config, "revoke-token", revoke, gate, get=confirm_revoking, post=revoke_token)
