"""`record/premis.xml`: the item's files, history and people in PREMIS 3."""

from lxml import etree
from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from etdworkflow.archive.dossier import Dossier
from etdworkflow.core.xml import Element, write_xml
from etdworkflow.items.history import EventRecord, Happening
from etdworkflow.items.records import FileRecord, Person
from etdworkflow.statechart.chart import Action

_PREMIS = "http://www.loc.gov/premis/v3"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_TYPE = etree.QName(_XSI, "type").text
E = ElementMaker(namespace=_PREMIS, nsmap={None: _PREMIS, "xsi": _XSI})

# Terms of the Library of Congress event type vocabulary.
_EVENT_TYPES: dict[str, str] = {
    Happening.CREATE: "creation",
    Happening.EDIT: "metadata modification",
    Happening.DESCRIBE_FILE: "metadata modification",
    Happening.ADD_FILE: "transfer",
    Happening.REMOVE_FILE: "deletion",
    Happening.CHANGE_TERMS: "policy assignment",
    Happening.ACCEPT_TERMS: "policy assignment",
    Happening.WRITE_BAG: "information package creation",
    Action.SUBMIT: "transfer",
    Action.RETURN: "appraisal",
    Action.APPROVE: "appraisal",
    Action.PUBLISH: "dissemination",
}


def premis_xml(dossier: Dossier) -> bytes:
    item = dossier.item
    people = {_agent_id(event.by): event.by for event in dossier.history}
    root = E.premis(
        E.object({_TYPE: "intellectualEntity"}, _identifier("object", item.id)),
        *map(_file, item.files),
        *(_event(item.id, number, event) for number, event in enumerate(dossier.history, 1)),
        *(_agent(id, person) for id, person in people.items()),
        version="3.0",
    )
    return write_xml(root)


def _identifier(kind: str, value: str) -> Element:
    element: Element = E(
        f"{kind}Identifier", E(f"{kind}IdentifierType", "local"), E(f"{kind}IdentifierValue", value)
    )
    return element


def _file(file: FileRecord) -> object:
    return E.object(
        {_TYPE: "file"},
        _identifier("object", f"data/{file.path}"),
        E.objectCharacteristics(
            E.fixity(E.messageDigestAlgorithm("SHA-256"), E.messageDigest(file.sha256)),
            E.fixity(E.messageDigestAlgorithm("MD5"), E.messageDigest(file.md5)),
            E.size(str(file.size)),
            E.format(E.formatDesignation(E.formatName(file.content_type))),
        ),
        E.originalName(file.name),
    )


def _event(item_id: str, number: int, event: EventRecord) -> object:
    return E.event(
        _identifier("event", f"{item_id}-{number}"),
        E.eventType(_EVENT_TYPES.get(event.kind, "modification")),
        E.eventDateTime(event.at.isoformat()),
        E.eventDetailInformation(E.eventDetail(event.kind)),
        _identifier("linkingAgent", _agent_id(event.by)),
        _identifier("linkingObject", item_id),
    )


def _agent(id: str, person: Person) -> object:
    kind = "person" if person.username else "software"
    return E.agent(_identifier("agent", id), E.agentName(person.name), E.agentType(kind))


def _agent_id(person: Person) -> str:
    return person.username or "etdworkflow"
