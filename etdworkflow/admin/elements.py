"""The registry of elements."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.configuration.elements import add_element, list_elements, remove_element
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import _
from etdworkflow.metadata.elements import BUILT_IN
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route


def registry_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    added = list_elements(request.site, request.actor)
    typed = dict(request.form.controls) if refusal else {}
    return render(
        request, "admin/elements.html", refusal, added=added, built_in=BUILT_IN, typed=typed
    )


def change(request: Request) -> Response:
    site, actor, form = request.site, request.actor, request.form
    if form.get("_remove"):
        remove_element(site, actor, form.get("_remove"))
        return redirect(request, "elements", _("The element is removed. No schema has changed."))
    try:
        add_element(site, actor, form.get("name"), form.get("note"))
    except InvalidInput as refusal:
        return registry_page(request, refusal)
    return redirect(request, "elements", _("The element is added."))


def includeme(config: Configurator) -> None:
    route(config, "elements", "/admin/elements", Gate.ADMIN, get=registry_page, post=change)
