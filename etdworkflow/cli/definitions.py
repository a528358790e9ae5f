"""`schema` and `workflow`, which have the same four commands."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.cli.command import Group, chosen_site, json_option, print_json, print_table, warn
from etdworkflow.configuration import definitions
from etdworkflow.configuration.definitions import Kind
from etdworkflow.core.settings import make_settings
from etdworkflow.core.xml_checks import Reading
from etdworkflow.metadata.schema_xml import read_schema
from etdworkflow.statechart.chart_xml import read_workflow

_file_argument = click.argument("file", type=click.Path(path_type=Path))


def _read(file: Path, limit: int) -> bytes:
    """One byte past the limit is enough for the reader to refuse it."""
    with file.open("rb") as stream:
        return stream.read(limit + 1)


def _group(kind: Kind, read: Callable[[bytes, int], Reading[Any]]) -> click.Group:
    group = Group(kind, help=f"Check, import, export and list {kind}s.")

    @group.command(help=f"Check a {kind} file. Needs no site.")
    @_file_argument
    @json_option
    def check(file: Path, as_json: bool) -> None:
        limit = make_settings(Path(), {}).max_xml_size
        reading = read(_read(file, limit), limit)
        if as_json:
            print_json({"id": reading.definition.id, "warnings": list(map(str, reading.warnings))})
        else:
            warn(reading.warnings)
            click.echo(f"{file} is a valid {kind}: {reading.definition.id}.")

    @group.command("import", help=f"Import a {kind} file. A changed one makes a new version.")
    @_file_argument
    @json_option
    def import_file(file: Path, as_json: bool) -> None:
        site = chosen_site()
        data = _read(file, site.settings.max_xml_size)
        result = definitions.import_definition(site, OPERATOR, kind, data)
        if as_json:
            imported = [{"id": result.id, "version": result.version}]
            print_json({f"{kind}s": imported, "warnings": list(map(str, result.warnings))})
        else:
            warn(result.warnings)
            outcome = "is imported as" if result.is_new else "is unchanged, at"
            click.echo(f"{result.id} {outcome} version {result.version}.")

    @group.command(help=f"Print a {kind}'s XML.")
    @click.argument("id")
    @click.option("--version", type=int, help="Default: the newest.")
    def export(id: str, version: int | None) -> None:
        xml = definitions.export_definition(chosen_site(), OPERATOR, kind, id, version)
        click.echo(xml, nl=False)

    @group.command("list", help=f"List the {kind}s, each with its newest version.")
    @json_option
    def list_all(as_json: bool) -> None:
        headings = ("id", "version", "name", "items", "collections")
        rows = [
            (id, each.newest.version, each.newest.name, sum(each.items.values()), each.collections)
            for id, each in definitions.list_definitions(chosen_site(), OPERATOR, kind).items()
        ]
        if as_json:
            print_json({f"{kind}s": [dict(zip(headings, row, strict=True)) for row in rows]})
        else:
            print_table(headings, ((*row[:-1], " ".join(row[-1])) for row in rows))

    return group


GROUPS = (_group(Kind.SCHEMA, read_schema), _group(Kind.WORKFLOW, read_workflow))
