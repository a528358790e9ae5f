"""Importing, exporting and listing schemas and workflows, which are versioned in the same way."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sqlalchemy import func, select

from etdworkflow.accounts.actor import Actor
from etdworkflow.core.bundled import bundled
from etdworkflow.core.errors import Problem
from etdworkflow.core.versions import Registry, Version
from etdworkflow.items.tables import Collection, Item
from etdworkflow.site import Site


class Kind(StrEnum):
    SCHEMA = "schema"
    WORKFLOW = "workflow"


@dataclass(frozen=True)
class Imported:
    id: str
    version: int
    is_new: bool
    warnings: tuple[Problem, ...]


@dataclass(frozen=True)
class Listing:
    """One schema or workflow."""

    versions: tuple[Version, ...]
    """Newest first."""
    items: dict[int, int]
    """How many use each version."""
    collections: tuple[str, ...]

    @property
    def newest(self) -> Version:
        return self.versions[0]


def import_definition(site: Site, actor: Actor, kind: Kind, data: bytes) -> Imported:
    actor.require_admin()
    registry = _registry(site, kind)
    reading = registry.read(data, site.settings.max_xml_size)
    with site.database.writing() as db:
        version, is_new = registry.add(db, reading, site.clock.now(), actor.name)
    return Imported(reading.definition.id, version, is_new, reading.warnings)


def import_bundled(site: Site, actor: Actor) -> None:
    """Load those that the site has no version of; its own changes are left alone."""
    for kind, folder in ((Kind.SCHEMA, bundled("schemas")), (Kind.WORKFLOW, bundled("workflows"))):
        present = list_definitions(site, actor, kind)
        for path in sorted(folder.glob("*.xml")):
            if path.stem not in present:
                import_definition(site, actor, kind, path.read_bytes())


def export_definition(
    site: Site, actor: Actor, kind: Kind, id: str, version: int | None = None
) -> bytes:
    """The file as it was imported, comments and all, in UTF-8."""
    actor.require_admin()
    registry = _registry(site, kind)
    with site.database.reading() as db:
        return registry.xml(
            db, id, registry.newest(db, id) if version is None else version
        ).encode()


def get_definition(
    site: Site, actor: Actor, kind: Kind, id: str, version: int | None = None
) -> Any:
    actor.require_admin()
    registry = _registry(site, kind)
    with site.database.reading() as db:
        return registry.get(db, id, registry.newest(db, id) if version is None else version)


def list_definitions(site: Site, actor: Actor, kind: Kind) -> dict[str, Listing]:
    actor.require_admin()
    id, version = Item.__table__.c[f"{kind}_id", f"{kind}_version"]
    attached = select(Collection.__table__.c[f"{kind}_id"], Collection.slug).order_by(
        Collection.slug
    )
    with site.database.reading() as db:
        versions = _registry(site, kind).versions(db)
        used = db.execute(select(id, version, func.count()).group_by(id, version)).all()
        collections = db.execute(attached).all()
    return {
        name: Listing(
            tuple(version for version in versions if version.id == name),
            {number: count for owner, number, count in used if owner == name},
            tuple(slug for owner, slug in collections if owner == name),
        )
        for name in dict.fromkeys(version.id for version in versions)
    }


def _registry(site: Site, kind: Kind) -> Registry[Any]:
    return site.schemas if kind is Kind.SCHEMA else site.workflows
