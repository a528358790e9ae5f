"""The schema editor's pages."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.accounts.actor import Actor
from etdworkflow.admin import field_form
from etdworkflow.admin.proposals import PATTERN, proposal_page, requested_proposal
from etdworkflow.configuration import schema_editing
from etdworkflow.configuration.definitions import Kind, list_definitions
from etdworkflow.configuration.elements import list_elements
from etdworkflow.configuration.proposals import Proposal
from etdworkflow.configuration.vocabularies import list_vocabularies
from etdworkflow.core.errors import InvalidInput, NotFound
from etdworkflow.core.i18n import _
from etdworkflow.core.text import clean_line
from etdworkflow.metadata.elements import BUILT_IN_NAMES
from etdworkflow.metadata.schema import DocumentRule, Field
from etdworkflow.site import Site
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request, whole_number
from etdworkflow.web.security import Gate, route

_DETAILS = ("name", "description", "required", "accept")


def new_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    typed = dict(request.form.controls) if refusal else request.query
    listings = list_definitions(request.site, request.actor, Kind.SCHEMA)
    return render(request, "admin/schema_new.html", refusal, typed=typed, listings=listings)


def start(request: Request) -> Response:
    name, copy_of = request.form.get("name"), request.form.get("copy")
    try:
        key = schema_editing.start_schema(request.site, request.actor, name, copy_of)
    except InvalidInput as refusal:
        return new_page(request, refusal)
    return redirect(request, "proposal", key=key)


def begin_editing(request: Request) -> Response:
    name, version = request.matchdict["name"], whole_number(request.form.get("_version"))
    key = schema_editing.edit_schema(request.site, request.actor, name, version)
    return redirect(request, "proposal", key=key)


def details_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    proposal = requested_proposal(request, Kind.SCHEMA)
    schema, rule = proposal.definition, proposal.definition.document
    stored = (schema.name, schema.description, rule.required, " ".join(rule.accept))
    typed = dict(zip(_DETAILS, map(request.form.get, _DETAILS) if refusal else stored, strict=True))
    return render(request, "admin/schema_details.html", refusal, proposal=proposal, typed=typed)


def save_details(request: Request) -> Response:
    name, description, required, accept = map(request.form.get, _DETAILS)
    rule = DocumentRule(bool(required), tuple(clean_line(accept).split()) or DocumentRule().accept)
    try:
        schema_editing.set_details(*_target(request), name, description, rule)
    except InvalidInput as refusal:
        return details_page(request, refusal)
    return _back(request, _("The details are saved."))


def field_page(request: Request, refusal: InvalidInput | None = None) -> Response:
    site, actor, proposal = request.site, request.actor, requested_proposal(request, Kind.SCHEMA)
    schema, field = proposal.definition, _field(request, proposal)
    vocabularies = [*schema.carried, *(each for each, _users in list_vocabularies(site, actor))]
    return render(
        request,
        "admin/schema_field.html",
        refusal,
        proposal=proposal,
        field=field,
        typed=_typed(request) if refusal else field_form.as_typed(schema, field),
        elements=[*BUILT_IN_NAMES, *list_elements(site, actor)],
        vocabularies={each.id: each.name for each in vocabularies},
    )


def save_field(request: Request) -> Response:
    proposal = requested_proposal(request, Kind.SCHEMA)
    try:
        field = field_form.from_typed(
            proposal.definition, _field(request, proposal), _typed(request)
        )
        schema_editing.put_field(*_target(request), field)
    except InvalidInput as refusal:
        return field_page(request, refusal)
    return _back(request, _("“%(name)s” is saved.", name=field.name))


def move(request: Request) -> Response:
    id, how = request.matchdict["field"], request.form.get("_move")
    shift = schema_editing.move_section if how.startswith("section") else schema_editing.move_field
    shift(*_target(request), id, -1 if how.endswith("up") else 1)
    return _back(request, "", _anchor=f"field-{id}")


def confirm_removal(request: Request) -> Response:
    proposal = requested_proposal(request, Kind.SCHEMA)
    return render(
        request,
        "web/confirm.html",
        question=_("Remove this field?"),
        subject=_field(request, proposal).name,
        consequence=_("Items that exist keep it, with their answers."),
        button=_("Remove field"),
        back=request.route_path("proposal", key=proposal.key),
    )


def remove(request: Request) -> Response:
    try:
        schema_editing.remove_field(*_target(request), request.matchdict["field"])
    except InvalidInput as refusal:
        return proposal_page(request, refusal)
    return _back(request, _("The field is removed."))


def _field(request: Request, proposal: Proposal) -> Field:
    if "field" not in request.matchdict:
        return Field("", "", "", section=request.query.get("section", ""))
    field: Field | None = proposal.definition.by_id.get(request.matchdict["field"])
    if field is None:
        raise NotFound(_("The schema has no such field. It may have been removed."))
    return field


def _typed(request: Request) -> dict[str, str]:
    return {name: request.form.get(name) for name in field_form.NAMES}


def _target(request: Request) -> tuple[Site, Actor, str]:
    return request.site, request.actor, request.matchdict["key"]


def _back(request: Request, message: str, **extra: str) -> Response:
    return redirect(request, "proposal", message, key=request.matchdict["key"], **extra)


def includeme(config: Configurator) -> None:
    gate, one = Gate.ADMIN, PATTERN + "fields/{field}/"
    route(config, "schema-new", "/admin/schemas/new", gate, get=new_page, post=start)
    route(config, "schema-edit", "/admin/schemas/{name}/edit", gate, post=begin_editing)
    route(config, "schema-details", PATTERN + "details", gate, get=details_page, post=save_details)
    route(config, "field-new", PATTERN + "fields/new", gate, get=field_page, post=save_field)
    route(config, "field", one, gate, get=field_page, post=save_field)
    route(config, "field-move", one + "move", gate, post=move)
    route(config, "field-remove", one + "remove", gate, get=confirm_removal, post=remove)
