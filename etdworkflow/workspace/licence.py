"""Choosing the terms, and accepting the licence."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.access.permissions import Permission, allows
from etdworkflow.catalog.collections import licences_for
from etdworkflow.core.errors import InvalidInput, Refusal
from etdworkflow.core.i18n import _
from etdworkflow.items.licence_text import text_digest
from etdworkflow.items.records import ItemRecord
from etdworkflow.statechart.chart import LICENCE, Action
from etdworkflow.web.downloads import attachment
from etdworkflow.web.pages import redirect
from etdworkflow.web.request import Request
from etdworkflow.workflow.actions import act
from etdworkflow.workflow.licensing import latest_release, set_terms
from etdworkflow.workspace.item_page import item_page, item_route, requested_item

_EMBARGO_PARTS = ("until", "scope", "reason")


def licence_page(request: Request, refusal: Refusal | None = None) -> Response:
    item = requested_item(request)
    if not allows(request.actor, item, Permission.SET_TERMS):
        return item_page(request, item, "terms")
    licences, withheld_licence = licences_for(request.site, item)
    return item_page(
        request,
        item,
        "licence",
        refusal,
        typed=_as_stored(item) | (dict(request.form.controls) if refusal else {}),
        licences=licences,
        withheld_licence=withheld_licence,
        latest=latest_release(item, request.site.clock.today()),
        seen=text_digest(item.licence_text),
    )


def save(request: Request) -> Response:
    site, actor, form = request.site, request.actor, request.form
    embargo = {part: form.get(f"embargo.{part}") for part in _EMBARGO_PARTS}
    try:
        set_terms(
            site,
            actor,
            request.item_id,
            use_licence=form.get("use_licence") or None,
            embargo={"yes": embargo, "no": {}}.get(form.get("withhold")),
            accept=True if form.get("accept") else None,
            seen=form.get("_seen"),
        )
    except InvalidInput as refusal:
        return licence_page(request, refusal)
    item = requested_item(request)
    if item.acceptance is None:
        message = _("Your choices are saved. Tick the box to accept the licence on these terms.")
        return licence_page(request, InvalidInput.at("accept", message))
    if item.state != LICENCE:
        return redirect(request, "item-submit", _("You have accepted the licence."), id=item.id)
    act(site, actor, item.id, Action.ACCEPT_LICENCE)
    return redirect(request, "item", _("Thank you. Your work has been submitted."), id=item.id)


def licence_file(request: Request) -> Response:
    return attachment(requested_item(request).licence_text.encode(), "licence.txt", "text/plain")


def _as_stored(item: ItemRecord) -> dict[str, str]:
    embargo = item.terms.embargo
    return {
        "use_licence": item.terms.use_licence,
        "withhold": "yes" if embargo else "no",
        "embargo.until": embargo.until.isoformat() if embargo else "",
        "embargo.scope": embargo.scope if embargo else item.collection.embargo_scopes[0],
        "embargo.reason": embargo.reason if embargo else "",
        "accept": "",
    }


def includeme(config: Configurator) -> None:
    item_route(config, "item-licence", "licence", get=licence_page, post=save)
    item_route(config, "item-licence-file", "licence.txt", get=licence_file)
