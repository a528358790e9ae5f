"""The elements that a site adds to the registry."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from etdworkflow.accounts.actor import Actor
from etdworkflow.accounts.admin_log import log_change
from etdworkflow.core.database import Base, serialise
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import _
from etdworkflow.core.text import clean_line, shorten
from etdworkflow.metadata.elements import BUILT_IN_NAMES
from etdworkflow.metadata.schema_xml import ELEMENT_NAME
from etdworkflow.site import Site


class AddedElement(Base):
    __tablename__ = "element"

    name: Mapped[str] = mapped_column(primary_key=True)
    note: Mapped[str]


def added_elements(db: Session) -> dict[str, str]:
    """Each with its note."""
    return {
        row.name: row.note for row in db.scalars(select(AddedElement).order_by(AddedElement.name))
    }


def list_elements(site: Site, actor: Actor) -> dict[str, str]:
    actor.require_admin()
    with site.database.reading() as db:
        return added_elements(db)


def add_element(site: Site, actor: Actor, name: str, note: str) -> None:
    actor.require_admin()
    name = clean_line(name)
    if len(name) > 200 or not ELEMENT_NAME.fullmatch(name):
        message = _("Write a prefix, a dot and a name, such as thesis.defence.date.")
        raise InvalidInput.at("name", message)
    with site.database.writing() as db:
        serialise(db, "elements")
        if name.lower() in map(str.lower, (*BUILT_IN_NAMES, *added_elements(db))):
            raise InvalidInput.at("name", _("“%(name)s” is already in the registry.", name=name))
        db.add(AddedElement(name=name, note=shorten(note, 500)))
        log_change(site, db, actor, _("Added the element “%(name)s”.", name=name))


def remove_element(site: Site, actor: Actor, name: str) -> None:
    """Schemas that use it are not touched."""
    actor.require_admin()
    with site.database.writing() as db:
        if name in added_elements(db):
            db.execute(delete(AddedElement).filter_by(name=name))
            log_change(site, db, actor, _("Removed the element “%(name)s”.", name=name))
