import pytest

from etdworkflow.core.errors import SiteNotReady
from etdworkflow.core.settings import make_settings, read_settings
from etdworkflow.core.sizes import format_size, parse_size


@pytest.fixture
def read(tmp_path):
    def read(*lines, encoding="utf-8", ending="\n"):
        (tmp_path / "site.ini").write_bytes(ending.join(["[app:main]", *lines]).encode(encoding))
        return read_settings(tmp_path / "site.ini")

    return read


def test_paths_start_at_the_ini_file(read, tmp_path):
    found = read("etdworkflow.archive = bags", "etdworkflow.logo = %(here)s/logo.svg")
    assert (found.archive, found.logo) == (tmp_path / "bags", tmp_path / "logo.svg")


def test_the_environment_wins(read, monkeypatch):
    monkeypatch.setenv("ETDWORKFLOW_TIMEZONE", "Asia/Tokyo")
    assert read("etdworkflow.timezone = Europe/Oslo").timezone.key == "Asia/Tokyo"


@pytest.mark.parametrize("written", ["100% open", "100%% open"])
def test_a_percent_sign_may_be_doubled_or_not(read, written):
    assert read(f"etdworkflow.site_name = {written}").site_name == "100% open"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-8"])
def test_the_file_is_read_as_any_editor_saves_it(read, encoding, ending):
    found = read("etdworkflow.site_name = Thèses et mémoires", encoding=encoding, ending=ending)
    assert found.site_name == "Thèses et mémoires"


@pytest.mark.parametrize(
    ("name", "value"),
    [("timezone", "Mars/Olympus"), ("timezone", "Europe"), ("base_url", "example.edu"),
     ("base_url", "https://example.edu:port"), ("base_url", "https://example.edu/#top"),
     ("run_jobs", "maybe"), ("max_files", "0"), ("max_xml_size", "lots"), ("max_xml_size", "0"),
     ("max_zip_size", "9" * 400), ("accent_colour", "red"), ("language", "xx_YY"),
     ("zip_name_encoding", "dos"), ("zip_name_encoding", "hex"), ("trusted_proxies", "proxy"),
     ("archive", "~no-such-account/bags")],
    ids=lambda value: value[:20],
)  # fmt: skip
def test_a_bad_value_is_refused_by_name(tmp_path, name, value):
    with pytest.raises(SiteNotReady, match=f"etdworkflow.{name} cannot be"):
        make_settings(tmp_path, {name: value}, {})


def test_every_fault_is_told_at_once_with_its_place(tmp_path):
    with pytest.raises(SiteNotReady) as refusal:
        make_settings(tmp_path, {"archiv": "x"}, {"ETDWORKFLOW_DEMO": "perhaps"})
    assert "Did you mean “archive”?" in refusal.value.message
    assert "ETDWORKFLOW_DEMO cannot be “perhaps”" in refusal.value.message


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["etdworkflow.demo = no", "etdworkflow.demo = yes"], r"line +3"),
        (["use = egg:etdworkflow", "  etdworkflow.archive = bags"], "archive is indented"),
        (["[server:main]", "etdworkflow.archive = bags"], r"archive is under \[server:main\]"),
    ],
)
def test_a_setting_is_never_passed_over_in_silence(read, lines, cause):
    with pytest.raises(SiteNotReady, match=cause):
        read(*lines)


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", "Thèses"), ("gbk", "论文")])
def test_a_code_page_is_refused_with_its_line_and_never_guessed(read, encoding, name):
    with pytest.raises(SiteNotReady, match=r"Line 2 of .* Save the file as UTF-8"):
        read(f"etdworkflow.archive = {name}", encoding=encoding)


def test_quotes_around_a_whole_value_are_no_part_of_it(read, tmp_path):
    found = read('etdworkflow.archive = "my bags"', 'etdworkflow.site_name = "A" and "B"')
    assert (found.archive, found.site_name) == (tmp_path / "my bags", '"A" and "B"')


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(SiteNotReady, match=r"absent\.ini: No such file"):
        read_settings(tmp_path / "absent.ini")


@pytest.mark.parametrize("written", ["1536", "1.5k", "1.5 KB", "1.5KiB"])
def test_a_size_is_read_with_or_without_a_unit(written):
    assert parse_size(written) == 1536


def test_a_size_is_shown_in_the_largest_unit_that_it_fills():
    shown = [format_size(count) for count in (0, 1, 1023, 1536, 1024**2 - 1, 10 * 1024**3)]
    assert shown == ["0 bytes", "1 byte", "1023 bytes", "1.5 KB", "1 MB", "10 GB"]
