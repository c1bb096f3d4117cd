"""Where a request comes from, and whether it was meant for this server."""

import ipaddress
import socket
from functools import cache
from urllib.parse import urlsplit

from flask import request

from app.settings import Settings


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


def from_proxy(settings: Settings) -> bool:
    return _is_proxy(settings, request.remote_addr or "")


def has_proxy_headers(settings: Settings) -> bool:
    names = ("X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", settings.proxy_user_header)
    return any(name in request.headers for name in names if name)


def client_address(settings: Settings) -> str:
    """The nearest sender that is not a trusted proxy. Earlier entries may be forged."""
    hops = request.headers.get("X-Forwarded-For", "").replace(",", " ").split()
    client = request.remote_addr or ""
    while hops and _is_proxy(settings, client):
        client = hops.pop()
    return client


def is_https(settings: Settings) -> bool:
    return _forwarded(settings, "Proto") == "https" or request.is_secure


def host_is_ours(settings: Settings) -> bool:
    """Prevents DNS rebinding, in which another site's name points at this server."""
    hosts = (request.headers.get("Host", ""), _forwarded(settings, "Host"))
    return all(_is_our_name(settings, _host_name(host)) for host in hosts if host)


def origin_is_ours(settings: Settings) -> bool:
    """Another site may link to a page, but not send, fetch or embed anything."""
    site = request.headers.get("Sec-Fetch-Site")
    if site in ("cross-site", "same-site"):
        return request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"
    origin = request.headers.get("Origin")
    if origin is None:
        return True
    host = (_forwarded(settings, "Host") or request.headers.get("Host", "")).lower()
    authority = origin.lower().partition("://")[2]
    if authority and authority == host:
        return True
    # A proxy may drop the port or the whole name. Then Sec-Fetch-Site or allowed_hosts decides.
    named = authority in (name.lower() for name in settings.allowed_hosts)
    return named or (site == "same-origin" and _is_our_name(settings, _host_name(authority)))


def _forwarded(settings: Settings, what: str) -> str:
    value = request.headers.get(f"X-Forwarded-{what}", "") if from_proxy(settings) else ""
    return value.partition(",")[0].strip()


def _is_proxy(settings: Settings, sender: str) -> bool:
    address = _address(sender)
    return address is not None and any(
        address in ipaddress.ip_network(network) for network in trusted_proxies(settings)
    )


def trusted_proxies(settings: Settings) -> tuple[str, ...]:
    on_this_machine = ("127.0.0.0/8", "::1") if settings.proxy_user_header else ()
    return settings.trusted_proxies or on_this_machine


def _is_our_name(settings: Settings, name: str) -> bool:
    if is_loopback(name) or name in map(_host_name, settings.allowed_hosts):
        return bool(name)
    if is_loopback(settings.host):
        return False
    # An IP address is safe, because DNS rebinding needs a name.
    return _address(name) is not None or name in (settings.host.lower(), *_machine_names())


def _host_name(authority: str) -> str:
    try:
        return "" if "@" in authority else urlsplit(f"//{authority}").hostname or ""
    except ValueError:
        return ""


def _address(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


@cache
def _machine_names() -> tuple[str, ...]:
    name = socket.gethostname().lower()
    return name, name.partition(".")[0]
