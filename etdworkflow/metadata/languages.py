"""Languages: stored as BCP 47 tags, typed and shown by name."""

import re
from functools import cache

from babel import Locale
from babel.core import get_global

from etdworkflow.core.i18n import _

_TAG = re.compile(r"([a-z]{2,3})((?:-[a-z0-9]{2,8}){0,3})")


@cache
def _names() -> dict[str, str]:
    return {code: name for code, name in Locale("en").languages.items() if "_" not in code}


@cache
def _codes() -> dict[str, str]:
    aliases = get_global("language_aliases")
    return {
        **{alias: code for alias, code in aliases.items() if code in _names()},
        **{name.casefold(): code for code, name in _names().items()},
        **{code: code for code in _names()},
    }


@cache
def common_languages() -> tuple[str, ...]:
    return tuple(sorted(name for code, name in _names().items() if len(code) == 2))


def language_tag(text: str) -> str:
    """From a name in English, a tag, or an ISO 639 code such as "ger"."""
    spelled = text.casefold()
    if spelled in _codes():
        return _codes()[spelled]
    match = _TAG.fullmatch(spelled.replace("_", "-"))
    if not match or match[1] not in _codes():
        raise ValueError(_("Give a language's English name or its code, such as French or fr."))
    cased = {2: str.upper, 4: str.title}
    rest = [cased.get(len(part), str)(part) for part in match[2].split("-")[1:]]
    return "-".join([_codes()[match[1]], *rest])


def language_name(tag: str) -> str:
    """The name, where it reads back as the same tag; otherwise the tag."""
    name = _names().get(tag, tag)
    return name if _codes().get(name.casefold()) == tag else tag
