"""Who holds a role in a collection."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.accounts import users
from etdworkflow.accounts.actor import Grant
from etdworkflow.admin.collections import PATTERN, requested_collection
from etdworkflow.core.errors import InvalidInput, NotFound
from etdworkflow.core.i18n import _
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route


def people_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    collection = requested_collection(request)
    return render(
        request,
        "admin/collection_people.html",
        refusal,
        stored=collection,
        people=users.holders(request.site, request.actor, collection.slug),
        role_names=users.role_names(request.site),
        typed=dict(request.form.controls) if refusal else {},
    )


def change(request: Request) -> Response:
    slug, form = requested_collection(request).slug, request.form
    role, is_taken, username = form.get("_take").partition(":")
    if not is_taken:
        role, username = form.get("role"), form.get("username")
    try:
        users.set_role(request.site, request.actor, username, Grant(role, slug), not is_taken)
    except (InvalidInput, NotFound) as refusal:
        return people_page(
            request, InvalidInput.at("username", str((*refusal.problems, refusal)[0]))
        )
    message = _("The role is taken away.") if is_taken else _("The role is given.")
    return redirect(request, "collection-people", message, slug=slug)


def includeme(config: Configurator) -> None:
    route(config, "collection-people", PATTERN + "people", Gate.ADMIN, get=people_page, post=change)
