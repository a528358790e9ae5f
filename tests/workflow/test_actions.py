from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from etdworkflow.catalog.insiders import get_history
from etdworkflow.core.bundled import bundled
from etdworkflow.core.errors import InvalidInput, NotAllowed, NotFound, Refusal, WrongState
from etdworkflow.statechart.chart import Action
from etdworkflow.workflow.actions import act
from etdworkflow.workflow.drafts import save_information
from etdworkflow.workflow.machine import offered
from tests.support.builders import encrypted_pdf, field_xml, pdf, schema_xml


def at_once(*deeds):
    """Each deed's refusal, or None."""
    start = Barrier(len(deeds))

    def attempt(deed):
        start.wait()
        try:
            deed()
        except Refusal as refusal:
            return refusal
        return None

    with ThreadPoolExecutor(len(deeds)) as pool:
        return list(pool.map(attempt, deeds))


def kinds(world, id):
    return [event.kind for event in get_history(world.site, world.student, id)]


def test_submit_stops_at_the_licence_until_it_is_accepted(world):
    id = world.complete()
    assert world.act(world.student, id, "submit").state == "licence"
    item = world.act(world.student, id, "accept-licence")
    assert (item.state, item.terms.use_licence) == ("review", "all-rights-reserved")
    assert item.acceptance.by.username == "student"


def test_submit_names_every_gap(world):
    id = world.draft()
    save_information(world.site, world.student, id, {"date": ["soon"], "title": ["T"]})
    with pytest.raises(InvalidInput) as refusal:
        world.act(world.student, id, "submit")
    fields = [problem.field for problem in refusal.value.problems]
    assert fields == ["abstract", "author", "degree", "department", "date", "document"]
    assert (world.item(id).state, world.item(id).identifier) == ("workspace", None)


@pytest.mark.parametrize(
    ("data", "words"),
    [(pdf()[:400], "damaged"), (encrypted_pdf("secret"), "password")],
    ids=["cut", "locked"],
)
def test_a_pdf_that_cannot_be_opened_blocks_submit_once_it_is_checked(world, data, words):
    id = world.complete()
    world.upload(id, "thesis.pdf", data, "document")
    assert world.act(world.student, id, "submit").state == "licence"  # the check has not run
    world.act(world.student, id, "recall")
    world.run_jobs()
    with pytest.raises(InvalidInput) as refusal:
        world.act(world.student, id, "submit")
    assert words in refusal.value.problems[0].message


def test_a_returned_item_comes_back_with_its_comment_and_keeps_its_identifier(world):
    id = world.submitted()
    identifier = world.item(id).identifier
    world.act(world.reviewer, id, "claim")
    with pytest.raises(InvalidInput, match="comment"):
        world.act(world.reviewer, id, "return", "  ")
    returned = world.act(world.reviewer, id, "return", "Mend the title page.")
    assert (returned.state, returned.claimed_by) == ("workspace", None)
    last = get_history(world.site, world.student, id)[-1]
    assert (last.comment, last.by.username, last.at) == (
        "Mend the title page.",
        "reviewer",
        world.clock.now(),
    )
    world.clock.advance(days=3)
    again = world.act(world.student, id, "submit")
    assert (again.state, again.identifier, again.submissions) == ("review", identifier, 2)


def test_only_an_unclaimed_item_can_be_recalled(world):
    id = world.submitted()
    world.act(world.reviewer, id, "claim")
    with pytest.raises(WrongState, match="The reviewer has claimed"):
        world.act(world.student, id, "recall")
    world.act(world.reviewer, id, "release")
    assert world.act(world.student, id, "recall").state == "workspace"


@pytest.mark.parametrize("action", ["claim", "release", "return", "reject", "approve"])
def test_a_claim_keeps_other_reviewers_out(world, action):
    id = world.submitted()
    world.act(world.reviewer, id, "claim")
    with pytest.raises(WrongState, match="The reviewer has claimed"):
        world.act(world.colleague, id, action, "A comment")


def test_an_admin_releases_someone_elses_claim(world):
    id = world.submitted()
    world.act(world.reviewer, id, "claim")
    assert world.act(world.admin, id, "release").claimed_by is None


def test_a_rejected_item_goes_nowhere(world):
    id = world.submitted()
    item = world.act(world.reviewer, id, "reject")
    assert item.state == "rejected"
    assert offered(world.student, item) == offered(world.admin, item) == {}


