"""What every page shares: the request, sign-in, CSRF, headers, errors and the layout."""

from pyramid.config import Configurator


def includeme(config: Configurator) -> None:
    for module in ("security", "headers", "errors", "assets", "sign_in", "account"):
        config.include(f"{__name__}.{module}")
