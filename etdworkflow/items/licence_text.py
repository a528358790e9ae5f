"""The one text that states an item's terms for its whole life.

It is not translated: what was accepted is compared with it, character for character.
"""

import hashlib
from textwrap import fill

from etdworkflow.items.terms import WITHHELD, Terms, UseLicence

DEFAULT_SITE_LICENCE = """\
I am the author of this work, or have the authors' permission to deposit it. To the best of my \
knowledge it infringes nobody's rights, and I have permission for any material in it that belongs \
to others.

I keep the copyright. I give the institution a non-exclusive licence, free of charge and without \
end, to keep copies of the work, to convert them to other formats so that they stay readable, and \
to make the work and its description available under the terms that I have chosen.

The institution will name me as the author, and will not alter the content of the work."""


def licence_text(terms: Terms, site_licence: str) -> str:
    parts = (
        ("1. Terms for the first period", _first_period(terms)),
        ("2. Terms for all later time", _later_time(terms)),
        ("3. Site licence", site_licence),
    )
    return "\n".join(f"{title}\n{'-' * len(title)}\n{_wrap(text)}\n" for title, text in parts)


def text_digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _first_period(terms: Terms) -> str:
    embargo = terms.embargo
    if embargo is None:
        return "Nothing is withheld. The terms in part 2 apply from the start."
    text = (
        f"{WITHHELD[embargo.scope]} are withheld from the public until {embargo.until}, which is "
        "the first open day. Until then only the authors and the institution's staff may read "
        f"what is withheld, on these terms:\n\n{_stated(terms.withheld_licence or terms.licence)}"
    )
    return f"{text}\n\nReason for withholding: {embargo.reason}" if embargo.reason else text


def _later_time(terms: Terms) -> str:
    start = f"From {terms.embargo.until}" if terms.embargo else "From its publication"
    return f"{start} the work is open to readers on these terms:\n\n{_stated(terms.licence)}"


def _stated(licence: UseLicence) -> str:
    title = f"{licence.name}, {licence.id}\n{licence.url}" if licence.url else licence.name
    return f"{title}\n\n{licence.summary}"


def _wrap(text: str) -> str:
    lines = text.split("\n")
    return "\n".join(fill(x, 78, break_long_words=False, break_on_hyphens=False) for x in lines)
