import pytest
from lxml import etree

from etdworkflow.core.bundled import bundled
from etdworkflow.core.errors import InvalidInput
from etdworkflow.statechart.chart import Action, Guard
from etdworkflow.statechart.chart_xml import read_workflow

FOLDER = bundled("workflows")
XSD = etree.XMLSchema(file=str(FOLDER / "workflow.xsd"))
SOUND = """<workflow id="short">
<state id="workspace"/><state id="licence"/><state id="review"/>
<state id="archive"/>
<transition action="submit" from="workspace" to="licence" roles="author"/>
<transition action="accept-licence" from="licence" to="review" roles="author"/>
<transition action="approve" from="review" to="archive" roles="reviewer"/>
<transition action="publish" from="archive" roles="admin"/>
{}
</workflow>"""


def read(text):
    return read_workflow(text.encode(), 10**6).definition


def problems(text):
    with pytest.raises(InvalidInput) as refusal:
        read(text)
    return [str(problem) for problem in refusal.value.problems]


def step(action, source, to="", roles="admin", guards=""):
    target = to and f'to="{to}"'
    return (
        f'<transition action="{action}" from="{source}" {target} roles="{roles}" '
        f'guards="{guards}"/>'
    )


@pytest.mark.parametrize(
    ("id", "states", "holds"),
    [("standard", "workspace licence review archive", False),
     ("drop", "workspace licence archive", True)],
)  # fmt: skip
def test_a_bundled_workflow_satisfies_the_reader_and_the_xsd(id, states, holds):
    XSD.assertValid(etree.parse(FOLDER / f"{id}.xml"))
    chart = read((FOLDER / f"{id}.xml").read_text())
    assert [state.id for state in chart.states] == states.split()
    assert chart.by_id["archive"].hold == holds


def test_a_site_can_add_its_own_stage_and_role():
    text = SOUND.format(
        '<role id="dean"/><state id="sign" name="Signing" role="dean"/>'
        + step("approve", "review", "sign")
        + step("approve", "sign", "archive", "dean")
    )
    XSD.assertValid(etree.fromstring(text))
    stages = [(stage.id, stage.role) for stage in read(text).stages]
    assert stages == [("review", "reviewer"), ("sign", "dean")]


def test_one_transition_may_leave_several_states():
    chart = read(SOUND.format(step("recall", "licence, review", "workspace", guards="unclaimed")))
    for state in ("licence", "review"):
        assert [t.guards for t in chart.leaving(state, Action.RECALL)] == [(Guard.UNCLAIMED,)]


def test_the_xsd_knows_the_same_actions_and_guards_as_the_reader():
    xsd = etree.parse(FOLDER / "workflow.xsd")
    for name, known in (("action", Action), ("guard", Guard)):
        assert set(xsd.xpath(f"/*/*[@name='{name}']//@value")) == set(known)


BOTH_REFUSE = {
    "Did you mean “claim”?": step("clam", "review"),
    "Did you mean “unclaimed”?": step("claim", "review", guards="unclaimd"),
    "needs the attribute “roles”": step("claim", "review", roles=""),
    "needs the attribute “from”": '<transition action="claim" roles="admin"/>',
    "used twice": '<state id="review"/>',
    "does not belong": "<stage/>",
}
BEYOND_XSD = {
    "Did you mean “review”?": step("claim", "reveiw"),
    "“dean” is not known": step("claim", "review", roles="dean"),
    "Nothing can leave": step("return", "archive", "workspace"),
    "must start from “workspace”": step("submit", "review", "archive"),
    "must lead to “rejected”": step("reject", "review", "workspace"),
    "must start from a stage": step("claim", "workspace"),
    "Remove “to”": step("claim", "review", "archive"),
    "needs a “to”": step("approve", "review"),
    "Only the author": step("accept-licence", "licence", "review"),
    "is built in": '<role id="admin"/>',
    "No transition leads": '<state id="island"/>',
    "dead end": '<state id="pit"/>' + step("approve", "review", "pit"),
}


@pytest.mark.parametrize("cause", BOTH_REFUSE | BEYOND_XSD)
def test_a_fault_is_reported_once_on_its_line(cause):
    (problem,) = problems(SOUND.format((BOTH_REFUSE | BEYOND_XSD)[cause]))
    assert problem.startswith("Line 8: ")
    assert cause in problem


@pytest.mark.parametrize("cause", BOTH_REFUSE)
def test_the_xsd_refuses_what_the_reader_refuses(cause):
    assert not XSD.validate(etree.fromstring(SOUND.format(BOTH_REFUSE[cause])))


def test_no_path_may_pass_the_licence_by():
    (problem,) = problems(SOUND.format(step("submit", "workspace", "review")))
    assert problem.startswith("Line 3: An item can reach “archive” without its licence.")


def test_an_item_on_hold_must_have_a_way_to_open():
    text = "\n".join(line for line in SOUND.format("").split("\n") if "publish" not in line)
    assert "Add a “publish” transition" in problems(text)[0]


def test_an_empty_workflow_is_told_only_which_states_it_needs():
    assert problems('<workflow id="empty"/>') == [
        "Line 1: Every workflow needs the state “workspace”.",
        "Line 1: Every workflow needs the state “archive”.",
    ]
