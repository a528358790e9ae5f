"""What a workflow's diagram shows: a box for each state, in order, and the arrows between them."""

from collections.abc import Iterable
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from etdworkflow.core.i18n import _
from etdworkflow.statechart.chart import (
    ARCHIVE,
    LICENCE,
    REJECTED,
    WORKSPACE,
    Statechart,
    Transition,
    is_stage,
)


@dataclass(frozen=True)
class Caption:
    actions: str
    roles: str


@dataclass(frozen=True)
class Box:
    id: str
    name: str
    note: str
    staying: tuple[Caption, ...]
    leaving: dict[str, tuple[Caption, ...]]
    """By the state that the arrow leads to."""


def boxes(chart: Statechart) -> list[Box]:
    steps: dict[str, dict[str, list[Transition]]] = {}
    for step in chart.transitions:
        steps.setdefault(step.source, {}).setdefault(step.target or step.source, []).append(step)
    roles = {role.id: role.name or role.id for role in chart.roles}
    found = []
    for id in _in_order(chart):
        state = chart.by_id[id]
        captions = {to: _captions(each, roles) for to, each in steps.get(id, {}).items()}
        note = _("Always on hold") if state.hold else ""
        if is_stage(id):
            note = _("Queue: %(role)s", role=roles.get(state.role, state.role))
        found.append(Box(id, chart.state_name(id), note, captions.pop(id, ()), captions))
    return found


def _in_order(chart: Statechart) -> list[str]:
    stages = [state.id for state in chart.stages]
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(stages, ()))
    for step in chart.transitions:
        if step.target and is_stage(step.source) and is_stage(step.target):
            sorter.add(step.target, step.source)
    try:
        ordered = list(sorter.static_order())
    except CycleError:
        ordered = stages
    used = {state.id for state in chart.states} | {step.target for step in chart.transitions}
    ids = dict.fromkeys([WORKSPACE, LICENCE, *ordered, ARCHIVE, REJECTED, *chart.by_id])
    return [id for id in ids if id in used]


def _captions(steps: Iterable[Transition], names: dict[str, str]) -> tuple[Caption, ...]:
    by_roles: dict[str, dict[str, None]] = {}
    for step in steps:
        roles = ", ".join(names.get(role, role) for role in step.roles)
        by_roles.setdefault(roles, {})[step.label or step.action] = None
    return tuple(Caption(", ".join(actions), roles) for roles, actions in by_roles.items())
