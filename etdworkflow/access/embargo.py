"""What the public may see of an item on a given day: as a rule, and as the same rule in SQL."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, and_, or_

from etdworkflow.items.tables import Item
from etdworkflow.items.terms import Embargo, Scope
from etdworkflow.statechart.chart import ARCHIVE


@dataclass(frozen=True)
class Openness:
    record: bool
    abstract: bool
    files: bool


_CLOSED = Openness(record=False, abstract=False, files=False)
_UNDER: dict[Scope | None, Openness] = {
    None: Openness(record=True, abstract=True, files=True),
    Scope.FILES: Openness(record=True, abstract=True, files=False),
    Scope.ABSTRACT: Openness(record=True, abstract=False, files=False),
    Scope.RECORD: _CLOSED,
}


def in_force(embargo: Embargo | None, today: date) -> Embargo | None:
    return embargo if embargo and today < embargo.until else None


def under_embargo(embargo: Embargo | None, today: date) -> Openness:
    current = in_force(embargo, today)
    return _UNDER[current.scope if current else None]


def openness(state: str, on_hold: bool, embargo: Embargo | None, today: date) -> Openness:
    return under_embargo(embargo, today) if state == ARCHIVE and not on_hold else _CLOSED


def record_is_open(today: date) -> ColumnElement[bool]:
    """True for the items whose `openness(...).record` is."""
    return and_(
        Item.state == ARCHIVE,
        ~Item.on_hold,
        or_(
            Item.embargo_until.is_(None),
            Item.embargo_until <= today,
            Item.embargo_scope.in_([Scope.FILES.value, Scope.ABSTRACT.value]),
        ),
    )
