"""Moving drafts to the newest version of their schema, which happens only when an admin asks."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import select

from etdworkflow.access.permissions import Permission
from etdworkflow.accounts.actor import Actor
from etdworkflow.accounts.admin_log import log_change
from etdworkflow.core.errors import NotFound, WrongState
from etdworkflow.core.i18n import _
from etdworkflow.core.paging import Page, paged
from etdworkflow.items.history import Happening
from etdworkflow.items.loading import load_item
from etdworkflow.items.records import ItemRecord
from etdworkflow.items.tables import Item
from etdworkflow.metadata.carrying_over import CarriedOver, Unplaced, carry_over, homes
from etdworkflow.metadata.schema import Audience, Field, Schema
from etdworkflow.metadata.validation import all_problems, asked_fields
from etdworkflow.metadata.values import Values, to_json
from etdworkflow.site import Site
from etdworkflow.statechart.chart import WORKSPACE
from etdworkflow.storage.content_types import is_accepted
from etdworkflow.workflow.change import Change, changing


@dataclass(frozen=True)
class Move:
    """What one draft would gain and lose."""

    item: ItemRecord
    gained: tuple[Field, ...]
    unplaced: tuple[Unplaced, ...]
    new_gaps: tuple[str, ...]


def preview_moves(
    site: Site, actor: Actor, schema_id: str, page: int = 1
) -> tuple[int, Page[Move]]:
    """The newest version's number, and the drafts that have an earlier one."""
    actor.require_admin()
    with site.database.reading() as db:
        version = site.schemas.newest(db, schema_id)
        schema = site.schemas.get(db, schema_id, version)
        drafts = select(Item.id).filter_by(schema_id=schema_id, state=WORKSPACE)
        query = drafts.where(Item.schema_version != version).order_by(Item.created_at, Item.id)
        return version, paged(
            db, query, page, lambda row: _move(load_item(site, db, row.id), schema)
        )


def move_drafts(
    site: Site, actor: Actor, schema_id: str, version: int, item_ids: Iterable[str]
) -> int:
    """Gives how many were moved. One that has been submitted or removed since is left alone."""
    actor.require_admin()
    moved = 0
    for item_id in item_ids:
        try:
            with changing(site, actor, item_id, Permission.CHANGE_SCHEMA) as change:
                moved += _apply(change, schema_id, version)
        except (NotFound, WrongState):
            continue
    return moved


def store_unplaced(change: Change, unplaced: Iterable[Unplaced]) -> None:
    change.row.unplaced_values = [each.to_json() for each in dict.fromkeys(unplaced)]


def _apply(change: Change, schema_id: str, version: int) -> bool:
    site, db, item = change.site, change.db, change.item
    is_as_previewed = item.schema.id == schema_id and version == site.schemas.newest(db, schema_id)
    if not is_as_previewed or item.schema_version == version:
        return False
    carried = _carried(item, site.schemas.get(db, schema_id, version))
    change.row.schema_version = version
    change.row.field_values = to_json(carried.values)
    change.row.locked_values = to_json(carried.locked)
    store_unplaced(change, carried.unplaced)
    change.record(Happening.CHANGE_SCHEMA, before=item.schema_version, after=version)
    text = _(
        "Moved the draft %(item)s to version %(n)d of “%(id)s”.",
        item=item.id,
        n=version,
        id=schema_id,
    )
    log_change(site, db, change.actor, text)
    return True


def _carried(item: ItemRecord, schema: Schema) -> CarriedOver:
    held = CarriedOver(item.values, item.locked, item.unplaced)
    return carry_over(item.schema, schema, held, item.collection.template)


def _move(item: ItemRecord, schema: Schema) -> Move:
    carried, home = _carried(item, schema), homes(item.schema, schema)
    housed = {field.id for field in home.values()}
    before = set(_gaps(item.schema, item.values, item.locked))
    gaps = [gap for gap in _gaps(schema, carried.values, carried.locked) if gap not in before]
    if item.document and not is_accepted(item.document.content_type, schema.document.accept):
        gaps.append(_("The main document is in a format that this version does not accept."))
    return Move(
        item,
        gained=tuple(field for field in schema.fields if field.id not in housed),
        unplaced=tuple(each for each in carried.unplaced if each not in item.unplaced),
        new_gaps=tuple(gaps),
    )


def _gaps(schema: Schema, values: Values, locked: Values) -> list[str]:
    fields = asked_fields(schema, values, locked, Audience.SUBMITTER)
    return [problem.message for problem in all_problems(fields, values, locked)]
