"""A schema's fields as a colander schema, and what is still wrong with some values."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import colander

from etdworkflow.core.errors import Problem
from etdworkflow.core.i18n import _
from etdworkflow.metadata.conditions import applies
from etdworkflow.metadata.entry import free_values
from etdworkflow.metadata.schema import Audience, Field, FieldType, Schema
from etdworkflow.metadata.spellings import stored_spelling
from etdworkflow.metadata.values import NAME_PARTS, Values, value_to_json


def open_fields(schema: Schema, locked: Values, *audiences: Audience) -> list[Field]:
    return [
        field
        for field in schema.fields
        if any(field.open_to(who, has_locked=field.id in locked) for who in audiences)
    ]


def asked_fields(
    schema: Schema, values: Values, locked: Values, *audiences: Audience
) -> list[Field]:
    """The open fields whose conditions these values meet."""
    return [f for f in open_fields(schema, locked, *audiences) if applies(schema, f, values)]


def colander_schema(fields: Iterable[Field]) -> Any:
    """A list of values for each field. Locked values are never part of it."""
    return colander.SchemaNode(colander.Mapping(), *map(field_node, fields))


def field_node(field: Field) -> Any:
    return colander.SchemaNode(
        colander.Sequence(), _value_node(field), name=field.id, title=field.name, missing=()
    )


def invalid_values(fields: Iterable[Field], values: Values, locked: Values) -> list[Problem]:
    """Values that are there and wrong. An index counts among the values that are not locked."""
    problems = []
    for field in fields:
        entries = free_values(field, values, locked)
        if len(entries) > 1 and not field.repeatable:
            message = _("%(name)s: give only one. Remove the others.", name=field.name)
            problems.append(Problem(message, field.id, 1))
        if not entries or field.type in {FieldType.TEXT, FieldType.TEXTAREA}:
            continue
        try:
            field_node(field).deserialize([value_to_json(entry) for entry in entries])
        except colander.Invalid as error:
            problems += [Problem(f"{field.name}: {e.msg}", field.id, e.pos) for e in error.children]
    return problems


def all_problems(fields: Iterable[Field], values: Values, locked: Values) -> list[Problem]:
    """Wrong and missing values, in the order of the form."""
    problems = []
    for field in fields:
        if field.required and not values.get(field.id):
            problems.append(Problem(_("%(name)s is required.", name=field.name), field.id, 0))
        problems += invalid_values([field], values, locked)
    return problems


def _value_node(field: Field) -> Any:
    if field.type is FieldType.NAME:
        parts = (colander.SchemaNode(colander.String(), name=n, missing="") for n in NAME_PARTS)
        return colander.SchemaNode(colander.Mapping(), *parts, name="value", validator=_check_name)
    check = partial(_check_text, field)
    return colander.SchemaNode(colander.String(), name="value", validator=check)


def _check_name(node: Any, name: dict[str, str]) -> None:
    if not name["family"]:
        raise colander.Invalid(node, _("Give the family name. A single name goes there too."))


def _check_text(field: Field, node: Any, text: str) -> None:
    try:
        stored_spelling(field, text)
    except ValueError as error:
        raise colander.Invalid(node, str(error)) from None
