"""The store and the runs of one server, and its background threads."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Protocol

from flask import current_app

from app.examples import fill_cache
from app.jobs.processes import Pool
from app.jobs.runner import LocalRunners, LostJobMonitor
from app.jobs.runs import Runs
from app.settings import Settings
from app.store.errors import StoreError
from app.store.studies import Store
from app.store.tidy import tidy

log = logging.getLogger(__name__)

_MAINTENANCE_INTERVAL_S = 3600


class _JobBackend(Protocol):
    def start(self) -> None: ...
    def wake(self) -> None: ...
    def close(self) -> None: ...


class Services:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(settings)
        self._backend: _JobBackend
        self._pool: Pool | None = None
        if settings.broker_url:
            from app.jobs.cluster import Dispatcher

            self._backend = Dispatcher(self.store, settings)
        else:
            self._backend = LocalRunners(self.store, settings)
            self._pool = self._backend.pool
        self.runs = Runs(self.store, self._backend.wake)
        self._monitor = LostJobMonitor(self.store, settings.lost_after_s)
        self._closing = threading.Event()
        self._maintenance = threading.Thread(target=self._maintain, daemon=True, name="maintenance")

    @property
    def compiled_share(self) -> float | None:
        """The progress of this server's first start, or None if it is not compiling."""
        return self._pool.compiled_share if self._pool else None

    @property
    def loading_kernels(self) -> bool:
        """Whether this server is compiling, or may yet find that it has to."""
        return self._pool is not None and self._pool.loading

    def start(self) -> None:
        _run_logged(self._monitor.check)
        self._backend.start()
        self._maintenance.start()

    def close(self) -> None:
        self._closing.set()
        self._backend.close()
        if self._maintenance.is_alive():
            self._maintenance.join(5)
        self.store.database.close()

    def _maintain(self) -> None:
        maintenance_at = time.monotonic()
        while not self._closing.wait(1):
            _run_logged(self._monitor.check)
            if time.monotonic() >= maintenance_at:
                maintenance_at = time.monotonic() + _MAINTENANCE_INTERVAL_S
                _run_logged(lambda: tidy(self.store))
                if self.settings.fill_examples:
                    _run_logged(lambda: fill_cache(self.store, self.runs))


def services() -> Services:
    """The services of the server that is answering this request."""
    return current_app.extensions["keelwatt"]


def _run_logged(task: Callable[[], None]) -> None:
    try:
        task()
    except StoreError as error:
        log.warning("%s", error)
    except Exception:
        log.exception("A maintenance task failed")
