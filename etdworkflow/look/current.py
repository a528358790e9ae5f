"""The site's look as it is now: what an admin has set, over what the settings say."""

from dataclasses import dataclass
from datetime import datetime
from weakref import WeakKeyDictionary

from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from etdworkflow.core.database import Database
from etdworkflow.core.settings import Settings
from etdworkflow.look.logos import Logo
from etdworkflow.look.tables import ROW, SiteLook
from etdworkflow.site import Site

FRESH_SECONDS = 2
"""How long a process may take to see what another has saved."""


@dataclass(frozen=True)
class Look:
    site_name: str
    institution: str
    accent_colour: str
    help_text: str
    logo_digest: str
    """Empty unless a logo has been uploaded."""


_remembered: WeakKeyDictionary[Database, tuple[datetime, Look]] = WeakKeyDictionary()


def current_look(site: Site) -> Look:
    """For pages. It never fails: the page that reports a broken database needs it too."""
    now, known = site.clock.now(), _remembered.get(site.database)
    if known and 0 <= (now - known[0]).total_seconds() < FRESH_SECONDS:
        return known[1]
    try:
        return read_look(site)
    except SQLAlchemyError:
        look = known[1] if known else look_of(site.settings, SiteLook())
        _remembered[site.database] = (site.clock.now(), look)
        return look


def read_look(site: Site) -> Look:
    """From the database, for what must be right this moment."""
    with site.database.reading() as db:
        look = look_of(site.settings, db.get(SiteLook, ROW) or SiteLook())
    _remembered[site.database] = (site.clock.now(), look)
    return look


def read_logo(site: Site) -> Logo | None:
    with site.database.reading() as db:
        row = db.execute(select(SiteLook.logo, SiteLook.logo_type)).first()
    return Logo(row.logo, row.logo_type) if row and row.logo else None


def look_of(settings: Settings, row: SiteLook) -> Look:
    return Look(
        site_name=row.site_name or settings.site_name,
        institution=settings.institution if row.institution is None else row.institution,
        accent_colour=row.accent_colour or settings.accent_colour,
        help_text=row.help_text or "",
        logo_digest=row.logo_digest or "",
    )
