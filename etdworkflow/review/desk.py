"""One item under review. Its fields and the decision share a form, so no edit is left behind."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.access.permissions import Permission, allows
from etdworkflow.catalog.insiders import get_history, get_item, get_notes
from etdworkflow.core.errors import InvalidInput, Problem
from etdworkflow.core.i18n import N_, _
from etdworkflow.core.text import shorten
from etdworkflow.forms.metadata_form import MetadataForm, Posted
from etdworkflow.items.records import ID_PATTERN, ItemRecord
from etdworkflow.metadata.schema import Audience
from etdworkflow.metadata.validation import invalid_values
from etdworkflow.statechart.chart import Action
from etdworkflow.web.actions import buttons
from etdworkflow.web.field_links import links_to_fields
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request, whole_number
from etdworkflow.web.security import Gate, route
from etdworkflow.workflow.actions import act, action_named
from etdworkflow.workflow.reviewing import save_review

_DONE = {
    Action.APPROVE: N_("Approved: “%(title)s”."),
    Action.RETURN: N_("Returned to its author: “%(title)s”."),
    Action.REJECT: N_("Rejected: “%(title)s”."),
    Action.RELEASE: N_("Released: “%(title)s”."),
    Action.PUBLISH: N_("Published: “%(title)s”."),
}


def desk_page(
    request: Request,
    refusal: InvalidInput | None = None,
    posted: Posted | None = None,
    message: str = "",
) -> Response:
    site, actor, item = request.site, request.actor, _item(request)
    form = _form(item) if allows(actor, item, Permission.EDIT_AS_STAFF) else None
    problems = list(refusal.problems) if refusal else []
    if form and not refusal and not posted:
        problems = invalid_values(form.fields, item.values, item.locked)
    open_ids = {field.id for field in form.fields} if form else set()
    no_comment = [p for p in problems if p.field == "comment" and p.index is None]
    in_form = [p for p in problems if p.field in open_ids and p not in no_comment]
    elsewhere = [p for p in problems if p not in in_form]
    return render(
        request,
        "review/desk.html",
        refusal,
        message=message,
        item=item,
        form=form and form.render(in_form, posted),
        fields=[field for field in item.schema.fields if field.in_workflow],
        summary=links_to_fields(in_form) + [_link(p, no_comment) for p in elsewhere],
        errors={problem.field: problem.message for problem in no_comment},
        buttons=buttons(actor, item),
        comment=request.form.get("comment") if request.method == "POST" else "",
        history=get_history(site, actor, item.id),
        notes=get_notes(site, actor, item.id),
    )


def decide(request: Request) -> Response:
    item, wanted = _item(request), request.form.get("_do", "save")
    posted = _form(item).read(request.form.controls)
    action = None if wanted == "save" or posted.focus else action_named(wanted)
    try:
        if posted.rows or action is None:
            seen = _submission_seen(request)
            save_review(request.site, request.actor, item.id, posted.rows, submission_seen=seen)
    except InvalidInput as refusal:
        return desk_page(request, refusal, posted)
    if action is None:
        return _stay(request, _("Your changes are saved."), posted if posted.focus else None)
    if action is Action.REJECT:
        return confirm_rejection(request)
    if action is Action.CLAIM and posted.rows and _item(request).claimed_by != item.claimed_by:
        return _stay(request, _("You have claimed this item."))  # by saving changes to it
    return _take(request, action)


def confirm_rejection(request: Request) -> Response:
    item, is_post = _item(request), request.method == "POST"
    return render(
        request,
        "review/reject.html",
        question=_("Reject this submission?"),
        subject=item.title,
        consequence=_("This closes it for good. If the author can mend it, return it instead."),
        button=_("Reject submission"),
        action=request.route_path("review-reject", id=item.id),
        back=request.route_path("review", id=item.id),
        comment=request.form.get("comment") if is_post else "",
        submission=request.form.get("_submission") if is_post else item.submissions,
    )


def reject(request: Request) -> Response:
    return _take(request, Action.REJECT)


def _take(request: Request, action: Action) -> Response:
    item = _item(request)
    comment = "" if action is Action.CLAIM else request.form.get("comment")
    seen = _submission_seen(request)
    try:
        act(request.site, request.actor, item.id, action, comment, submission_seen=seen)
    except InvalidInput as refusal:
        return desk_page(request, refusal)
    if action not in _DONE:
        return _stay(request, _("You have claimed this item.") if action is Action.CLAIM else "")
    query = {"show": "held"} if action is Action.PUBLISH else {}
    return redirect(request, "queue", _(_DONE[action], title=shorten(item.title)), _query=query)


def _stay(request: Request, message: str, posted: Posted | None = None) -> Response:
    """Back to the desk. A redirect would drop a blank row, or a comment that is not yet sent."""
    if posted or request.form.get("comment"):
        return desk_page(request, posted=posted, message="" if posted else message)
    return redirect(request, "review", message, id=request.item_id)


def _link(problem: Problem, about_comment: list[Problem]) -> tuple[str, str]:
    if problem in about_comment:
        return "#comment", problem.message
    return "", _("%(problem)s Only the author can put this right.", problem=problem.message)


def _submission_seen(request: Request) -> int | None:
    return whole_number(request.form.get("_submission"))


def _item(request: Request) -> ItemRecord:
    return get_item(request.site, request.actor, request.item_id, Permission.REVIEW)


def _form(item: ItemRecord) -> MetadataForm:
    return MetadataForm(item.schema, item.values, item.locked, Audience.STAFF)


def includeme(config: Configurator) -> None:
    desk = f"/review/{{id:{ID_PATTERN}}}/"
    route(config, "review", desk, Gate.STAFF, get=desk_page, post=decide)
    route(config, "review-reject", f"{desk}reject", Gate.STAFF, get=confirm_rejection, post=reject)
