"""Slowing down password guessing without letting a stranger lock a student out for the night."""

from datetime import timedelta

from sqlalchemy import delete, func, select

from etdworkflow.accounts.passwords import digest
from etdworkflow.accounts.tables import SignInAttempt as Attempt
from etdworkflow.core.database import serialise
from etdworkflow.core.errors import TooManyAttempts
from etdworkflow.core.i18n import _
from etdworkflow.site import Site

# As multiples of the limit for one username from one address. A campus may share an address.
_FROM_ANYWHERE, _FOR_ANYONE = 10, 100


def count_attempt(site: Site, username: str, address: str) -> None:
    """Counted before the password is checked, so that guesses in parallel gain nothing."""
    now, limit = site.clock.now(), site.settings.sign_in_attempts
    minutes = site.settings.sign_in_minutes
    same_name, same_address = (
        Attempt.username_digest == digest(username),
        Attempt.address == address,
    )
    limits = (
        (same_name & same_address, limit),
        (same_name, limit * _FROM_ANYWHERE),
        (same_address, limit * _FOR_ANYONE),
    )
    with site.database.writing() as db:
        serialise(db, "sign-in attempts")
        db.execute(delete(Attempt).where(Attempt.at <= now - timedelta(minutes=minutes)))
        for condition, most in limits:
            if (db.scalar(select(func.count()).where(condition)) or 0) >= most:
                message = _("Too many failed attempts. Try again in %(n)d minutes.", n=minutes)
                raise TooManyAttempts(message)
        db.add(Attempt(username_digest=digest(username), address=address, at=now))


def count_mail(site: Site, recipient: str, address: str) -> None:
    """The same limits for asking for a link, counted apart so that they block no sign-in."""
    try:
        count_attempt(site, f"mail\n{recipient}", f"mail {address}")
    except TooManyAttempts:
        message = _(
            "Too many links were asked for. Look in your mail, or try again in %(n)d minutes.",
            n=site.settings.sign_in_minutes,
        )
        raise TooManyAttempts(message) from None


def forgive(site: Site, username: str, address: str) -> None:
    with site.database.writing() as db:
        mine = (Attempt.username_digest == digest(username)) & (Attempt.address == address)
        db.execute(delete(Attempt).where(mine))


def forgive_last(site: Site, username: str, address: str) -> None:
    with site.database.writing() as db:
        mine = (Attempt.username_digest == digest(username)) & (Attempt.address == address)
        last = db.scalar(select(func.max(Attempt.id)).where(mine))
        db.execute(delete(Attempt).where(Attempt.id == last))
