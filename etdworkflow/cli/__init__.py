"""The `etdworkflow` command."""

import click

from etdworkflow import __version__
from etdworkflow.cli import collections, definitions, running, users, vocabularies
from etdworkflow.cli.command import config_option


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="etdworkflow")
@config_option
def main() -> None:
    """Thesis submission, review and archiving.

    Exit status: 0 done, 1 refused or partly failed, 2 wrong call.
    """


for command in (
    *running.COMMANDS,
    users.user,
    collections.collection,
    vocabularies.vocabulary,
    *definitions.GROUPS,
):
    main.add_command(command)
