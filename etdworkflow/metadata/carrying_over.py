"""Taking an item's values from one version of a schema to another. None is dropped."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from etdworkflow.metadata.conditions import applies
from etdworkflow.metadata.entry import free_values, template_values
from etdworkflow.metadata.schema import Audience, Field, Schema
from etdworkflow.metadata.values import Value, Values, display, from_json, to_json


@dataclass(frozen=True)
class Unplaced:
    """An answer whose question has gone. It stays with the item, and readers never see it."""

    id: str
    """The field to go back to if it returns; empty if it must not."""
    name: str
    element: str
    values: tuple[Value, ...]
    texts: tuple[str, ...]
    for_submitter: bool
    public: bool
    tells_content: bool

    @classmethod
    def of(cls, field: Field, entries: tuple[Value, ...] = ()) -> "Unplaced":
        texts = tuple(display(field, value) for value in entries)
        seen_by = field.in_submission, field.public, field.tells_content
        return cls(field.id, field.name, field.element, entries, texts, *seen_by)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Unplaced":
        lists = from_json({"values": data["values"], "texts": data["texts"]})
        return cls(**{**data, **lists})

    def to_json(self) -> dict[str, Any]:
        return vars(self) | to_json({"values": self.values, "texts": self.texts})

    def is_safe_in(self, field: Field) -> bool:
        """Whether that field shows it to nobody who could not see it before, embargo or not."""
        if self.public:
            return field.tells_content or not self.tells_content or not field.public
        return not field.public and (self.for_submitter or not field.in_submission)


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
        if len(twins) == 1 == sum(other.element == field.element for other in gone):
            found[field.id] = twins[0]
    return {id: home for id, home in found.items() if Unplaced.of(old.by_id[id]).is_safe_in(home)}


def carry_over(old: Schema, new: Schema, held: CarriedOver, template: Values) -> CarriedOver:
    """New fields start from the template, and so do the locks of fields that had none."""
    home, starts = homes(old, new), template_values(new, template)
    kept: dict[str, tuple[Value, ...]] = {}
    fixed = {id: v for id, v in starts.items() if new.by_id[id].authority_controlled}
    unplaced = []
    for field in old.fields:
        entries, target = held.values.get(field.id, ()), home.get(field.id)
        if entries and not applies(old, field, held.values):
            # Its author believes it withdrawn, and the new form may well ask the question.
            unplaced.append(replace(Unplaced.of(field, entries), id=""))
            continue
        if target and target.authority_controlled:
            fixed |= template_values(new, {target.id: held.locked.get(field.id, ())})
            entries = free_values(field, held.values, held.locked)
        if target and (target.free_entry or target.id not in fixed):
            kept[target.id] = entries
        elif rest := tuple(v for v in entries if not target or v not in fixed[target.id]):
            unplaced.append(Unplaced.of(field, rest))
    waiting = []
    for each in reversed(held.unplaced):  # the latest answer to a question that has come back
        back = new.by_id.get(each.id)
        if back and each.is_safe_in(back) and not kept.get(back.id) and back.id not in fixed:
            kept[back.id] = each.values
        else:
            waiting.append(each)
    housed = {target.id for target in home.values()}
    free = template_values(new, {id: v for id, v in starts.items() if id not in housed} | kept)
    merged = {f.id: fixed.get(f.id, ()) + free_values(f, free, fixed) for f in new.fields}
    return CarriedOver({id: v for id, v in merged.items() if v}, fixed, (*waiting[::-1], *unplaced))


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
