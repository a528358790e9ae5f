"""Sending a file so that it keeps its name and never runs as a page."""

import re
import unicodedata
from urllib.parse import quote

from pyramid.response import Response
from webob.static import FileIter

from etdworkflow.catalog.downloads import Download
from etdworkflow.storage.content_types import PDF, UNKNOWN
from etdworkflow.web.headers import INERT_POLICY
from etdworkflow.web.request import Request

_BLOCK_SIZE = 256 * 1024
_RUNNABLE = re.compile("html|xml$|script|css|xsl")
# Browsers will not show a PDF in a sandbox. Their viewers keep it apart from the site anyway.
_PDF_POLICY = "frame-ancestors 'self'"


class _Blocks(FileIter):
    def close(self) -> None:
        self.file.close()


def file_response(request: Request, download: Download) -> Response:
    file = download.file
    is_pdf = file.content_type == PDF
    wrapper = request.environ.get("wsgi.file_wrapper")
    is_whole = wrapper and "HTTP_RANGE" not in request.environ
    response = Response(
        app_iter=wrapper(download.stream, _BLOCK_SIZE) if is_whole else _Blocks(download.stream),
        conditional_response=True,
        headerlist=[
            ("Content-Type", UNKNOWN if _RUNNABLE.search(file.content_type) else file.content_type),
            ("Content-Length", str(file.size)),
            ("Content-Disposition", disposition(file.name, inline=is_pdf)),
            ("Content-Security-Policy", _PDF_POLICY if is_pdf else INERT_POLICY),
            ("Accept-Ranges", "bytes"),
            ("ETag", f'"{file.sha256}"'),
        ],
    )
    if download.is_public:
        response.headers["Cache-Control"] = "no-cache"  # ask again each time: it may have closed
    return response


def attachment(data: bytes, name: str, content_type: str) -> Response:
    response = Response(data, content_type=content_type, charset="utf-8")
    response.headers["Content-Disposition"] = disposition(name)
    response.headers["Content-Security-Policy"] = INERT_POLICY
    return response


def disposition(name: str, *, inline: bool = False) -> str:
    """RFC 6266: the true name, and a plain one for clients that know no better."""
    last = name.rpartition("/")[2] or "file"
    if len(last.encode()) > 1000:  # proxies refuse long headers
        last = f"{last[:200]}…{last[-40:]}"
    unaccented = "".join(
        c for c in unicodedata.normalize("NFKD", last) if not unicodedata.combining(c)
    )
    plain = re.sub(r"[^A-Za-z0-9 ._()+,=@-]", "_", unaccented)[-150:]
    kind = "inline" if inline else "attachment"
    return f"{kind}; filename=\"{plain}\"; filename*=UTF-8''{quote(last, safe='')}"
