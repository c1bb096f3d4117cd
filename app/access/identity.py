"""Who is asking, as far as the server knows."""

from flask import g, has_request_context


def user_name() -> str:
    """The name from the login or the proxy; empty where there is none."""
    return g.get("user_name", "") if has_request_context() else ""


def requester() -> str:
    """Tells people apart so that they take turns: by name, or else by browser."""
    return user_name() or (g.get("browser", "") if has_request_context() else "")
