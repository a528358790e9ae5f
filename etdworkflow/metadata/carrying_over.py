"""Taking an item's values from one version of a schema to another. None is dropped."""

from dataclasses import dataclass

from etdworkflow.metadata.entry import free_values, template_values
from etdworkflow.metadata.schema import Audience, Field, Schema
from etdworkflow.metadata.values import Value, Values, display


@dataclass(frozen=True)
class Unplaced:
    """An answer whose question has gone. It stays with the item, and readers never see it."""

    name: str
    element: str
    texts: tuple[str, ...]
    for_submitter: bool

    @classmethod
    def of(cls, field: Field, entries: tuple[Value, ...]) -> "Unplaced":
        texts = tuple(display(field, value) for value in entries)
        return cls(field.name, field.element, texts, field.in_submission)


@dataclass(frozen=True)
class CarriedOver:
    values: Values
    locked: Values
    unplaced: tuple[Unplaced, ...]


def homes(old: Schema, new: Schema) -> dict[str, Field]:
    """For each old field, the new one of its id or else the only new one of its element."""
    found = {field.id: new.by_id[field.id] for field in old.fields if field.id in new.by_id}
    gone = [field for field in old.fields if field.id not in found]
    added = [field for field in new.fields if field.id not in old.by_id]
    for field in gone:
        twins = [other for other in added if other.element == field.element]
        is_clear = len(twins) == 1 == sum(other.element == field.element for other in gone)
        # A guess must not show a value to anyone who could not see it before.
        if (
            is_clear
            and twins[0].public <= field.public
            and twins[0].in_submission <= field.in_submission
        ):
            found[field.id] = twins[0]
    return found


def carry_over(
    old: Schema, new: Schema, values: Values, locked: Values, template: Values
) -> CarriedOver:
    """New fields start from the template, and so do the locks of fields that had none."""
    home, starts = homes(old, new), template_values(new, template)
    kept: dict[str, tuple[Value, ...]] = {}
    fixed = {id: v for id, v in starts.items() if new.by_id[id].authority_controlled}
    unplaced = []
    for field in old.fields:
        entries, target = values.get(field.id, ()), home.get(field.id)
        if target and target.authority_controlled:
            fixed |= template_values(new, {target.id: locked.get(field.id, ())})
            entries = free_values(field, values, locked)
        if target and (target.free_entry or target.id not in fixed):
            kept[target.id] = entries
        elif rest := tuple(v for v in entries if not target or v not in fixed[target.id]):
            unplaced.append(Unplaced.of(field, rest))
    housed = {target.id for target in home.values()}
    free = template_values(new, {id: v for id, v in starts.items() if id not in housed} | kept)
    merged = {f.id: fixed.get(f.id, ()) + free_values(f, free, fixed) for f in new.fields}
    return CarriedOver({id: v for id, v in merged.items() if v}, fixed, tuple(unplaced))


def carry_entries(
    old: Schema, new: Schema, entered: Values, locked: Values
) -> tuple[Values, tuple[Unplaced, ...]]:
    """For what a submitter typed into a form that was drawn before the item moved on."""
    home, placed, unplaced = homes(old, new), {}, []
    for id, entries in entered.items():
        target = home.get(id)
        if target and target.open_to(Audience.SUBMITTER, has_locked=target.id in locked):
            placed[target.id] = template_values(new, {target.id: entries}).get(target.id, ())
        elif entries:
            unplaced.append(Unplaced.of(old.by_id[id], entries))
    return placed, tuple(unplaced)
