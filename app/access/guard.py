"""Checks the host name, the origin and the login of every request."""

import logging
import secrets
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlencode

from flask import Flask, g, jsonify, redirect, render_template, request, session
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue

from app.access import origin
from app.access.headers import add_headers
from app.access.login import Login, plain_name
from app.settings import Settings
from solver.errors import InputError

log = logging.getLogger(__name__)

# Files go through the upload routes, which set their own higher limit.
_MAX_REQUEST_BYTES = 32_000_000
# Anyone can send a proxy's headers, so this limits how much they can write to the log.
_MAX_LOGGED_PROXIES = 20


def check_exposure(settings: Settings) -> None:
    if origin.is_loopback(settings.host):
        return
    if not (settings.password or settings.proxy_user_header or settings.no_login):
        raise InputError(
            f"On {settings.host} anyone on the network could read the studies. Set "
            "KEELWATT_PASSWORD, or KEELWATT_PROXY_USER_HEADER behind a proxy that signs people in, "
            "or pass --no-login (KEELWATT_NO_LOGIN=1) to allow that."
        )


def guard(server: Flask, settings: Settings) -> None:
    check_exposure(settings)
    server.template_folder = Path(__file__).parent / "templates"
    server.session_interface = _Sessions(settings)
    server.config.update(
        MAX_CONTENT_LENGTH=_MAX_REQUEST_BYTES,
        PERMANENT_SESSION_LIFETIME=timedelta(days=14),
        SESSION_COOKIE_NAME="keelwatt",
        SESSION_COOKIE_PATH=settings.url_prefix.rstrip("/") or "/",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
    )
    login = Login(server, settings) if settings.password else None
    logged: set[str] = set()
    server.before_request(lambda: _log_untrusted_proxy(settings, logged))
    server.before_request(lambda: _admit(settings, login))
    server.after_request(add_headers)


class _Sessions(SecureCookieSessionInterface):
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def get_cookie_secure(self, app: Flask) -> bool:
        return origin.is_https(self._settings)


def _log_untrusted_proxy(settings: Settings, logged: set[str]) -> None:
    """Once for each address. Behind Docker, a proxy's address is seldom the expected one."""
    sender = request.remote_addr or ""
    if sender in logged or len(logged) >= _MAX_LOGGED_PROXIES:
        return
    if origin.has_proxy_headers(settings) and not origin.from_proxy(settings):
        logged.add(sender)
        log.warning(
            "A proxy's headers came from %s, and were ignored. If that address is your proxy, "
            "add it to KEELWATT_TRUSTED_PROXIES.",
            sender,
        )


def _admit(settings: Settings, login: Login | None) -> ResponseReturnValue | None:
    if request.endpoint == "routes.health":
        return None
    if not origin.host_is_ours(settings):
        return _refuse(
            400,
            "Unknown address",
            "This server does not answer to the name in the address bar. "
            "Its administrator can add that name to KEELWATT_ALLOWED_HOSTS.",
        )
    if not origin.origin_is_ours(settings):
        return _refuse(403, "Refused", "This request came from another site's page.")
    g.user_name = _proxy_user(settings)
    if not g.user_name:
        if login and login.signed_in:
            g.user_name = session.get("name", "")
        elif login:
            return None if request.endpoint == "login" else _ask_to_sign_in(settings)
        elif settings.proxy_user_header:
            return _refuse(
                401, "Not signed in", "Open Keelwatt through your office's sign-in page."
            )
    if _wants_page():
        session.setdefault("browser", secrets.token_hex(8))
    g.browser = session.get("browser") or origin.client_address(settings)
    return None


def _proxy_user(settings: Settings) -> str:
    if not (settings.proxy_user_header and origin.from_proxy(settings)):
        return ""
    # Headers arrive as Latin-1, and proxies send names as UTF-8.
    sent = request.headers.get(settings.proxy_user_header, "")
    return plain_name(sent.encode("latin-1", "replace").decode(errors="replace"))


def _wants_page() -> bool:
    return request.method == "GET" and "text/html" in request.headers.get("Accept", "")


def _ask_to_sign_in(settings: Settings) -> ResponseReturnValue:
    if not _wants_page():
        return _refuse(401, "Not signed in", "You are signed out. Reload the page to sign in.")
    asked = request.full_path.strip("/?")
    return redirect(settings.url("login") + (f"?{urlencode({'next': asked})}" if asked else ""))


def _refuse(status: int, title: str, message: str) -> ResponseReturnValue:
    if _wants_page():
        return render_template("refused.html", title=title, message=message), status
    return jsonify(error=message), status
