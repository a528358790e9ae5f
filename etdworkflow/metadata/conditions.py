"""Fields that are asked only when another field has a certain value."""

from etdworkflow.core.errors import suggestion
from etdworkflow.core.i18n import _
from etdworkflow.core.text import shorten
from etdworkflow.metadata.schema import Field, FieldType, Schema
from etdworkflow.metadata.values import Values


def applies(schema: Schema, field: Field, values: Values) -> bool:
    """A field that depends on one that is not asked is not asked either."""
    while condition := field.condition:
        given = {str(value).casefold() for value in values.get(condition.field, ())}
        wanted = {value.casefold() for value in condition.values}
        if not (given & wanted if wanted else given):
            return False
        field = schema.by_id[condition.field]
    return True


def applicable(schema: Schema, values: Values) -> Values:
    """An answer to a question that is no longer asked stays in the item, and is not passed on."""
    return {id: v for id, v in values.items() if applies(schema, schema.by_id[id], values)}


def condition_fault(schema: Schema, field: Field) -> str:
    """Why the field's condition cannot work, or nothing."""
    if field.condition is None or not field.condition.field:
        return ""
    other = schema.by_id.get(field.condition.field)
    if other is None:
        message = _(
            "“%(name)s” depends on “%(id)s”, and there is no such field.",
            name=field.name,
            id=shorten(field.condition.field),
        )
        return message + suggestion(field.condition.field, schema.by_id)
    if _leads_back(schema, field):
        return _("“%(name)s” depends, in the end, on itself.", name=field.name)
    if field.in_submission and not other.in_submission:
        return _(
            "Submitters see “%(name)s”, so it cannot depend on a hidden field.", name=field.name
        )
    own_options = () if other.vocabulary else other.labels  # a vocabulary's terms come and go
    possible = ("true", "false") if other.type is FieldType.BOOLEAN else own_options
    for value in field.condition.values:
        if possible and value not in possible:
            message = _(
                "“%(name)s” waits for the value “%(value)s”, which “%(other)s” cannot have.",
                name=field.name,
                value=shorten(value),
                other=other.name,
            )
            return message + suggestion(value, possible)
    return ""


def _leads_back(schema: Schema, field: Field) -> bool:
    passed = set()
    current: Field | None = field
    while current and current.condition and current.id not in passed:
        passed.add(current.id)
        current = schema.by_id.get(current.condition.field)
    return current is not None and current.id == field.id
