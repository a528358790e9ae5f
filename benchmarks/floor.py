"""The floor: a bare Pyramid view that reads one row through SQLAlchemy and renders it with Jinja2.

It has no sign-in and no theme, and runs on the product's own server with the same settings.
"""

import sys
from pathlib import Path
from typing import Any

from jinja2 import Environment
from pyramid.config import Configurator
from pyramid.response import Response
from sqlalchemy import create_engine
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

from benchmarks.site import ITEMS, prose
from etdworkflow.app.server import address_of, listen, run_server

_PAGE = Environment(autoescape=True).from_string(
    "<!doctype html><title>{{ row.title }}</title><h1>{{ row.title }}</h1><p>{{ row.text }}</p>"
)


class Base(DeclarativeBase):
    pass


class Document(Base):
    __tablename__ = "document"

    id: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str]
    text: Mapped[str]


def main(folder: Path, workers: int) -> None:
    engine = create_engine(f"sqlite:///{folder / 'floor.db'}")
    Base.metadata.create_all(engine)
    with Session(engine) as db, db.begin():
        db.add_all(Document(id=n, title=prose(8, n), text=prose(300, n)) for n in range(ITEMS))
    engine.dispose()

    def page(request: Any) -> Response:
        with Session(engine) as db:
            return Response(_PAGE.render(row=db.get(Document, int(request.matchdict["id"]))))

    config = Configurator()
    config.add_route("page", "/documents/{id}")
    config.add_view(page, route_name="page")
    listener = listen("127.0.0.1", 0)
    print(address_of(listener), flush=True)
    run_server(config.make_wsgi_app(), listener, workers, lambda: None)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
