"""Settings: `etdworkflow.NAME` in a site's ini file, or `ETDWORKFLOW_NAME` in the environment."""

import codecs
import configparser
import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from babel import Locale, UnknownLocaleError

from etdworkflow.core.addresses import is_web_address
from etdworkflow.core.errors import SiteNotReady, suggestion
from etdworkflow.core.sizes import parse_size
from etdworkflow.core.text import (
    marked_encoding,
    parse_boolean,
    undecodable_line,
    with_plain_newlines,
)

PREFIX = "etdworkflow."


def _boolean(text: str) -> bool:
    value = parse_boolean(text)
    if value is None:
        raise ValueError("write true or false")
    return value


def _count(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,6}", text):
        raise ValueError("write a whole number above zero")
    return int(text)


def _zone(text: str) -> ZoneInfo:
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        raise ValueError("write a zone such as Europe/London or America/Chicago") from None


def _base_url(text: str) -> str:
    if text and (not is_web_address(text) or re.search("[?#]", text)):
        raise ValueError("write an address such as https://theses.example.edu")
    return text.rstrip("/")


def _colour(text: str) -> str:
    if not re.fullmatch("#[0-9a-fA-F]{6}", text):
        raise ValueError("write a colour such as #7a1f2b")
    return text.lower()


def _language(text: str) -> str:
    try:
        return str(Locale.parse(text.replace("-", "_")))
    except (ValueError, UnknownLocaleError):
        raise ValueError("write a language code such as en_GB or de") from None


def _encoding(text: str) -> str:
    try:
        "".encode(text or "ascii")  # refuses codecs that are not for text, such as hex
        return text and codecs.lookup(text).name
    except LookupError:
        raise ValueError("write an encoding such as cp852") from None


def _networks(text: str) -> tuple[IPv4Network | IPv6Network, ...]:
    return tuple(ip_network(word, strict=False) for word in text.replace(",", " ").split())


def _path(text: str) -> Path:
    try:
        return Path(text).expanduser()
    except RuntimeError:
        raise ValueError("there is no such home folder") from None


def _optional_path(text: str) -> Path | None:
    return _path(text) if text else None


def _setting(parse: Callable[[str], object], default: str) -> dict[str, Any]:
    return {"parse": parse, "default": default}


@dataclass(frozen=True)
class Settings:
    folder: Path
    """Where the ini file is. Relative paths start here."""

    database_url: str = field(metadata=_setting(str, "sqlite:///site.db"))
    archive: Path = field(metadata=_setting(_path, "archive"))
    uploads: Path = field(metadata=_setting(_path, "uploads"))
    base_url: str = field(metadata=_setting(_base_url, ""))
    timezone: ZoneInfo = field(metadata=_setting(_zone, "UTC"))
    trusted_proxies: tuple[IPv4Network | IPv6Network, ...] = field(
        metadata=_setting(_networks, "127.0.0.1 ::1")
    )
    run_jobs: bool = field(metadata=_setting(_boolean, "true"))
    demo: bool = field(metadata=_setting(_boolean, "false"))

    site_name: str = field(metadata=_setting(str, "Theses and dissertations"))
    institution: str = field(metadata=_setting(str, ""))
    logo: Path | None = field(metadata=_setting(_optional_path, ""))
    accent_colour: str = field(metadata=_setting(_colour, "#7a1f2b"))
    language: str = field(metadata=_setting(_language, "en_GB"))
    translations: Path | None = field(metadata=_setting(_optional_path, ""))

    max_upload_size: int = field(metadata=_setting(parse_size, "10GB"))
    max_zip_size: int = field(metadata=_setting(parse_size, "10GB"))
    max_files: int = field(metadata=_setting(_count, "5000"))
    max_xml_size: int = field(metadata=_setting(parse_size, "20MB"))
    max_form_size: int = field(metadata=_setting(parse_size, "4MB"))
    zip_name_encoding: str = field(metadata=_setting(_encoding, ""))
    pdf_check_seconds: int = field(metadata=_setting(_count, "60"))

    session_hours: int = field(metadata=_setting(_count, "24"))
    sign_in_attempts: int = field(metadata=_setting(_count, "5"))
    sign_in_minutes: int = field(metadata=_setting(_count, "15"))


_RULES = {entry.name: entry.metadata for entry in fields(Settings) if entry.metadata}
DEFAULTS: Mapping[str, str] = {name: rule["default"] for name, rule in _RULES.items()}


def make_settings(
    folder: Path, written: Mapping[str, str], environment: Mapping[str, str] = os.environ
) -> Settings:
    """Settings from names without their prefix. The environment wins; empty means not given."""
    faults = [
        f"{PREFIX}{name} is not a setting.{suggestion(name, _RULES)}"
        for name in written
        if name not in _RULES
    ]
    values: dict[str, Any] = {}
    for name, rule in _RULES.items():
        variable = f"ETDWORKFLOW_{name.upper()}"
        text = (
            environment.get(variable, "").strip()
            or written.get(name, "").strip()
            or rule["default"]
        )
        try:
            value = rule["parse"](text)
        except ValueError as error:
            place = variable if environment.get(variable) else PREFIX + name
            faults.append(f"{place} cannot be “{text}”: {error}.")
        else:
            values[name] = folder / value if isinstance(value, Path) else value
    if faults:
        raise SiteNotReady("\n".join(faults))
    return Settings(folder=folder, **values)


def unprefixed(options: Mapping[str, str]) -> dict[str, str]:
    return {k.removeprefix(PREFIX): v for k, v in options.items() if k.startswith(PREFIX)}


def read_settings(ini: Path) -> Settings:
    # No interpolation: a percent sign in a database password stays what it is.
    parser = configparser.ConfigParser(interpolation=None)
    try:
        data = ini.read_bytes()
        # No code page is guessed: a wrong guess would change a path or a password unnoticed.
        text = data.decode(marked_encoding(data) or "utf-8")
        parser.read_string(with_plain_newlines(text), source=str(ini))
    except UnicodeDecodeError as error:
        raise SiteNotReady(
            f"Line {undecodable_line(error)} of {ini} is not in UTF-8. Save the file as UTF-8."
        ) from None
    except OSError as error:
        raise SiteNotReady(f"Cannot read the settings in {ini}: {error.strerror}.") from None
    except configparser.Error as error:
        raise SiteNotReady(f"Cannot read the settings in {ini}: {error}") from None
    if not parser.has_section("app:main"):
        raise SiteNotReady(f"{ini} has no [app:main] section. `etdworkflow init` writes one.")
    if faults := list(_misplaced(parser)):
        raise SiteNotReady("\n".join(f"In {ini}, {fault}" for fault in faults))
    folder = ini.resolve().parent
    written = {
        name: _unquoted(value).replace("%%", "%").replace("%(here)s", str(folder))
        for name, value in unprefixed(parser["app:main"]).items()
    }
    return make_settings(folder, written)


def _misplaced(parser: configparser.ConfigParser) -> Iterator[str]:
    """Settings that are written down and would have no effect."""
    for section in parser.sections():
        for key, value in parser[section].items():
            for name in re.findall(rf"\n({re.escape(PREFIX)}\w+)\s*[=:]", value):
                yield f"{name} is indented, so it continues the line above. Remove the indent."
            is_inherited = key in parser.defaults()
            if key.startswith(PREFIX) and not section.startswith("app:") and not is_inherited:
                yield f"{key} is under [{section}]. Move it under [app:main]."


def _unquoted(value: str) -> str:
    quoted = re.fullmatch(r'"([^"]*)"', value)
    return quoted[1] if quoted else value
