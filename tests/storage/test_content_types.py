import io
import wave
import zipfile

import pytest

from etdworkflow.storage.content_types import PDF, extension_for, identify, is_accepted
from tests.support import needs
from tests.support.builders import pdf, zip_of

DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
WORD = zip_of({"[Content_Types].xml": b"<Types/>", "word/document.xml": b"<w/>"})
FRAMES = bytes(500)


def wav():
    output = io.BytesIO()
    with wave.open(output, "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(FRAMES)
    return output.getvalue()


def stored_zip(name, content):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr(name, content)
    return output.getvalue()


@pytest.fixture
def kind(tmp_path):
    def kind(data, name):
        (tmp_path / "upload").write_bytes(data)
        return identify(tmp_path / "upload", name)

    return kind


@pytest.mark.parametrize("before", [b"", b"\xef\xbb\xbf", b"Saved by a mail program\n"])
def test_a_pdf_is_known_whatever_its_name(kind, before):
    assert kind(before + pdf(), "thesis.docx") == PDF


IMPOSTORS = {
    "word": WORD,
    "old word": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + FRAMES,
    "page": b"<html>\n%PDF-1.4</html>",
    "zipped": stored_zip("a.pdf", b"\n%PDF-1.4"),
    "empty": b"",
}


@pytest.mark.parametrize("impostor", IMPOSTORS)
@pytest.mark.parametrize("name", ["thesis.pdf", "recital.mp3"])
def test_renaming_makes_neither_a_pdf_nor_a_recording(kind, impostor, name):
    assert not is_accepted(kind(IMPOSTORS[impostor], name), [PDF, "audio/*"])


FILES = {
    "a.wav": (wav(), "audio/wav"),
    "tagged.mp3": (b"ID3\x03\x00" + FRAMES, "audio/mpeg"),
    "bare.mp3": (b"\xff\xfb\x90\x00" + FRAMES, "audio/mpeg"),
    "speech.mp3": (b"\xff\xf3\x40\xc4" + FRAMES, "audio/mpeg"),
    "a.flac": (b"fLaC\x00\x00\x00\x22" + FRAMES, "audio/flac"),
    "a.ogg": (b"OggS\x00\x02" + FRAMES, "audio/ogg"),
    "a.m4a": (b"\x00\x00\x00\x20ftypM4A " + FRAMES, "audio/mp4"),
    "phone.m4a": (b"\x00\x00\x00\x18ftypmp42" + FRAMES, "audio/mp4"),
    "a.aiff": (b"FORM\x00\x00\x02\x00AIFF" + FRAMES, "audio/aiff"),
    "a.epub": (stored_zip("mimetype", "application/epub+zip"), "application/epub+zip"),
    "a.docx": (WORD, DOCX),
    "a.zip": (zip_of({"a": b""}), "application/zip"),
    "a.csv": (b"BMI,age\n21,30\n", "text/csv"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_common_file_is_known_and_keeps_its_extension(kind, name):
    data, expected = FILES[name]
    assert kind(data, name.upper()) == expected
    assert name.endswith(extension_for(expected, name.upper()))


def test_a_misnamed_recording_gets_the_right_extension(kind):
    assert extension_for(kind(wav(), "recital.mp3"), "recital.mp3") == ".wav"


def test_a_schema_may_use_an_older_name_for_a_type():
    assert is_accepted("audio/wav", ["audio/x-wav"])


def test_real_theses_are_pdfs():
    assert {identify(path, "upload") for path in needs.samples().glob("pdf/*.pdf")} == {PDF}
