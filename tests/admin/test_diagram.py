from dataclasses import replace

import pytest
from lxml import etree

from etdworkflow.admin.diagram import diagram
from etdworkflow.statechart.chart import Action, Transition
from tests.support.charts import CHARTS


def drawn(chart):
    return etree.fromstring(str(diagram(chart)))


def test_states_stand_in_the_order_of_the_work_and_text_stays_text():
    svg = drawn(CHARTS[0])
    names = "".join(text.text for text in svg.iterfind("{*}text[@class='name']")).replace(" ", "")
    assert names == (
        "DraftWaitingforthelicenceWiththeexaminingcommittee"
        "FormatvorlagenkonformitätsprüfungLibrary<review>ArchivedRejected"
    )
    assert svg.get("role") == "img" and "Three <stages>" in svg.findtext("{*}title")
    assert not svg.xpath("//@style | //*[local-name() = 'style']")


@pytest.mark.parametrize("chart", CHARTS, ids=lambda chart: chart.id)
def test_every_step_is_drawn_and_described(chart):
    svg = drawn(chart)
    shown = "".join(text.text for text in svg.iterfind("{*}text")).replace(" ", "")
    for step in chart.transitions:
        assert (step.label or step.action).replace(" ", "") in shown
        if step.target:
            ends = map(chart.state_name, (step.source, step.target))
            assert "From {} to {}:".format(*ends) in svg.findtext("{*}desc")


def test_stages_that_form_a_circle_are_drawn():
    back = Transition(Action.APPROVE, "review", "committee", ("admin",))
    svg = drawn(replace(CHARTS[0], transitions=(*CHARTS[0].transitions, back)))
    assert len(svg.findall("{*}rect")) == 7
