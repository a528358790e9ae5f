"""Accounts and their roles."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.accounts import users
from etdworkflow.admin.parts import Part, add_part
from etdworkflow.catalog.collections import offered_collections
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import N_, _
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route

_TEXTS = ("username", "name", "email", "disabled")


def list_page(request: Request) -> Response:
    search = request.query.get("q", "")
    page = users.list_users(request.site, request.actor, search=search, page=request.page_number)
    return render(request, "admin/people.html", page=page, search=search)


def person_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    username = request.matchdict.get("username")
    user = users.get_user(request.site, request.actor, username) if username else None
    if refusal:
        typed, roles = {name: request.form.get(name) for name in _TEXTS}, request.form.all("roles")
    else:
        typed = {name: getattr(user, name, "") for name in _TEXTS}
        roles = [str(grant) for grant in user.grants] if user else []
    return render(
        request,
        "admin/person.html",
        refusal,
        user=user,
        typed=typed,
        roles=roles,
        role_names=users.role_names(request.site),
        collections=offered_collections(request.site),
    )


def save(request: Request) -> Response:
    site, actor, form = request.site, request.actor, request.form
    email, name, roles = form.get("email"), form.get("name"), form.all("roles")
    password = form.get("password") or None
    try:
        if username := request.matchdict.get("username"):
            disabled = bool(form.get("disabled"))
            users.change_user(
                site,
                actor,
                username,
                email=email,
                name=name,
                roles=roles,
                password=password,
                disabled=disabled,
            )
        else:
            username = form.get("username")
            users.add_user(site, actor, username, email, name=name, roles=roles, password=password)
    except InvalidInput as refusal:
        return person_page(request, refusal)
    return redirect(request, "people", _("The account “%(name)s” is saved.", name=username))


def includeme(config: Configurator) -> None:
    about = N_("Accounts, passwords, and who reviews which collection.")
    add_part(config, Part(50, "people", "people/", N_("People"), about))
    route(config, "people", "/admin/people/", Gate.ADMIN, get=list_page)
    route(config, "person-new", "/admin/people/new", Gate.ADMIN, get=person_page, post=save)
    route(config, "person", "/admin/people/{username}/", Gate.ADMIN, get=person_page, post=save)
