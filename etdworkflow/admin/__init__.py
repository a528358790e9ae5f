"""An admin's pages."""

from pyramid.config import Configurator


def includeme(config: Configurator) -> None:
    for module in ("overview", "definitions", "collections", "people"):
        config.include(f"{__name__}.{module}")
