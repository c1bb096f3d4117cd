"""Puts the dashboard on a Flask server."""

import dash_mantine_components as dmc

# Plotly's JSON writer uses pandas once it is in `sys.modules`, even while another thread is still
# importing it. So the import must be complete before the first request.
import pandas  # noqa: F401
from dash import ClientsideFunction, Dash, Input, dcc, html
from flask import Flask

from app import builders, importing
from app.bundled import ASSETS
from app.dashboard import ids
from app.dashboard import routing as pages
from app.pages import home, results, study
from components.pages.frame import INDEX
from components.ui.mantine import THEME

# Each has a `register(app)` that adds its pages, callbacks and routes.
PARTS = [
    pages,
    home,
    study,
    results,
    builders,
    importing,
]


def attach(server: Flask) -> Dash:
    prefix = server.config["URL_PREFIX"] = server.extensions["keelwatt"].settings.url_prefix
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash's annotation leaves Flask out
        title="Keelwatt",
        update_title=None,
        index_string=INDEX,
        assets_folder=str(ASSETS),
        routes_pathname_prefix="/",
        requests_pathname_prefix=prefix,
        suppress_callback_exceptions=True,
        add_log_handler=False,
    )
    app.layout = dmc.MantineProvider(
        [
            dcc.Location(id=ids.LOCATION, refresh="callback-nav"),
            dcc.Store(id=ids.SCHEME),
            dcc.Store(id=ids.REQUEST),
            dcc.Store(id=ids.NOTICE),
            html.Div(id=ids.PAGE),
        ],
        theme=THEME,
        defaultColorScheme="auto",
    )
    app.clientside_callback(ClientsideFunction("shell", "opened"), Input(ids.LOCATION, "pathname"))
    app.clientside_callback(ClientsideFunction("shell", "notice"), Input(ids.NOTICE, "data"))
    for part in PARTS:
        part.register(app)
    return app
