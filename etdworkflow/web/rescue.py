"""Keeping what someone typed when their form cannot be taken: signed out, or overtaken."""

import json
import re
from dataclasses import dataclass

from etdworkflow.core.errors import Refusal
from etdworkflow.web.request import SAFE_METHODS, Request
from etdworkflow.web.security import comes_from_here

_LOCAL_PATH = re.compile(r"/(?![/\\])[!-\[\]-~]*")
_NEVER_SHOWN = {"csrf_token", "password", "current"}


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


def unsent_form(request: Request) -> Unsent | None:
    """A form of ours that can be offered for sending again. One with a password is not."""
    controls = _controls(request)
    names = {name for name, _value in controls}
    if "csrf_token" not in names or "password" in names or request.form.is_multipart:
        return None
    return Unsent(request.path_qs, [pair for pair in controls if pair[0] != "csrf_token"])


def typed_text(request: Request) -> str:
    return "\n\n".join(
        value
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
