"""`form.json` and `form.xml`, in the shape that ETD Drop's scripts read."""

from typing import Any

from lxml import etree

from etdworkflow.core.xml import Element, write_xml
from etdworkflow.items.records import FileRecord, FileRole, ItemRecord
from etdworkflow.storage.content_types import ZIP

_KEYS = {
    FileRole.DOCUMENT: "document_file",
    FileRole.LICENCE: "license_file",
    FileRole.SUPPLEMENTAL: "supplemental_file",
}


def form_data(item: ItemRecord) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for field in filter(item.asks, item.schema.fields):
        if texts := [str(value) for value in item.values.get(field.id, ())]:
            data[field.id] = texts if field.repeatable or len(texts) > 1 else texts[0]
    for role, key in _KEYS.items():
        # The files of one ZIP were one upload.
        uploads = list({f.package or f.id: _upload(f) for f in item.files_as(role)}.values())
        if uploads:
            data[key] = uploads if len(uploads) > 1 else uploads[0]
    return data


def form_xml(data: dict[str, Any]) -> bytes:
    root = etree.Element("root")
    for key, value in data.items():
        _append(root, key, value)
    return write_xml(root)


def _upload(file: FileRecord) -> dict[str, Any]:
    upload = file.package or file
    content_type = ZIP if file.package else file.content_type
    return {"content_type": content_type, "original_filename": upload.name, "size": upload.size}


def _append(parent: Element, tag: str, value: object) -> None:
    element = etree.SubElement(parent, tag, type=type(value).__name__)
    if isinstance(value, dict):
        for key, member in value.items():
            _append(element, key, member)
    elif isinstance(value, list):
        for member in value:
            _append(element, "item", member)
    else:
        element.text = str(value)
