"""A collection's item template, on the form of each of its schemas."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.admin.collections import PATTERN, requested_collection
from etdworkflow.configuration.collections import Choices, change_collection
from etdworkflow.configuration.definitions import Kind, get_definition, list_definitions
from etdworkflow.core.errors import InvalidInput, WrongState
from etdworkflow.core.i18n import _
from etdworkflow.forms.metadata_form import MetadataForm
from etdworkflow.forms.posted import Posted
from etdworkflow.items.records import CollectionRecord
from etdworkflow.metadata.entry import template_values
from etdworkflow.web.field_links import links_to_fields
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request, whole_number
from etdworkflow.web.security import Gate, route


def template_page(
    request: Request, refusal: InvalidInput | None = None, posted: Posted | None = None
) -> Response:
    collection = requested_collection(request)
    form, problems = _form(request, collection), refusal.problems if refusal else ()
    return render(
        request,
        "admin/template.html",
        refusal,
        stored=collection,
        schema_id=_schema_id(request, collection),
        listings=list_definitions(request.site, request.actor, Kind.SCHEMA),
        form=form.render(problems, posted),
        locked=[field.name for field in form.fields if field.authority_controlled],
        summary=links_to_fields(problems),
    )


def save(request: Request) -> Response:
    collection = requested_collection(request)
    schema_id = _schema_id(request, collection)
    listing = list_definitions(request.site, request.actor, Kind.SCHEMA)[schema_id]
    if whole_number(request.form.get("_version")) not in {None, listing.newest.version}:
        raise WrongState(_("The schema changed while this page was open, so nothing was saved."))
    form = _form(request, collection)
    posted = form.read(request.form.controls)
    if posted.focus:
        return template_page(request, posted=posted)
    try:
        choices = Choices(template=form.changed_rows(posted), template_for=schema_id)
        warnings = change_collection(request.site, request.actor, collection.slug, choices)
    except InvalidInput as refusal:
        return template_page(request, refusal, posted.without_blanks())
    message = " ".join([_("The item template is saved. New items start from it."), *warnings])
    query = {"schema": schema_id}
    return redirect(request, "collection-template", message, slug=collection.slug, _query=query)


def _schema_id(request: Request, collection: CollectionRecord) -> str:
    asked = request.query.get("schema", "")
    return asked if asked in collection.schema_ids else collection.schema_ids[0]


def _form(request: Request, collection: CollectionRecord) -> MetadataForm:
    schema = get_definition(
        request.site, request.actor, Kind.SCHEMA, _schema_id(request, collection)
    )
    return MetadataForm(schema, template_values(schema, collection.template), {}, None)


def includeme(config: Configurator) -> None:
    route(
        config,
        "collection-template",
        PATTERN + "template",
        Gate.ADMIN,
        get=template_page,
        post=save,
    )
