"""Lists: collections, use licences, one's own items, and the queue."""

from pyramid.config import Configurator
from pyramid.response import Response

from etdworkflow.api.messages import api_route, json_response
from etdworkflow.catalog.collections import all_licences, openings
from etdworkflow.catalog.lists import Queue, Summary, own_items, queue_items
from etdworkflow.core.errors import InvalidInput
from etdworkflow.core.i18n import _
from etdworkflow.core.paging import Page
from etdworkflow.web.request import Request


def collections(request: Request) -> Response:
    listed = [
        {
            "slug": each.slug,
            "name": each.name,
            "description": each.description,
            "types": [{"id": schema.id, "name": schema.name} for schema in each.item_types],
            "deadline": each.deadline,
        }
        for each in openings(request.site, request.actor)
    ]
    return json_response({"collections": listed})


def use_licences(request: Request) -> Response:
    return json_response({"use_licences": list(map(vars, all_licences(request.site)))})


def own(request: Request) -> Response:
    return _page(own_items(request.site, request.actor, request.page_number))


def queue(request: Request) -> Response:
    show, collection = request.query.get("show", Queue.WAITING), request.query.get("collection", "")
    if show not in tuple(Queue):
        raise InvalidInput.at("show", _("Use one of: %(known)s.", known=", ".join(Queue)))
    site, actor, page = request.site, request.actor, request.page_number
    return _page(queue_items(site, actor, Queue(show), collection=collection, page=page))


def _page(page: Page[Summary]) -> Response:
    items = [
        {
            "id": item.id,
            "title": item.title,
            "authors": item.authors,
            "collection": item.collection_slug,
            "state": item.state,
            "since": item.state_since,
            "on_hold": item.on_hold,
            "claimed_by": item.claimed_by_name,
        }
        for item in page.entries
    ]
    return json_response(
        {"items": items, "page": page.number, "pages": page.last, "total": page.total}
    )


def includeme(config: Configurator) -> None:
    api_route(config, "collections", "/collections", get=collections)
    api_route(config, "use-licences", "/use-licences", get=use_licences)
    api_route(config, "queue", "/queue", get=queue)
