"""Puts the Flask server together: access, routes and the dashboard."""

from flask import Flask

from app.access.guard import guard
from app.services import Services
from app.settings import Settings
from app.web.prefix import UnderPrefix
from app.web.routes import routes


def create_server(settings: Settings) -> Flask:
    """Also starts the runners; `server.extensions["keelwatt"].close()` ends them."""
    from app.pages.build import attach

    server = create_bare_server(settings)
    with server.app_context():
        attach(server)
    server.extensions["keelwatt"].start()
    return server


def create_bare_server(settings: Settings) -> Flask:
    """Everything below the pages, with no runner started."""
    server = Flask("app", static_folder=None)
    server.extensions["keelwatt"] = services = Services(settings)
    server.secret_key = services.store.database.secret("login")
    # First, so that no other hook runs for a request that is refused.
    guard(server, settings)
    server.register_blueprint(routes)
    server.wsgi_app = UnderPrefix(server.wsgi_app, settings.url_prefix)  # type: ignore[assignment]
    return server
