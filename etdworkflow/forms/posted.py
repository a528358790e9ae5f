"""What came back from a metadata form."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from etdworkflow.core.errors import Problem
from etdworkflow.metadata.entry import MAX_VALUES

_FOCUS = re.compile(r"([\w-]+):([0-9]{1,4}):([0-9]{1,4})")


@dataclass(frozen=True)
class Focus:
    """Where to go back to after a row was added or removed, and how many rows to draw there."""

    field: str
    rows: int
    index: int

    def __str__(self) -> str:
        return f"{self.field}:{self.rows}:{self.index}"

    @classmethod
    def parse(cls, text: str) -> "Focus | None":
        match = _FOCUS.fullmatch(text)
        return cls(match[1], min(int(match[2]), MAX_VALUES), int(match[3])) if match else None


@dataclass(frozen=True)
class Posted:
    rows: Mapping[str, list[Any]] = field(default_factory=dict)
    """What stands in each field's controls, blank ones included."""
    seen: Mapping[str, str] = field(default_factory=dict)
    """The fingerprint of what each field held when it was drawn."""
    focus: Focus | None = None

    def without_blanks(self) -> "Posted":
        """The rows as validation counts them."""
        return replace(self, rows={id: list(filter(_is_filled, r)) for id, r in self.rows.items()})

    def left_over(self, clashes: Iterable[Problem]) -> "Posted":
        """After a save, what is not in the item: the entries that clashed, and the focus."""
        return Posted({clash.field: self.rows[clash.field] for clash in clashes}, {}, self.focus)


def _is_filled(row: Any) -> bool:
    return any(row.values()) if isinstance(row, dict) else bool(row)
