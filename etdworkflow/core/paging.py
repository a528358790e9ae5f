"""One page of a long list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

T = TypeVar("T")

PAGE_SIZE = 50


@dataclass(frozen=True)
class Page(Generic[T]):
    entries: tuple[T, ...]
    number: int
    last: int
    total: int


def paged(
    db: Session, query: Select[*tuple[Any, ...]], number: int, convert: Callable[[Any], T]
) -> Page[T]:
    """A number past either end gives the nearest page: lists shrink while people work on them."""
    total = db.scalar(select(func.count()).select_from(query.order_by(None).subquery())) or 0
    number, last = _nearest(number, total)
    rows = db.execute(query.limit(PAGE_SIZE).offset((number - 1) * PAGE_SIZE)).all()
    return Page(tuple(map(convert, rows)), number, last, total)


def page_of(entries: Sequence[T], number: int) -> Page[T]:
    """Of a list that is in memory."""
    number, last = _nearest(number, len(entries))
    return Page(
        tuple(entries[(number - 1) * PAGE_SIZE : number * PAGE_SIZE]), number, last, len(entries)
    )


def _nearest(number: int, total: int) -> tuple[int, int]:
    last = max(1, -(-total // PAGE_SIZE))
    return min(max(number, 1), last), last
