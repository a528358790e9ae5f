"""The elements that every site knows: Dublin Core, DC terms and ETD-MS."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import lru_cache

from etdworkflow.core.errors import Problem
from etdworkflow.core.i18n import _
from etdworkflow.metadata.schema import Schema

LOCAL_PREFIX = "local."
"""A site's own elements need not be registered."""

# The fifteen elements, each with the qualifiers that repositories commonly give it.
_DUBLIN_CORE = {
    "contributor": "advisor author committeeMember editor funder illustrator other "
    "performer translator",
    "coverage": "spatial temporal",
    "creator": "",
    "date": "accepted accessioned available copyright created issued submitted updated",
    "description": "abstract edition provenance sponsorship statementofresponsibility "
    "tableofcontents uri version",
    "format": "extent medium mimetype",
    "identifier": "citation doi govdoc isbn ismn issn orcid other sici slug uri",
    "language": "iso rfc3066",
    "publisher": "place",
    "relation": "haspart hasversion isbasedon isformatof ispartof ispartofseries isreferencedby "
    "isreplacedby isversionof replaces requires uri",
    "rights": "holder license uri",
    "source": "uri",
    "subject": "classification ddc lcc lcsh mesh other",
    "title": "alternative",
    "type": "version",
}
_TERMS = (
    "abstract accessRights accrualMethod accrualPeriodicity accrualPolicy alternative audience "
    "available bibliographicCitation conformsTo created dateAccepted dateCopyrighted dateSubmitted "
    "educationLevel extent hasFormat hasPart hasVersion instructionalMethod isFormatOf isPartOf "
    "isReferencedBy isReplacedBy isRequiredBy issued isVersionOf license mediator medium modified "
    "provenance references replaces requires rightsHolder spatial tableOfContents temporal valid"
)
_DEGREE = "name level discipline grantor department"

BUILT_IN: Mapping[str, tuple[str, ...]] = {
    "Dublin Core": tuple(
        f"dc.{element}.{qualifier}".rstrip(".")
        for element, qualifiers in _DUBLIN_CORE.items()
        for qualifier in ("", *qualifiers.split())
    ),
    "DC terms": tuple(f"dcterms.{name}" for name in sorted([*_DUBLIN_CORE, *_TERMS.split()])),
    "ETD-MS": tuple(f"thesis.degree.{name}" for name in _DEGREE.split()),
}
BUILT_IN_NAMES = tuple(name for names in BUILT_IN.values() for name in names)
_MOST_SUGGESTIONS = 100


def unknown_elements(
    schema: Schema, lines: Mapping[str, int], added: Collection[str] = ()
) -> list[Problem]:
    known = {name.lower(): name for name in (*BUILT_IN_NAMES, *added)}
    warnings: list[Problem] = []
    for field in schema.fields:
        element = field.element.lower()
        if element in known or element.startswith(LOCAL_PREFIX):
            continue
        message = _(
            "The element “%(element)s” of “%(name)s” is not in the registry.",
            element=field.element,
            name=field.name,
        )
        if len(warnings) < _MOST_SUGGESTIONS:
            nearest = _nearest(element[:100], tuple(known))
            message += " " + _("The nearest known one is “%(name)s”.", name=known[nearest])
        warnings.append(Problem(message, field.id, line=lines.get(field.id)))
    return warnings


@lru_cache(maxsize=1024)
def _nearest(element: str, known: tuple[str, ...]) -> str:
    """The forms of one file repeat their elements, and a high bar rules most names out cheaply."""
    found = (get_close_matches(element, known, 1, bar) for bar in (0.8, 0.65, 0))
    return next(filter(None, found))[0]
