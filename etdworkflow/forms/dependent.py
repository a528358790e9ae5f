"""A field that depends on another. A script hides it; a sentence says when to answer it."""

import json
from collections.abc import Container

from markupsafe import Markup

from etdworkflow.core.i18n import _
from etdworkflow.core.text import shorten
from etdworkflow.forms.widgets import render
from etdworkflow.metadata.conditions import applies
from etdworkflow.metadata.schema import Field, Schema
from etdworkflow.metadata.values import Values, display


def conditionally(
    html: Markup,
    schema: Schema,
    field: Field,
    values: Values,
    locked: Values,
    open_ids: Container[str],
) -> Markup:
    condition = field.condition
    if condition is None or applies(schema, field, locked):
        return html
    if condition.field not in open_ids:  # nothing on this form can change the answer
        return html if applies(schema, field, values) else Markup()
    other = schema.by_id[condition.field]
    labels = [display(other, value) for value in condition.values]
    if labels:
        either = shorten(_(" or ").join(labels), 200)
        when = _("Only if “%(name)s” is %(values)s:", name=other.name, values=either)
    else:
        when = _("Only if “%(name)s” is filled in:", name=other.name)
    words = json.dumps(sorted({word.lower() for word in (*condition.values, *labels)}))
    return render("dependent", html=html, on=other.id, words=words, when=when)
