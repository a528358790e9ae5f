"""Schemas and workflows that are not published yet: being edited, or imported and not confirmed.

They are called proposals here, since a draft is a student's.
"""

import secrets
import sys
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from etdworkflow.accounts.actor import Actor
from etdworkflow.configuration.definitions import Kind, registry_of
from etdworkflow.configuration.differences import Difference, differences
from etdworkflow.configuration.elements import added_elements
from etdworkflow.configuration.importing import Imported, publish, read_for_site
from etdworkflow.core.database import Base, serialise
from etdworkflow.core.errors import NotFound, WrongState
from etdworkflow.core.i18n import _
from etdworkflow.core.text import clean_line, shorten
from etdworkflow.core.xml_checks import Reading
from etdworkflow.metadata.elements import unknown_elements
from etdworkflow.metadata.schema import Schema
from etdworkflow.metadata.vocabularies import extended, with_terms
from etdworkflow.site import Site


class ProposalRow(Base):
    __tablename__ = "proposal"

    key: Mapped[str] = mapped_column(primary_key=True)
    kind: Mapped[str]
    definition_id: Mapped[str]
    name: Mapped[str]
    xml: Mapped[str]
    based_on: Mapped[int]
    """The version from which it was begun, or that was current at its import, or 0."""
    source: Mapped[str]
    """The name of the file that it came from, if any."""
    import_warnings: Mapped[list[str]]
    updated_at: Mapped[datetime]
    updated_by: Mapped[str]


@dataclass(frozen=True)
class ProposalSummary:
    key: str
    definition_id: str
    name: str
    source: str
    import_warnings: list[str]
    updated_at: datetime
    updated_by: str


@dataclass(frozen=True)
class Proposal:
    key: str
    kind: Kind
    definition: Any
    """A schema has its vocabularies' terms, as it would once published."""
    source: str
    current_version: int
    is_overtaken: bool
    """It was not begun from the version that is current now."""
    differences: tuple[Difference, ...]
    warnings: tuple[str, ...]


def propose_file(
    site: Site, actor: Actor, kind: Kind, name: str, data: bytes, form: str | None = None
) -> list[str]:
    """Gives the key of a proposal for each schema or workflow in the file."""
    actor.require_admin()
    with site.database.reading() as db:
        contents = read_for_site(site, db, kind, data, form)
    with site.database.writing() as db:
        readings = (replace(r, warnings=r.warnings + contents.warnings) for r in contents.readings)
        return [add_proposal(site, db, actor, kind, each, shorten(name, 200)) for each in readings]


def add_proposal(
    site: Site,
    db: Session,
    actor: Actor,
    kind: Kind,
    reading: Reading[Any],
    source: str = "",
    based_on: int = 0,
) -> str:
    id = reading.definition.id
    twin = select(ProposalRow.key).filter_by(kind=kind, source=source, xml=reading.xml)
    if source and (key := db.scalar(twin)):  # the same file, sent again
        return key
    row = ProposalRow(
        key=secrets.token_hex(6),
        kind=kind,
        definition_id=id,
        based_on=based_on or registry_of(site, kind).current_number(db, id),
        source=source,
        import_warnings=list(map(str, reading.warnings)) if source else [],
    )
    store(site, actor, row, reading)
    db.add(row)
    return row.key


def store(site: Site, actor: Actor, row: ProposalRow, reading: Reading[Any]) -> None:
    row.name, row.xml = reading.definition.name, reading.xml
    row.updated_at, row.updated_by = site.clock.now(), actor.name


def list_proposals(site: Site, actor: Actor, kind: Kind) -> list[ProposalSummary]:
    actor.require_admin()
    columns = ProposalRow.__table__.c[ProposalSummary.__match_args__]
    query = (
        select(*columns)
        .filter_by(kind=kind)
        .order_by(ProposalRow.updated_at.desc(), ProposalRow.name)
    )
    with site.database.reading() as db:
        return [ProposalSummary(*row) for row in db.execute(query)]


def get_proposal(site: Site, actor: Actor, key: str) -> Proposal:
    actor.require_admin()
    with site.database.reading() as db:
        row = proposal_row(db, key)
        kind, reading = Kind(row.kind), reading_of(site, row)
        registry, definition = registry_of(site, kind), reading.definition
        version = registry.current_number(db, definition.id)
        current = registry.as_written(db, definition.id, version) if version else None
        # The lines of a file that the editor wrote mean nothing to anyone.
        own = () if row.source else reading.warnings
        warnings = [*row.import_warnings, *(warning.message for warning in own)]
        changes = differences(current, definition) if current else ()
        if kind is Kind.SCHEMA:
            warnings += map(str, unknown_elements(definition, {}, added_elements(db)))
            definition = _with_all_terms(site, db, definition, warnings)
        is_overtaken = version != row.based_on
        return Proposal(
            key, kind, definition, row.source, version, is_overtaken, changes, tuple(warnings)
        )


def publish_proposal(
    site: Site, actor: Actor, key: str, version_seen: int | None = None
) -> Imported:
    """`version_seen` is the one against which the admin was shown the differences."""
    actor.require_admin()
    with site.database.writing() as db:
        serialise(db, "definitions")
        row = proposal_row(db, key)
        kind = Kind(row.kind)
        if version_seen not in {
            None,
            registry_of(site, kind).current_number(db, row.definition_id),
        }:
            raise WrongState(
                _("Another version was published meanwhile. Look at the differences again.")
            )
        db.delete(row)
        return publish(site, db, actor, kind, reading_of(site, row))


def discard_proposal(site: Site, actor: Actor, key: str) -> None:
    actor.require_admin()
    with site.database.writing() as db:
        serialise(db, "definitions")
        db.delete(proposal_row(db, key))


def proposal_row(db: Session, key: str) -> ProposalRow:
    row = db.get(ProposalRow, clean_line(key))
    if row is None:
        raise NotFound(_("This has already been published or discarded."))
    return row


def reading_of(site: Site, row: ProposalRow) -> Reading[Any]:
    return registry_of(site, Kind(row.kind)).read(row.xml.encode(), sys.maxsize)


def _with_all_terms(site: Site, db: Session, schema: Schema, warnings: list[str]) -> Schema:
    store = site.schemas.vocabularies
    vocabularies = store.several(db, schema.vocabulary_ids)
    for carried in schema.carried:
        own = store.find(db, carried.id)
        terms = extended(own.terms if own else (), carried.terms)
        vocabularies[carried.id] = replace(carried, terms=terms)
        if count := len(terms) - len(own.terms if own else ()):
            warnings.append(
                _(
                    "Terms that publishing adds to the vocabulary “%(id)s”: %(n)d.",
                    id=carried.id,
                    n=count,
                )
            )
    return with_terms(schema, vocabularies)
