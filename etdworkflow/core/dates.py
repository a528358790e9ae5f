"""Dates as people spell them."""

import calendar
import re
import unicodedata
from datetime import date, datetime, time, tzinfo

from etdworkflow.core.i18n import _

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_TIME_OF_DAY = re.compile(r"[t ]\d\d?:\d\d[\d:.+\-z ]*(?:[ap]m)?$")
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[,. ]*")
_SEPARATORS = re.compile("[\u2010-\u2015\u2212年月日]")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_SHAPE = re.compile(r"[a-z0-9 ,./-]{4,40}")


def iso_date(text: str) -> str:
    """A year, month or day in ISO 8601. Raises ValueError with advice when it is unclear."""
    spelled = _plain(text) if len(text.strip()) <= 80 else ""
    parts = _parts(spelled) if _SHAPE.fullmatch(spelled) else None
    if parts is None:
        raise ValueError(_("Write the date as year-month-day, such as 2026-05-31."))
    year, month, day = (*parts, 1, 1)[:3]
    try:
        return date(year, month, day).isoformat()[: 1 + 3 * len(parts)]
    except (ValueError, OverflowError):
        raise ValueError(_("There is no such date. Check the day and the month.")) from None


def parse_day(text: str) -> date:
    spelled = iso_date(text)
    if len(spelled) < len("2026-05-31"):
        raise ValueError(_("Give the day as well, such as 2026-05-31."))
    return date.fromisoformat(spelled)


def parse_moment(text: str, zone: tzinfo) -> datetime:
    """A day and a time on the 24-hour clock. A day alone means its last minute."""
    match = re.fullmatch(
        r"(.*?)(?:[T ,]+([01]?[0-9]|2[0-3]):([0-5][0-9])(?::00)?)?", text[:100].strip()
    )
    if not match or re.search(r":|[0-9] ?[ap]\.?m\b", match[1].lower()):
        raise ValueError(_("Write the day and a time on the 24-hour clock: 2026-05-31 17:00."))
    day = parse_day(match[1])
    if not 1900 < day.year < 3000:
        raise ValueError(_("Check the year."))
    return datetime.combine(day, time(int(match[2] or 23), int(match[3] or 59)), zone)


def add_months(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def _plain(text: str) -> str:
    spelled = _SEPARATORS.sub("-", unicodedata.normalize("NFKC", text)).strip().lower()
    for needless in (_WEEKDAY, _TIME_OF_DAY, _ORDINAL):
        spelled = needless.sub("", spelled)
    return spelled


def _parts(text: str) -> tuple[int, ...] | None:
    """Year, then month and day where they are given."""
    if re.fullmatch(r"\d{8}", text):
        return int(text[:4]), int(text[4:6]), int(text[6:])
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[a-z]+", text) if word != "of"]
    years = [number for number in numbers if len(number) == 4]
    small = [int(number) for number in numbers if len(number) <= 2]
    if len(years) != 1 or len(small) != len(numbers) - 1 or len(small) + len(words) > 2:
        return None
    year = int(years[0])
    if words:
        months = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(words[0])]
        is_month = len(words) == len(months) == 1 and len(words[0]) >= 3
        return (year, months[0], *small) if is_month else None
    if numbers[0] == years[0] or len(small) < 2:
        return (year, *small)
    return (year, *_month_and_day(small[0], small[1], text)) if numbers[2] == years[0] else None


def _month_and_day(first: int, second: int, text: str) -> tuple[int, int]:
    if second > 12:
        return first, second
    # Dates with dots put the day first wherever they are used.
    if first > 12 or first == second or re.match(r"\d+\. ?\d+\.", text):
        return second, first
    raise ValueError(
        _(
            "“%(text)s” could be day/month or month/day. "
            "Write it as year-month-day, such as 2026-05-31.",
            text=text,
        )
    )
