"""Who changed the site's configuration or its accounts, and when."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from etdworkflow.accounts.actor import Actor
from etdworkflow.core.database import Base
from etdworkflow.core.paging import Page, paged
from etdworkflow.core.text import shorten
from etdworkflow.site import Site


class AdminChange(Base):
    __tablename__ = "admin_change"

    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[datetime]
    actor_username: Mapped[str]
    actor_name: Mapped[str]
    text: Mapped[str]


@dataclass(frozen=True)
class LogEntry:
    at: datetime
    actor_username: str
    actor_name: str
    text: str


def log_change(site: Site, db: Session, actor: Actor, text: str) -> None:
    """In the transaction of the change, so that the log has it only if it happened."""
    entry = LogEntry(site.clock.now(), actor.username, actor.name, shorten(text, 2000))
    db.add(AdminChange(**vars(entry)))


def list_changes(site: Site, actor: Actor, *, search: str = "", page: int = 1) -> Page[LogEntry]:
    """Newest first."""
    actor.require_admin()
    who = AdminChange.actor_username, AdminChange.actor_name
    query = select(AdminChange.at, *who, AdminChange.text).order_by(AdminChange.id.desc())
    if words := shorten(search, 200):
        query = query.where(
            (who[0] + " " + who[1] + " " + AdminChange.text).icontains(words, autoescape=True)
        )
    with site.database.reading() as db:
        return paged(db, query, page, lambda row: LogEntry(*row))
