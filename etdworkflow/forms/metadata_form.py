"""The form for an item's information, or for a collection's item template."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import colander
import peppercorn
from markupsafe import Markup

from etdworkflow.core.errors import Problem, Unreadable
from etdworkflow.core.i18n import _
from etdworkflow.forms.blank import blank_form
from etdworkflow.forms.dependent import conditionally
from etdworkflow.forms.posted import Focus, Posted
from etdworkflow.forms.widgets import (
    control_id,
    make_row,
    render,
)
from etdworkflow.metadata.conditions import applies
from etdworkflow.metadata.entry import MAX_VALUES, free_values, read_values
from etdworkflow.metadata.languages import common_languages, language_name
from etdworkflow.metadata.schema import Audience, Field, FieldType, Option, Schema, sections
from etdworkflow.metadata.staleness import fingerprint
from etdworkflow.metadata.term_search import has_type_ahead, search_terms, typed_form
from etdworkflow.metadata.validation import (
    all_problems,
    invalid_values,
    open_fields,
)
from etdworkflow.metadata.values import Value, Values, display, value_to_json

_SEEN = re.compile(r"([\w-]{1,64})=(\w{12})")
_ROW_BUTTON = re.compile(r"(add|remove|find|pick):([\w-]+)(?::([0-9]{1,4}))?(?::(.*))?")


class MetadataForm:
    def __init__(
        self, schema: Schema, values: Values, locked: Values, audience: Audience | None
    ) -> None:
        """Without an audience every field is open, as in an item template."""
        self._values, self._locked, self._audience = values, locked, audience
        self._schema = schema
        self.fields = open_fields(schema, locked, audience) if audience else list(schema.fields)
        self._blank = blank_form(schema, tuple(field.id for field in self.fields))
        self._shown = [
            field
            for field in schema.fields
            if field.id in self._blank.controls
            or (audience and field.shown_to(audience) and field.id in values)
        ]

    def read(self, controls: Sequence[tuple[str, str]]) -> Posted:
        """The posted fields that are open to this audience. Anything else is dropped."""
        try:
            # A pressed Remove button arrives inside its field's sequence, and is no value.
            pstruct = peppercorn.parse(c for c in controls if c[0] != "_row").get("metadata", {})
            rows = {
                control.name: list(map(_plain, control.deserialize(pstruct[control.name])))
                for control in self._blank.fresh().children
                if control.name in pstruct
            }
        except (ValueError, TypeError, IndexError, RecursionError, colander.Invalid):
            raise Unreadable(_("The form arrived damaged. Go back and send it again.")) from None
        named = dict(controls)
        seen = dict(_SEEN.findall(named.get("_seen", "")))
        button = _ROW_BUTTON.fullmatch(named.get("_row", ""))
        if not button or button[2] not in rows:
            return Posted(rows, seen)
        id, index = button[2], int(button[3] or 0)
        if button[1] == "remove":
            del rows[id][index : index + 1]
        elif button[1] == "pick":
            rows[id][index : index + 1] = [button[4] or ""]
        elif button[1] == "add" and len(rows[id]) < MAX_VALUES:
            index = len(rows[id])
            rows[id].append("")
        return Posted(rows, seen, Focus(id, len(rows[id]), max(min(index, len(rows[id]) - 1), 0)))

    def changed_rows(self, posted: Posted) -> dict[str, list[Any]]:
        """Of the fields that were posted with something other than they were drawn with."""
        entered = read_values(self._schema, posted.rows)
        return {
            id: posted.rows[id] for id in entered if fingerprint(entered[id]) != posted.seen.get(id)
        }

    def problems(self, *, strict: bool) -> list[Problem]:
        """What is wrong with the values. Only when `strict` is an empty box a fault."""
        asked = [field for field in self.fields if applies(self._schema, field, self._values)]
        return (all_problems if strict else invalid_values)(asked, self._values, self._locked)

    def render(self, problems: Iterable[Problem] = (), posted: Posted | None = None) -> Markup:
        """Posted rows stand in place of the stored values."""
        posted = posted or Posted()
        errors = {control_id(problem.field, problem.index): problem.message for problem in problems}
        stored = {f.id: free_values(f, self._values, self._locked) for f in self.fields}
        seen = {id: fingerprint(entries) for id, entries in stored.items()} | dict(posted.seen)
        drawn = [
            (
                section.name,
                [self._if_asked(f, self._draw(f, stored, errors, posted)) for f in section.fields],
            )
            for section in sections(self._shown)
        ]
        has_language = any(field.type is FieldType.LANGUAGE for field in self.fields)
        return render(
            "form",
            form=self._blank.form,
            sections=drawn,
            seen=" ".join(f"{id}={mark}" for id, mark in seen.items()),
            extras=_languages() if has_language else "",
        )

    def _if_asked(self, field: Field, html: Markup) -> Markup:
        if field.condition is None or self._audience is None:
            return html
        return conditionally(
            html, self._schema, field, self._values, self._locked, self._blank.controls
        )

    def _matches(self, field: Field, typed: str) -> list[Option] | None:
        """Terms to pick from, for text in a type-ahead box that is not yet one of them."""
        if has_type_ahead(field) and field.value_named(typed) is None:
            return search_terms(self._schema, field, typed, 10)
        return None

    def _draw(
        self, field: Field, stored: Values, errors: Mapping[str, str], posted: Posted
    ) -> Markup:
        fixed = [display(field, value) for value in self._locked.get(field.id, ())]
        if field.id not in self._blank.controls:
            shown = [display(field, value) for value in self._values[field.id]]
            return render("closed", spec=field, values=shown, by_staff=not fixed)
        cstruct = posted.rows.get(field.id, [_editable(field, value) for value in stored[field.id]])
        focus = posted.focus if posted.focus and posted.focus.field == field.id else None
        cstruct = cstruct + [""] * ((focus.rows if focus else 0) - len(cstruct)) or [""]
        grouped = (
            field.repeatable or field.type is FieldType.NAME or len(cstruct) > 1 or bool(fixed)
        )
        required = field.required and self._audience is not None and not fixed
        # Each search takes some milliseconds, so only a few rows get one.
        searched = [n for n in range(min(len(cstruct), 10)) if control_id(field.id, n) in errors]
        searched += [focus.index] if focus else []
        rows = [
            make_row(
                field,
                id := control_id(field.id, index),
                index + 1,
                errors.get(id, ""),
                required=required and index == 0,
                focus=focus is not None and index == focus.index,
                grouped=grouped,
                matches=self._matches(field, typed) if typed and index in searched else None,
            )
            for index, typed in enumerate(cstruct)
        ]
        frame = self._blank.frame(field, required=required, grouped=grouped)
        control = self._blank.controls[field.id]
        html: Markup = control.serialize(cstruct, spec=field, rows=rows, fixed=fixed, frame=frame)
        return html


@lru_cache(maxsize=1)
def _languages() -> Markup:
    return render("languages", names=common_languages())


def _editable(field: Field, value: Value) -> Any:
    if has_type_ahead(field):
        return typed_form(field, str(value))
    return language_name(str(value)) if field.type is FieldType.LANGUAGE else value_to_json(value)


def _plain(cstruct: Any) -> Any:
    if isinstance(cstruct, dict):
        return {part: text or "" for part, text in cstruct.items()}
    return cstruct or ""
