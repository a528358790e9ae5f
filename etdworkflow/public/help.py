"""The help that the site's admins have written."""

from collections.abc import Iterator

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPNotFound
from pyramid.response import Response

from etdworkflow.look.current import read_look
from etdworkflow.web.pages import render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route


def help_page(request: Request) -> Response:
    text = read_look(request.site).help_text
    if not text:
        raise HTTPNotFound
    return render(request, "public/help.html", blocks=[b for b in _blocks(text) if b[1]])


def _blocks(text: str) -> Iterator[tuple[bool, str]]:
    """Headings and paragraphs, each with whether it is a heading."""
    lines: list[str] = []
    for line in map(str.strip, text.split("\n")):
        if line and not line.startswith("#"):
            lines.append(line)
            continue
        yield False, "\n".join(lines)
        yield True, line.lstrip("# ")
        lines = []
    yield False, "\n".join(lines)


def includeme(config: Configurator) -> None:
    route(config, "help", "/help", Gate.ANYONE, get=help_page)
