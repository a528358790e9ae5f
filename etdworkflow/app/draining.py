"""Reading the rest of a refused upload, after the refusal has been sent.

Most HTTP libraries read no answer until they have sent their whole body. If the server hangs up
first, they report a broken pipe and the reason is lost.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

_SECONDS = 10
_SILENCE_SECONDS = 2


def draining(app: Any) -> Callable[..., Iterable[bytes]]:
    def wrapper(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        body: Iterable[bytes] = app(environ, start_response)
        has_body = environ["REQUEST_METHOD"] in {"POST", "PUT", "PATCH"}
        return _then_drain(body, environ) if has_body else body

    return wrapper


def _then_drain(body: Iterable[bytes], environ: dict[str, Any]) -> Iterator[bytes]:
    try:
        yield from body
    finally:
        getattr(body, "close", lambda: None)()
    connection, deadline = environ["gunicorn.socket"], time.monotonic() + _SECONDS
    with suppress(OSError):
        usual = connection.gettimeout()
        connection.settimeout(_SILENCE_SECONDS)
        while time.monotonic() < deadline and environ["wsgi.input"].read(16 * 1024):
            pass
        connection.settimeout(usual)
