"""Moving drafts to a schema's newest version, after a look at what each gains and loses."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.core.i18n import _, ngettext
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request, whole_number
from etdworkflow.web.security import Gate, route
from etdworkflow.workflow.moving import move_drafts, preview_moves


def preview_page(request: Request) -> Response:
    name = request.matchdict["name"]
    version, page = preview_moves(request.site, request.actor, name, request.page_number)
    return render(request, "admin/moving.html", name=name, version=version, page=page)


def move(request: Request) -> Response:
    name, ids = request.matchdict["name"], set(request.form.all("items"))
    version = whole_number(request.form.get("_version")) or 0
    moved = move_drafts(request.site, request.actor, name, version, ids)
    message = ngettext("%d draft was moved.", "%d drafts were moved.", moved) % moved
    if moved < len(ids):
        message += " " + _("The others, or the schema, have changed since your preview.")
    return redirect(request, "schema-move", message, name=name)


def includeme(config: Configurator) -> None:
    pattern = "/admin/schemas/{name}/drafts"
    route(config, "schema-move", pattern, Gate.ADMIN, get=preview_page, post=move)
