"""Security headers: the page loads nothing from other sites, and they cannot embed it."""

import re

from flask import Response, request

# Dash starts from inline scripts, and Mantine and Plotly write inline styles.
_POLICY = "; ".join(
    (
        "default-src 'self'",
        "script-src 'self' 'unsafe-inline' 'unsafe-eval'",
        "style-src 'self' 'unsafe-inline'",
        "img-src 'self' data: blob:",
        "font-src 'self' data:",
        "connect-src 'self' data: blob:",
        "worker-src 'self' blob:",
        "object-src 'none'",
        "base-uri 'self'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    )
)

_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}

# Python takes these from the Windows registry, which may call a script "text/plain". With
# `nosniff`, the browser would then refuse it.
_TYPES = {"js": "text/javascript", "css": "text/css"}
_STATIC_FILE = re.compile(rf"/(?:assets|_dash-component-suites)/.*\.({'|'.join(_TYPES)})$")


def add_headers(response: Response) -> Response:
    if response.status_code < 300 and (file := _STATIC_FILE.match(request.path)):
        response.mimetype = _TYPES[file[1]]
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    # Dash gives plotly.js (5 MB) an ETag but no lifetime. The browser may keep it and ask again.
    is_library = "/_dash-component-suites/" in request.path
    response.headers.setdefault("Cache-Control", "no-cache" if is_library else "no-store")
    # A shared cache must not store pages that need a login.
    response.cache_control.public = False
    response.cache_control.private = True
    return response
