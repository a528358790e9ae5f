"""An account as other packages see it, and the rules for its name and address."""

import re
import unicodedata
from dataclasses import dataclass

from sqlalchemy import ColumnElement, delete, func, select
from sqlalchemy.orm import Session

from etdworkflow.accounts.actor import Grant
from etdworkflow.accounts.tables import Account, BrowserSession, Link
from etdworkflow.core.addresses import email_address
from etdworkflow.core.database import serialise
from etdworkflow.core.errors import InvalidInput, NotFound, Problem
from etdworkflow.core.i18n import _
from etdworkflow.core.text import clean_line, shorten

_USERNAME = re.compile(r"\w[\w.@+-]{0,63}")


@dataclass(frozen=True)
class User:
    username: str
    name: str
    email: str
    grants: tuple[Grant, ...]
    has_password: bool
    disabled: bool
    given: tuple[Grant, ...]
    """The grants that an admin gave. The rest come from the directory's groups."""
    sources: tuple[str, ...]
    """The outside back ends through which it signs in."""

    @property
    def can_sign_in(self) -> bool:
        return self.has_password or bool(self.sources)


def user_of(account: Account) -> User:
    rows = [(Grant(row.role, row.collection or ""), row.from_directory) for row in account.grants]
    return User(
        account.username,
        account.name,
        account.email,
        tuple(sorted({grant for grant, _from_directory in rows})),
        account.password_hash is not None,
        account.disabled,
        tuple(sorted(grant for grant, from_directory in rows if not from_directory)),
        tuple(sorted({identity.source for identity in account.identities})),
    )


def canonical_username(typed: str) -> str:
    return unicodedata.normalize("NFKC", clean_line(typed[:200])).lower()


def username_problems(username: str) -> list[Problem]:
    message = _("A username has up to 64 letters, digits and . _ @ + -, and no spaces.")
    return [] if _USERNAME.fullmatch(username) else [Problem(message, "username")]


def checked_email(typed: str) -> str:
    try:
        return email_address(typed)
    except ValueError as error:
        raise InvalidInput.at("email", str(error)) from None


def has_address(email: str) -> ColumnElement[bool]:
    return (func.lower(Account.email) == func.lower(email)) & (Account.email != "")


def find_account(db: Session, username: str) -> Account | None:
    return db.scalar(select(Account).where(Account.username == canonical_username(username)))


def account_named(db: Session, username: str) -> Account:
    account = find_account(db, username)
    if account is None:
        raise NotFound(_("There is no account “%(name)s”.", name=shorten(username)))
    return account


def require_free(db: Session, username: str) -> None:
    for problem in username_problems(username):
        raise InvalidInput.at("username", problem.message)
    if find_account(db, username):
        raise InvalidInput.at("username", _("The username “%(name)s” is taken.", name=username))


def lock_accounts(db: Session) -> None:
    """Before any change, so that a name is given once and a link is used once."""
    serialise(db, "accounts")


def end_links(db: Session, account: Account) -> None:
    db.execute(delete(Link).where(Link.account_id == account.id))


def shut_out(db: Session, account: Account) -> None:
    """End the account's sessions and its links."""
    db.execute(delete(BrowserSession).where(BrowserSession.account_id == account.id))
    end_links(db, account)
