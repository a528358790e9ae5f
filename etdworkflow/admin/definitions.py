"""Listing, importing, viewing and exporting schemas and workflows."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.admin.parts import Part, add_part
from etdworkflow.configuration.definitions import (
    Imported,
    Kind,
    export_definition,
    get_definition,
    import_definition,
    list_definitions,
)
from etdworkflow.core.errors import InvalidInput, Refusal, TooLarge, Unreadable
from etdworkflow.core.i18n import N_, _
from etdworkflow.web.body import gather
from etdworkflow.web.downloads import attachment
from etdworkflow.web.pages import render
from etdworkflow.web.request import Request, whole_number
from etdworkflow.web.security import Gate, route


def list_page(
    request: Request, refusal: Refusal | None = None, imported: Imported | None = None
) -> Response:
    kind = _kind(request)
    return render(
        request,
        "admin/definitions.html",
        refusal,
        kind=kind,
        listings=list_definitions(request.site, request.actor, kind),
        imported=imported,
    )


def import_file(request: Request) -> Response:
    try:
        part = next(request.form.files(), None)
        if part is None:
            raise InvalidInput(_("Choose a file before you import."))
        data = gather(part.chunks, request.site.settings.max_xml_size)
        imported = import_definition(request.site, request.actor, _kind(request), data)
    except (InvalidInput, TooLarge, Unreadable) as refusal:
        return list_page(request, refusal)
    return list_page(request, imported=imported)


def definition_page(request: Request) -> Response:
    site, actor, kind = request.site, request.actor, _kind(request)
    name, version = request.matchdict["name"], whole_number(request.query.get("version", ""))
    definition = get_definition(site, actor, kind, name, version)
    listing = list_definitions(site, actor, kind)[name]
    return render(
        request,
        f"admin/{kind}.html",
        kind=kind,
        definition=definition,
        listing=listing,
        version=version or listing.newest.version,
    )


def export_file(request: Request) -> Response:
    name, version = request.matchdict["name"], int(request.matchdict["version"])
    xml = export_definition(request.site, request.actor, _kind(request), name, version)
    return attachment(xml, f"{name}-v{version}.xml", "application/xml")


def _kind(request: Request) -> Kind:
    return Kind(request.matchdict["kind"])


def includeme(config: Configurator) -> None:
    about = N_("The questions on a form. Change them at any time: items keep their version.")
    add_part(config, Part(20, "schema", "schemas/", N_("Schemas"), about))
    about = N_("The steps from submission to the archive, and who may take each.")
    add_part(config, Part(40, "workflow", "workflows/", N_("Workflows"), about))
    of_kind = "/admin/{kind:schema|workflow}s/"
    route(config, "definitions", of_kind, Gate.ADMIN, get=list_page, post=import_file)
    route(config, "definition", of_kind + "{name}/", Gate.ADMIN, get=definition_page)
    export = of_kind + "{name}/{version:[0-9]{1,9}}.xml"
    route(config, "definition-export", export, Gate.ADMIN, get=export_file)
