"""A second opinion on each bag, from the Library of Congress's own package."""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path


class BagInvalid(Exception):
    pass


@dataclass(frozen=True)
class BagLabel:
    """What a bag of ours says that it is."""

    item_id: str
    revision: int
    written_at: datetime
    tagmanifest_sha256: str


def verify_bag(folder: Path) -> None:
    import bagit  # it loads multiprocessing, which pages never need

    try:
        bagit.Bag(str(folder)).validate()
    except bagit.BagError as error:
        raise BagInvalid(f"{folder.name}: {error}") from error


def read_label(folder: Path) -> BagLabel:
    record = json.loads((folder / "data/record/item.json").read_bytes())
    digest = hashlib.sha256((folder / "tagmanifest-sha256.txt").read_bytes()).hexdigest()
    written_at = datetime.fromisoformat(record["written_at"])
    return BagLabel(record["id"], record["revision"], written_at, digest)
