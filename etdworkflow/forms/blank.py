"""The parts of a form that hold nobody's values, and so serve every request."""

from typing import Any

import deform

from etdworkflow.core import i18n
from etdworkflow.forms.widgets import Frame, attach_widgets, control_id, make_frame, render
from etdworkflow.metadata.schema import Field, Schema
from etdworkflow.metadata.validation import colander_schema


class BlankForm:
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


def blank_form(schema: Schema, ids: tuple[str, ...]) -> BlankForm:
    if (BlankForm, ids) not in schema.memo:
        schema.memo[BlankForm, ids] = BlankForm([schema.by_id[id] for id in ids])
    blank: BlankForm = schema.memo[BlankForm, ids]
    return blank
