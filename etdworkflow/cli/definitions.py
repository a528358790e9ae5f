"""`schema` and `workflow`, which have the same commands."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import click

from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.cli.command import (
    Group,
    chosen_site,
    json_option,
    print_json,
    print_table,
    read_file,
    warn,
)
from etdworkflow.configuration import definitions, importing
from etdworkflow.configuration.definitions import Kind
from etdworkflow.configuration.differences import differences
from etdworkflow.configuration.importing import FileContents
from etdworkflow.core.errors import Problem
from etdworkflow.core.settings import make_settings
from etdworkflow.core.versions import Status
from etdworkflow.metadata.elements import unknown_elements

_file_argument = click.argument("file", type=click.Path(path_type=Path))


def _warnings(kind: Kind, contents: FileContents) -> Iterator[Problem]:
    """What can be said of a file without a site."""
    yield from contents.warnings
    for reading in contents.readings:
        yield from reading.warnings
        if kind is Kind.SCHEMA:
            yield from unknown_elements(reading.definition, reading.lines)


def _group(kind: Kind) -> click.Group:
    group = Group(kind, help=f"Check, import, export, compare and list {kind}s.")
    about_form = "One form of a DSpace file; A,B joins several."
    form_option = click.option("--form", metavar="NAME", help=about_form, hidden=kind != "schema")

    @group.command(help=f"Check a {kind} file. Needs no site.")
    @_file_argument
    @form_option
    @json_option
    def check(file: Path, as_json: bool, form: str | None) -> None:
        limit = make_settings(Path(), {}).max_xml_size
        contents = importing.read_file(kind, read_file(file, limit), limit, form)
        ids = [reading.definition.id for reading in contents.readings]
        warnings = list(map(str, _warnings(kind, contents)))
        if as_json:
            print_json({f"{kind}s": [{"id": id} for id in ids], "warnings": warnings})
        else:
            warn(warnings)
            click.echo(f"{file} is valid: {', '.join(ids)}.")

    @group.command("import", help=f"Import a {kind} file. A changed one makes a new version.")
    @_file_argument
    @form_option
    @json_option
    def import_file(file: Path, as_json: bool, form: str | None) -> None:
        site = chosen_site()
        data = read_file(file, site.settings.max_xml_size)
        results, general = importing.import_file(site, OPERATOR, kind, data, form)
        warnings = list(dict.fromkeys(map(str, chain(general, *(r.warnings for r in results)))))
        if as_json:
            imported = [{"id": result.id, "version": result.version} for result in results]
            print_json({f"{kind}s": imported, "warnings": warnings})
            return
        warn(warnings)
        for result in results:
            outcome = "is imported as" if result.is_new else "is unchanged, at"
            click.echo(f"{result.id} {outcome} version {result.version}.")

    @group.command(help="Say how version M differs from version N.")
    @click.argument("id")
    @click.argument("versions", metavar="N M", type=int, nargs=2)
    @json_option
    def diff(id: str, versions: tuple[int, int], as_json: bool) -> None:
        site = chosen_site()
        found = differences(
            *(definitions.get_definition(site, OPERATOR, kind, id, n) for n in versions)
        )
        if as_json:
            print_json({"differences": list(map(vars, found))})
            return
        for each in found:
            title = " ".join(dict.fromkeys(filter(None, (each.id, each.name))))
            click.echo("\n  ".join([f"{each.change}: {title}", *each.details]))
        if not found:
            click.echo("No differences.")

    @group.command(help="Stop giving a version to new items.")
    @click.argument("id")
    @click.argument("version", type=int)
    @click.option("--undo", is_flag=True, help="Bring it back.")
    def retire(id: str, version: int, undo: bool) -> None:
        status = Status.ACTIVE if undo else Status.RETIRED
        definitions.set_status(chosen_site(), OPERATOR, kind, id, version, status)
        click.echo(f"Version {version} of {id} is {status}.")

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


schema, workflow = _group(Kind.SCHEMA), _group(Kind.WORKFLOW)