def test_roles_are_checked_on_the_server(world):
    id = world.submitted()
    elsewhere = world.person("elsewhere", f"reviewer:{world.collection('music')}")
    with pytest.raises(NotAllowed):
        world.act(world.student, id, "approve")
    with pytest.raises(NotAllowed):
        world.act(world.reviewer, id, "recall")
    for outsider in (world.stranger, elsewhere):
        with pytest.raises(NotFound):
            world.act(outsider, id, "approve")


def test_a_reviewer_cannot_approve_their_own_thesis(world):
    id = world.submitted(author=world.reviewer)
    with pytest.raises(NotAllowed):
        world.act(world.reviewer, id, "approve")
    assert world.act(world.colleague, id, "approve").state == "archiving"


def test_a_required_field_of_staff_is_demanded_at_approval_not_before(world):
    schema = schema_xml(field_xml("shelf", required="true", free_entry="false"))
    id = world.submitted(world.collection("shelved", schema))
    with pytest.raises(InvalidInput) as refusal:
        world.act(world.admin, id, "approve")
    assert [problem.field for problem in refusal.value.problems] == ["shelf"]
    save_information(world.site, world.admin, id, {"shelf": ["B12"]})
    assert world.act(world.admin, id, "approve").state == "archiving"


def test_a_decision_made_on_an_earlier_submission_is_refused(world):
    id = world.submitted()
    world.act(world.student, id, "recall")
    world.act(world.student, id, "submit")
    with pytest.raises(WrongState, match="again since you opened it"):
        act(world.site, world.reviewer, id, Action.APPROVE, submission_seen=1)
    world.run_jobs()
    assert (world.item(id).state, world.in_archive()) == ("review", [])


def test_reviewers_who_approve_at_once_make_one_transition_and_one_bag(world):
    id = world.submitted()
    reviewers = [world.reviewer, world.colleague] * 3
    outcomes = at_once(*(lambda r=r: world.act(r, id, "approve") for r in reviewers))
    losers = [outcome for outcome in outcomes if outcome]
    assert len(losers) == 5
    assert all(isinstance(each, WrongState) and "“Approved”, by" in each.message for each in losers)
    world.run_jobs()
    assert (kinds(world, id).count("approve"), len(world.in_archive())) == (1, 1)


def test_a_recall_and_a_claim_at_once_do_not_both_happen(world):
    id, reviewer = world.submitted(), world.reviewer
    outcomes = at_once(
        lambda: world.act(world.student, id, "recall"), lambda: world.act(reviewer, id, "claim")
    )
    item = world.item(id)
    assert outcomes.count(None) == 1
    assert (item.state == "workspace") == (item.claimed_by is None)


def test_submissions_in_one_second_get_identifiers_of_their_own(world):
    ids = [world.complete() for _each in range(3)]
    assert at_once(*(lambda id=id: world.submit(id) for id in ids)) == [None] * 3
    stem = "20260601-123005-student"
    assert sorted(world.item(id).identifier for id in ids) == [stem, f"{stem}-2", f"{stem}-3"]


@pytest.mark.parametrize("settings", [{"timezone": "Pacific/Auckland"}])
def test_the_identifier_is_in_local_time_and_never_looks_like_a_later_version(world):
    id = world.submitted(author=world.person("j.smith.v2"))
    assert world.item(id).identifier == "20260602-003005-j.smith_v2"


def test_drop_archives_without_review_and_always_holds(world):
    id = world.submitted(world.collection("quick", "drop", "drop"))
    assert world.item(id).state == "archiving"
    with pytest.raises(WrongState):
        world.act(world.admin, id, "publish")
    world.run_jobs()
    assert (world.item(id).state, world.item(id).on_hold) == ("archive", True)
    with pytest.raises(NotAllowed):
        world.act(world.student, id, "publish")
    assert not world.act(world.admin, id, "publish").on_hold
    with pytest.raises(WrongState, match="not on hold"):
        world.act(world.admin, id, "publish")


def test_the_workflow_file_decides_who_may_act(world):
    standard = (bundled("workflows") / "standard.xml").read_bytes()
    strict = standard.replace(b'id="standard"', b'id="strict"').replace(
        b'to="archive" roles="reviewer admin"', b'to="archive" roles="admin"'
    )
    id = world.submitted(world.collection("strict", workflow=strict))
    reviewer = world.person("careful", "reviewer:strict")
    assert set(offered(reviewer, world.item(id))) == {"claim", "return", "reject"}
    with pytest.raises(NotAllowed):
        world.act(reviewer, id, "approve")


def test_every_change_is_an_event(world):
    assert kinds(world, world.archived()) == [
        "create", "edit", "add-file", "accept-terms", "submit", "approve", "write-bag",
    ]  # fmt: skip
