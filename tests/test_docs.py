"""The manual's tables and examples, held to the program."""

import re
from pathlib import Path

import click
import pytest

from etdworkflow.cli import main
from etdworkflow.core.settings import DEFAULTS
from etdworkflow.metadata.schema import FieldType
from etdworkflow.metadata.schema_xml import read_schema
from etdworkflow.statechart.chart import Action, Guard

ROOT = Path(__file__).parent.parent


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_every_setting_is_listed_with_its_default():
    rows = re.findall(r"^\| `(\w+)` \| (?:`([^`]+)` )?\|", page("settings.md"), re.MULTILINE)
    assert dict(rows) == DEFAULTS


def test_every_command_is_listed():
    context = click.Context(main)
    for name in main.list_commands(context):
        command = main.get_command(context, name)
        rows = re.findall(rf"^\| `{name}\b.*", page("commands.md"), re.MULTILINE)
        assert rows, name
        for part in command.commands if isinstance(command, click.Group) else ():
            assert re.search(rf"[` ]{part}[` ]", " ".join(rows)), (name, part)


@pytest.mark.parametrize(
    ("name", "words"), [("schemas.md", FieldType), ("workflows.md", [*Action, *Guard])]
)
def test_every_word_of_the_formats_is_listed(name, words):
    assert [word for word in words if f"`{word}`" not in page(name)] == []


def test_the_example_schema_is_valid():
    example = re.search(r"```xml\n(<schema.*?)```", page("schemas.md"), re.DOTALL)[1]
    assert read_schema(example.encode(), 10_000).warnings == ()


def test_every_link_leads_somewhere():
    for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")
        ):
            linked = path.parent / target if target else path
            assert linked.exists(), (path.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
                ], (
                    path.name,
                    anchor,
                )
