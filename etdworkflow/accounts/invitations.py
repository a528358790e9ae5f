"""An admin's invitation: a link by mail, and a second one to pass on by hand."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy.orm import Session

from etdworkflow.accounts import links
from etdworkflow.accounts.actor import Actor
from etdworkflow.accounts.admin_log import log_change
from etdworkflow.accounts.links import Purpose
from etdworkflow.accounts.records import account_named, end_links, lock_accounts
from etdworkflow.accounts.tables import Account
from etdworkflow.accounts.users import new_account
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import _
from etdworkflow.site import Site


@dataclass(frozen=True)
class Invitation:
    username: str
    email: str
    link: str


def invite_new(
    site: Site,
    actor: Actor,
    username: str,
    email: str,
    base: str,
    *,
    name: str = "",
    roles: Iterable[str] = (),
) -> Invitation:
    actor.require_admin()
    with site.database.writing() as db:
        account = new_account(site, db, actor, username, email, name, roles)
        return send_invitation(site, db, actor, account, base)


def invite(site: Site, actor: Actor, username: str, base: str) -> Invitation:
    """The account's earlier links stop working."""
    actor.require_admin()
    with site.database.writing() as db:
        lock_accounts(db)
        account = account_named(db, username)
        if account.disabled:
            raise InvalidInput(_("The account “%(name)s” is disabled.", name=account.username))
        end_links(db, account)
        return send_invitation(site, db, actor, account, base)


def send_invitation(
    site: Site, db: Session, actor: Actor, account: Account, base: str
) -> Invitation:
    link = links.address_of(base, links.make_key(site, db, Purpose.INVITATION, account))
    if account.email:
        links.mail_link(site, db, Purpose.INVITATION, base, account)
    log_change(site, db, actor, _("Invited “%(name)s”.", name=account.username))
    return Invitation(account.username, account.email, link)
