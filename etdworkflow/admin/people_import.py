"""People from a table: upload, preview, confirm."""

from base64 import urlsafe_b64decode, urlsafe_b64encode

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.accounts import transfer
from etdworkflow.accounts.roster import MAX_SIZE
from etdworkflow.core.errors import InvalidInput, Refusal, SiteNotReady, TooLarge, WrongState
from etdworkflow.core.i18n import _
from etdworkflow.web.body import gather
from etdworkflow.web.downloads import attachment
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route


def upload_page(request: Request, refusal: Refusal | None = None) -> Response:
    return render(request, "admin/people_import.html", refusal, limit=_limit(request))


def receive(request: Request) -> Response:
    try:
        if packed := request.form.get("_table"):
            return _confirm(request, _unpack(packed))
        for part in request.form.files():
            return _preview(request, gather(part.chunks, _limit(request)))
        raise InvalidInput.at("file", _("Choose a file."))
    except (InvalidInput, TooLarge) as refusal:
        return upload_page(request, refusal)


def export(request: Request) -> Response:
    table = transfer.export_people(request.site, request.actor)
    return attachment(table, "people.csv", "text/csv")


def _preview(request: Request, data: bytes, refusal: Refusal | None = None) -> Response:
    """The file travels in the page, so nothing is stored before it is confirmed."""
    return render(
        request,
        "admin/people_preview.html",
        refusal,
        plan=transfer.preview(request.site, request.actor, data),
        table=urlsafe_b64encode(data).decode(),
        invite=bool(request.form.get("invite")) if refusal else True,
    )


def _confirm(request: Request, data: bytes) -> Response:
    invite, previewed = bool(request.form.get("invite")), request.form.get("_previewed")
    try:
        plan = transfer.import_people(
            request.site, request.actor, data, request.link_base, invite=invite, previewed=previewed
        )
    except (WrongState, SiteNotReady) as refusal:
        return _preview(request, data, refusal)
    news = _("Added: %(a)d. Changed: %(b)d.", a=plan.count("new"), b=plan.count("changed"))
    if plan.invitations:
        return render(request, "admin/invitations.html", message=news, invitations=plan.invitations)
    return redirect(request, "people", news)


def _unpack(packed: str) -> bytes:
    try:
        return urlsafe_b64decode(packed)
    except ValueError:
        raise InvalidInput.at(
            "file", _("The file was damaged on its way. Send it again.")
        ) from None


def _limit(request: Request) -> int:
    return min(MAX_SIZE, request.site.settings.max_form_size // 2)


def includeme(config: Configurator) -> None:
    gate = Gate.ADMIN
    route(config, "people-import", "/admin/people/import", gate, get=upload_page, post=receive)
    route(config, "people-export", "/admin/people/export", gate, get=export)
