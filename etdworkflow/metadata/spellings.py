"""For each type of field, the one stored spelling of a value. A ValueError says how to fix it."""

import re
from collections.abc import Callable

from etdworkflow.core.addresses import email_address, is_web_address
from etdworkflow.core.dates import iso_date
from etdworkflow.core.i18n import _
from etdworkflow.core.text import parse_boolean
from etdworkflow.metadata.languages import language_tag
from etdworkflow.metadata.schema import Field, FieldType

_ORCID = re.compile(r"(?:https?://)?(?:(?:www\.)?orcid\.org/)?((?:[0-9][ -]?){15}[0-9x])/?")


def stored_spelling(field: Field, text: str) -> str:
    if field.type is FieldType.CHOICE:
        return _choice(field, text)
    if field.options:  # suggestions, beside which any text will do
        return field.value_named(text) or text
    return _SPELLINGS.get(field.type, str)(text)


def _choice(field: Field, text: str) -> str:
    if (value := field.value_named(text)) is None:
        raise ValueError(_("Choose one of the options in the list."))
    return value


def _year(text: str) -> str:
    if not re.fullmatch("[1-9][0-9]{3}", text):
        raise ValueError(_("Write the year with four digits, such as 2026."))
    return text


def _boolean(text: str) -> str:
    value = parse_boolean(text)
    if value is None:
        raise ValueError(_("Answer yes or no."))
    return str(value).lower()


def _url(text: str) -> str:
    address = f"https://{text}" if text.lower().startswith("www.") else text
    if not is_web_address(address):
        raise ValueError(_("Write a web address that starts with https:// and has no spaces."))
    return address


def _orcid(text: str) -> str:
    match = _ORCID.fullmatch(re.sub("[\u2010-\u2015]", "-", text.lower()))
    if not match:
        raise ValueError(_("Write the 16 digits of the ORCID iD, such as 0000-0002-1825-0097."))
    digits = re.sub("[ -]", "", match[1]).upper()
    total = 0
    for digit in digits[:15]:
        total = (total + int(digit)) * 2
    if "0123456789X"[(12 - total % 11) % 11] != digits[15]:  # ISO 7064 MOD 11-2
        raise ValueError(_("One of the digits in this ORCID iD is wrong. Copy it from orcid.org."))
    return "-".join(digits[start : start + 4] for start in range(0, 16, 4))


_SPELLINGS: dict[FieldType, Callable[[str], str]] = {
    FieldType.DATE: iso_date,
    FieldType.YEAR: _year,
    FieldType.BOOLEAN: _boolean,
    FieldType.EMAIL: email_address,
    FieldType.URL: _url,
    FieldType.ORCID: _orcid,
    FieldType.LANGUAGE: language_tag,
}
