"""Where a file's bytes are."""

from pathlib import Path

from etdworkflow.items.records import FileRecord
from etdworkflow.site import Site


def location_of(site: Site, newest_bag: str | None, file: FileRecord) -> Path:
    if file.upload_key:
        return site.uploads.path(file.upload_key)
    return site.bags.payload(str(newest_bag), file.path)
