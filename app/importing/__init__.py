"""Reading a load file in the dashboard: its preview, the import screen, and a template."""

from dash import Dash

from app.importing import screen, template
from app.importing.preview import preview

__all__ = ["preview", "register"]


def register(app: Dash) -> None:
    screen.register(app)
    app.server.add_url_rule("/load-template.csv", view_func=template.load_template)
