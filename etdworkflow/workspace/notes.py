"""The thread between an item's authors and its reviewers."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.catalog.insiders import get_notes
from etdworkflow.core.errors import InvalidInput, Refusal
from etdworkflow.core.i18n import _
from etdworkflow.web.pages import redirect
from etdworkflow.web.request import Request
from etdworkflow.workflow.drafts import add_note
from etdworkflow.workspace.item_page import item_page, item_route, requested_item


def notes_page(request: Request, refusal: Refusal | None = None) -> Response:
    item = requested_item(request)
    notes = get_notes(request.site, request.actor, item.id)
    typed = request.form.get("text") if refusal else ""
    return item_page(request, item, "notes", refusal, notes=notes, typed=typed)


def add(request: Request) -> Response:
    try:
        add_note(request.site, request.actor, request.item_id, request.form.get("text"))
    except InvalidInput as refusal:
        return notes_page(request, refusal)
    return redirect(request, "item-notes", _("Your note was added."), id=request.item_id)


def includeme(config: Configurator) -> None:
    item_route(config, "item-notes", "notes", get=notes_page, post=add)
