import errno
import hashlib
import os

import bagit
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from etdworkflow.catalog.downloads import open_file
from etdworkflow.core.errors import InvalidInput, StorageUnavailable, TooLarge, WrongState
from etdworkflow.items.records import FileRole
from etdworkflow.workflow.files import add_file, describe_file, move_file, remove_file, replace_file
from tests.support.builders import pdf, zip_of

AWKWARD_NAMES = [
    "データ.csv", "a:b?.txt", "100%25 done%.txt", "x" * 600 + ".txt", "Data.csv", "data.csv",
    "caf\u00e9.txt", "cafe\u0301.txt", "CON", "$HOME.txt", "trailing. ", "../../up.txt", "..",
    "~root", "#hash *.txt", "back\\slash", "\u202eexe.txt", "data.csv/inside.txt",
]  # fmt: skip


def names(world, id):
    return [file.name for file in world.item(id).files_as(FileRole.SUPPLEMENTAL)]


def contents(world, id):
    found = {}
    for file in world.item(id).files_as(FileRole.SUPPLEMENTAL):
        with open_file(world.site, world.student, id, file.path).stream as stream:
            found[file.name] = stream.read()
    return found


def test_the_main_document_is_judged_by_its_content(world):
    id = world.draft()
    world.upload(id, "thesis.final", pdf(), "document")
    for wrong in (b"", b"<html>%PDF-1.4</html>", zip_of({"word/document.xml": b"<w/>"})):
        with pytest.raises(InvalidInput, match=r"thesis\.pdf"):
            world.upload(id, "thesis.pdf", wrong, "document")
    document = world.item(id).document
    assert (document.name, document.path) == ("thesis.final", "etd.pdf")
    assert world.in_uploads() == [document.upload_key]


def test_a_new_main_document_takes_the_place_of_the_last(world):
    id, second = world.complete(), pdf("Second")
    world.upload(id, "second.pdf", second, "document")
    (document,) = world.item(id).files
    assert document.sha256 == hashlib.sha256(second).hexdigest()
    assert world.in_uploads() == [document.upload_key]


def test_any_name_is_kept_for_display_and_archives_safely(world):
    id = world.complete()
    for name in AWKWARD_NAMES:
        world.upload(id, name, name.encode())
    world.archive(world.submit(id))
    assert contents(world, id) == {name: name.encode() for name in AWKWARD_NAMES}
    bagit.Bag(str(world.bag(id))).validate()


@examples(max_examples=15)
@given(st.lists(st.text(min_size=1, max_size=30), min_size=1, max_size=6))
def test_files_of_any_names_come_out_of_the_bag_whole(world, typed):
    id = world.complete()
    for number, name in enumerate(typed):
        world.upload(id, name, b"%d" % number)
    world.archive(world.submit(id))
    stored = (world.bag(id) / "data" / file.path for file in world.item(id).files[1:])
    assert [path.read_bytes() for path in stored] == [b"%d" % n for n in range(len(typed))]


def test_a_zip_of_supplements_is_unpacked_but_a_word_file_is_not(world):
    id = world.draft()
    packed = {"données/été.csv": b"1", "__MACOSX/données/._été.csv": b"x", ".DS_Store": b"x"}
    world.upload(id, "DATA.ZIP", zip_of(packed, "cp850"))
    world.upload(id, "appendix.docx", zip_of({"word/document.xml": b"<w/>"}))
    assert names(world, id) == ["données/été.csv", "appendix.docx"]
    assert len(world.in_uploads()) == 2


def test_a_namesake_is_kept_unless_it_is_the_same_file_or_overwriting_is_asked_for(world):
    id = world.draft()
    for data in (b"1", b"1", b"2"):
        world.upload(id, "data.csv", data)
    assert [f.path for f in world.item(id).files] == [
        "supplemental/data.csv",
        "supplemental/data-2.csv",
    ]
    world.upload(id, "data.csv", b"3", overwrite=True)
    assert (names(world, id), contents(world, id)) == (["data.csv"], {"data.csv": b"3"})


def test_overwriting_a_zip_replaces_all_that_it_brought(world):
    id = world.draft()
    world.upload(id, "data.zip", zip_of({"a": b"1", "b": b"2"}))
    world.upload(id, "data.zip", zip_of({"b": b"3", "c": b"4"}), overwrite=True)
    assert contents(world, id) == {"b": b"3", "c": b"4"}


def test_files_are_described_moved_replaced_and_removed(world):
    id = world.draft()
    first, second, third = world.upload(id, "all.zip", zip_of({"x/a": b"1", "b": b"2", "c": b"3"}))
    mine = world.site, world.student, id
    describe_file(*mine, first, "The first")
    move_file(*mine, third, 1)
    (new,) = replace_file(*mine, first, "better", [b"4"])
    remove_file(*mine, second)
    assert list(contents(world, id).items()) == [("c", b"3"), ("x/better", b"4")]
    assert world.item(id).file(new).description == "The first"
    assert len(world.in_uploads()) == 2


@pytest.mark.parametrize(
    "settings", [{"max_upload_size": "5KB", "max_zip_size": "9KB", "max_files": "3"}]
)
@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("big.bin", b"x" * 6000, "limit of 5 KB"),
        ("bomb.zip", zip_of({"zeros": bytes(100_000)}), "limit is 9 KB"),
        ("many.zip", zip_of(dict.fromkeys("abcd", b"1")), "3 files"),
        ("three.zip", zip_of(dict.fromkeys("abc", b"1")), "3 files"),
    ],
    ids=["upload", "expansion", "files in a zip", "files in all"],
)
def test_going_past_a_limit_leaves_the_draft_whole(world, name, data, words):
    id = world.complete()
    before = world.item(id), world.in_uploads()
    with pytest.raises(TooLarge, match=words):
        world.upload(id, name, data)
    assert (world.item(id), world.in_uploads()) == before


def test_a_full_disk_is_a_clear_refusal(world, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    id = world.draft()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StorageUnavailable, match="No space left"):
        world.upload(id, "data.csv", b"1")
    assert (world.item(id).files, world.in_uploads()) == ((), [])


def test_an_upload_that_ends_after_submission_is_refused(world):
    id = world.complete()

    def slow():
        yield b"half"
        world.submit(id)  # this would deadlock if the upload held a transaction
        yield b"the rest"

    with pytest.raises(WrongState):
        add_file(world.site, world.student, id, FileRole.SUPPLEMENTAL, "late.txt", slow())
    assert world.in_uploads() == [world.item(id).document.upload_key]
