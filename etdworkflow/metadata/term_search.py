"""Finding terms in a list that is too long to scroll."""

import unicodedata
from difflib import get_close_matches
from heapq import nsmallest

from etdworkflow.metadata.schema import Field, FieldType, Option, Schema

LONGEST_MENU = 100


def has_type_ahead(field: Field) -> bool:
    is_open_list = field.type is FieldType.TEXT and bool(field.options)
    return is_open_list or len(field.options) > LONGEST_MENU


def typed_form(field: Field, value: str) -> str:
    """What stands in the box for a value: its label, where that reads back as the same value."""
    label = field.labels.get(value, value)
    return label if field.value_named(label) == value else value


def search_terms(schema: Schema, field: Field, typed: str, limit: int = 20) -> list[Option]:
    """Terms that have every typed word, whatever its case and accents; else those spelt alike."""
    if (search_terms, field.id) not in schema.memo:
        offered = (option for option in field.options if not option.retired)
        schema.memo[search_terms, field.id] = [(_folded(o.label), o) for o in offered]
    index: list[tuple[str, Option]] = schema.memo[search_terms, field.id]
    wanted = _folded(typed[:200]).strip()
    found = index if wanted else []
    for word in wanted.split():
        found = [entry for entry in found if word in entry[0]]
    if found or not wanted:
        best = nsmallest(limit, found, key=lambda e: (not e[0].startswith(wanted), len(e[0]), e[0]))
        return [option for _label, option in best]
    # Comparing spellings is slow, so only with terms that begin alike.
    alike = dict([entry for entry in index if entry[0][:2] == wanted[:2]][:500])
    return [alike[label] for label in get_close_matches(wanted, alike, min(limit, 5), 0.75)]


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(
        c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c)
    )
