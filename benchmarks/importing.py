"""Importing a large DSpace forms file, as a whole command."""

import os
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.site import prose
from etdworkflow.app.sites import create_site


def forms_file(folder: Path) -> tuple[Path, str]:
    """The largest real file if there are samples, or else a made-up one; and which it is."""
    if samples := os.environ.get("ETDWORKFLOW_SAMPLES"):
        files = (Path(samples) / "dspace-forms").glob("*.xml")
        return max(files, key=lambda path: path.stat().st_size), "real"
    rows = "".join(
        f"<row><field><dc-element>subject</dc-element><dc-qualifier>q{n}</dc-qualifier>"
        f"<label>Field {n}</label><hint>{prose(20, n)}</hint><input-type value-pairs-name='list'>"
        f"{'onebox' if n else 'dropdown'}</input-type></field></row>"
        for n in range(30)
    )
    forms = "".join(f"<form name='form{n}'>{rows}</form>" for n in range(10))
    pairs = "".join(
        f"<pair><displayed-value>{n}</displayed-value><stored-value>{n}</stored-value></pair>"
        for n in range(500)
    )
    path = folder / "submission-forms.xml"
    path.write_text(
        f"<input-forms><form-definitions>{forms}</form-definitions><form-value-pairs>"
        f"<value-pairs value-pairs-name='list'>{pairs}</value-pairs>"
        "</form-value-pairs></input-forms>"
    )
    return path, "made-up"


def seconds_to_import(folder: Path, file: Path) -> float:
    """Into a new site in this folder."""
    ini = create_site(folder, "sqlite:///site.db")
    command = [
        sys.executable,
        "-m",
        "etdworkflow",
        "--config",
        str(ini),
        "schema",
        "import",
        str(file),
    ]
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started
