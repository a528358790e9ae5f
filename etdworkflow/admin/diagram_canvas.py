"""SVG shapes and wrapped text. Their colours and sizes of type are in 5-diagram.css."""

import unicodedata
from collections.abc import Iterator

from markupsafe import Markup

from etdworkflow.core.text import shorten

_TYPE_SIZES = {"name": 15, "action": 13, "detail": 12}
_BOLD = {"name", "action"}


class Canvas:
    def __init__(self) -> None:
        self.shapes: list[Markup] = []
        self.words: list[Markup] = []

    def shape(self, tag: str, kind: str, **attributes: object) -> None:
        written = Markup().join(Markup(' {}="{}"').format(*pair) for pair in attributes.items())
        self.shapes.append(Markup('<{} class="{}"{}/>').format(tag, kind, written))

    def text(self, x: int, y: int, width: int, kind: str, text: str) -> int:
        """Write below `y`, and say where the text ends."""
        size = _TYPE_SIZES[kind]
        for line in _wrapped(shorten(text, 200), width / size / (1.12 if kind in _BOLD else 1)):
            element = Markup('<text class="{}" x="{}" y="{}">{}</text>')
            self.words.append(element.format(kind, x, y + size, line))
            y += size + 4
        return y


def _wrapped(text: str, ems: float) -> Iterator[str]:
    line = ""
    for character in text:
        if character != " " and _width(line + character) > ems:
            start, space, rest = line.rpartition(" ")
            yield start if space else line
            line = rest if space else ""
        line += character
    if line:
        yield line


def _width(text: str) -> float:
    """In ems, and generous: the server cannot know the reader's font."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in " ,.:'-ijlftrI":
        return 0.38
    if character in "mwMW@%" or unicodedata.east_asian_width(character) in "WF":
        return 1
    return (0.76 if character.isupper() else 0.62) + (0 if character.isascii() else 0.08)
