"""The last look: every gap with a link to its place or, when there is none, every answer."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.core.errors import InvalidInput, Refusal, WrongState
from etdworkflow.core.i18n import _
from etdworkflow.metadata.schema import Audience
from etdworkflow.metadata.validation import open_fields
from etdworkflow.statechart.chart import LICENCE, WORKSPACE, Action
from etdworkflow.web.actions import buttons
from etdworkflow.web.field_links import links_to_fields
from etdworkflow.web.pages import redirect
from etdworkflow.web.request import Request
from etdworkflow.workflow.actions import act
from etdworkflow.workflow.gaps import submission_gaps
from etdworkflow.workspace.item_page import item_page, item_route, requested_item


def submit_page(request: Request, refusal: Refusal | None = None) -> Response:
    item = requested_item(request)
    if Action.SUBMIT not in buttons(request.actor, item):
        return redirect(request, "item", id=item.id)
    gaps = submission_gaps(item)
    form = request.route_path("item-information", id=item.id, _query={"check": "1"})
    files = request.route_path("item-files", id=item.id)
    links = links_to_fields(gaps.information, form)
    links += [(f"{files}#{problem.field}", problem.message) for problem in gaps.files]
    if refusal and not links:
        links = [("", refusal.message)]
    return item_page(
        request,
        item,
        "submit",
        refusal,
        summary=links,
        summary_title=_("Before you can submit"),
        is_ready=not gaps.all,
        form_url=form,
        fields=[field for field in item.schema.fields if field.in_submission],
        editable=open_fields(item.schema, item.locked, Audience.SUBMITTER),
    )


def submit(request: Request) -> Response:
    try:
        act(request.site, request.actor, request.item_id, Action.SUBMIT)
    except InvalidInput as refusal:
        return submit_page(request, refusal)
    except WrongState as refusal:
        if requested_item(request).state == WORKSPACE:
            return submit_page(request, refusal)
        # A second click, or another window: either way it has gone.
        message = _("This has already been submitted, so nothing was sent twice.")
        return redirect(request, "item", message, id=request.item_id)
    item = requested_item(request)
    if item.state == LICENCE:
        return redirect(request, "item-licence", id=item.id)
    return redirect(request, "item", _("Thank you. Your work has been submitted."), id=item.id)


def includeme(config: Configurator) -> None:
    item_route(config, "item-submit", "submit", get=submit_page, post=submit)
