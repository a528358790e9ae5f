"""The archive folder. A bag appears in it whole, by one rename, and never changes."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from etdworkflow.storage.disk import sync_folder

STAGING_PREFIX = ".staging-"


class BagStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, bag: str) -> Path:
        return self.folder / bag

    def payload(self, bag: str, path: str) -> Path:
        return self.folder / bag / "data" / path

    def holds(self, bag: str) -> bool:
        return self.path(bag).exists()

    @contextmanager
    def staging(self, bag: str) -> Iterator[Path]:
        """A hidden folder in which to build this bag."""
        folder = self.folder / f"{STAGING_PREFIX}{bag}-{secrets.token_hex(4)}"
        folder.mkdir(parents=True)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def publish(self, staged: Path, bag: str) -> None:
        """Raises OSError if the bag is already there."""
        for folder, _folders, _files in os.walk(staged):
            sync_folder(Path(folder))
        staged.rename(self.path(bag))
        self.sync()

    def sync(self) -> None:
        sync_folder(self.folder)

    def clear_staging(self, bag: str) -> None:
        """Remove what interrupted attempts at a now published bag left behind."""
        for folder in self.folder.glob(f"{STAGING_PREFIX}{bag}-{'?' * 8}"):
            shutil.rmtree(folder, ignore_errors=True)
