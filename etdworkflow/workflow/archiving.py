"""The job that gives an item its bag. It may die at any line, or run twice at once."""

from sqlalchemy import select

from etdworkflow.accounts.actor import SERVICE
from etdworkflow.archive.dossier import Dossier, gather
from etdworkflow.archive.verification import BagInvalid, read_label, verify_bag
from etdworkflow.archive.writer import write_bag
from etdworkflow.items.history import Happening
from etdworkflow.items.tables import Bag
from etdworkflow.site import Site
from etdworkflow.statechart.chart import ARCHIVING
from etdworkflow.workflow.change import Change, locked
from etdworkflow.workflow.machine import finish_archiving

WRITE_BAG = "write-bag"


def request_bag(change: Change) -> None:
    change.row.revision += 1
    change.site.jobs.add(change.db, WRITE_BAG, item_id=change.item.id)


def bring_bag_up_to_date(site: Site, item_id: str) -> None:
    while dossier := _outstanding(site, item_id):
        if site.bags.holds(dossier.bag):  # an earlier attempt got as far as the rename
            verify_bag(site.bags.path(dossier.bag))
        else:
            _write_unless_beaten(site, dossier)
        site.bags.sync()  # whoever renamed it may have died just after
        _register(site, dossier)
        site.bags.clear_staging(dossier.bag)


def _outstanding(site: Site, item_id: str) -> Dossier | None:
    with locked(site, SERVICE, item_id) as change:
        of_item = select(Bag).filter_by(item_id=item_id)
        newest = change.db.scalar(of_item.order_by(Bag.version.desc()).limit(1))
        if (newest.revision if newest else 0) >= change.item.revision:
            return None
        return gather(site, change.db, item_id, newest.version + 1 if newest else 1)


def _write_unless_beaten(site: Site, dossier: Dossier) -> None:
    try:
        write_bag(site, dossier)
    except (OSError, BagInvalid):
        if not site.bags.holds(dossier.bag):
            raise


def _register(site: Site, dossier: Dossier) -> None:
    label = read_label(site.bags.path(dossier.bag))
    if label.item_id != dossier.item.id:
        raise BagInvalid(f"{dossier.bag} is already in the archive, and holds another item.")
    with locked(site, SERVICE, dossier.item.id) as change:
        if change.db.get(Bag, dossier.bag):
            return
        row = change.row
        change.db.add(
            Bag(
                name=dossier.bag,
                item_id=row.id,
                version=dossier.version,
                revision=label.revision,
                written_at=label.written_at,
                tagmanifest_sha256=label.tagmanifest_sha256,
            )
        )
        row.bag = dossier.bag
        if label.revision == row.revision:
            change.discard_uploads(file.upload_key for file in change.item.files)
            for file in row.files:
                file.upload_key = None
        if row.state == ARCHIVING:
            finish_archiving(row, change.item.workflow)
            row.archived_at = row.state_since = label.written_at
        change.record(Happening.WRITE_BAG, version=dossier.version)
