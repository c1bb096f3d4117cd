"""What surrounds a page."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.ui.icons import icon
from components.ui.links import url

_FAVICON = (
    "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24'>"
    "<rect width='24' height='24' rx='6' fill='%230b6b78'/>"
    "<path d='M13 4 6 13.5h5L10.5 20 18 10h-5z' fill='white'/></svg>"
)

INDEX = f"""<!DOCTYPE html>
<html lang="en">
<head>
{{%metas%}}
<title>{{%title%}}</title>
<link rel="icon" href="{_FAVICON.replace("<", "%3C").replace(">", "%3E")}">
{{%css%}}
</head>
<body>
{{%app_entry%}}
<div id="toasts" role="status"></div>
{{%config%}}
{{%scripts%}}
{{%renderer%}}
</body>
</html>"""


def header(*middle: Any) -> html.Header:
    """The bar at the top: the link to the home page, the page's controls and the theme switch."""
    brand = dcc.Link(
        [html.Span(icon("bolt", 17), className="kw-logo"), html.Span("Keelwatt")],
        href=url(),
        className="kw-brand",
        title="All studies",
    )
    scheme = dmc.ColorSchemeToggle(
        lightIcon=icon("moon", 18),
        darkIcon=icon("sun", 18),
        variant="subtle",
        color="gray",
        size="lg",
        className="kw-scheme",
        **{"aria-label": "Switch between light and dark"},
    )
    return html.Header(
        [brand, html.Div(list(middle), className="kw-header-middle"), scheme], className="kw-header"
    )


def not_found(reason: str) -> html.Div:
    body = [
        icon("ship", 40),
        html.H1("Nothing here"),
        html.P(reason),
        dcc.Link("Go to all studies", href=url(), className="kw-button primary"),
    ]
    return html.Div([header(), html.Main(body, className="kw-empty")])
