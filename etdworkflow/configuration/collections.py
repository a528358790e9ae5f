"""Making and changing collections. An item keeps the schema, workflow and template that it had."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from etdworkflow.accounts.actor import Actor
from etdworkflow.core.database import serialise
from etdworkflow.core.errors import InvalidInput, NotFound, Problem, refuse_if
from etdworkflow.core.i18n import _
from etdworkflow.core.text import clean_line, clean_text, shorten
from etdworkflow.items.licence_text import DEFAULT_SITE_LICENCE
from etdworkflow.items.loading import collection_record
from etdworkflow.items.records import CollectionRecord
from etdworkflow.items.tables import Collection
from etdworkflow.metadata.entry import locked_values, read_values, template_values
from etdworkflow.metadata.schema import Audience, Schema
from etdworkflow.metadata.validation import invalid_values
from etdworkflow.metadata.values import from_json, to_json
from etdworkflow.site import Site

SLUG_PATTERN = "[a-z0-9][a-z0-9_-]{0,63}"
MOST_EMBARGO_MONTHS = 1200
DEFAULTS = CollectionRecord(
    slug="",
    name="",
    description="",
    schema_id="etd",
    workflow_id="standard",
    template={},
    site_licence=DEFAULT_SITE_LICENCE,
    max_embargo_months=24,
    hold=False,
    keep_notes=False,
)


@dataclass(frozen=True)
class Choices:
    """What to set. None keeps what is there or, in a new collection, takes the default."""

    name: str | None = None
    description: str | None = None
    schema_id: str | None = None
    workflow_id: str | None = None
    template: Mapping[str, object] | None = None
    """Lists of values by field. Fields that it does not name keep theirs."""
    site_licence: str | None = None
    max_embargo_months: int | None = None
    hold: bool | None = None
    keep_notes: bool | None = None


def add_collection(site: Site, actor: Actor, slug: str, choices: Choices) -> list[str]:
    """Gives warnings."""
    actor.require_admin()
    if not re.fullmatch(SLUG_PATTERN, slug):
        message = _("A short name has up to 64 small letters (a to z), digits, - and _.")
        raise InvalidInput.at("slug", message)
    with site.database.writing() as db:
        serialise(db, "collections")
        if db.get(Collection, slug):
            raise InvalidInput.at("slug", _("There already is a collection “%(slug)s”.", slug=slug))
        row = Collection(**{**vars(DEFAULTS), "slug": slug})
        warnings = _apply(site, db, row, choices)
        db.add(row)
        return warnings


def change_collection(site: Site, actor: Actor, slug: str, choices: Choices) -> list[str]:
    """Gives warnings."""
    actor.require_admin()
    with site.database.writing() as db:
        serialise(db, "collections")
        return _apply(site, db, _row(db, slug), choices)


def get_collection(site: Site, actor: Actor, slug: str) -> CollectionRecord:
    actor.require_admin()
    with site.database.reading() as db:
        return collection_record(_row(db, slug))


def list_collections(site: Site, actor: Actor) -> list[CollectionRecord]:
    actor.require_admin()
    with site.database.reading() as db:
        return list(
            map(collection_record, db.scalars(select(Collection).order_by(Collection.name)))
        )


def _row(db: Session, slug: str) -> Collection:
    row = db.get(Collection, clean_line(slug))
    if row is None:
        raise NotFound(_("There is no collection “%(slug)s”.", slug=shorten(slug)))
    return row


def _apply(site: Site, db: Session, row: Collection, choices: Choices) -> list[str]:
    for name, value in vars(choices).items():
        if value is not None and name != "template":
            setattr(row, name, clean_text(value) if isinstance(value, str) else value)
    row.name = clean_line(row.name)
    with db.no_autoflush:
        refuse_if(_problems(site, db, row), _("The collection was not saved."))
    schema = site.schemas.get(db, row.schema_id, site.schemas.newest(db, row.schema_id))
    entered = read_values(schema, choices.template or {})
    faults = invalid_values(schema.fields, entered, {})
    refuse_if(faults, _("The item template was not saved."))
    # Values for fields that this schema lacks stay, in case the collection goes back to the last.
    template = {id: v for id, v in {**from_json(row.template), **entered}.items() if v}
    row.template = to_json(template)
    return _warnings(site, db, row, schema)


def _problems(site: Site, db: Session, row: Collection) -> list[Problem]:
    problems = []
    if not row.name:
        problems.append(Problem(_("Give the collection a name."), "name"))
    for field, registry in (("schema_id", site.schemas), ("workflow_id", site.workflows)):
        try:
            registry.newest(db, getattr(row, field))
        except NotFound as refusal:
            problems.append(Problem(refusal.message, field))
    if not 0 <= row.max_embargo_months <= MOST_EMBARGO_MONTHS:
        message = _("Give a number of months from 0 to %(n)d.", n=MOST_EMBARGO_MONTHS)
        problems.append(Problem(message, "max_embargo_months"))
    if not row.site_licence:
        problems.append(Problem(_("Write the site licence that authors accept."), "site_licence"))
    return problems


def _warnings(site: Site, db: Session, row: Collection, schema: Schema) -> list[str]:
    workflow = site.workflows.get(db, row.workflow_id, site.workflows.newest(db, row.workflow_id))
    values = template_values(schema, from_json(row.template))
    locked = locked_values(schema, values)
    audiences = list(Audience) if workflow.stages else [Audience.SUBMITTER]
    return [
        _(
            "Nobody can fill in the required field “%(name)s”. Give it a value in the template.",
            name=field.name,
        )
        for field in schema.fields
        if field.required
        and field.id not in values
        and not any(field.open_to(who, has_locked=field.id in locked) for who in audiences)
    ]
