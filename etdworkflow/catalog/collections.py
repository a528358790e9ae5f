"""The collections that take submissions."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from etdworkflow.access.admission import may_submit
from etdworkflow.accounts.actor import Actor
from etdworkflow.items.deadlines import deadline_for, has_passed
from etdworkflow.items.licence_offers import known_licences, offered_licences, withheld_licence
from etdworkflow.items.loading import collection_record
from etdworkflow.items.records import ItemRecord
from etdworkflow.items.tables import Collection
from etdworkflow.items.terms import UseLicence
from etdworkflow.metadata.schema import Schema
from etdworkflow.site import Site


@dataclass(frozen=True)
class Offer:
    slug: str
    name: str
    description: str


@dataclass(frozen=True)
class Opening(Offer):
    """A collection as one submitter finds it."""

    item_types: tuple[Schema, ...]
    deadline: datetime | None
    is_closed: bool


def offered_collections(site: Site) -> list[Offer]:
    query = select(Collection.slug, Collection.name, Collection.description)
    with site.database.reading() as db:
        return [Offer(*row) for row in db.execute(query.order_by(Collection.name))]


def openings(site: Site, actor: Actor) -> list[Opening]:
    found = []
    with site.database.reading() as db:
        for each in map(
            collection_record, db.scalars(select(Collection).order_by(Collection.name))
        ):
            if may_submit(db, actor, each):
                types = tuple(site.schemas.current(db, id) for id in each.schema_ids)
                deadline = deadline_for(db, each, [actor.id])
                is_closed = has_passed(deadline, site.clock.now())
                found.append(
                    Opening(each.slug, each.name, each.description, types, deadline, is_closed)
                )
    return found


def all_licences(site: Site) -> list[UseLicence]:
    with site.database.reading() as db:
        return list(known_licences(db).values())


def licences_for(site: Site, item: ItemRecord) -> tuple[list[UseLicence], UseLicence]:
    """Those on offer with the item's own as it was when chosen, and that for a period withheld."""
    with site.database.reading() as db:
        offered = offered_licences(db, item.collection) | {
            item.terms.use_licence: item.terms.licence
        }
        return list(offered.values()), withheld_licence(db, item)


def schema_version(site: Site, id: str, version: int) -> Schema:
    with site.database.reading() as db:
        return site.schemas.get(db, id, version)
