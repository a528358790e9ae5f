"""Use licences that the institution writes itself."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.configuration.licences import own_licences, put_licence
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import _
from etdworkflow.core.text import clean_line
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route

_BOXES = ("name", "text", "url")


def licences_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    own = own_licences(request.site, request.actor)
    chosen = own.get(request.query.get("edit", ""))
    stored = (chosen.name, chosen.summary, chosen.url) if chosen else ("", "", "")
    typed = dict(zip(_BOXES, map(request.form.get, _BOXES) if refusal else stored, strict=True))
    return render(request, "admin/licences.html", refusal, own=own, chosen=chosen, typed=typed)


def save(request: Request) -> Response:
    id = clean_line(request.query.get("edit", ""))
    try:
        put_licence(request.site, request.actor, id, *map(request.form.get, _BOXES))
    except InvalidInput as refusal:
        return licences_page(request, refusal)
    return redirect(request, "licences", _("The licence is saved. Any collection can offer it."))


def includeme(config: Configurator) -> None:
    route(config, "licences", "/admin/licences", Gate.ADMIN, get=licences_page, post=save)
