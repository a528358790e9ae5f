"""The Jinja2 set-up that every template shares: escaping on, gettext in, typos loud."""

from collections.abc import Mapping
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, PrefixLoader, StrictUndefined

from etdworkflow.core import i18n


def make_environment(folders: Mapping[str, Path]) -> Environment:
    environment = Environment(
        loader=PrefixLoader({name: FileSystemLoader(path) for name, path in folders.items()}),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    # These give plain text, so translations and what is put into them are escaped alike.
    environment.globals.update(_=i18n._, ngettext=i18n.ngettext)
    return environment
