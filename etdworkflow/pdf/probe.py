"""The program that `check` starts for one PDF. It prints the code of each finding."""

import os
import re
import resource
import sys
from contextlib import suppress
from pathlib import Path

_MEMORY_LIMIT = 2 * 1024**3
_TAIL_SIZE = 64 * 1024


def findings(path: Path) -> list[str]:
    import pikepdf

    try:
        with pikepdf.open(path) as pdf:
            # Readers repair a wrong cross-reference table, but a cut-off file has lost pages.
            is_cut_off = bool(pdf.get_warnings()) and not _has_ending(path)
            return ["damaged"] if is_cut_off or len(pdf.pages) == 0 else []
    except pikepdf.PasswordError:
        return ["needs-password"]
    except pikepdf.PdfError:
        return ["damaged"]


def _has_ending(path: Path) -> bool:
    with path.open("rb") as stream:
        end, tail = stream.seek(0, os.SEEK_END), b""
        while end and len(tail) < _TAIL_SIZE:  # some transfers pad a file
            start = stream.seek(max(end - _TAIL_SIZE, 0))
            end, tail = start, (stream.read(end - start) + tail).rstrip(b"\0 \r\n")
    # A linearised or updated file has earlier end marks too, each followed by more objects.
    _before, mark, after = tail.rpartition(b"%%EOF")
    return bool(mark) and not re.search(rb"\d\s+obj\b", after)


if __name__ == "__main__":
    with suppress(ValueError, OSError):  # macOS refuses this limit
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_LIMIT, _MEMORY_LIMIT))
    print(*findings(Path(sys.argv[1])))
