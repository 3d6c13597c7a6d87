"""Query parameters that a route does not know. Refusing them would break released clients."""

from collections.abc import Iterator
from urllib.parse import quote

from fastapi.dependencies.utils import get_flat_params
from fastapi.params import Query
from fastapi.routing import APIRoute
from starlette.requests import Request

from ctsim.schema.base import suggestion

_MOST_NAMED = 5


def unknown_parameters(request: Request) -> Iterator[str]:
    """A `Warning` header's value for each one that was ignored."""
    route = request.scope.get("route")
    if not (isinstance(route, APIRoute) and route.include_in_schema and request.query_params):
        return
    known = query_names(route)
    for name in [name for name in request.query_params if name not in known][:_MOST_NAMED]:
        advice = suggestion(name, known) if known else "This route takes none."
        # Percent-encoded, so that it can end neither the quotation nor the header.
        yield f'299 ctsim "The query parameter `{quote(name[:50])}` is unknown. {advice}"'


def query_names(route: APIRoute) -> list[str]:
    """Not from the OpenAPI document, whose making would hold up every client for a second."""
    declared = get_flat_params(route.dependant)
    by_hand = (route.openapi_extra or {}).get("parameters", ())
    return [
        *(field.alias for field in declared if isinstance(field.field_info, Query)),
        *(parameter["name"] for parameter in by_hand if parameter["in"] == "query"),
    ]
