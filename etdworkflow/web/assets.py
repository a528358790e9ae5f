"""Style sheets, the script and the logo. Each address carries a digest, so browsers keep them."""

import gzip
import hashlib
import mimetypes
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPNotFound
from pyramid.response import Response

from etdworkflow.core.errors import SiteNotReady
from etdworkflow.core.settings import Settings
from etdworkflow.web.headers import INERT_POLICY
from etdworkflow.web.pages import page_templates
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route

_STATIC = Path(__file__).with_name("static")


@dataclass(frozen=True)
class Asset:
    data: bytes
    content_type: str

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:12]

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.data)


def serve_asset(request: Request) -> Response:
    asset: Asset | None = request.registry["assets"].get(request.matchdict["name"])
    if asset is None:
        raise HTTPNotFound
    compress = "gzip" in request.environ.get("HTTP_ACCEPT_ENCODING", "")
    response = Response(
        asset.compressed if compress else asset.data, content_type=asset.content_type
    )
    response.content_encoding = "gzip" if compress else None
    is_pinned = request.query.get("v") == asset.digest
    response.headers["Cache-Control"] = "max-age=31536000, immutable" if is_pinned else "no-cache"
    response.headers["Content-Security-Policy"] = INERT_POLICY
    response.headers["Vary"] = "Accept-Encoding"
    return response


def _assets(settings: Settings) -> dict[str, Asset]:
    deform = find_spec("deform")
    assert deform and deform.origin
    bootstrap = Path(deform.origin).with_name("static") / "css" / "bootstrap.min.css"
    accent = f":root {{ --accent: {settings.accent_colour}; }}\n".encode()
    theme = [path.read_bytes() for path in sorted(_STATIC.glob("*.css"))]
    mark = (_STATIC / "mark.svg").read_text().replace("currentColor", settings.accent_colour)
    icon = Asset(mark.encode(), "image/svg+xml")
    return {
        "bootstrap.css": Asset(bootstrap.read_bytes(), "text/css"),
        "theme.css": Asset(b"\n".join([accent, *theme]), "text/css"),
        "site.js": Asset((_STATIC / "site.js").read_bytes(), "text/javascript"),
        "icon": icon,
        "logo": _logo(settings.logo) if settings.logo else icon,
    }


def _logo(path: Path) -> Asset:
    kind = mimetypes.guess_type(path)[0] or ""
    if not kind.startswith("image/") or not path.is_file():
        raise SiteNotReady(f"The setting `logo` names {path}, and there is no such image.")
    return Asset(path.read_bytes(), kind)


def includeme(config: Configurator) -> None:
    site = config.registry["site"]
    assets = config.registry["assets"] = _assets(site.settings)
    templates = config.registry["templates"] = page_templates(site)
    templates.globals["assets"] = {
        name: f"static/{name}?v={a.digest}" for name, a in assets.items()
    }
    route(config, "asset", "/static/{name}", Gate.ANYONE, get=serve_asset)
