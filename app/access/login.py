"""Signing in with the office's password."""

import hashlib
import hmac
import math
import re

from flask import Flask, redirect, render_template, request, session
from flask.typing import ResponseReturnValue

from app.access.origin import client_address
from app.access.rate_limit import LoginRateLimit
from app.settings import Settings

_MAX_FORM_BYTES = 10_000


class Login:
    def __init__(self, server: Flask, settings: Settings) -> None:
        self._settings, self._rate_limit = settings, LoginRateLimit()
        # Kept in the signed cookie, so that a new password signs everyone out.
        self._key = str(server.secret_key).encode()
        self._password_signature = self._signature(settings.password)
        server.add_url_rule("/login", "login", self._sign_in, methods=["GET", "POST"])
        server.add_url_rule("/logout", "logout", self._sign_out)

    @property
    def signed_in(self) -> bool:
        return hmac.compare_digest(session.get("pass", ""), self._password_signature)

    def _signature(self, password: str) -> str:
        return hmac.new(self._key, password.encode(errors="replace"), hashlib.sha256).hexdigest()

    def _sign_in(self) -> ResponseReturnValue:
        if request.method != "POST":
            return self._redirect_to_next() if self.signed_in else _page()
        request.max_content_length = _MAX_FORM_BYTES
        name = plain_name(request.form.get("name", ""))
        right = hmac.compare_digest(
            self._signature(request.form.get("password", "")), self._password_signature
        )
        if wait_s := math.ceil(self._rate_limit.attempt(client_address(self._settings), right)):
            unit = "second" if wait_s == 1 else "seconds"
            message = f"Too many wrong passwords. Try again in {wait_s} {unit}."
            return _page(name, message), 429, {"Retry-After": str(wait_s)}
        if not right:
            return _page(name, "That is not the password. Check Caps Lock, and try again."), 401
        session.update({"pass": self._password_signature, "name": name})
        session.permanent = True
        return self._redirect_to_next()

    def _sign_out(self) -> ResponseReturnValue:
        session.clear()
        return redirect(self._settings.url("login"))

    def _redirect_to_next(self) -> ResponseReturnValue:
        """Go to the page that was requested. Only a page of this server is accepted."""
        path = request.args.get("next", "")
        ours = re.fullmatch(r"\w[\w/.?=&%-]*", path, re.ASCII)
        return redirect(self._settings.url(path if ours else ""), 303)


def plain_name(name: str) -> str:
    return "".join(c for c in name if c.isprintable()).strip()[:80]


def _page(name: str = "", message: str = "") -> str:
    return render_template("login.html", name=name, message=message)
