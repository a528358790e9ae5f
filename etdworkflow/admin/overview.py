"""The admin's first page: what can be set up, and whether background work is failing."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.core.i18n import _
from etdworkflow.web.pages import redirect, render
from etdworkflow.web.request import Request
from etdworkflow.web.security import Gate, route


def overview_page(request: Request) -> Response:
    return render(request, "admin/overview.html", failing=request.site.jobs.failing())


def retry_jobs(request: Request) -> Response:
    request.site.jobs.retry_failing()
    return redirect(request, "admin", _("The jobs will be tried again now."))


def includeme(config: Configurator) -> None:
    route(config, "admin", "/admin/", Gate.ADMIN, get=overview_page)
    route(config, "admin-retry", "/admin/jobs/retry", Gate.ADMIN, post=retry_jobs)
