"""deform's widgets, with our Jinja2 macros in place of its templates, which need inline scripts."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import colander
from deform.widget import MappingWidget, SequenceWidget, TextInputWidget
from markupsafe import Markup, escape

from etdworkflow.core.templating import make_environment
from etdworkflow.metadata.schema import Field, FieldType, Option
from etdworkflow.metadata.term_search import has_type_ahead

_TEMPLATES = {
    FieldType.TEXTAREA: "textarea",
    FieldType.CHOICE: "select",
    FieldType.BOOLEAN: "select",
}


class Row(NamedTuple):
    """One value's control."""

    id: str
    number: int
    error: str
    attributes: Markup
    matches: list[Option] | None


class Frame(NamedTuple):
    """What stands around a field's rows, which is the same for everyone."""

    opening: Markup
    closing: Markup


class RowsWidget(SequenceWidget):
    """A field's values. Rows come and go by submit buttons, so there is no prototype to draw."""

    def serialize(self, field: Any, cstruct: Any, **kw: Any) -> Markup:
        child, spec = field.children[0], kw["spec"]
        rows = [
            (row, child.widget.serialize(child, value, spec=spec, row=row))
            for value, row in zip(cstruct, kw["rows"], strict=True)
        ]
        return render("rows", rows=rows, spec=spec, frame=kw["frame"], fixed=kw["fixed"])


def control_id(field_id: str, index: int | None = 0) -> str:
    return f"f-{field_id}-{index or 0}"


def make_row(
    field: Field,
    id: str,
    number: int,
    error: str,
    *,
    required: bool,
    focus: bool,
    grouped: bool,
    matches: list[Option] | None,
) -> Row:
    # Built here, since a nested macro for every control was a fifth of a form's time.
    # Ids are made of a field's id, which needs no escaping.
    described_by = [f"h-{field.id}"] * has_hint(field) + [f"{id}-error"] * bool(error)
    attributes = f'id="{id}"'
    if described_by:
        attributes += f' aria-describedby="{" ".join(described_by)}"'
    if grouped and field.type is not FieldType.NAME:
        attributes += f' aria-label="{escape(field.name)} {number}"'
    attributes += ' aria-invalid="true"' * bool(error) + ' aria-required="true"' * required
    return Row(id, number, error, Markup(attributes + " autofocus" * focus), matches)


def make_frame(control: Any, field: Field, id: str, *, required: bool, grouped: bool) -> Frame:
    shared = {"field": control, "spec": field, "grouped": grouped}
    opening = render("opening", **shared, id=id, required=required, has_hint=has_hint(field))
    return Frame(opening, render("closing", **shared))


def has_hint(field: Field) -> bool:
    return bool(field.description or field.example or not field.public)


def attach_widgets(node: Any, field: Field) -> None:
    node.widget = RowsWidget()
    value = node.children[0]
    if isinstance(value.typ, colander.Mapping):
        value.widget = MappingWidget(template="name")
        for part in value.children:
            part.widget = TextInputWidget()
    elif has_type_ahead(field):
        value.widget = TextInputWidget(template="type_ahead")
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
