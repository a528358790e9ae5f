"""Serving with gunicorn: a few processes, each with threads for pages and one for jobs."""

import gc
import socket
from collections.abc import Callable
from typing import Any

from gunicorn.app.base import BaseApplication

from etdworkflow.app.draining import draining
from etdworkflow.app.sites import make_worker
from etdworkflow.core.errors import SiteNotReady
from etdworkflow.site import Site

THREADS = 16


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        message = f"Cannot listen on {host} port {port}: {error.strerror}. Try another --port."
        raise SiteNotReady(message) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def serve_site(site: Site, app: Any, listener: socket.socket, workers: int) -> None:
    def start_jobs() -> None:
        if site.settings.run_jobs:
            make_worker(site).start()

    site.database.close()  # a connection must not be shared across the fork
    proxies = ",".join(map(str, site.settings.trusted_proxies))
    run_server(draining(app), listener, workers, start_jobs, forwarded_allow_ips=proxies)


def run_server(
    app: Any, listener: socket.socket, workers: int, on_start: Callable[[], None], **options: object
) -> None:
    """Does not return. `on_start` runs in each worker process."""
    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "post_worker_init": lambda _worker: on_start(),
        "limit_request_line": 8190,
        "loglevel": "warning",
        "control_socket_disable": True,
        **options,
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return app

    gc.freeze()  # the workers share what is loaded, and their collector need not walk it
    Server().run()
