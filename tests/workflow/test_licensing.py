from datetime import date

import pytest

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.configuration.collections import Choices, change_collection
from etdworkflow.core.errors import InvalidInput, NotAllowed, WrongState
from etdworkflow.items.licence_text import text_digest
from etdworkflow.workflow.licensing import set_terms

EMBARGO = {"until": "2027-01-31", "scope": "abstract", "reason": "A patent"}


def choose(world, id, **terms):
    set_terms(world.site, world.student, id, **terms)
    return world.item(id)


def test_one_text_states_both_periods_and_the_site_licence(world):
    slug = world.collection("music", site_licence="We may keep copies.")
    item = choose(
        world, world.draft(slug), use_licence="cc-by-nc-4.0", embargo=EMBARGO, accept=True
    )
    text = " ".join(item.acceptance.text.split())
    parts = [
        "files and the abstract are withheld from the public until 2027-01-31",
        "A patent",
        "From 2027-01-31",
        "creativecommons.org/licenses/by-nc/4.0/",
        "We may keep copies.",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert (item.acceptance.by.username, item.acceptance.at) == ("student", world.clock.now())


@pytest.mark.parametrize(
    "change",
    [
        {"use_licence": "CC0-1.0"},
        {"embargo": {}},
        {"embargo": EMBARGO | {"scope": "files"}},
        {"accept": False},
    ],
)
def test_a_change_of_terms_needs_accepting_again(world, change):
    id = world.complete()
    choose(world, id, embargo=EMBARGO, accept=True)
    assert choose(world, id, embargo=EMBARGO).acceptance
    assert choose(world, id, **change).acceptance is None
    assert choose(world, id, use_licence="", embargo=EMBARGO).acceptance is None
    assert world.act(world.student, id, "submit").state == "licence"


def test_a_new_site_licence_is_accepted_again_by_drafts_only(world):
    draft, submitted = world.complete(), world.submitted()
    old = choose(world, draft, accept=True).licence_text
    change_collection(world.site, OPERATOR, "theses", Choices(site_licence="New words."))
    assert world.item(draft).acceptance is None
    with pytest.raises(InvalidInput):
        choose(world, draft, accept=True, seen=text_digest(old))
    kept = (world.bag(world.archive(submitted)) / "data/licence.txt").read_text()
    assert "New words." not in kept
    assert "I keep the copyright." in kept


def test_accepting_without_naming_the_embargo_keeps_it(world):
    id = world.draft()
    choose(world, id, embargo=EMBARGO)
    assert choose(world, id, accept=True).terms.embargo.until == date(2027, 1, 31)


@pytest.mark.parametrize(
    ("months", "until", "words"),
    [
        (24, "2028-06-02", "until 2028-06-01 at the latest"),
        (24, "2026-06-01", "after today"),
        (24, "03/04/2027", "day/month or month/day"),
        (24, "2027", "Give the day"),
        (6, "2026-12-02", "until 2026-12-01 at the latest"),
        (0, "2026-07-01", "does not allow"),
    ],
)
def test_a_period_outside_the_collections_limit_is_refused(world, months, until, words):
    id = world.draft(world.collection("limited", max_embargo_months=months))
    with pytest.raises(InvalidInput) as refusal:
        choose(world, id, use_licence="CC0-1.0", embargo={"until": until}, accept=True)
    (problem,) = refusal.value.problems
    assert problem.field == "embargo.until"
    assert words in problem.message
    assert world.item(id).terms.use_licence == "all-rights-reserved"


def test_two_years_to_the_day_is_allowed_by_default(world):
    item = choose(world, world.draft(), embargo={"until": "1 June 2028"})
    assert (item.terms.embargo.until, item.terms.embargo.scope) == (date(2028, 6, 1), "files")


def test_only_the_author_sets_terms_and_only_before_review(world):
    with pytest.raises(NotAllowed):
        set_terms(world.site, world.admin, world.draft(), accept=True)
    with pytest.raises(WrongState):
        choose(world, world.submitted(), embargo={})
