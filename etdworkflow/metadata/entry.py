"""Taking in values from a form, the API or a template. Valid or not, what was typed is kept."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from etdworkflow.core.errors import Problem, refuse_if, suggestion
from etdworkflow.core.i18n import _
from etdworkflow.core.text import clean_line, clean_text, shorten
from etdworkflow.metadata.schema import Audience, Field, FieldType, Schema
from etdworkflow.metadata.spellings import stored_spelling
from etdworkflow.metadata.values import NAME_PARTS, Name, Value, Values

MAX_VALUES = 1000
"""In one field."""


@dataclass(frozen=True)
class Merged:
    values: Values
    changed: tuple[str, ...]
    ignored: tuple[Problem, ...]


def read_values(schema: Schema, given: Mapping[str, object]) -> Values:
    """Clean lists of values by field id. Only what has no place to be kept is refused."""
    values = {}
    problems: list[Problem] = []
    for id, entries in given.items():
        try:
            if id not in schema.by_id:
                message = _("The schema has no field “%(id)s”.", id=shorten(id))
                raise ValueError(
                    message + (suggestion(id, schema.by_id) if len(problems) < 20 else "")
                )
            values[id] = _read_entries(schema.by_id[id], entries)
        except ValueError as error:
            problems.append(Problem(str(error), shorten(id, 64)))
    refuse_if(problems, _("The information could not be saved."))
    return values


def template_values(schema: Schema, template: Values) -> Values:
    """A template's values for a version of the schema that may be newer than the template."""
    fitting = {}
    for field in schema.fields:
        is_name = field.type is FieldType.NAME
        entries = [value if is_name else str(value) for value in template.get(field.id, ())]
        if entries:
            fitting[field.id] = _read_entries(field, entries)
    return fitting


def locked_values(schema: Schema, template: Values) -> Values:
    return {id: v for id, v in template.items() if schema.by_id[id].authority_controlled}


def free_values(field: Field, values: Values, locked: Values) -> tuple[Value, ...]:
    fixed = locked.get(field.id, ())
    return tuple(value for value in values.get(field.id, ()) if value not in fixed)


def merge(
    schema: Schema, current: Values, locked: Values, entered: Values, audience: Audience
) -> Merged:
    """Replace the entered fields. Locked values stay first, and closed fields stay as they are."""
    values, ignored = dict(current), []
    for id in entered:
        field, fixed = schema.by_id[id], locked.get(id, ())
        wanted = fixed + free_values(field, entered, locked)
        if field.open_to(audience, has_locked=bool(fixed)):
            values[id] = wanted
        # An answer that depended on a hidden value would let its owner guess it.
        elif wanted != current.get(id, ()) or not field.shown_to(audience):
            message = _("You cannot change “%(name)s”, so it was left as it is.", name=field.name)
            ignored.append(Problem(message, id))
    changed = tuple(id for id in entered if values.get(id, ()) != current.get(id, ()))
    kept = {field.id: values[field.id] for field in schema.fields if values.get(field.id)}
    return Merged(kept, changed, tuple(ignored))


def _read_entries(field: Field, entries: object) -> tuple[Value, ...]:
    if not isinstance(entries, list | tuple):
        raise ValueError(_("Give a list of values, even for one value."))
    if len(entries) > MAX_VALUES:
        raise ValueError(_("A field can hold up to %(n)d values.", n=MAX_VALUES))
    read = _read_name if field.type is FieldType.NAME else _read_text
    return tuple(value for entry in entries if entry is not None and (value := read(field, entry)))


def _read_text(field: Field, entry: object) -> Value:
    if not isinstance(entry, str | int | float):
        raise ValueError(_("Each value must be text."))
    written = str(entry).lower() if isinstance(entry, bool) else str(entry)
    text = clean_text(written) if field.type is FieldType.TEXTAREA else clean_line(written)
    with suppress(ValueError):
        return text and stored_spelling(field, text)
    return text


def _read_name(field: Field, entry: object) -> Value:
    if isinstance(entry, Name):
        return Name(*map(clean_line, (entry.family, entry.given, entry.suffix)))
    if isinstance(entry, str):
        return Name.parse(clean_line(entry))
    if isinstance(entry, Mapping) and set(entry) <= set(NAME_PARTS):
        parts = ["" if entry.get(part) is None else entry[part] for part in NAME_PARTS]
        if all(isinstance(part, str) for part in parts):
            return Name(*map(clean_line, parts))
    raise ValueError(_("A name is “Family, Given”, or has the parts family, given and suffix."))
