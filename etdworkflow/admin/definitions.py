"""Schemas and workflows that are published: their lists, versions and exports."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.admin.diagram import diagram
from etdworkflow.admin.parts import Part, add_part
from etdworkflow.admin.uploaded import FILE_REFUSALS, required_file
from etdworkflow.configuration import definitions
from etdworkflow.configuration.definitions import Kind
from etdworkflow.configuration.differences import differences
from etdworkflow.configuration.proposals import list_proposals, propose_file
from etdworkflow.core.errors import Refusal, WrongState
from etdworkflow.core.i18n import N_, _
from etdworkflow.core.versions import Status
from etdworkflow.web.downloads import attachment
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request, whole_number
from etdworkflow.web.security import Gate, route


def list_page(request: Request, refusal: Refusal | None = None) -> Response:
    kind = _kind(request)
    return render(
        request,
        "admin/definitions.html",
        refusal,
        kind=kind,
        form=request.form.get("form") if refusal else "",
        listings=definitions.list_definitions(request.site, request.actor, kind),
        proposals=list_proposals(request.site, request.actor, kind),
    )


def import_file(request: Request) -> Response:
    try:
        form = request.form.get("form").strip() or None
        keys = propose_file(
            request.site, request.actor, _kind(request), *required_file(request), form
        )
    except FILE_REFUSALS as refusal:
        return list_page(request, refusal)
    if len(keys) == 1:
        return redirect(request, "proposal", key=keys[0])
    message = _("The file has %(n)d forms. Look at each, and publish those you want.", n=len(keys))
    return redirect(request, "definitions", message, kind=_kind(request))


def definition_page(request: Request, refusal: Refusal | None = None) -> Response:
    site, actor, kind, name = request.site, request.actor, _kind(request), request.matchdict["name"]
    version = whole_number(request.query.get("version", ""))
    definition = definitions.get_definition(site, actor, kind, name, version)
    listing = definitions.list_definitions(site, actor, kind)[name]
    version = version or listing.newest.version
    before = next((each.version for each in listing.versions if each.version < version), None)
    earlier = before and definitions.get_definition(site, actor, kind, name, before)
    return render(
        request,
        "admin/definition.html",
        refusal,
        kind=kind,
        definition=definition,
        diagram=diagram(definition) if kind is Kind.WORKFLOW else "",
        listing=listing,
        version=version,
        before=before,
        differences=differences(earlier, definition) if earlier else (),
    )


def export_file(request: Request) -> Response:
    name, version = request.matchdict["name"], int(request.matchdict["version"])
    xml = definitions.export_definition(request.site, request.actor, _kind(request), name, version)
    return attachment(xml, f"{name}-v{version}.xml", "application/xml")


def confirm_deletion(request: Request) -> Response:
    kind, name, version = (
        _kind(request),
        request.matchdict["name"],
        int(request.matchdict["version"]),
    )
    return render(
        request,
        "web/confirm.html",
        question=_("Delete version %(n)d?", n=version),
        subject=definitions.get_definition(request.site, request.actor, kind, name, version).name,
        consequence=_("This cannot be undone. Export it first if you may want it again."),
        button=_("Delete version"),
        back=request.route_path("definition", kind=kind, name=name),
    )


def set_status(request: Request) -> Response:
    site, actor, kind, name = request.site, request.actor, _kind(request), request.matchdict["name"]
    status = Status(request.matchdict.get("status", Status.DELETED))
    try:
        definitions.set_status(site, actor, kind, name, int(request.matchdict["version"]), status)
    except WrongState as refusal:
        return definition_page(request, refusal)
    message = {
        Status.ACTIVE: _("The version is back in service."),
        Status.RETIRED: _("The version is retired. Items that have it keep it."),
        Status.DELETED: _("The version is deleted."),
    }[status]
    if name not in definitions.list_definitions(site, actor, kind):
        return redirect(request, "definitions", message, kind=kind)
    return redirect(request, "definition", message, kind=kind, name=name)


def _kind(request: Request) -> Kind:
    return Kind(request.matchdict["kind"])


def includeme(config: Configurator) -> None:
    about = N_("The questions on a form. Change them at any time: items keep their version.")
    add_part(config, Part(20, "schema", "schemas/", N_("Schemas"), about))
    about = N_("The steps from submission to the archive, and who may take each.")
    add_part(config, Part(40, "workflow", "workflows/", N_("Workflows"), about))
    gate, of_kind = Gate.ADMIN, "/admin/{kind:schema|workflow}s/"
    one = of_kind + "{name}/{version:[0-9]{1,9}}"
    route(config, "definitions", of_kind, gate, get=list_page, post=import_file)
    route(config, "definition", of_kind + "{name}/", gate, get=definition_page)
    route(config, "definition-export", one + ".xml", gate, get=export_file)
    route(config, "definition-status", one + "/{status:active|retired}", gate, post=set_status)
    route(config, "definition-delete", one + "/delete", gate, get=confirm_deletion, post=set_status)
