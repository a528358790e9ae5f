"""Configuration as versioned data: XML definitions that are added to and never changed."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, Protocol, TypeVar

from sqlalchemy import func, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from etdworkflow.core.database import Base, serialise
from etdworkflow.core.errors import NotFound, suggestion
from etdworkflow.core.i18n import _
from etdworkflow.core.text import shorten
from etdworkflow.core.xml_checks import IDENTIFIER, Reading


class Definition(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def name(self) -> str: ...


D = TypeVar("D", bound=Definition)


class VersionRow(Base):
    __abstract__ = True

    id: Mapped[str] = mapped_column(primary_key=True)
    version: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    name: Mapped[str]
    xml: Mapped[str]
    imported_at: Mapped[datetime]
    imported_by: Mapped[str]


@dataclass(frozen=True)
class Version:
    id: str
    version: int
    name: str
    imported_at: datetime
    imported_by: str


class Registry(Generic[D]):
    def __init__(
        self, table: type[VersionRow], read: Callable[[bytes, int], Reading[D]], unknown: str
    ) -> None:
        self.read = read
        self._table = table
        self._unknown = unknown
        # A version never changes, so no other process can make this stale.
        self._parsed: dict[tuple[str, int], D] = {}

    def add(self, db: Session, reading: Reading[D], at: datetime, by: str) -> tuple[int, bool]:
        """Store the definition unless it equals the newest. Gives the version, and if it is new."""
        definition = reading.definition
        serialise(db, self._table.__tablename__)
        newest = self._newest(db, definition.id)
        if newest and self.get(db, definition.id, newest) == definition:
            return newest, False
        db.add(
            self._table(
                id=definition.id,
                version=newest + 1,
                name=definition.name,
                xml=reading.xml,
                imported_at=at,
                imported_by=by,
            )
        )
        db.flush()
        return newest + 1, True

    def get(self, db: Session, id: str, version: int) -> D:
        if (id, version) not in self._parsed:
            xml = self.xml(db, id, version)
            self._parsed[id, version] = self.read(xml.encode(), sys.maxsize).definition
        return self._parsed[id, version]

    def xml(self, db: Session, id: str, version: int) -> str:
        newest = self.newest(db, id)
        if not 1 <= version <= newest:
            raise NotFound(
                _("“%(id)s” has no version %(n)d. Its newest is %(m)d.", id=id, n=version, m=newest)
            )
        return db.get_one(self._table, (id, version)).xml

    def newest(self, db: Session, id: str) -> int:
        if version := self._newest(db, id):
            return version
        known = db.scalars(select(self._table.id).distinct())
        raise NotFound(_(self._unknown, id=shorten(id)) + suggestion(id, known))

    def versions(self, db: Session) -> list[Version]:
        """Every version of every definition: by id, newest first."""
        table = self._table
        query = select(table.id, table.version, table.name, table.imported_at, table.imported_by)
        return [Version(*row) for row in db.execute(query.order_by(table.id, table.version.desc()))]

    def _newest(self, db: Session, id: str) -> int:
        if not IDENTIFIER.fullmatch(id):
            return 0
        return db.scalar(select(func.max(self._table.version)).where(self._table.id == id)) or 0
