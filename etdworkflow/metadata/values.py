"""An item's values: for each field a list of strings or, in a name field, of names."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from etdworkflow.core.i18n import _
from etdworkflow.metadata.languages import language_name
from etdworkflow.metadata.schema import Field, FieldType, Schema

NAME_PARTS = ("family", "given", "suffix")
_SUFFIXES = {"jr", "sr", "ii", "iii", "iv"}


@dataclass(frozen=True)
class Name:
    family: str
    given: str = ""
    suffix: str = ""

    @classmethod
    def parse(cls, text: str) -> "Name":
        """From "Family, Given, Suffix". Without a comma it is all the family name."""
        family, given, suffix = (part.strip() for part in [*text.split(",", 2), "", ""][:3])
        if given.rstrip(".").lower() in _SUFFIXES:
            given, suffix = suffix, given
        return cls(family, given, suffix)

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.family, self.given, self.suffix)))

    def __bool__(self) -> bool:
        return bool(self.family or self.given or self.suffix)

    @property
    def in_reading_order(self) -> str:
        return " ".join(filter(None, (self.given, self.family, self.suffix)))


Value = str | Name
Values = Mapping[str, tuple[Value, ...]]


def value_to_json(value: Value) -> str | dict[str, str]:
    if isinstance(value, Name):
        return {part: text for part in NAME_PARTS if (text := getattr(value, part))}
    return value


def to_json(values: Values) -> dict[str, Any]:
    return {id: [value_to_json(value) for value in entries] for id, entries in values.items()}


def from_json(stored: Mapping[str, Any]) -> Values:
    return {
        id: tuple(v if isinstance(v, str) else Name(**{"family": "", **v}) for v in entries)
        for id, entries in stored.items()
    }


def display(field: Field, value: Value) -> str:
    """A value in the words that a reader expects."""
    if isinstance(value, Name):
        return value.in_reading_order
    if field.options:
        return field.labels.get(value, value)
    if field.type is FieldType.BOOLEAN:
        return {"true": _("Yes"), "false": _("No")}.get(value, value)
    if field.type is FieldType.LANGUAGE:
        return language_name(value)
    return value


def first_of(field: Field | None, values: Values) -> str:
    entries = values.get(field.id) if field else None
    return display(field, entries[0]) if field and entries else ""


def title_of(schema: Schema, values: Values) -> str:
    return first_of(schema.title_field, values) or _("Untitled")


def authors_of(schema: Schema, values: Values) -> tuple[str, ...]:
    return tuple(display(f, value) for f in schema.author_fields for value in values.get(f.id, ()))
