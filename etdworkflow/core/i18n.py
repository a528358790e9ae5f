"""gettext for every layer, in the language of the site that this thread is working for."""

from contextvars import ContextVar
from functools import cache
from gettext import NullTranslations, translation
from pathlib import Path

DOMAIN = "etdworkflow"
_ENGLISH = NullTranslations()
_active: ContextVar[NullTranslations] = ContextVar("translations", default=_ENGLISH)


@cache
def _catalogue(language: str, folder: Path | None) -> NullTranslations:
    return translation(DOMAIN, folder, [language]) if folder else _ENGLISH


def activate(language: str, folder: Path | None) -> None:
    _active.set(_catalogue(language, folder))


def active() -> NullTranslations:
    """For keying a cache of translated text."""
    return _active.get()


def gettext(message: str) -> str:
    return _active.get().gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _active.get().ngettext(singular, plural, count)


def _(message: str, /, **values: object) -> str:
    translated = gettext(message)
    return translated % values if values else translated


def N_(message: str) -> str:
    """Mark a constant for extraction; it is translated where it is shown."""
    return message
