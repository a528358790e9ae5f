"""Byte counts as people write and read them."""

import re

from etdworkflow.core.i18n import ngettext

_UNITS = {"": 1, "k": 1024, "m": 1024**2, "g": 1024**3, "t": 1024**4}
_SIZE = re.compile(r"(\d{1,18}(?:\.\d+)?)\s*(?:([kmgt])i?)?b?", re.IGNORECASE | re.ASCII)


def parse_size(text: str) -> int:
    match = _SIZE.fullmatch(text.strip())
    size = int(float(match[1]) * _UNITS[(match[2] or "").lower()]) if match else 0
    if not size:
        raise ValueError("write a size above zero, such as 500MB or 4GB")
    return size


def format_size(count: int) -> str:
    for unit in "tgmk":
        if round(count * 1024 / _UNITS[unit], 1) >= 1024:
            number = f"{count / _UNITS[unit]:.1f}".removesuffix(".0")
            return f"{number} {unit.upper()}B"
    return ngettext("%d byte", "%d bytes", count) % count
