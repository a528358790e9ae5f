"""Lines of an error summary that lead to the controls of a metadata form."""

from collections.abc import Iterable

from etdworkflow.core.errors import Problem
from etdworkflow.forms.widgets import control_id


def links_to_fields(problems: Iterable[Problem], page: str = "") -> list[tuple[str, str]]:
    return [(f"{page}#{control_id(p.field, p.index)}", p.message) for p in problems]
