"""When a collection stops taking first submissions, and for whom it stays open longer."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from etdworkflow.items.records import CollectionRecord
from etdworkflow.items.tables import Extension


def deadline_for(
    db: Session, collection: CollectionRecord, account_ids: Iterable[int | None]
) -> datetime | None:
    if collection.deadline is None:
        return None
    theirs = Extension.account_id.in_(list(account_ids))
    query = select(func.max(Extension.until)).where(Extension.collection == collection.slug, theirs)
    return max(collection.deadline, db.scalar(query) or collection.deadline)


def has_passed(deadline: datetime | None, now: datetime) -> bool:
    """A deadline of 23:59 includes all of that minute."""
    return deadline is not None and now >= deadline + timedelta(minutes=1)
