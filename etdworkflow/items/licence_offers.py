"""The use licences that a site knows, and those that a collection offers."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from etdworkflow.items.records import CollectionRecord, ItemRecord
from etdworkflow.items.tables import OwnLicence
from etdworkflow.items.terms import USE_LICENCES, UseLicence


def known_licences(db: Session) -> dict[str, UseLicence]:
    own = db.scalars(select(OwnLicence).order_by(OwnLicence.name))
    return USE_LICENCES | {row.id: UseLicence(row.id, row.name, row.text, row.url) for row in own}


def offered_licences(db: Session, collection: CollectionRecord) -> dict[str, UseLicence]:
    return {id: each for id, each in known_licences(db).items() if id in collection.use_licences}


def withheld_licence(db: Session, item: ItemRecord) -> UseLicence:
    """The one that the item has, or would have if it were withheld."""
    return item.terms.withheld_licence or known_licences(db)[item.collection.withheld_licence]
