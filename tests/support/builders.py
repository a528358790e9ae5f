"""The PDFs, ZIPs and XML that tests need."""

import io
import zipfile

import pikepdf

from etdworkflow.demo.documents import thesis_pdf

COMPLETE = {
    "title": ["Tuning systems of the early viol"],
    "author": [{"family": "Okafor", "given": "Ada"}],
    "abstract": ["Frets wear grooves into the neck."],
    "degree": ["Doctor of Philosophy"],
    "department": ["Music"],
    "date": ["2026-05"],
}
"""All that the `etd` schema requires."""


def pdf(title="A thesis"):
    return thesis_pdf(title, "A made-up author", "A made-up abstract.")


def encrypted_pdf(user_password):
    output = io.BytesIO()
    with pikepdf.open(io.BytesIO(pdf())) as document:
        document.save(output, encryption=pikepdf.Encryption(owner="owner", user=user_password))
    return output.getvalue()


def zip_of(files, name_encoding=None):
    """With `name_encoding`, names are written as old tools write them: in bytes, unmarked."""

    class Entry(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode(name_encoding), self.flag_bits

    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, data in files.items():
            entry = (Entry if name_encoding else zipfile.ZipInfo)(name)
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def field_xml(id, inner="", name=None, **attributes):
    attributes = {"element": f"local.{id}", **attributes}
    written = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f'<field id="{id}"{written}><name>{name or id.capitalize()}</name>{inner}</field>'


def schema_xml(*fields, id="custom", document='<document required="false"/>'):
    """A schema with a title, then the given fields, each on a line of its own from line 4."""
    title = field_xml("title", element="dc.title")
    return "\n".join(
        [f'<schema id="{id}" name="Custom">', document, title, *fields, "</schema>"]
    ).encode()
