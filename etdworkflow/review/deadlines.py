"""The deadlines of a reviewer's collections, and extending one for a student."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.configuration.collections import SLUG_PATTERN
from etdworkflow.configuration.extensions import end_extension, extend_deadline, list_deadlines
from etdworkflow.core.errors import InvalidInput, NotAllowed
from etdworkflow.core.i18n import _
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route


def deadline_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    slug = request.matchdict["slug"]
    if not request.actor.roles_in(slug):
        raise NotAllowed(_("Only this collection's staff can see its extensions."))
    found = [each for each in list_deadlines(request.site, request.actor) if each.slug == slug]
    typed = {name: request.form.get(name) if refusal else "" for name in ("username", "until")}
    return render(
        request, "review/deadline.html", refusal, deadline=next(iter(found), None), typed=typed
    )


def change(request: Request) -> Response:
    target, form = (request.site, request.actor, request.matchdict["slug"]), request.form
    try:
        if form.get("_end"):
            end_extension(*target, form.get("_end"))
        else:
            extend_deadline(*target, form.get("username"), form.get("until"))
    except InvalidInput as refusal:
        return deadline_page(request, refusal)
    message = (
        _("The extension is taken back.") if form.get("_end") else _("The deadline is extended.")
    )
    return redirect(request, "deadline", message, slug=target[2])


def includeme(config: Configurator) -> None:
    pattern = f"/review/deadlines/{{slug:{SLUG_PATTERN}}}"
    route(config, "deadline", pattern, Gate.STAFF, get=deadline_page, post=change)
