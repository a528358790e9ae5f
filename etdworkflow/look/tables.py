"""The one row that holds the site's look."""

from sqlalchemy import LargeBinary
from sqlalchemy.orm import Mapped, mapped_column

from etdworkflow.core.database import Base

ROW = 1


class SiteLook(Base):
    """Null leaves a thing to the settings."""

    __tablename__ = "site_look"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    site_name: Mapped[str | None]
    institution: Mapped[str | None]
    accent_colour: Mapped[str | None]
    help_text: Mapped[str | None]
    logo_type: Mapped[str | None]
    logo_digest: Mapped[str | None]
    logo: Mapped[bytes | None] = mapped_column(LargeBinary, deferred=True)
