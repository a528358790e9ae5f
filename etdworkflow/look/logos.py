"""What may be a logo. It is judged by its bytes, never by its name."""

import hashlib
import re
from dataclasses import dataclass

from lxml import etree

from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import _
from etdworkflow.core.sizes import format_size
from etdworkflow.core.text import shorten
from etdworkflow.core.xml import Element, read_xml

MAX_LOGO_SIZE = 1024**2
# How each kind of file starts, and a mark that one which was cut off lacks.
_PICTURES = {
    "image/png": (rb"\x89PNG\r\n\x1a\n....IHDR", b"IEND"),
    "image/jpeg": (rb"\xff\xd8\xff", b"\xff\xd9"),
    "image/gif": (rb"GIF8[79]a", b"\x00;"),
    "image/webp": (rb"RIFF....WEBPVP8", b""),
}
_ACTIVE = {"script", "handler", "foreignobject", "iframe", "embed", "object", "set", "animate"}
_INSIDE = re.compile(r"\s*(#|data:image/(png|jpe?g|gif|webp)[;,]|$)", re.IGNORECASE)


@dataclass(frozen=True)
class Logo:
    data: bytes
    content_type: str

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:12]


def checked_logo(data: bytes) -> Logo:
    if len(data) > MAX_LOGO_SIZE:
        limit = format_size(MAX_LOGO_SIZE)
        raise _refused(_("A logo may have up to %(limit)s. Save it smaller.", limit=limit))
    for content_type, (start, end) in _PICTURES.items():
        if re.match(start, data, re.DOTALL):
            declared = int.from_bytes(data[4:8], "little") + 8 if data.startswith(b"RIFF") else 0
            if end not in data or len(data) < declared:
                raise _refused(_("The image is cut off. Save it again."))
            return Logo(data, content_type)
    return Logo(_drawing(data), "image/svg+xml")


def _drawing(data: bytes) -> bytes:
    """Written out again, so that what is served is exactly what was checked."""
    try:
        root = read_xml(data, MAX_LOGO_SIZE).root
    except InvalidInput:
        root = None
    if root is None or root.tag != "{http://www.w3.org/2000/svg}svg":
        raise _refused(_("This is not a PNG, JPEG, GIF, WebP or SVG image. Save it as one."))
    for element in root.iter("*"):
        if part := _active_part(element):
            message = _(
                "On line %(line)s the image has “%(part)s”, which could run or load something. "
                "Save it as plain SVG or as PNG.",
                line=element.sourceline,
                part=shorten(part),
            )
            raise _refused(message)
    return etree.tostring(root, encoding="UTF-8")


def _active_part(element: Element) -> str:
    if (tag := etree.QName(element).localname).lower() in _ACTIVE:
        return tag
    for key, value in element.attrib.items():
        name = str(key).rpartition("}")[2].lower()
        if name.startswith("on") or (name in {"href", "src"} and not _INSIDE.match(str(value))):
            return name
    return ""


def _refused(message: str) -> InvalidInput:
    return InvalidInput.at("logo", message)
