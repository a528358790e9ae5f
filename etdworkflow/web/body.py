"""Reading a request's body as it arrives. WebOb would first copy all of it to a temporary file."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from multipart import MultipartError, MultipartSegment, PushMultipartParser, parse_options_header

from etdworkflow.core.errors import TooLarge, Unreadable
from etdworkflow.core.i18n import _
from etdworkflow.core.sizes import format_size

MAX_CONTROLS = 50_000
_READ_SIZE = 256 * 1024


@dataclass(frozen=True)
class FilePart:
    name: str
    chunks: Iterator[bytes]


def declared_length(environ: Mapping[str, Any]) -> int | None:
    text = environ.get("CONTENT_LENGTH") or ""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 20 else None


def body_chunks(environ: Mapping[str, Any]) -> Iterator[bytes]:
    """Raises if the sender stops early, so that half a file is never taken for a whole one."""
    remaining = declared_length(environ)
    if remaining is None and "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
        return
    while remaining is None or remaining > 0:
        try:
            chunk = environ["wsgi.input"].read(min(remaining or _READ_SIZE, _READ_SIZE))
        except OSError:
            raise _cut_off() from None
        if not chunk and remaining:
            raise _cut_off()
        if not chunk:
            return
        remaining = remaining and remaining - len(chunk)
        yield chunk


def gather(chunks: Iterator[bytes], limit: int, declared: int | None = None) -> bytes:
    data = bytearray()
    if (declared or 0) <= limit:
        for chunk in chunks:
            data += chunk
            if len(data) > limit:
                break
        else:
            return bytes(data)
    raise TooLarge(
        _(
            "That is over the limit of %(limit)s, so nothing was saved. Go back and send less.",
            limit=format_size(limit),
        )
    )


def parse_pairs(encoded: bytes) -> list[tuple[str, str]]:
    text = encoded.decode(errors="replace")
    try:
        return parse_qsl(text, keep_blank_values=True, max_num_fields=MAX_CONTROLS)
    except ValueError:
        raise _too_many_controls() from None


class FormBody:
    """A posted form. Its text comes first, with the CSRF token; its files are read on demand."""

    def __init__(self, environ: Mapping[str, Any], limit: int) -> None:
        self.controls: list[tuple[str, str]] = []
        self._next_file: MultipartSegment | None = None
        kind, options = parse_options_header(environ.get("CONTENT_TYPE", ""))
        self.is_multipart = kind == "multipart/form-data"
        if self.is_multipart:
            self._events = _multipart_events(environ, options.get("boundary", ""))
            self._read_up_to_first_file(limit)
        else:
            self.controls = parse_pairs(
                gather(body_chunks(environ), limit, declared_length(environ))
            )

    def get(self, name: str, default: str = "") -> str:
        return next((value for key, value in self.controls if key == name), default)

    def all(self, name: str) -> list[str]:
        return [value for key, value in self.controls if key == name]

    def files(self) -> Iterator[FilePart]:
        segment, self._next_file = self._next_file, None
        while segment is not None:
            if segment.filename:  # a chooser left empty sends a part without a name
                yield FilePart(segment.filename, self._content())
            segment = next((e for e in self._events if isinstance(e, MultipartSegment)), None)

    def _read_up_to_first_file(self, limit: int) -> None:
        used = 0
        for segment in self._events:
            assert isinstance(segment, MultipartSegment)
            if segment.filename is not None:
                self._next_file = segment
                return
            value = gather(self._content(), limit)
            used += len(value) + len(segment.name or "")
            if used > limit or len(self.controls) >= MAX_CONTROLS:
                raise _too_many_controls()
            self.controls.append((segment.name or "", value.decode(errors="replace")))

    def _content(self) -> Iterator[bytes]:
        for event in self._events:
            if event is None:
                return
            yield bytes(event)


def _multipart_events(environ: Mapping[str, Any], boundary: str) -> Iterator[Any]:
    try:
        with PushMultipartParser(boundary, max_header_size=20_000) as parser:
            for chunk in body_chunks(environ):
                yield from parser.parse(chunk)
    except (MultipartError, UnicodeError):
        raise _cut_off() from None


def _cut_off() -> Unreadable:
    return Unreadable(_("The upload was cut off or damaged on its way. Send it again."))


def _too_many_controls() -> TooLarge:
    return TooLarge(_("The form has more entries than the server accepts."))
