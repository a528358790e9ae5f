"""Mail and web addresses."""

import re
from urllib.parse import urlsplit

from etdworkflow.core.i18n import _

_PART = r"[^\s@<>(),;:\"\\\[\].\x00-\x1f\x7f\ud800-\udfff]+"
_ADDRESS = re.compile(rf"{_PART}(\.{_PART})*@{_PART}(\.{_PART})+")


def email_address(text: str) -> str:
    address = text.strip().removeprefix("<").removesuffix(">").removeprefix("mailto:")
    if len(address) > 254 or not _ADDRESS.fullmatch(address):
        raise ValueError(_("Write an email address, such as name@example.edu."))
    return address


def is_web_address(text: str) -> bool:
    try:
        parts = urlsplit(text)
        has_host = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    return has_host and parts.scheme in {"http", "https"} and not re.search(r"\s", text)
