import io
import stat
import struct
import zipfile
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etdworkflow.core.errors import InvalidInput, Refusal, TooLarge
from etdworkflow.core.zip import ZipLimits, read_zip
from tests.support import needs
from tests.support.builders import zip_of


def unpack(data, max_size=10**6, max_files=10, encoding=""):
    with read_zip(io.BytesIO(data), "data.zip", ZipLimits(max_size, max_files, encoding)) as found:
        return {member.path: b"".join(member.chunks) for member in found}


def one_entry(name="a.txt", **attributes):
    output, entry = io.BytesIO(), zipfile.ZipInfo(name)
    for attribute, value in attributes.items():
        setattr(entry, attribute, value)
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr(entry, b"x" * 1000)
    return output.getvalue()


def with_directory_value(data, offset, layout, value):
    changed = bytearray(data)
    struct.pack_into(layout, changed, data.index(b"PK\x01\x02") + offset, value)
    return bytes(changed)


def test_folders_are_kept_and_litter_is_neither_kept_nor_counted():
    litter = ["__MACOSX/d/._a", "d/.DS_Store", "d/._a", "Thumbs.db", "d/", "d/Icon\r"]
    data = zip_of({"d/a": b"1", "d/.gitignore": b"", **dict.fromkeys(litter, b"")})
    assert unpack(data, max_files=2) == {"d/a": b"1", "d/.gitignore": b""}


@pytest.mark.parametrize("name", ["d\\a", "/d/a", "C:\\d\\a", "./d//a"])
def test_a_path_is_made_relative(name):
    assert list(unpack(zip_of({name: b""}))) == ["d/a"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("utf-8", "données.csv"), ("cp850", "Données/résumé.txt"), ("cp437", "Übersicht Größe.txt"),
     ("cp850", "København.txt"),
     ("cp866", "Приложение/данные.txt"), ("cp932", "実験データ/表1.csv"),
     ("gb18030", "实验数据/结果分析.csv"), ("cp949", "실험 자료/결과.csv")],
)  # fmt: skip
def test_names_in_an_unstated_code_page_are_read(encoding, name):
    assert list(unpack(zip_of({name: b""}, encoding))) == [name]


def test_the_site_can_name_the_code_page():
    assert list(unpack(zip_of({"ř.txt": b""}, "cp852"), encoding="cp852")) == ["ř.txt"]


def test_a_unicode_name_stored_beside_the_old_one_wins():
    field = b"\x01" + struct.pack("<I", zlib.crc32(b"_.txt")) + "ř.txt".encode()
    extra = struct.pack("<HH", 0x7075, len(field)) + field
    assert list(unpack(one_entry("_.txt", extra=extra))) == ["ř.txt"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (one_entry("d/../../a"), "points outside"),
        (one_entry("..\\a"), "points outside"),
        (one_entry(external_attr=stat.S_IFLNK << 16), "is a link"),
        (one_entry(compress_type=zipfile.ZIP_BZIP2), "Deflate"),
        (with_directory_value(one_entry(), 8, "<H", 1), "needs a password"),
        (with_directory_value(one_entry(), 24, "<I", 10), "a.txt” in “data.zip” is damaged"),
        (with_directory_value(one_entry(), 24, "<I", 5000), "a.txt” in “data.zip” is damaged"),
        (one_entry().replace(b"xx", b"xy", 1), "a.txt” in “data.zip” is damaged"),
        (one_entry()[:-30], "damaged or is not a ZIP"),
        (b"", "damaged or is not a ZIP"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_zip_is_refused_with_its_cause(data, cause):
    with pytest.raises(InvalidInput, match=cause):
        unpack(data)


def test_the_limit_on_size_counts_all_files_together():
    data = zip_of({"a": bytes(1024), "b": bytes(1024)})
    assert len(unpack(data, max_size=2048)) == 2
    with pytest.raises(TooLarge, match="unpack to 2 KB, and the limit is 1 KB"):
        unpack(data, max_size=1024)


def test_too_many_files_are_refused():
    with pytest.raises(TooLarge, match="limit of 2 files"):
        unpack(zip_of(dict.fromkeys("abc", b"")), max_files=2)


def test_an_absurd_table_of_contents_is_refused_even_if_it_holds_only_folders():
    with pytest.raises(TooLarge):
        unpack(zip_of({f"{n}{'d' * 60000}/": b"" for n in range(20)}))


@given(st.integers(0, 130), st.integers(0, 255))
def test_a_changed_byte_never_gives_wrong_content(place, byte):
    data = bytearray(zip_of({"résumé.txt": b"viol" * 50}))
    data[place % len(data)] = byte
    try:
        assert set(unpack(bytes(data)).values()) <= {b"viol" * 50}
    except Refusal as refusal:
        assert "data.zip" in refusal.message


def test_a_real_package_unpacks():
    found = unpack((needs.samples() / "saf/dspace-saf-bitstreams.zip").read_bytes(), max_files=99)
    assert any(path.endswith("dublin_core.xml") for path in found)
