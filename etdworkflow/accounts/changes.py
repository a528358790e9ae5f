"""An admin's change to one account, whether it comes from a page, a command or a table."""

from dataclasses import dataclass

from sqlalchemy.orm import Session

from etdworkflow.accounts.actor import Actor, Grant
from etdworkflow.accounts.admin_log import log_change
from etdworkflow.accounts.records import User, end_links, shut_out, user_of
from etdworkflow.accounts.roles import set_grants
from etdworkflow.accounts.tables import Account
from etdworkflow.core.errors import InvalidInput, Problem
from etdworkflow.core.i18n import _
from etdworkflow.site import Site
from etdworkflow.statechart.chart import ADMIN


@dataclass(frozen=True)
class Details:
    name: str
    email: str
    given: frozenset[Grant] = frozenset()
    disabled: bool = False

    @classmethod
    def of(cls, user: User) -> "Details":
        return cls(user.name, user.email, frozenset(user.given), user.disabled)


def differences(old: Details | None, new: Details) -> list[str]:
    """In words, for a preview and for the log."""
    words = []
    old = old or Details(new.name, new.email)
    if new.name != old.name:
        words.append(_("name changed from “%(old)s” to “%(new)s”", old=old.name, new=new.name))
    if new.email != old.email:
        words.append(_("email changed from “%(old)s” to “%(new)s”", old=old.email, new=new.email))
    words += [_("given %(role)s", role=grant) for grant in sorted(new.given - old.given)]
    words += [_("no longer %(role)s", role=grant) for grant in sorted(old.given - new.given)]
    if new.disabled != old.disabled:
        words.append(_("disabled") if new.disabled else _("enabled"))
    return words


def lock_out_problems(actor: Actor, user: User, new: Details) -> list[Problem]:
    loses_role = Grant(ADMIN) in set(user.given) - new.given
    if user.username == actor.username and (new.disabled or loses_role):
        message = _("You cannot take away your own access as admin. Ask another admin.")
        return [Problem(message, "roles")]
    return []


def create(
    site: Site,
    db: Session,
    actor: Actor,
    username: str,
    details: Details,
    password_hash: str | None = None,
) -> Account:
    account = Account(
        username=username, password_hash=password_hash, created_at=site.clock.now(), identities=[]
    )
    _assign(account, details)
    db.add(account)
    what = ", ".join([details.email, *differences(None, details)])
    text = _("Added the account “%(name)s”: %(what)s.", name=username, what=what)
    log_change(site, db, actor, text)
    return account


def alter(
    site: Site,
    db: Session,
    actor: Actor,
    account: Account,
    details: Details,
    password_hash: str | None = None,
) -> None:
    user = user_of(account)
    for problem in lock_out_problems(actor, user, details):
        raise InvalidInput.at(problem.field, problem.message)
    words = differences(Details.of(user), details)
    _assign(account, details)
    if password_hash:
        account.password_hash = password_hash
        words.append(_("new password"))
    if password_hash or details.disabled:
        shut_out(db, account)
    elif details.email != user.email:
        end_links(db, account)  # they went to the wrong person, perhaps
    if words:
        what = ", ".join(words)
        text = _("Changed the account “%(name)s”: %(what)s.", name=user.username, what=what)
        log_change(site, db, actor, text)


def _assign(account: Account, details: Details) -> None:
    account.name, account.email, account.disabled = details.name, details.email, details.disabled
    set_grants(account, details.given)
