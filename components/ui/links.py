"""URLs that also work behind a reverse proxy."""

from flask import current_app, has_app_context


def url(path: str = "") -> str:
    """A path of this site, with the URL prefix in front."""
    prefix = current_app.config.get("URL_PREFIX", "") if has_app_context() else ""
    return f"{prefix.rstrip('/')}/{path.lstrip('/')}"
