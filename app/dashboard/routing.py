"""Maps each URL to its page."""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl, unquote

from dash import Dash, Input, Output, State, ctx

from app.dashboard import ids
from components.pages.frame import not_found

Layout = Callable[..., Any]


def add_page(app: Dash, pattern: str, layout: Layout) -> None:
    """Serve `layout` where the path matches. The pattern's named groups are its arguments."""
    _pages(app)[re.compile(pattern)] = layout


def query() -> dict[str, str]:
    """For a layout: the query parameters of its URL."""
    return dict(parse_qsl((ctx.states.get(f"{ids.LOCATION}.search") or "").lstrip("?")))


def _pages(app: Dash) -> dict[re.Pattern[str], Layout]:
    return app.server.extensions.setdefault("keelwatt.pages", {})


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.PAGE, "children"), Input(ids.LOCATION, "pathname"), State(ids.LOCATION, "search")
    )
    def route(pathname: str | None, _search: str | None) -> Any:
        path = unquote((pathname and app.strip_relative_path(pathname)) or "")
        for pattern, layout in _pages(app).items():
            if match := pattern.fullmatch(path):
                return layout(**match.groupdict())
        return not_found("There is no page at this address.")
