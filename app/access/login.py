"""Signing in with the office's password."""

import hashlib
import hmac
import math
import re

from flask import Flask, redirect, render_template, request, session
from flask.typing import ResponseReturnValue

from app.access.guesses import Guesses
from app.access.origin import client_address
from app.settings import Settings

_MAX_FORM_BYTES = 10_000


class Login:
    def __init__(self, server: Flask, settings: Settings) -> None:
        self._settings, self._guesses = settings, Guesses()
        # Kept in the signed cookie, so that a new password signs everyone out.
        self._key = str(server.secret_key).encode()
        self._pass = self._seal(settings.password)
        server.add_url_rule("/login", "login", self._sign_in, methods=["GET", "POST"])
        server.add_url_rule("/logout", "logout", self._sign_out)

    @property
    def signed_in(self) -> bool:
        return hmac.compare_digest(session.get("pass", ""), self._pass)

    def _seal(self, password: str) -> str:
        return hmac.new(self._key, password.encode(errors="replace"), hashlib.sha256).hexdigest()

    def _sign_in(self) -> ResponseReturnValue:
        if request.method != "POST":
            return self._onward() if self.signed_in else _page()
        request.max_content_length = _MAX_FORM_BYTES
        name = plain_name(request.form.get("name", ""))
        right = hmac.compare_digest(self._seal(request.form.get("password", "")), self._pass)
        if wait_s := math.ceil(self._guesses.attempt(client_address(self._settings), right)):
            unit = "second" if wait_s == 1 else "seconds"
            message = f"Too many wrong passwords. Try again in {wait_s} {unit}."
            return _page(name, message), 429, {"Retry-After": str(wait_s)}
        if not right:
            return _page(name, "That is not the password. Check Caps Lock, and try again."), 401
        session.update({"pass": self._pass, "name": name})
        session.permanent = True
        return self._onward()

    def _sign_out(self) -> ResponseReturnValue:
        session.clear()
        return redirect(self._settings.url("login"))

    def _onward(self) -> ResponseReturnValue:
        """To the page that was asked for, which can only be one of ours."""
        path = request.args.get("next", "")
        ours = re.fullmatch(r"\w[\w/.?=&%-]*", path, re.ASCII)
        return redirect(self._settings.url(path if ours else ""), 303)


def plain_name(name: str) -> str:
    return "".join(c for c in name if c.isprintable()).strip()[:80]


def _page(name: str = "", message: str = "") -> str:
    return render_template("login.html", name=name, message=message)
