"""A workflow as an inline SVG.

States stand in one column. An arrow to the next box goes straight down. Any other leaves to the
right on a row of its own, and joins the one upright lane of its target, so labels cannot collide.
"""

from collections.abc import Iterable
from itertools import pairwise

from markupsafe import Markup

from etdworkflow.admin.diagram_canvas import Canvas
from etdworkflow.admin.diagram_plan import Box, Caption, boxes
from etdworkflow.core.i18n import _
from etdworkflow.statechart.chart import REJECTED, WORKSPACE, Statechart, is_stage

_LEFT, _RIGHT = 2, 164
_PADDING = 10
_DOWN = 26
_FIRST_LANE, _LANE = 298, 13
_ENTRY = 14
"""How far below the top of a box an arrow from the side comes in."""


def diagram(chart: Statechart) -> Markup:
    planned = boxes(chart)
    drawing = _Drawing(planned)
    for box in planned:
        drawing.add(box)
    drawing.add_lanes()
    title = _("Diagram of the workflow “%(name)s”", name=chart.name)
    return Markup(
        '<svg class="diagram" xmlns="http://www.w3.org/2000/svg" role="img" '
        'viewBox="0 0 {width} {height}" width="{width}" height="{height}">'
        "<title>{title}</title><desc>{description}</desc>{shapes}{words}</svg>"
    ).format(
        width=_FIRST_LANE + _LANE * len(drawing.exits),
        height=drawing.bottom + 2,
        title=title,
        description=" ".join(_sentences(planned)),
        shapes=Markup().join(drawing.canvas.shapes),
        words=Markup().join(drawing.canvas.words),
    )


class _Drawing:
    def __init__(self, planned: list[Box]) -> None:
        self.canvas = Canvas()
        self.following = dict(pairwise(box.id for box in planned))
        self.exits: dict[str, list[int]] = {
            target: [] for box in planned for target in self._sideways(box)
        }
        """For each state that has a lane, the heights at which arrows join it."""
        self.entries: dict[str, int] = {}
        self.top = self.bottom = 2

    def add(self, box: Box) -> None:
        top, canvas = self.top, self.canvas
        x, width = _LEFT + _PADDING, _RIGHT - _LEFT - 2 * _PADDING
        inside = canvas.text(x, top + _PADDING - 2, width, "name", box.name)
        inside = canvas.text(x, inside, width, "detail", box.note)
        if box.staying:
            canvas.shape("path", "rule", d=f"M{x} {inside + 6}h{width}")
            inside = self._captions(x, inside + 10, width, box.staying)
        self.entries[box.id] = top + _ENTRY
        beside = top + (_ENTRY + 20 if box.id in self.exits else 0)
        for target in self._sideways(box):
            x, width = _RIGHT + 8, _FIRST_LANE - _RIGHT - 14
            beside = self._captions(x, beside, width, box.leaving[target]) + 2
            self.exits[target].append(beside)
            beside += 12
        self.bottom = bottom = max(inside + _PADDING - 2, beside)
        kind = "stage" if is_stage(box.id) else box.id
        canvas.shape(
            "rect", f"state {kind}", x=_LEFT, y=top, width=_RIGHT - _LEFT, height=bottom - top, rx=6
        )
        self.top = bottom + 24
        if captions := box.leaving.get(self.following.get(box.id, "")):
            width = _FIRST_LANE - _DOWN - 20
            self.top = end = self._captions(_DOWN + 12, bottom + 8, width, captions) + 10
            canvas.shape("path", "arrow onward", d=f"M{_DOWN} {bottom}V{end - 8}")
            canvas.shape("path", "head onward", d=f"M{_DOWN} {end}l-5 -9h10z")

    def add_lanes(self) -> None:
        spans = {id: sorted([self.entries[id], *rows]) for id, rows in self.exits.items()}
        # Short lanes go inside, where fewer arrows have to cross them.
        for place, id in enumerate(sorted(spans, key=lambda id: spans[id][-1] - spans[id][0])):
            x, entry, rows = _FIRST_LANE + _LANE * place, self.entries[id], spans[id]
            kind = {WORKSPACE: "back", REJECTED: "out"}.get(id, "onward")
            stubs = "".join(f"M{_RIGHT} {y}H{x}" for y in self.exits[id])
            path = f"M{x} {rows[0]}V{rows[-1]}M{x} {entry}H{_RIGHT + 8}{stubs}"
            self.canvas.shape("path", f"arrow {kind}", d=path)
            self.canvas.shape("path", f"head {kind}", d=f"M{_RIGHT} {entry}l9 -5v10z")
            for y in rows[1:-1]:  # a dot tells a junction from a crossing
                self.canvas.shape("circle", f"head {kind}", cx=x, cy=y, r=3)

    def _sideways(self, box: Box) -> list[str]:
        return [target for target in box.leaving if target != self.following.get(box.id)]

    def _captions(self, x: int, y: int, width: int, captions: Iterable[Caption]) -> int:
        for caption in captions:
            y = self.canvas.text(x, y, width, "action", caption.actions)
            y = self.canvas.text(x, y - 1, width, "detail", caption.roles) + 1
        return y


def _sentences(planned: list[Box]) -> Iterable[str]:
    """The same facts, for those who cannot see the picture."""
    names = {box.id: box.name for box in planned}
    for box in planned:
        for caption in box.staying:
            yield _("In %(state)s: %(actions)s, by %(roles)s.", state=box.name, **vars(caption))
        for target, captions in box.leaving.items():
            for caption in captions:
                yield _(
                    "From %(state)s to %(target)s: %(actions)s, by %(roles)s.",
                    state=box.name,
                    target=names[target],
                    **vars(caption),
                )
