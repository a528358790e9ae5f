"""The collections that take submissions."""

from dataclasses import dataclass

from sqlalchemy import select

from etdworkflow.items.tables import Collection
from etdworkflow.site import Site


@dataclass(frozen=True)
class Offer:
    slug: str
    name: str
    description: str


def offered_collections(site: Site) -> list[Offer]:
    query = select(Collection.slug, Collection.name, Collection.description)
    with site.database.reading() as db:
        return [Offer(*row) for row in db.execute(query.order_by(Collection.name))]
