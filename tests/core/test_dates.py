from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etdworkflow.core.dates import add_months, iso_date, parse_day


@pytest.mark.parametrize(
    "written",
    [
        "2026-05-31", "2026/5/31", "20260531", "31.05.2026", "31/5/2026", "5/31/2026",
        "31 May 2026", "May 31st, 2026", "31st of MAY 2026", "31-May-2026", "2026-05-31T23:00:00Z",
        "5/31/2026 12:00:00 AM", "Sunday, May 31, 2026", "2026–05–31", "31\xa0May\xa02026",
        "２０２６-０５-３１", "2026年5月31日",
    ],
)  # fmt: skip
def test_a_day_is_read_however_it_is_spelled(written):
    assert iso_date(written) == "2026-05-31"


@pytest.mark.parametrize(
    ("written", "stored"),
    [("2026", "2026"), ("Sept. 2026", "2026-09"), ("5/2026", "2026-05"), ("2026-5", "2026-05"),
     ("5.6.2026", "2026-06-05"), ("5. 6. 2026", "2026-06-05"), ("6/6/2026", "2026-06-06")],
)  # fmt: skip
def test_a_date_keeps_the_precision_that_it_was_given(written, stored):
    assert iso_date(written) == stored


@pytest.mark.parametrize("written", ["01/02/2026", "1-2-2026", "01/02/2026."])
def test_day_and_month_are_never_guessed(written):
    with pytest.raises(ValueError, match="day/month or month/day"):
        iso_date(written)


@pytest.mark.parametrize(
    "written",
    ["", "soon", "2026-02-30", "2026-13", "5/6/26", "Spring 2026", "F 2026", "2025-2026", "0000",
     "2026" + " " * 90 + "or later"],
)  # fmt: skip
def test_what_is_no_date_is_refused_with_advice(written):
    with pytest.raises(ValueError, match=r"year-month-day|no such date"):
        iso_date(written)


def test_a_month_will_not_do_for_a_day():
    with pytest.raises(ValueError, match="Give the day"):
        parse_day("May 2026")


def test_adding_months_stops_at_the_end_of_a_short_one():
    assert add_months(date(2024, 2, 29), 24) == date(2026, 2, 28)
    assert add_months(date(2026, 12, 31), 2) == date(2027, 2, 28)


@given(st.dates(date(1000, 1, 1)), st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%a, %d %b %Y"]))
def test_any_day_reads_back(day, spelling):
    assert parse_day(day.strftime(spelling)) == day


@given(st.text("0123456789-/. may", max_size=12))
def test_a_stored_date_reads_as_itself(text):
    stored = "2026"
    with suppress(ValueError):
        stored = iso_date(text)
    assert iso_date(stored) == stored
