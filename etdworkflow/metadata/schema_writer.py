"""A schema as XML. Attributes that have their default are left out."""

from collections.abc import Iterable

from lxml import etree

from etdworkflow.core.xml import Element, write_xml
from etdworkflow.metadata.schema import Field, Option, Schema, Vocabulary

_DEFAULT = Field("", "", "")
_PLAIN = (
    "type", "vocabulary", "required", "repeatable", "authority_controlled",
    "in_submission", "in_workflow", "public", "section", "position",
)  # fmt: skip


def write_schema(schema: Schema) -> bytes:
    root = etree.Element("schema", id=schema.id, name=schema.name)
    _add_text(root, "description", schema.description)
    rule = schema.document
    etree.SubElement(root, "document", required=_word(rule.required), accept=" ".join(rule.accept))
    root.extend(map(_field, schema.fields))
    root.extend(map(_vocabulary, schema.carried))
    return write_xml(root)


def carrying(xml: str, vocabularies: Iterable[Vocabulary]) -> str:
    """A valid schema's text with just these vocabularies in it, and its comments kept."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    root = etree.fromstring(xml.encode(), parser)
    old, new = root.findall("vocabulary"), list(map(_vocabulary, vocabularies))
    if not old and not new:
        return xml
    for element in old:
        root.remove(element)
    for element in new:
        etree.indent(element, level=1)
        root[-1].tail = "\n  "
        root.append(element)
    root[-1].tail = "\n"
    return (
        etree.tostring(root.getroottree(), encoding="UTF-8", xml_declaration=True).decode() + "\n"
    )


def _field(field: Field) -> Element:
    element = etree.Element("field", id=field.id, element=field.element)
    for name in _PLAIN:
        if (value := getattr(field, name)) != getattr(_DEFAULT, name):
            element.set(name.replace("_", "-"), _word(value))
    if field.free_entry == field.authority_controlled:
        element.set("free-entry", _word(field.free_entry))
    for tag in ("name", "description", "example"):
        _add_text(element, tag, getattr(field, tag))
    if field.condition:
        condition = etree.SubElement(element, "shown-when", field=field.condition.field)
        for value in field.condition.values:
            _add_text(condition, "value", value)
    if not field.vocabulary:
        element.extend(_option("option", option) for option in field.options)
    return element


def _vocabulary(vocabulary: Vocabulary) -> Element:
    element = etree.Element("vocabulary", id=vocabulary.id, name=vocabulary.name)
    element.extend(_option("term", term) for term in vocabulary.terms)
    return element


def _option(tag: str, option: Option) -> Element:
    element = etree.Element(tag, {"value": option.value} if option.value != option.label else {})
    if option.retired:
        element.set("retired", "true")
    element.text = option.label
    return element


def _add_text(parent: Element, tag: str, text: str) -> None:
    if text:
        etree.SubElement(parent, tag).text = text


def _word(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
