"""Collections, and the item template of each."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.admin.parts import Part, add_part
from etdworkflow.configuration import collections
from etdworkflow.configuration.collections import SLUG_PATTERN, Choices
from etdworkflow.configuration.definitions import Kind, get_definition, list_definitions
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import N_, _
from etdworkflow.forms.metadata_form import MetadataForm
from etdworkflow.forms.posted import Posted
from etdworkflow.items.records import CollectionRecord
from etdworkflow.metadata.entry import template_values
from etdworkflow.web.field_links import links_to_fields
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request, whole_number
from etdworkflow.web.security import Gate, route


def list_page(request: Request) -> Response:
    listed = collections.list_collections(request.site, request.actor)
    return render(request, "admin/collections.html", collections=listed)


def edit_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    stored = _collection(request) if "slug" in request.matchdict else None
    typed = vars(stored or collections.DEFAULTS)
    if refusal:
        typed = {name: request.form.get(name) for name in typed}
    options = {
        kind: [
            (id, f"{listing.newest.name} ({id})")
            for id, listing in list_definitions(request.site, request.actor, kind).items()
        ]
        for kind in Kind
    }
    return render(
        request, "admin/collection.html", refusal, stored=stored, typed=typed, options=options
    )


def save(request: Request) -> Response:
    form, is_new = request.form, "slug" not in request.matchdict
    slug = form.get("slug").strip() if is_new else request.matchdict["slug"]
    months = whole_number(form.get("max_embargo_months"))
    choices = Choices(
        name=form.get("name"),
        description=form.get("description"),
        schema_id=form.get("schema_id"),
        workflow_id=form.get("workflow_id"),
        site_licence=form.get("site_licence"),
        max_embargo_months=-1 if months is None else months,
        hold=bool(form.get("hold")),
        keep_notes=bool(form.get("keep_notes")),
    )
    store = collections.add_collection if is_new else collections.change_collection
    try:
        warnings = store(request.site, request.actor, slug, choices)
    except InvalidInput as refusal:
        return edit_page(request, refusal)
    message = " ".join([_("The collection is saved."), *warnings])
    return redirect(request, "collection-template" if is_new else "collection", message, slug=slug)


def template_page(
    request: Request, refusal: InvalidInput | None = None, posted: Posted | None = None
) -> Response:
    collection = _collection(request)
    form, problems = _template_form(request, collection), refusal.problems if refusal else ()
    return render(
        request,
        "admin/template.html",
        refusal,
        stored=collection,
        form=form.render(problems, posted),
        locked=[field.name for field in form.fields if field.authority_controlled],
        summary=links_to_fields(problems),
    )


def save_template(request: Request) -> Response:
    collection = _collection(request)
    posted = _template_form(request, collection).read(request.form.controls)
    if posted.focus:
        return template_page(request, posted=posted)
    try:
        warnings = collections.change_collection(
            request.site, request.actor, collection.slug, Choices(template=posted.rows)
        )
    except InvalidInput as refusal:
        return template_page(request, refusal, posted.without_blanks())
    message = " ".join([_("The item template is saved. New items start from it."), *warnings])
    return redirect(request, "collection-template", message, slug=collection.slug)


def _collection(request: Request) -> CollectionRecord:
    return collections.get_collection(request.site, request.actor, request.matchdict["slug"])


def _template_form(request: Request, collection: CollectionRecord) -> MetadataForm:
    schema = get_definition(request.site, request.actor, Kind.SCHEMA, collection.schema_id)
    return MetadataForm(schema, template_values(schema, collection.template), {}, None)


def includeme(config: Configurator) -> None:
    about = N_("Where works are submitted: their forms, licences, deadline and reviewers.")
    add_part(config, Part(10, "collections", "collections/", N_("Collections"), about))
    gate, one = Gate.ADMIN, f"/admin/collections/{{slug:{SLUG_PATTERN}}}/"
    route(config, "collections", "/admin/collections/", gate, get=list_page)
    route(config, "collection-new", "/admin/collections/new", gate, get=edit_page, post=save)
    route(config, "collection", one, gate, get=edit_page, post=save)
    route(
        config, "collection-template", f"{one}template", gate, get=template_page, post=save_template
    )
