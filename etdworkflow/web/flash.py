"""A message for the page after a redirect, carried in a cookie that the session signs."""

from urllib.parse import quote, unquote

from etdworkflow.core.text import shorten
from etdworkflow.web.request import Request

_COOKIE = "etdworkflow_message"
_MOST_BYTES = 3500


def put_message(request: Request, message: str) -> None:
    text = quote(shorten(message, 1000), safe="")[:_MOST_BYTES]
    request.put_cookie(_COOKIE, f"{request.signature(f'message {text}')}.{text}")


def take_message(request: Request) -> str:
    signature, dot, text = request.cookie(_COOKIE).partition(".")
    if not dot:
        return ""
    request.put_cookie(_COOKIE, None)
    return unquote(text) if request.is_signature(signature, f"message {text}") else ""
