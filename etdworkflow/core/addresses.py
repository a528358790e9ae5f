"""Mail addresses."""

import re

from etdworkflow.core.i18n import _

_PART = r"[^\s@<>(),;:\"\\\[\].\x00-\x1f\x7f\ud800-\udfff]+"
_ADDRESS = re.compile(rf"{_PART}(\.{_PART})*@{_PART}(\.{_PART})+")


def email_address(text: str) -> str:
    address = text.strip().removeprefix("mailto:")
    if len(address) > 254 or not _ADDRESS.fullmatch(address):
        raise ValueError(_("Write an email address, such as name@example.edu."))
    return address
