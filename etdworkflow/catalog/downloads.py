"""The bytes of a file, for those who may have them."""

from dataclasses import dataclass
from typing import BinaryIO

from etdworkflow.access.embargo import openness
from etdworkflow.access.permissions import Permission, allows
from etdworkflow.accounts.actor import Actor
from etdworkflow.catalog.works import PUBLIC_ROLES
from etdworkflow.core.errors import NotFound
from etdworkflow.core.i18n import _
from etdworkflow.items.loading import load_item
from etdworkflow.items.location import location_of
from etdworkflow.items.records import FileRecord
from etdworkflow.site import Site


@dataclass(frozen=True)
class Download:
    file: FileRecord
    stream: BinaryIO
    is_public: bool


def open_file(site: Site, actor: Actor, item_id: str, path: str) -> Download:
    try:
        return _open(site, actor, item_id, path)
    except FileNotFoundError:  # it moved into its bag between the look-up and the opening
        return _open(site, actor, item_id, path)


def _open(site: Site, actor: Actor, item_id: str, path: str) -> Download:
    # One answer for an item or file that is missing and for one that is withheld.
    refusal = NotFound(_("There is no such file, or it is not open to you."))
    try:
        with site.database.reading() as db:
            item = load_item(site, db, item_id)
    except NotFound:
        raise refusal from None
    file = next((file for file in item.files if file.path == path), None)
    shown = openness(item.state, item.on_hold, item.terms.embargo, site.clock.today())
    is_public = file is not None and shown.files and file.role in PUBLIC_ROLES
    if file is None or not (is_public or allows(actor, item, Permission.SEE)):
        raise refusal
    return Download(file, location_of(site, item.bag, file).open("rb"), is_public)
