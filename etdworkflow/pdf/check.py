"""Whether a PDF can be opened by a reader."""

import subprocess
import sys
from pathlib import Path

from etdworkflow.core.i18n import N_, _

DAMAGED = "damaged"
NEEDS_PASSWORD = "needs-password"
UNCHECKED = "unchecked"
BLOCKING = frozenset({DAMAGED, NEEDS_PASSWORD})

_ADVICE = {
    DAMAGED: N_("This PDF is damaged and cannot be opened. Export it again and replace the file."),
    NEEDS_PASSWORD: N_(
        "This PDF needs a password to open. Export it without one and replace the file."
    ),
    UNCHECKED: N_("This PDF could not be checked. Open it to make sure that it reads well."),
}


def advice(code: str) -> str:
    return _(_ADVICE[code])


def check_pdf(path: Path, seconds: int) -> list[str]:
    """The codes of what was found. A PDF that hangs or crashes the reader is only unchecked."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("probe.py")), str(path)]
    try:
        result = subprocess.run(command, capture_output=True, timeout=seconds, check=True)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return [UNCHECKED]
    return result.stdout.decode().split()
