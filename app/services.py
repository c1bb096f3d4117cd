"""The store and the runs of one server, and the threads that keep them going."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Protocol

from flask import current_app

from app.examples import fill_cache
from app.jobs.runner import LocalRunners, Lookout
from app.jobs.runs import Runs
from app.settings import Settings
from app.store.errors import StoreError
from app.store.studies import Store
from app.store.tidy import tidy

log = logging.getLogger(__name__)

_UPKEEP_S = 3600


class _Workforce(Protocol):
    def start(self) -> None: ...
    def wake(self) -> None: ...
    def close(self) -> None: ...


class Services:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(settings)
        self._workforce: _Workforce
        if settings.broker_url:
            from app.jobs.cluster import Dispatcher

            self._workforce = Dispatcher(self.store, settings)
        else:
            self._workforce = LocalRunners(self.store, settings)
        self.runs = Runs(self.store, self._workforce.wake)
        self._lookout = Lookout(self.store, settings.lost_after_s)
        self._closing = threading.Event()
        self._keeper = threading.Thread(target=self._keep, daemon=True, name="upkeep")

    def start(self) -> None:
        _carry_on(self._lookout.look)
        self._workforce.start()
        self._keeper.start()

    def close(self) -> None:
        self._closing.set()
        self._workforce.close()
        if self._keeper.is_alive():
            self._keeper.join(5)
        self.store.database.close()

    def _keep(self) -> None:
        upkeep_at = time.monotonic()
        while not self._closing.wait(1):
            _carry_on(self._lookout.look)
            if time.monotonic() >= upkeep_at:
                upkeep_at = time.monotonic() + _UPKEEP_S
                _carry_on(lambda: tidy(self.store))
                if self.settings.fill_examples:
                    _carry_on(lambda: fill_cache(self.store, self.runs))


def services() -> Services:
    """Those of the server that is answering this request."""
    return current_app.extensions["keelwatt"]


def _carry_on(chore: Callable[[], None]) -> None:
    try:
        chore()
    except StoreError as error:
        log.warning("%s", error)
    except Exception:
        log.exception("Upkeep failed")
