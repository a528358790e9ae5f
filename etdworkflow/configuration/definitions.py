"""Reading, retiring and exporting schemas and workflows, which are versioned in the same way."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from etdworkflow.accounts.actor import Actor
from etdworkflow.accounts.admin_log import log_change
from etdworkflow.core.database import serialise
from etdworkflow.core.errors import WrongState
from etdworkflow.core.i18n import N_, _
from etdworkflow.core.versions import Registry, Status, Version
from etdworkflow.items.tables import Collection, Item
from etdworkflow.metadata.schema_writer import carrying
from etdworkflow.site import Site
from etdworkflow.statechart.chart import WORKSPACE

_STATUS_CHANGES = {
    Status.ACTIVE: N_("Brought back version %(n)d of the %(kind)s “%(id)s”."),
    Status.RETIRED: N_("Retired version %(n)d of the %(kind)s “%(id)s”."),
    Status.DELETED: N_("Deleted version %(n)d of the %(kind)s “%(id)s”."),
}


class Kind(StrEnum):
    SCHEMA = "schema"
    WORKFLOW = "workflow"


@dataclass(frozen=True)
class Listing:
    """One schema or workflow."""

    versions: tuple[Version, ...]
    """Newest first."""
    items: dict[int, int]
    """How many use each version."""
    drafts: dict[int, int]
    collections: tuple[str, ...]

    @property
    def newest(self) -> Version:
        """The one that new items get, unless all are retired."""
        return next((each for each in self.versions if not each.retired), self.versions[0])

    @property
    def drafts_behind(self) -> int:
        behind = sum(count for n, count in self.drafts.items() if n != self.newest.version)
        return 0 if self.newest.retired else behind


def export_definition(
    site: Site, actor: Actor, kind: Kind, id: str, version: int | None = None
) -> bytes:
    """The file as imported, comments and all, in UTF-8. A schema carries its vocabularies."""
    actor.require_admin()
    registry = registry_of(site, kind)
    with site.database.reading() as db:
        version = registry.resolve(db, id, version)
        xml = registry.xml(db, id, version)
        if kind is Kind.SCHEMA:
            used = site.schemas.as_written(db, id, version).vocabulary_ids
            xml = carrying(xml, site.schemas.vocabularies.several(db, used).values())
    return xml.encode()


def get_definition(
    site: Site, actor: Actor, kind: Kind, id: str, version: int | None = None
) -> Any:
    actor.require_admin()
    registry = registry_of(site, kind)
    with site.database.reading() as db:
        return registry.get(db, id, registry.resolve(db, id, version))


def list_definitions(site: Site, actor: Actor, kind: Kind) -> dict[str, Listing]:
    actor.require_admin()
    with site.database.reading() as db:
        return _listings(site, db, kind)


def set_status(site: Site, actor: Actor, kind: Kind, id: str, version: int, status: Status) -> None:
    """New items never get a retired version. Only one that no item uses can be deleted."""
    actor.require_admin()
    registry = registry_of(site, kind)
    with site.database.writing() as db:
        serialise(db, "definitions")
        registry.resolve(db, id, version)
        listing = _listings(site, db, kind)[id]
        if status is Status.DELETED and listing.items.get(version):
            raise WrongState(_("Items use this version, so it can be retired but never deleted."))
        others = [each for each in listing.versions if each.version != version and not each.retired]
        if status is not Status.ACTIVE and listing.collections and not others:
            raise WrongState(
                _(
                    "New items in %(slugs)s need a version of “%(id)s”, and this is the last. "
                    "Publish another, or change the collection first.",
                    slugs=", ".join(listing.collections),
                    id=id,
                )
            )
        registry.set_status(db, id, version, status)
        log_change(site, db, actor, _(_STATUS_CHANGES[status], n=version, kind=kind, id=id))


def registry_of(site: Site, kind: Kind) -> Registry[Any]:
    return site.schemas if kind is Kind.SCHEMA else site.workflows


def _listings(site: Site, db: Session, kind: Kind) -> dict[str, Listing]:
    id, version = Item.__table__.c[f"{kind}_id", f"{kind}_version"]
    counts = func.count(), func.count().filter(Item.state == WORKSPACE)
    used = db.execute(select(id, version, *counts).group_by(id, version)).all()
    attached = {
        row.slug: row.schema_ids if kind is Kind.SCHEMA else [row.workflow_id]
        for row in db.scalars(select(Collection).order_by(Collection.slug))
    }
    versions = registry_of(site, kind).versions(db)
    return {
        name: Listing(
            tuple(version for version in versions if version.id == name),
            {number: count for owner, number, count, _drafts in used if owner == name},
            {number: drafts for owner, number, _count, drafts in used if owner == name},
            tuple(slug for slug, ids in attached.items() if name in ids),
        )
        for name in dict.fromkeys(version.id for version in versions)
    }
