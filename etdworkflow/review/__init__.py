"""A reviewer's pages: the queue, and an item beside its PDF."""

from pyramid.config import Configurator


def includeme(config: Configurator) -> None:
    for module in ("queue", "desk", "deadlines"):
        config.include(f"{__name__}.{module}")
