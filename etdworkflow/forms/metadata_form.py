"""The form for an item's information, or for a collection's item template."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import colander
import deform
import peppercorn
from markupsafe import Markup

from etdworkflow.core import i18n
from etdworkflow.core.errors import Problem, Unreadable
from etdworkflow.core.i18n import _
from etdworkflow.forms.widgets import Frame, attach_widgets, make_frame, make_row, render
from etdworkflow.metadata.entry import MAX_VALUES, free_values
from etdworkflow.metadata.languages import common_languages, language_name
from etdworkflow.metadata.schema import Audience, Field, FieldType, Schema, sections
from etdworkflow.metadata.validation import colander_schema, open_fields
from etdworkflow.metadata.values import Value, Values, display, value_to_json

Rows = Mapping[str, list[Any]]
"""What stands in each field's controls, blank ones included."""

_ROW_BUTTON = re.compile(r"(add|remove):([\w-]+)(?::([0-9]{1,4}))?")


@dataclass(frozen=True)
class Posted:
    rows: Rows
    focus: str = ""
    """The control to go back to, when the post added or removed a row."""

    def without_blanks(self) -> "Posted":
        """The rows as validation counts them."""
        return Posted({id: list(filter(_is_filled, rows)) for id, rows in self.rows.items()})


def control_id(field_id: str, index: int | None = 0) -> str:
    return f"f-{field_id}-{index or 0}"


class MetadataForm:
    def __init__(
        self, schema: Schema, values: Values, locked: Values, audience: Audience | None
    ) -> None:
        """Without an audience every field is open, as in an item template."""
        self._values, self._locked, self._audience = values, locked, audience
        self.fields = open_fields(schema, locked, audience) if audience else list(schema.fields)
        self._blank = _blank_form(schema, tuple(field.id for field in self.fields))
        self._shown = [
            field
            for field in schema.fields
            if field.id in self._blank.controls
            or (audience and field.shown_to(audience) and field.id in values)
        ]

    def read(self, controls: Sequence[tuple[str, str]]) -> Posted:
        """The posted fields that are open to this audience. Anything else is dropped."""
        try:
            pstruct = peppercorn.parse(controls).get("metadata", {})
            rows = {
                control.name: list(map(_plain, control.deserialize(pstruct[control.name])))
                for control in self._blank.fresh().children
                if control.name in pstruct
            }
        except (ValueError, TypeError, IndexError, RecursionError, colander.Invalid):
            raise Unreadable(_("The form arrived damaged. Go back and send it again.")) from None
        button = _ROW_BUTTON.fullmatch(dict(controls).get("_row", ""))
        if not button or button[2] not in rows:
            return Posted(rows)
        id, index = button[2], int(button[3] or 0)
        if button[1] == "remove":
            del rows[id][index : index + 1]
            return Posted(rows, control_id(id, max(min(index, len(rows[id]) - 1), 0)))
        if len(rows[id]) < MAX_VALUES:
            rows[id].append("")
        return Posted(rows, control_id(id, len(rows[id]) - 1))

    def render(self, problems: Iterable[Problem] = (), posted: Posted | None = None) -> Markup:
        errors = {control_id(problem.field, problem.index): problem.message for problem in problems}
        drawn = [
            (section.name, [self._draw(f, errors, posted or Posted({})) for f in section.fields])
            for section in sections(self._shown)
        ]
        has_language = any(field.type is FieldType.LANGUAGE for field in self.fields)
        return render(
            "form",
            form=self._blank.form,
            sections=drawn,
            extras=_languages() if has_language else "",
        )

    def _draw(self, field: Field, errors: Mapping[str, str], posted: Posted) -> Markup:
        fixed = [display(field, value) for value in self._locked.get(field.id, ())]
        if field.id not in self._blank.controls:
            shown = [display(field, value) for value in self._values[field.id]]
            return render("closed", spec=field, values=shown, by_staff=not fixed)
        stored = free_values(field, self._values, self._locked)
        cstruct = posted.rows.get(field.id, [_editable(field, value) for value in stored]) or [""]
        grouped = (
            field.repeatable or field.type is FieldType.NAME or len(cstruct) > 1 or bool(fixed)
        )
        required = field.required and self._audience is not None and not fixed
        rows = [
            make_row(
                field,
                id := control_id(field.id, index),
                index + 1,
                errors.get(id, ""),
                required=required and index == 0,
                focus=id == posted.focus,
                grouped=grouped,
            )
            for index in range(len(cstruct))
        ]
        frame = self._blank.frame(field, required=required, grouped=grouped)
        control = self._blank.controls[field.id]
        html: Markup = control.serialize(cstruct, spec=field, rows=rows, fixed=fixed, frame=frame)
        return html


class _BlankForm:
    """The parts of a form that hold nobody's values, and so serve every request."""

    def __init__(self, fields: list[Field]) -> None:
        self.node = colander_schema(fields)
        for child, field in zip(self.node.children, fields, strict=True):
            attach_widgets(child, field)
        self.form = self.fresh()
        self.controls = {child.name: child for child in self.form.children}
        self._frames: dict[tuple[object, ...], Frame] = {}

    def fresh(self) -> Any:
        """Reading a post leaves its values in deform's fields; drawing does not."""
        return deform.Form(self.node, renderer=render, focus="off")

    def frame(self, field: Field, **looks: bool) -> Frame:
        key = (field.id, i18n.active(), *looks.values())
        if key not in self._frames:
            control = self.controls[field.id]
            self._frames[key] = make_frame(control, field, control_id(field.id), **looks)
        return self._frames[key]


@lru_cache(maxsize=256)
def _blank_form(schema: Schema, ids: tuple[str, ...]) -> _BlankForm:
    return _BlankForm([schema.by_id[id] for id in ids])


@lru_cache(maxsize=1)
def _languages() -> Markup:
    return render("languages", names=common_languages())


def _editable(field: Field, value: Value) -> Any:
    return language_name(str(value)) if field.type is FieldType.LANGUAGE else value_to_json(value)


def _is_filled(row: Any) -> bool:
    return any(row.values()) if isinstance(row, dict) else bool(row)


def _plain(cstruct: Any) -> Any:
    if isinstance(cstruct, dict):
        return {part: text or "" for part, text in cstruct.items()}
    return cstruct or ""
