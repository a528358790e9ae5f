"""Making and changing accounts."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sqlalchemy import column, delete, or_, select, table
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from etdworkflow.accounts.actor import ACTOR_QUERY, Actor, Grant, actor_from
from etdworkflow.accounts.passwords import hash_password
from etdworkflow.accounts.tables import Account, BrowserSession, RoleGrant
from etdworkflow.core.addresses import email_address
from etdworkflow.core.errors import InvalidInput, NotFound, Problem, refuse_if, suggestion
from etdworkflow.core.i18n import _
from etdworkflow.core.paging import Page, paged
from etdworkflow.core.text import clean_line, shorten
from etdworkflow.site import Site
from etdworkflow.statechart.chart import ADMIN, REVIEWER, SUBMITTER

_USERNAME = re.compile(r"\w[\w.@+-]{0,63}")
_collections = table("collection", column("slug"))  # its model is in a package above this one


@dataclass(frozen=True)
class User:
    username: str
    name: str
    email: str
    grants: tuple[Grant, ...]
    has_password: bool
    disabled: bool


def canonical_username(typed: str) -> str:
    return unicodedata.normalize("NFKC", clean_line(typed[:200])).lower()


def add_user(
    site: Site,
    actor: Actor,
    username: str,
    email: str,
    *,
    name: str = "",
    roles: Iterable[str] = (),
    password: str | None = None,
) -> Actor:
    actor.require_admin()
    username = canonical_username(username)
    if not _USERNAME.fullmatch(username):
        message = _("A username has up to 64 letters, digits and . _ @ + -, and no spaces.")
        raise InvalidInput.at("username", message)
    account = Account(
        username=username,
        email=_email(email),
        name=shorten(name, 200) or username,
        password_hash=None if password is None else hash_password(password),
        created_at=site.clock.now(),
    )
    try:
        with site.database.writing() as db:
            _set_grants(account, _read_grants(site, db, roles))
            db.add(account)
    except IntegrityError:
        message = _("The username “%(name)s” is taken.", name=username)
        raise InvalidInput.at("username", message) from None
    return actor_named(site, username)


def change_user(
    site: Site,
    actor: Actor,
    username: str,
    *,
    email: str | None = None,
    name: str | None = None,
    roles: Iterable[str] | None = None,
    password: str | None = None,
    disabled: bool | None = None,
) -> None:
    """Change what is given. A new password or disabling ends the account's sessions."""
    actor.require_admin()
    password_hash = None if password is None else hash_password(password)
    with site.database.writing() as db:
        account = _account(db, username)
        if email is not None:
            account.email = _email(email)
        if name is not None:
            account.name = shorten(name, 200) or account.username
        if roles is not None:
            _set_grants(account, _read_grants(site, db, roles))
        if disabled is not None:
            account.disabled = disabled
        if password_hash or disabled:
            account.password_hash = password_hash or account.password_hash
            db.execute(delete(BrowserSession).where(BrowserSession.account_id == account.id))
        still_admin = not account.disabled and Grant(ADMIN) in _user(account).grants
        if account.id == actor.id and not still_admin:
            message = _("You cannot take away your own access as admin. Ask another admin.")
            raise InvalidInput.at("roles", message)


def get_user(site: Site, actor: Actor, username: str) -> User:
    actor.require_admin()
    with site.database.reading() as db:
        return _user(_account(db, username))


def list_users(site: Site, actor: Actor, *, search: str = "", page: int = 1) -> Page[User]:
    actor.require_admin()
    query = select(Account).order_by(Account.username)
    if words := shorten(search, 200):
        columns = (Account.username, Account.name, Account.email)
        query = query.where(or_(*(c.icontains(words, autoescape=True) for c in columns)))
    with site.database.reading() as db:
        return paged(db, query, page, lambda row: _user(row[0]))


def actor_named(site: Site, username: str) -> Actor:
    with site.database.reading() as db:
        account = _account(db, username)
        if account.disabled:
            raise NotFound(_("The account “%(name)s” is disabled.", name=account.username))
        return actor_from(db.execute(ACTOR_QUERY.where(Account.id == account.id)).all())


def role_names(site: Site) -> dict[str, str]:
    """The roles that can be given in a collection."""
    with site.database.reading() as db:
        charts = [
            site.workflows.get(db, v.id, v.version) for v in site.workflows.versions(db)[::-1]
        ]
    return {REVIEWER: _("Reviewer"), SUBMITTER: _("Submitter")} | {
        r.id: r.name for chart in charts for r in chart.roles
    }


def _account(db: Session, username: str) -> Account:
    account = db.scalar(select(Account).where(Account.username == canonical_username(username)))
    if account is None:
        raise NotFound(_("There is no account “%(name)s”.", name=shorten(username)))
    return account


def _user(account: Account) -> User:
    grants = tuple(sorted(Grant(g.role, g.collection or "") for g in account.grants))
    has_password = account.password_hash is not None
    return User(
        account.username, account.name, account.email, grants, has_password, account.disabled
    )


def _email(typed: str) -> str:
    try:
        return email_address(typed)
    except ValueError as error:
        raise InvalidInput.at("email", str(error)) from None


def _read_grants(site: Site, db: Session, written: Iterable[str]) -> set[Grant]:
    slugs = set(db.scalars(select(_collections.c.slug)))
    roles = role_names(site)
    grants = {Grant(*clean_line(text).split(":", 1)) for text in written}
    faults = (_grant_fault(grant, roles, slugs) for grant in sorted(grants))
    refuse_if((Problem(fault, "roles") for fault in faults if fault), _("Check the roles."))
    return grants


def _grant_fault(grant: Grant, roles: Collection[str], slugs: Collection[str]) -> str:
    if grant == Grant(ADMIN):
        return ""
    if grant.role not in roles or not grant.collection:
        return _(
            "“%(given)s” is not a role. Write admin, or %(known)s.",
            given=shorten(str(grant)),
            known=", ".join(f"{role}:COLLECTION" for role in roles),
        )
    if grant.collection not in slugs:
        message = _("There is no collection “%(slug)s”.", slug=shorten(grant.collection))
        return message + suggestion(grant.collection, slugs)
    return ""


def _set_grants(account: Account, wanted: set[Grant]) -> None:
    held = {Grant(row.role, row.collection or ""): row for row in account.grants}
    account.grants = [
        held.get(grant) or RoleGrant(role=grant.role, collection=grant.collection or None)
        for grant in sorted(wanted)
    ]
