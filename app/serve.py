"""Runs the server: gunicorn, or waitress on Windows."""

import logging
import signal
import socket
import sys
from contextlib import suppress
from typing import Any

from flask import Flask

from app.access.guard import check_exposure
from app.server import create_server
from app.settings import Settings
from app.store.studies import Store
from solver.errors import InputError

# One process, so that every request finds the results in memory. Solving happens in others.
_THREADS = 24


def serve(settings: Settings) -> None:
    """Serve until stopped. Errors in the settings are reported before the server starts."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    check_exposure(settings)
    Store(settings).database.close()
    if settings.broker_url:
        from app.jobs.cluster import make_celery

        make_celery(settings)
    (with_waitress if sys.platform == "win32" else with_gunicorn)(settings, _listen(settings))


def _start(settings: Settings, port: int) -> Flask:
    """The address is printed only when the server is ready to answer."""
    server = create_server(settings)
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    address = f"[{host}]" if ":" in host else host
    # A server that was left running in the background may have lost its terminal.
    with suppress(OSError):
        print(f"Keelwatt is at http://{address}:{port}{settings.url_prefix}")
        print(f"Its data folder is {settings.data_dir}. Stop it with Ctrl+C.", flush=True)
    return server


def _listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        return socket.create_server((settings.host, settings.port), family=family, backlog=1024)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {settings.host}, port {settings.port}: "
            f"{(error.strerror or str(error)).partition(' (')[0]}. "
            "Choose another --port or --host."
        ) from error


def with_waitress(settings: Settings, listener: socket.socket) -> None:
    import waitress

    server = _start(settings, listener.getsockname()[1])
    try:
        waitress.serve(
            server,
            sockets=[listener],
            threads=_THREADS,
            max_request_body_size=int(2e6 * settings.max_upload_mb),
            # The guard decides which proxies to trust.
            clear_untrusted_proxy_headers=False,
        )
    finally:
        server.extensions["keelwatt"].close()


def with_gunicorn(settings: Settings, listener: socket.socket) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.arbiter import Arbiter

    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN

    def close(_arbiter: Any, worker: Any) -> None:
        if server := getattr(worker, "wsgi", None):
            server.extensions["keelwatt"].close()

    port = listener.getsockname()[1]
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": 1,
        "worker_class": "gthread",
        "threads": _THREADS,
        "timeout": 300,
        "graceful_timeout": 5,
        "keepalive": 5,
        "loglevel": "warning",
        "worker_exit": close,
        # The guard decides which proxies to trust.
        "forwarded_allow_ips": "",
        "control_socket_disable": True,
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Flask:
            # A closed terminal signals the worker too. Only the master decides whether to stop.
            signal.signal(signal.SIGHUP, signal.SIG_IGN)
            return _start(settings, port)

    class Master(Arbiter):
        def handle_hup(self) -> None:
            """By default gunicorn reloads, and would hold the port after its terminal closes."""
            if not under_nohup:
                self.handle_term()

    Master(Application()).run()
