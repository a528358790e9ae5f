import pytest

from etdworkflow.core.csv import read_table, write_table
from etdworkflow.core.errors import InvalidInput, TooLarge

COLUMNS = {"name": ("full name",), "email": ("mail", "address")}
ROWS = [{"name": "Zoë Müller, née Größe", "email": "z@example.edu"}, {"name": "Ada", "email": ""}]
PLAIN = 'name,email\n"Zoë Müller, née Größe",z@example.edu\nAda\n'


def read(data):
    return read_table(data.encode() if isinstance(data, str) else data, 10**6, COLUMNS, ["name"])


def cells(data):
    return [row.cells for row in read(data).rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending_is_read(encoding, ending):
    table = read(PLAIN.replace("\n", ending).encode(encoding))
    assert [(row.line, row.cells) for row in table.rows] == list(enumerate(ROWS, 2))
    assert bool(table.warnings) is (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nFull Name;E-mail\nZoë Müller, née Größe;z@example.edu\nAda;",
        "mail\tNAME\n z@example.edu \tZoë Müller, née Größe\n\tAda",
        '"Staff" list, 2026\n\n' + PLAIN,
        f"```csv\n{PLAIN}```\n",
        PLAIN + ",,\n\nname,email\n\x1a",
    ],
)
def test_tables_are_read_as_spreadsheets_save_them(text):
    assert cells(text) == ROWS


def test_lines_are_those_of_the_file():
    assert [row.line for row in read('Title\nname,email\n"Ada\nO."\n\nBo').rows] == [3, 6]


def test_what_is_not_read_is_a_warning():
    table = read("a\nb\nc\nname,address,email,room\nAda,1 High St,a@example.edu,7")
    assert table.rows[0].cells == {"name": "Ada", "email": "a@example.edu"}
    said = " ".join(map(str, table.warnings))
    assert "“address” is not used" in said and "“room”" in said and "3 rows above" in said


@pytest.mark.parametrize(
    ("data", "line", "reason"),
    [
        ("", 1, "empty"),
        ("email\na@example.edu", 1, "“name”"),
        ("name,mail,address", 1, "both mean “email”"),
        ("name,email\nOkafor, Ada,a@example.edu", 2, "more cells"),
        ('name,email\nAda\n"Bo,b@example.edu\nCy', 3, "not closed"),
        pytest.param("name\n" + "x" * 200_000, 2, "too long", id="long"),
        ("name\nééé\n".encode() + b"\xff", 3, "damaged"),
        (b"PK\x03\x04", None, "workbook"),
    ],
)
def test_a_faulty_table_is_refused_with_the_line(data, line, reason):
    with pytest.raises(InvalidInput) as refusal:
        read(data)
    (problem,) = refusal.value.problems
    assert problem.line == line and reason in problem.message


def test_the_size_is_limited():
    with pytest.raises(TooLarge):
        read("name\n" * 300_000)


def test_no_written_cell_is_a_formula_and_all_read_back():
    names = ["=1+1", "'=x", "-", "@a", "'t Hart", 'a "b", c']
    data = write_table([["name"], *([name] for name in names)])
    assert data.startswith(b"\xef\xbb\xbfname\r\n'=1+1")
    assert [row["name"] for row in cells(data)] == names
