"""Lists of terms that schemas share. A term is retired and never deleted, since items hold it."""

import secrets
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from etdworkflow.core.database import Base, JsonObject
from etdworkflow.metadata.schema import Option, Schema, Vocabulary


class VocabularyRow(Base):
    __tablename__ = "vocabulary"

    id: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    terms: Mapped[list[JsonObject]]
    stamp: Mapped[str]
    """New at every change, so that each process can tell whether its copy is stale."""
    updated_at: Mapped[datetime]


_STAMPS = select(VocabularyRow.id, VocabularyRow.stamp)


class VocabularyStore:
    def __init__(self) -> None:
        self._loaded: dict[str, tuple[str, Vocabulary]] = {}

    def stamps(self, db: Session) -> Mapping[str, str]:
        """Read once in a database session, however many items it loads."""
        if "vocabulary stamps" not in db.info:
            db.info["vocabulary stamps"] = {r.id: r.stamp for r in db.connection().execute(_STAMPS)}
        stamps: dict[str, str] = db.info["vocabulary stamps"]
        return stamps

    def find(self, db: Session, id: str) -> Vocabulary | None:
        if (stamp := self.stamps(db).get(id)) is None:
            return None
        if self._loaded.get(id, ("",))[0] != stamp and (row := db.get(VocabularyRow, id)):
            terms = tuple(Option(**term) for term in row.terms)
            self._loaded[id] = row.stamp, Vocabulary(row.id, row.name, terms)
        return self._loaded[id][1] if id in self._loaded else None

    def several(self, db: Session, ids: Iterable[str]) -> dict[str, Vocabulary]:
        return {id: found for id in ids if (found := self.find(db, id))}

    def put(self, db: Session, vocabulary: Vocabulary, at: datetime) -> None:
        terms = [vars(term) for term in vocabulary.terms]
        stamp = secrets.token_hex(8)
        db.merge(
            VocabularyRow(
                id=vocabulary.id, name=vocabulary.name, terms=terms, stamp=stamp, updated_at=at
            )
        )
        db.flush()
        db.info.pop("vocabulary stamps", None)


def with_terms(schema: Schema, vocabularies: Mapping[str, Vocabulary]) -> Schema:
    """The schema with each vocabulary's terms as its fields' options."""
    fields = (
        replace(f, options=vocabularies[f.vocabulary].terms) if f.vocabulary in vocabularies else f
        for f in schema.fields
    )
    return replace(schema, fields=tuple(fields))


def extended(old: Iterable[Option], new: Iterable[Option]) -> tuple[Option, ...]:
    """The old terms as they are, then those that are new."""
    terms = {term.value: term for term in old}
    return (*terms.values(), *(term for term in new if term.value not in terms))


def superseded(old: Iterable[Option], new: Iterable[Option]) -> tuple[Option, ...]:
    """The new terms, then as retired those that they leave out."""
    return extended(new, (replace(term, retired=True) for term in old))
