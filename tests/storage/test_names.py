import sys
import unicodedata

import bagit
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etdworkflow.storage.disk import write_file
from etdworkflow.storage.names import StoredPaths, safe_name


def claim_all(names, taken=()):
    paths = StoredPaths(taken)
    return [paths.claim(name) for name in names]


@pytest.mark.parametrize(
    ("name", "stored"),
    [("論文 1.pdf", "論文 1.pdf"), ("a: 50%.csv", "a_ 50_.csv"), ("..", "file"), ("a. ", "a"),
     ("NUL.txt", "_NUL.txt"), ("a\r\nb", "a__b"), ("e\u0301.txt", "é.txt"),
     ("論" * 300 + ".tar.gz", "論" * 37 + ".tar.gz")],
    ids=range(8),
)  # fmt: skip
def test_a_name_changes_only_as_far_as_safety_needs(name, stored):
    assert safe_name(name) == stored


def test_names_that_differ_only_in_case_or_unicode_form_are_numbered():
    assert claim_all(["é.txt", "É.TXT", "e\u0301.txt"]) == ["é.txt", "É-2.TXT", "é-3.txt"]


def test_files_and_folders_already_stored_are_avoided():
    found = claim_all(["data", "DATA/a", "notes/b", "Notes/c"], taken=["Data/a", "notes"])
    assert found == ["data-2", "Data/a-2", "notes-2/b", "notes-2/c"]


@given(st.lists(st.text("aAßsSéÉe\u0301İı./ -2%\n", max_size=5) | st.text(), max_size=12))
def test_any_names_get_paths_that_no_file_system_confuses(names):
    paths = [unicodedata.normalize("NFD", path).casefold() for path in claim_all(names)]
    assert len(set(paths)) == len(names)
    assert not any(other.startswith(f"{path}/") for path in paths for other in paths)
    assert not {part for path in paths for part in path.split("/")} & {"", ".", ".."}


def test_awkward_names_make_a_bag_that_bagit_accepts(tmp_path):
    names = ["a%0Ab", "$HOME", "~", "*a", " a ", "a\u2028b", "a\x85", "é", "e\u0301", "\ud800"]
    names += ["a\\b", "#a", "../../a", "/".join(["論" * 99] * 40)]
    lines = []
    for path in claim_all(names):
        (tmp_path / "data" / path).parent.mkdir(parents=True, exist_ok=True)
        lines.append(f"{write_file(tmp_path / 'data' / path, [b'x']).md5}  data/{path}\n")
    (tmp_path / "manifest-md5.txt").write_text("".join(lines), "utf-8")
    (tmp_path / "bagit.txt").write_text("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
    bag = bagit.Bag(str(tmp_path))
    assert bag.validate()
    assert len(bag.payload_entries()) == len(names)


def calls_to_claim(names):
    calls, before = [], sys.getprofile()
    sys.setprofile(lambda *event: calls.append(None))
    try:
        claim_all(names)
    finally:
        sys.setprofile(before)
    return len(calls)


@pytest.mark.parametrize("second", ["a", "a/b"])
def test_twice_the_clashing_names_take_only_twice_the_work(second):
    few, many = (calls_to_claim(["a"] * n + [second] * n) for n in (100, 200))
    assert many < 2.2 * few
