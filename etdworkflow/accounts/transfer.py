"""Importing a table of people, all of it or none, and exporting one."""

from dataclasses import dataclass, replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from etdworkflow.accounts import changes
from etdworkflow.accounts.actor import Actor
from etdworkflow.accounts.invitations import Invitation, send_invitation
from etdworkflow.accounts.passwords import digest
from etdworkflow.accounts.records import User, account_named, end_links, lock_accounts, user_of
from etdworkflow.accounts.roles import known_roles
from etdworkflow.accounts.roster import Entry, entries_of, read_roster
from etdworkflow.accounts.tables import Account
from etdworkflow.core.csv import Table, write_table
from etdworkflow.core.errors import Problem, WrongState
from etdworkflow.core.i18n import _
from etdworkflow.site import Site


@dataclass(frozen=True)
class Plan:
    entries: tuple[Entry, ...]
    warnings: tuple[Problem, ...]
    invitations: tuple[Invitation, ...] = ()

    def count(self, status: str) -> int:
        return sum(entry.status == status for entry in self.entries)

    @property
    def fingerprint(self) -> str:
        return digest(repr([(e.username, e.status, e.changes, e.invite) for e in self.entries]))


def preview(site: Site, actor: Actor, data: bytes) -> Plan:
    actor.require_admin()
    with site.database.reading() as db:
        return _plan(site, db, actor, read_roster(data))


def import_people(
    site: Site, actor: Actor, data: bytes, base: str, *, invite: bool, previewed: str | None = None
) -> Plan:
    """`invite` is for new people whose row does not say. `previewed` is a plan's fingerprint."""
    actor.require_admin()
    table, invited = read_roster(data), []
    with site.database.writing() as db:
        lock_accounts(db)
        plan = _plan(site, db, actor, table)
        if previewed not in {None, plan.fingerprint}:
            raise WrongState(_("Accounts have changed since the preview. Check it again."))
        for entry in plan.entries:
            is_invited = entry.is_invited(invite)
            if entry.old is None:
                account = changes.create(site, db, actor, entry.username, entry.new)
            elif entry.changes or is_invited:
                account = account_named(db, entry.username)
                changes.alter(site, db, actor, account, entry.new)
                if is_invited:
                    end_links(db, account)
            if is_invited:
                invited.append(account)
        # Afterwards, so that the new accounts are written together and not one by one.
        invitations = tuple(send_invitation(site, db, actor, each, base) for each in invited)
    return replace(plan, invitations=invitations)


def export_people(site: Site, actor: Actor) -> bytes:
    actor.require_admin()
    with site.database.reading() as db:
        rows = [
            (
                u.username,
                u.email,
                u.name,
                " ".join(map(str, u.given)),
                "yes" if u.disabled else "no",
            )
            for u in _everyone(db)
        ]
    return write_table([("username", "email", "name", "roles", "disabled"), *rows])


def _plan(site: Site, db: Session, actor: Actor, table: Table) -> Plan:
    entries = entries_of(table, actor, _everyone(db), known_roles(site, db))
    return Plan(tuple(entries), table.warnings)


def _everyone(db: Session) -> list[User]:
    return [user_of(account) for account in db.scalars(select(Account).order_by(Account.username))]
