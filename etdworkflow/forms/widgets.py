"""deform's widgets, with our Jinja2 macros in place of its templates, which need inline scripts."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import colander
from deform.widget import MappingWidget, SequenceWidget, TextInputWidget
from markupsafe import Markup

from etdworkflow.core.templating import make_environment
from etdworkflow.metadata.schema import Field, FieldType

_TEMPLATES = {
    FieldType.TEXTAREA: "textarea",
    FieldType.CHOICE: "select",
    FieldType.BOOLEAN: "select",
}


@dataclass(frozen=True)
class Row:
    """How one value's control is named and described."""

    id: str
    number: int
    described_by: str
    error: str
    required: bool
    focus: bool
    labelled: bool
    """Whether a <label> points to it."""


class RowsWidget(SequenceWidget):
    """A field's values. Rows come and go by submit buttons, so there is no prototype to draw."""

    def serialize(self, field: Any, cstruct: Any, **kw: Any) -> Markup:
        child = field.children[0]
        rows = [
            (row, child.serialize(value, spec=kw["spec"], row=row))
            for value, row in zip(cstruct, kw.pop("rows"), strict=True)
        ]
        return render("rows", field=field, rows=rows, **kw)


def attach_widgets(node: Any, field: Field) -> None:
    node.widget = RowsWidget()
    value = node.children[0]
    if isinstance(value.typ, colander.Mapping):
        value.widget = MappingWidget(template="name")
        for part in value.children:
            part.widget = TextInputWidget()
    else:
        value.widget = TextInputWidget(template=_TEMPLATES.get(field.type, "input"))


def render(template: str, **values: Any) -> Markup:
    """deform's renderer. A macro of a loaded module costs a fraction of rendering a template."""
    html: Markup = getattr(_macros(), template)(**values)
    return html


@cache
def _macros() -> Any:
    environment = make_environment({"forms": Path(__file__).with_name("templates")})
    return environment.get_template("forms/widgets.html").module
