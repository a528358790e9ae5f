"""A form that was drawn before someone else's save must not undo that save."""

import hashlib
from collections.abc import Mapping

from etdworkflow.core.errors import Problem
from etdworkflow.core.i18n import _
from etdworkflow.core.text import shorten
from etdworkflow.metadata.entry import free_values
from etdworkflow.metadata.schema import Schema
from etdworkflow.metadata.values import Value, Values, display


def fingerprint(entries: tuple[Value, ...]) -> str:
    return hashlib.blake2s(repr(entries).encode(), digest_size=6).hexdigest()


def reconcile(
    schema: Schema, current: Values, locked: Values, entered: Values, seen: Mapping[str, str]
) -> tuple[Values, tuple[Problem, ...]]:
    """The entries to save, and the fields that were changed both here and elsewhere.

    `seen` has the fingerprint of what each field held when the form was drawn.
    """
    to_save, clashes = {}, []
    for id in entered:
        field = schema.by_id[id]
        mine, theirs = free_values(field, entered, locked), free_values(field, current, locked)
        if id not in seen or seen[id] == fingerprint(theirs) or mine == theirs:
            to_save[id] = entered[id]
        elif seen[id] != fingerprint(mine):
            message = _(
                "%(name)s was changed in another window, to “%(other)s”. "
                "Your version is in the box: save again to use it instead.",
                name=field.name,
                other=shorten("; ".join(display(field, value) for value in theirs), 300),
            )
            clashes.append(Problem(message, id, 0))
    return to_save, tuple(clashes)
