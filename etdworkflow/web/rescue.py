"""Keeping what someone typed when their form cannot be taken: signed out, or overtaken."""

import json
import re
from dataclasses import dataclass

from etdworkflow.core.errors import Refusal
from etdworkflow.web.request import SAFE_METHODS, Request
from etdworkflow.web.security import comes_from_here

_LOCAL_PATH = re.compile(r"/(?![/\\])[!-\[\]-~]*")
_PASSWORDS = {"password", "current", "directory_password"}
_NEVER_SHOWN = {"csrf_token", *_PASSWORDS}


@dataclass(frozen=True)
class Unsent:
    path: str
    controls: list[tuple[str, str]]

    def packed(self) -> str:
        return json.dumps([self.path, self.controls])

    @classmethod
    def unpack(cls, text: str) -> "Unsent | None":
        try:
            path, pairs = json.loads(text)
            controls = [(str(name), str(value)) for name, value in pairs]
        except (ValueError, TypeError, RecursionError):
            return None
        return cls(path, controls) if isinstance(path, str) and is_local(path) else None


def is_local(path: str) -> bool:
    return _LOCAL_PATH.fullmatch(path) is not None


def is_our_form(request: Request) -> bool:
    return any(name == "csrf_token" for name, _value in _controls(request))


def unsent_form(request: Request) -> Unsent | None:
    """The form, to be sent again. One with a password or a file cannot be kept in a page."""
    controls = [pair for pair in _controls(request) if pair[0] != "csrf_token"]
    if request.form.is_multipart or any(name in _PASSWORDS for name, _value in controls):
        return None
    return Unsent(request.path_qs, controls)


def typed_text(request: Request) -> str:
    return "\n\n".join(
        f"{name.removeprefix('metadata.').replace('_', ' ').capitalize()}: {value}"
        for name, value in _controls(request)
        if value.strip() and name not in _NEVER_SHOWN and not name.startswith("_")
    )


def _controls(request: Request) -> list[tuple[str, str]]:
    if request.method in SAFE_METHODS or not comes_from_here(request):
        return []
    try:
        return request.form.controls
    except Refusal:
        return []
