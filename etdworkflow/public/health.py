"""For monitors and load balancers."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.core.errors import SiteNotReady
from etdworkflow.core.migrations import require_current
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route


def health(request: Request) -> Response:
    try:
        require_current(request.site.database)
    except SiteNotReady:
        return Response(json_body={"status": "unavailable"}, status=503)
    return Response(json_body={"status": "ok"})


def includeme(config: Configurator) -> None:
    route(config, "health", "/health", Gate.ANYONE, get=health)
