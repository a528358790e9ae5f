import socket

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etdworkflow.core.errors import InvalidInput, TooLarge
from etdworkflow.core.xml import read_xml, write_xml

FRENCH = "Thèse présentée à l’université"


def read(data):
    return read_xml(data.encode() if isinstance(data, str) else data, 10**6)


def problems(data):
    with pytest.raises(InvalidInput) as refusal:
        read(data)
    return refusal.value.problems


def declared(encoding, text=FRENCH):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n<a>{text}</a>'


@pytest.mark.parametrize("claimed", ["UTF-8", "UTF-16", "ISO-8859-1", "nonsense"])
@pytest.mark.parametrize(
    "real", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_the_bytes_are_believed_before_the_declaration(claimed, real):
    document = read(declared(claimed).encode(real))
    assert document.root.text == FRENCH
    assert document.text == declared("UTF-8")


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("koi8-r", "Тема"), ("Shift_JIS", "論文"), ("ISO-2022-JP", "論文"), ("iso-8859-2", "Łódź")],
)
def test_a_declared_code_page_is_used_without_a_warning(encoding, text):
    document = read(declared(encoding, text).encode(encoding))
    assert (document.root.text, document.warnings) == (text, ())


def test_a_guessed_encoding_is_owned_up_to():
    (warning,) = read(declared("UTF-8").encode("cp1252")).warnings
    assert "save it as UTF-8" in warning.message


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_bare_ampersand_is_explained_on_its_line(ending):
    text = ending.join(["", '<?xml version="1.0"?>', "<a>", "R & D", "</a>"])
    assert str(problems(text)[0]) == "Line 4: Write “&amp;” for an ampersand."


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_breaks_its_encoding_is_refused_at_that_line(encoding):
    data = "<a>\n上上上\n".encode(encoding) + b"\x00\xdc"
    assert problems(data)[0].line == 3


def test_one_stray_byte_is_pointed_out_and_does_not_garble_the_rest():
    (problem,) = problems(declared("UTF-8").encode().replace(b"</a>", b"\n\xe9</a>"))
    assert str(problem).startswith("Line 3: The file is in UTF-8, but")


@pytest.mark.parametrize("data", [b"", b" \n", b"\xef\xbb\xbf"])
def test_an_empty_file_is_called_empty(data):
    assert problems(data)[0].message == "The file is empty."


def test_an_entity_that_the_file_defines_is_expanded():
    assert read('<!DOCTYPE a [<!ENTITY u "Turku">]><a>&u;</a>').root.text == "Turku"


REACHING_OUT = [
    '<!DOCTYPE a [<!ENTITY e SYSTEM "{}">]><a>&e;</a>',
    '<!DOCTYPE a [<!ENTITY % e SYSTEM "{}"> %e;]><a>&inner;</a>',
    '<!DOCTYPE a SYSTEM "{}"><a>&inner;</a>',
    '<!DOCTYPE a SYSTEM "{}"><a/>',
    '<a xmlns:i="http://www.w3.org/2001/XInclude"><i:include href="{}" parse="text"/></a>',
]


def outcome(text):
    try:
        return write_xml(read(text).root).decode()
    except InvalidInput as refusal:
        return str(refusal.problems)


@pytest.mark.parametrize("template", REACHING_OUT)
@pytest.mark.parametrize("content", ["withheld", '<!ENTITY inner "withheld">'])
def test_a_document_reaches_no_file(template, content, tmp_path):
    (tmp_path / "private").write_text(content)
    assert "withheld" not in outcome(template.format((tmp_path / "private").as_uri()))


@pytest.mark.parametrize("template", REACHING_OUT)
def test_a_document_reaches_no_network(template):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        outcome(template.format(f"http://127.0.0.1:{listener.getsockname()[1]}/"))
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_entities_that_multiply_are_refused():
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(8))
    found = problems(f'<!DOCTYPE a [<!ENTITY e0 "ha">{levels}]><a>&e8;</a>')
    assert "entit" in found[0].message.lower()


def test_endless_nesting_is_refused_without_advice_for_programmers():
    message = problems("<a>" * 5000 + "</a>" * 5000)[0].message
    assert "depth" in message
    assert "XML_PARSE" not in message


def test_a_file_over_the_limit_is_refused_with_the_limit():
    with pytest.raises(TooLarge, match="1 KB"):
        read_xml(b"<a/>".ljust(1025), 1024)


@given(st.integers(0, 80), st.binary(min_size=1, max_size=4), st.sampled_from(["utf-8", "utf-16"]))
def test_a_damaged_file_is_read_or_refused_with_a_line(place, junk, encoding):
    data = declared("UTF-8").encode(encoding)
    try:
        document = read(data[:place] + junk + data[place:])
    except InvalidInput as refusal:
        assert refusal.problems[0].line >= 1
    else:
        assert read(document.text).root.text == document.root.text
