"""Signing in and out. A session is a row, so that ending it ends it everywhere."""

import secrets
from datetime import timedelta

from sqlalchemy import bindparam, delete, select, update

from etdworkflow.accounts import throttle
from etdworkflow.accounts.actor import ACTOR_QUERY, Actor, actor_from
from etdworkflow.accounts.passwords import digest, hash_password, password_matches
from etdworkflow.accounts.tables import Account, BrowserSession
from etdworkflow.accounts.users import canonical_username
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import _
from etdworkflow.site import Site

_BY_SESSION = ACTOR_QUERY.join(BrowserSession, BrowserSession.account_id == Account.id).where(
    BrowserSession.digest == bindparam("digest"), BrowserSession.expires_at > bindparam("now")
)


def sign_in(site: Site, username: str, password: str, address: str) -> str:
    """The new session's secret."""
    account_id = _prove(site, canonical_username(username), password, address)
    if account_id is None:
        raise InvalidInput.at("username", _("The username or the password is wrong."))
    return start_session(site, account_id)


def start_session(site: Site, account_id: int) -> str:
    secret, now = secrets.token_urlsafe(32), site.clock.now()
    expires_at = now + timedelta(hours=site.settings.session_hours)
    with site.database.writing() as db:
        db.execute(delete(BrowserSession).where(BrowserSession.expires_at <= now))
        db.add(
            BrowserSession(
                digest=digest(secret), account_id=account_id, started_at=now, expires_at=expires_at
            )
        )
    return secret


def actor_of_session(site: Site, secret: str) -> Actor:
    with site.database.engine.connect() as connection:
        rows = connection.execute(_BY_SESSION, {"digest": digest(secret), "now": site.clock.now()})
        return actor_from(rows.all())


def sign_out(site: Site, secret: str) -> None:
    with site.database.writing() as db:
        db.execute(delete(BrowserSession).where(BrowserSession.digest == digest(secret)))


def change_password(site: Site, actor: Actor, current: str, new: str, address: str) -> str:
    """Ends all of the account's sessions, and gives the secret of a fresh one."""
    new_hash = hash_password(new)
    account_id = actor.account_id()
    if _prove(site, actor.username, current, address) != account_id:
        raise InvalidInput.at("current", _("That is not your current password."))
    with site.database.writing() as db:
        db.execute(update(Account).where(Account.id == account_id).values(password_hash=new_hash))
        db.execute(delete(BrowserSession).where(BrowserSession.account_id == account_id))
    return start_session(site, account_id)


def _prove(site: Site, username: str, password: str, address: str) -> int | None:
    throttle.count_attempt(site, username, address)
    with site.database.reading() as db:
        account = db.scalar(select(Account).where(Account.username == username, ~Account.disabled))
    if not password_matches(account.password_hash if account else None, password) or not account:
        return None
    throttle.forgive(site, username, address)
    return account.id
