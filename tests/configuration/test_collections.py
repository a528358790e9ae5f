import json

import pytest

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.accounts.admin_log import list_changes
from etdworkflow.accounts.users import add_user
from etdworkflow.catalog.collections import openings
from etdworkflow.configuration.collections import Choices, change_collection
from etdworkflow.configuration.extensions import end_extension, extend_deadline
from etdworkflow.configuration.licences import put_licence, site_licence_versions
from etdworkflow.core.errors import InvalidInput, NotAllowed, NotFound, WrongState
from etdworkflow.workflow.actions import act
from etdworkflow.workflow.licensing import set_terms
from etdworkflow.workflow.starting import start_item
from tests.support.clients import form_with, text_of


def change(world, **choices):
    return change_collection(world.site, OPERATOR, "theses", Choices(**choices))


def test_a_submitter_picks_one_of_several_item_types(world, clients):
    change(world, schema_ids=["etd", "audio"], template={"place": ["The hall"], "degree": ["MA"]})
    form = form_with(clients.browser(world.student).get("/submissions"), "collection")
    form["collection"] = "theses:audio"
    item = world.item(form.submit().location.split("/")[-2])
    assert (item.schema.id, item.values["place"], "degree" in item.values) == (
        "audio",
        ("The hall",),
        False,
    )
    assert world.item(world.draft()).schema.id == "etd"
    with pytest.raises(InvalidInput, match="etd, audio"):
        start_item(world.site, world.student, "theses", "book")


def test_a_restricted_collection_admits_its_domains_submitters_and_staff(world):
    begun = world.complete()
    change(world, open_to_all=False, submitter_domains=["@Music.example.edu"])
    addresses = {
        "in": "a@music.example.edu",
        "under": "a@x.MUSIC.example.edu",
        "like": "a@notmusic.example.edu",
    }
    people = {
        name: add_user(world.site, OPERATOR, name, email) for name, email in addresses.items()
    }
    listed = world.person("listed", "submitter:theses")
    for actor in (people["in"], people["under"], listed, world.reviewer):
        assert world.draft(author=actor)
    for actor in (people["like"], world.student):
        assert openings(world.site, actor) == []
        with pytest.raises(NotAllowed):
            world.draft(author=actor)
    assert world.item(world.submit(begun)).state == "review"
    with pytest.raises(NotFound):  # a submitter is not staff
        act(world.site, listed, begun, "approve")


@pytest.mark.parametrize("settings", [{"timezone": "Europe/Berlin"}])
def test_a_deadline_closes_first_submissions_and_not_corrections(world):
    change(world, deadline="1 June 2026")
    on_time, late = world.complete(), world.complete()
    world.clock.advance(hours=9, minutes=29, seconds=54)  # 23:59:59 in Berlin
    world.submit(on_time)
    world.clock.advance(seconds=1)
    for attempt in (lambda: world.submit(late), world.draft):
        with pytest.raises(WrongState, match="2026-06-01 23:59 CEST"):
            attempt()
    assert (world.item(late).state, world.item(late).identifier) == ("workspace", None)
    world.act(world.reviewer, on_time, "return", "Mend it.")
    assert world.act(world.student, on_time, "submit").state == "review"


def test_staff_extend_the_deadline_for_one_student(world, clients):
    mine, theirs = world.complete(), world.complete(author=world.stranger)
    change(world, deadline="2026-06-01 12:00")
    student = clients.browser(world.student)
    assert "only if staff extend" in text_of(student.get(f"/items/{mine}/submit"))
    form = form_with(clients.browser(world.reviewer).get("/review/").click("Extensions"), "until")
    form["username"], form["until"] = "Student@example.edu", "2026-05-01"
    form = form_with(form.submit(status=422), "until")
    form["until"] = "2026-06-03 17:00"
    form.submit(status=303)
    assert "Submit by 3 Jun 2026, 17:00 UTC" in text_of(student.get(f"/items/{mine}/"))
    world.submit(mine)
    with pytest.raises(WrongState):
        world.submit(theirs, world.stranger)
    end_extension(world.site, world.reviewer, "theses", "student")
    with pytest.raises(WrongState):
        world.draft()
    with pytest.raises(NotAllowed):
        extend_deadline(world.site, world.student, "theses", "student", "2027-01-01")


def test_own_licences_cover_both_periods_and_items_keep_their_words(world, clients):
    after = put_licence(world.site, OPERATOR, "", "Study only", "For private study.", "")
    during = put_licence(world.site, OPERATOR, "", "In confidence", "Tell nobody.", "")
    change(world, use_licences=[after, "CC-BY-4.0"], withheld_licence=during)
    id = world.complete()
    with pytest.raises(InvalidInput):
        set_terms(world.site, world.student, id, use_licence="CC0-1.0")
    world.submit(id, use_licence=after, embargo={"until": "2026-07-01"})
    put_licence(world.site, OPERATOR, after, "Study only", "Other words.", "")
    bag = world.bag(world.archive(id))
    text = (bag / "data/licence.txt").read_text()
    assert (
        text.index("Tell nobody.") < text.index("all later time") < text.index("For private study.")
    )
    assert (
        json.loads((bag / "data/record/item.json").read_bytes())["withheld_licence"]["id"] == during
    )
    assert "For private study." in text_of(clients.browser().get(f"/works/{id}/"))


def test_narrower_terms_bind_new_choices_and_leave_a_drafts_own(world):
    chosen = {
        "use_licence": "CC0-1.0",
        "embargo": {"until": "2027-01-01", "scope": "record", "reason": "Mine"},
    }
    old = world.complete()
    set_terms(world.site, world.student, old, accept=True, **chosen)
    change(world, use_licences=["CC-BY-4.0"], embargo_scopes=["files"], embargo_reasons=["Patent"])
    new = world.draft()
    assert world.item(new).terms.use_licence == "CC-BY-4.0"
    with pytest.raises(InvalidInput) as refusal:
        set_terms(world.site, world.student, new, **chosen)
    assert {p.field for p in refusal.value.problems} == {
        "use_licence",
        "embargo.scope",
        "embargo.reason",
    }
    assert world.item(world.submit(old, **chosen)).state == "review"


def test_each_wording_of_the_site_licence_is_a_version(world):
    for text in ("Second.", "Second.\r\n", "Third."):
        change(world, site_licence=text)
    versions = site_licence_versions(world.site, OPERATOR, "theses")
    assert [(each.version, each.text) for each in versions[:2]] == [(3, "Third."), (2, "Second.")]


def test_every_fault_in_the_settings_is_named_at_once(world):
    with pytest.raises(InvalidInput) as refusal:
        change(
            world, schema_ids=[], use_licences=["GPL"], submitter_domains=["x y"], deadline="5 pm"
        )
    fields = {problem.field for problem in refusal.value.problems}
    assert fields == {"schema_ids", "use_licences", "submitter_domains", "deadline"}


def test_a_past_deadline_is_saved_with_a_warning_and_logged_with_its_value(world):
    assert "has passed" in change(world, deadline="2020-05-01 17:00")[0]
    assert (
        list_changes(world.site, OPERATOR)
        .entries[0]
        .text.endswith("deadline is 2020-05-01 17:00 UTC.")
    )
