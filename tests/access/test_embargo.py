from datetime import date, timedelta
from itertools import product

from sqlalchemy import select, update

from etdworkflow.access.embargo import openness, record_is_open
from etdworkflow.items.tables import Item
from etdworkflow.items.terms import Embargo, Scope

TODAY = date(2026, 6, 1)


def test_the_query_filter_is_the_same_rule(world):
    world.draft()
    states = ("workspace", "licence", "review", "archiving", "archive", "rejected")
    embargoes = [None, *(Embargo(TODAY + timedelta(n), s) for n in (-1, 0, 1) for s in Scope)]
    verdicts = set()
    with world.site.database.writing() as db:
        for state, on_hold, embargo in product(states, (False, True), embargoes):
            until, scope = (embargo.until, embargo.scope) if embargo else (None, None)
            db.execute(
                update(Item).values(
                    state=state, on_hold=on_hold, embargo_until=until, embargo_scope=scope
                )
            )
            is_listed = db.scalar(select(Item.id).where(record_is_open(TODAY))) is not None
            assert is_listed == openness(state, on_hold, embargo, TODAY).record
            verdicts.add(is_listed)
    assert verdicts == {True, False}
