"""The parts of the admin's area. Each adds itself to the tabs and to the overview."""

from dataclasses import dataclass

from pyramid.config import Configurator


@dataclass(frozen=True, order=True)
class Part:
    place: int
    key: str
    path: str
    """Under /admin/."""
    name: str
    description: str


def add_part(config: Configurator, part: Part) -> None:
    parts = config.registry.setdefault("admin parts", [])
    parts.append(part)
    parts.sort()
