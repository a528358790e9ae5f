"""Reading a table of people into what it would change."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from etdworkflow.accounts.actor import Actor, Grant
from etdworkflow.accounts.changes import Details, differences, lock_out_problems
from etdworkflow.accounts.records import User, canonical_username, username_problems
from etdworkflow.accounts.roles import KnownRoles, read_grants
from etdworkflow.core.addresses import email_address
from etdworkflow.core.csv import Table, read_table
from etdworkflow.core.errors import InvalidInput, Problem, refuse_if
from etdworkflow.core.i18n import _
from etdworkflow.core.text import parse_boolean, shorten

MAX_SIZE, MAX_ROWS = 2 * 1024**2, 5000
_COLUMNS = {
    "username": ("user", "login", "user id", "uid", "netid"),
    "email": ("mail", "email address", "mail address"),
    "name": ("full name", "display name"),
    "given name": ("first name", "forename"),
    "family name": ("last name", "surname"),
    "roles": ("role",),
    "remove roles": ("remove role",),
    "disabled": ("disable",),
    "invite": (),
}


@dataclass(frozen=True)
class Entry:
    line: int
    username: str
    old: Details | None
    new: Details
    invite: bool | None
    """None leaves it to the choice for the whole file."""

    def is_invited(self, by_default: bool) -> bool:
        return by_default if self.invite is None else self.invite

    @property
    def changes(self) -> list[str]:
        return differences(self.old, self.new)

    @property
    def status(self) -> str:
        return "new" if self.old is None else "unchanged" if self.old == self.new else "changed"


def read_roster(data: bytes) -> Table:
    table = read_table(data, MAX_SIZE, _COLUMNS, ("username", "email"))
    if not table.rows:
        raise InvalidInput(_("The table has a header, but nobody under it."))
    if len(table.rows) > MAX_ROWS:
        raise InvalidInput(_("A table may have up to %(n)d people. Split it.", n=MAX_ROWS))
    return table


def entries_of(table: Table, actor: Actor, users: Iterable[User], known: KnownRoles) -> list[Entry]:
    reader = _Reader(actor, users, known)
    entries = [reader.entry(row.line, defaultdict(str, row.cells)) for row in table.rows]
    refuse_if(reader.problems, _("Nothing was changed. Mend the file and try again."))
    return entries


class _Reader:
    def __init__(self, actor: Actor, users: Iterable[User], known: KnownRoles) -> None:
        self.problems: list[Problem] = []
        self._actor, self._known, self._line = actor, known, 0
        self._users = {user.username: user for user in users}
        self._owners: dict[str, list[str]] = defaultdict(list)
        for user in self._users.values():
            self._owners[user.email.lower()].append(user.username)
        self._lines: dict[tuple[str, str], int] = {}

    def entry(self, line: int, cells: Mapping[str, str]) -> Entry:
        self._line = line
        email = self._email(cells["email"])
        username = self._username(cells, email)
        user = self._users.get(username)
        self._check_identity(username, email, user, has_email=bool(cells["email"]))
        old = Details.of(user) if user else None
        start = old or Details(username, email)
        name = cells["name"] or f"{cells['given name']} {cells['family name']}"
        disabled = self._boolean(cells, "disabled")
        added, removed = self._grants(cells["roles"]), self._grants(cells["remove roles"])
        new = replace(
            start,
            name=unicodedata.normalize("NFC", shorten(name, 200)) or start.name,
            given=(start.given | added) - removed,
            disabled=start.disabled if disabled is None else disabled,
        )
        for problem in lock_out_problems(self._actor, user, new) if user else ():
            self._fault(problem.message)
        invite = self._boolean(cells, "invite")
        if new.disabled or (user and user.can_sign_in):
            invite = False
        return Entry(line, username, old, new, bool(invite) if user else invite)

    def _username(self, cells: Mapping[str, str], email: str) -> str:
        owners = self._owners[email.lower()] if email else []
        if not cells["username"] and len(owners) > 1:
            self._fault(_("Several accounts have this address. Give the username."))
        username = canonical_username(cells["username"] or next(iter(owners), email))
        if re.fullmatch(r"\d[.,]\d+e\+\d+", username):
            self._fault(_("The spreadsheet has rounded this username. Format its column as text."))
        elif username and username_problems(username):
            self._fault(f"“{shorten(username)}”: {username_problems(username)[0].message}")
        elif not username and not cells["email"]:
            self._fault(_("Give a username or an email address."))
        return username

    def _check_identity(
        self, username: str, email: str, user: User | None, has_email: bool
    ) -> None:
        """A name and an address that disagree may be two people, so nothing is guessed."""
        if username and (first := self._first_line("username", username)):
            self._fault(_("“%(name)s” is also on line %(n)d.", name=username, n=first))
        elif user and email and user.email.lower() != email.lower():
            message = _(
                "The account “%(name)s” has another address (%(email)s). "
                "If it is the same person, change the address on their page first.",
                name=username,
                email=user.email or _("none"),
            )
            self._fault(message)
        elif not user and username and not has_email:
            self._fault(_("“%(name)s” is new, and needs an email address.", name=username))
        elif not user and email and (owners := self._owners[email.lower()]):
            self._fault(_("%(email)s belongs to “%(name)s”.", email=email, name=owners[0]))
        elif not user and email and (first := self._first_line("email", email.lower())):
            self._fault(_("“%(name)s” is also on line %(n)d.", name=email, n=first))

    def _first_line(self, column: str, value: str) -> int | None:
        first = self._lines.setdefault((column, value), self._line)
        return None if first == self._line else first

    def _email(self, cell: str) -> str:
        try:
            return cell and email_address(cell)
        except ValueError as error:
            self._fault(f"“{shorten(cell)}”: {error}")
            return ""

    def _grants(self, cell: str) -> frozenset[Grant]:
        grants = read_grants(re.findall(r"[^\s,;|]+", re.sub(r" ?: ?", ":", cell.lower())))
        for problem in self._known.problems(grants):
            self._fault(problem.message)
        return grants

    def _boolean(self, cells: Mapping[str, str], column: str) -> bool | None:
        value = parse_boolean(cells[column])
        if cells[column] and value is None:
            cell = shorten(cells[column])
            self._fault(
                _("Under “%(name)s”, write yes or no, not “%(cell)s”.", name=column, cell=cell)
            )
        return value

    def _fault(self, message: str) -> None:
        self.problems.append(Problem(message, line=self._line))
