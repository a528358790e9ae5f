"""Names that are safe on any file system and in a BagIt manifest, and distinct on all of them."""

import re
import unicodedata
from collections.abc import Iterable

_MAX_NAME_BYTES = 120
_MAX_FOLDER_BYTES = 500
_MAX_DEPTH = 20
# Windows forbids most of these. BagIt readers mishandle "%", and bagit-python expands "$".
_UNSAFE = frozenset('<>:"/\\|?*%$')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
_EXTENSION = re.compile(r"(?<=.)(\.tar)?\.[A-Za-z0-9]{1,10}$")


def split_extension(name: str) -> tuple[str, str]:
    match = _EXTENSION.search(name)
    return (name[: match.start()], match[0]) if match else (name, "")


def safe_name(name: str) -> str:
    kept = "".join(map(_safe_character, unicodedata.normalize("NFC", name)))
    stem, extension = split_extension(kept.strip().rstrip(". "))
    stem = stem.encode()[: _MAX_NAME_BYTES - len(extension)].decode(errors="ignore")
    safe = (stem + extension).rstrip(". ") or "file"
    return f"_{safe}" if _WINDOWS_DEVICE.match(safe) else safe


def _safe_character(character: str) -> str:
    category = unicodedata.category(character)
    if category[0] == "Z":
        return " "
    return "_" if category[0] == "C" or character in _UNSAFE else character


def _key(path: str) -> str:
    """Equal for two paths that some file system would take for the same."""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", path).upper().casefold())


class StoredPaths:
    """Gives each file of one item a path of its own."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._files: set[str] = set()
        self._folders: dict[str, str] = {}
        self._last_number: dict[str, int] = {}
        self._folder_number: dict[str, int] = {}
        for path in taken:
            self._files.add(_key(path))
            while path := path.rpartition("/")[0]:
                self._folders[_key(path)] = path

    def claim(self, original: str) -> str:
        *folders, name = original.split("/")
        parent = ""
        for folder in folders[:_MAX_DEPTH]:
            if len(parent.encode()) > _MAX_FOLDER_BYTES:
                break
            parent = self._folder(parent + safe_name(folder)) + "/"
        stem, extension = split_extension(safe_name(name))
        path = first = parent + stem + extension
        while _key(path) in self._files or _key(path) in self._folders:
            number = self._last_number[_key(first)] = self._last_number.get(_key(first), 1) + 1
            path = f"{parent}{stem}-{number}{extension}"
        self._files.add(_key(path))
        return path

    def _folder(self, wanted: str) -> str:
        number = self._folder_number.get(_key(wanted), 1)
        while _key(path := wanted if number == 1 else f"{wanted}-{number}") in self._files:
            number += 1
        self._folder_number[_key(wanted)] = number
        return self._folders.setdefault(_key(path), path)
