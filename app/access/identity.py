"""Identifies the user of the current request."""

from flask import g, has_request_context


def user_name() -> str:
    """The name from the login or the proxy; empty where there is none."""
    return g.get("user_name", "") if has_request_context() else ""


def requester() -> str:
    """Identifies a user for fair queueing: by name, or else by browser."""
    return user_name() or (g.get("browser", "") if has_request_context() else "")
