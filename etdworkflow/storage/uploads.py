"""Files of items that have no bag yet. Each is written once, under a random key."""

import logging
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from etdworkflow.core.errors import StorageUnavailable
from etdworkflow.core.i18n import _
from etdworkflow.storage.disk import Fixity, sync_folder, write_file

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Upload:
    key: str
    fixity: Fixity


class UploadStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def write(self, chunks: Iterable[bytes]) -> Upload:
        """Store all of the bytes or none of them."""
        key = secrets.token_hex(16)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                fixity = write_file(self.path(key), chunks)
                sync_folder(self.folder)
            except BaseException:
                self.delete([key])
                raise
        except OSError as error:
            log.error("Cannot store an upload in %s: %s", self.folder, error)
            raise StorageUnavailable(
                _(
                    "The server could not store the file (%(reason)s). Your other work is safe. "
                    "Try again later, and tell the library if it goes on.",
                    reason=error.strerror,
                )
            ) from error
        return Upload(key, fixity)

    def path(self, key: str) -> Path:
        return self.folder / key

    def delete(self, keys: Iterable[str]) -> None:
        for key in keys:
            self.path(key).unlink(missing_ok=True)
