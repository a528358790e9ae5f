"""Accounts."""

import sys
from pathlib import Path

import click

from etdworkflow.accounts import invitations, roster, transfer, users
from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.accounts.tokens import create_token_for
from etdworkflow.cli.command import Group, chosen_site, json_option, print_json, print_table, warn

_role_option = click.option(
    "--role", "roles", multiple=True, help="admin, or ROLE:COLLECTION. Can be repeated."
)
_password_option = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)
_name_option = click.option("--name", "full_name", help="The person's full name.")


@click.group(cls=Group)
def user() -> None:
    """Add and change accounts."""


@user.command()
@click.argument("name")
@click.option("--email", required=True)
@_name_option
@_role_option
@_password_option
def add(
    name: str, email: str, full_name: str | None, roles: tuple[str, ...], password_stdin: bool
) -> None:
    """Add an account. Without a password it cannot sign in yet, but can have tokens."""
    site, password = chosen_site(), _password(password_stdin)
    added = users.add_user(
        site, OPERATOR, name, email, name=full_name or "", roles=roles, password=password
    )
    click.echo(f"Added {added.username}.")


@user.command("set")
@click.argument("name")
@click.option("--email")
@_name_option
@_role_option
@click.option("--no-roles", is_flag=True, help="Take away every role.")
@click.option("--disable/--enable", "disabled", default=None)
@_password_option
def change(
    name: str,
    email: str | None,
    full_name: str | None,
    roles: tuple[str, ...],
    no_roles: bool,
    disabled: bool | None,
    password_stdin: bool,
) -> None:
    """Change an account. The roles given replace those that it has."""
    users.change_user(
        chosen_site(),
        OPERATOR,
        name,
        email=email,
        name=full_name,
        roles=roles if roles or no_roles else None,
        password=_password(password_stdin),
        disabled=disabled,
    )
    click.echo(f"Changed {name}.")


@user.command()
@click.argument("name")
def token(name: str) -> None:
    """Print a new API token, and nothing else."""
    site = chosen_site()
    click.echo(create_token_for(site, OPERATOR, users.actor_named(site, name), "Made by command"))


@user.command()
@click.argument("name")
def invite(name: str) -> None:
    """Mail an invitation to an account, and print a link to pass on. Needs base_url."""
    site = chosen_site()
    click.echo(invitations.invite(site, OPERATOR, name, site.settings.base_url).link)


@user.command("import")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--invite", is_flag=True, help="Invite new people whose row does not say.")
@click.option("--dry-run", is_flag=True, help="Show what would change, and change nothing.")
@json_option
def import_table(file: Path, invite: bool, dry_run: bool, as_json: bool) -> None:
    """Add and change accounts from a CSV file. A file with any problem changes nothing."""
    site = chosen_site()
    with file.open("rb") as source:
        data = source.read(roster.MAX_SIZE + 1)
    if dry_run:
        plan = transfer.preview(site, OPERATOR, data)
    else:
        plan = transfer.import_people(site, OPERATOR, data, site.settings.base_url, invite=invite)
    headings = ("username", "name", "email", "status", "changes", "invited")
    rows = [
        (e.username, e.new.name, e.new.email, e.status, e.changes, e.is_invited(invite))
        for e in plan.entries
    ]
    if as_json:
        people = [dict(zip(headings, row, strict=True)) for row in rows]
        print_json({"users": people, "warnings": [str(warning) for warning in plan.warnings]})
    else:
        warn(plan.warnings)
        print_table(headings, ((*r[:4], ", ".join(r[4]), "yes" if r[5] else "") for r in rows))


@user.command()
def export() -> None:
    """Print every account as CSV, in the form that `import` reads."""
    click.echo(transfer.export_people(chosen_site(), OPERATOR), nl=False)


@user.command("list")
@json_option
def list_all(as_json: bool) -> None:
    """List the accounts."""
    site = chosen_site()
    numbers = range(1, users.list_users(site, OPERATOR).last + 1)
    people = [
        u for number in numbers for u in users.list_users(site, OPERATOR, page=number).entries
    ]
    if as_json:
        print_json({"users": [_as_json(person) for person in people]})
    else:
        rows = ((u.username, u.name, u.email, " ".join(map(str, u.grants))) for u in people)
        print_table(("username", "name", "email", "roles"), rows)


def _as_json(person: users.User) -> dict[str, object]:
    details = {
        name: value for name, value in vars(person).items() if name not in {"grants", "given"}
    }
    return details | {"roles": [str(grant) for grant in person.grants]}


def _password(wanted: bool) -> str | None:
    if not wanted:
        return None
    if sys.stdin.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().lstrip("\ufeff").rstrip("\r\n")
