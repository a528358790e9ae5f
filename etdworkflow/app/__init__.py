"""Putting a site together: its settings, its back ends and its features."""

from typing import Any


def main(global_config: dict[str, str], **options: str) -> Any:
    """The PasteDeploy factory, for `pserve`."""
    from etdworkflow.app.wsgi import from_paste  # commands that serve no page skip Pyramid

    return from_paste(global_config, options)
