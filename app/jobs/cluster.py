"""Runs on other machines, with Celery on Redis.

A Celery task only tells a worker that a job is ready. The worker takes the job from the queue in
the database. So the order is fair, no study passes through Redis, and a lost message loses no run.
"""

import logging
import socket
import threading
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.jobs import queue
from app.jobs.runner import Runner
from app.settings import Settings
from app.store.disk import disk_errors
from app.store.errors import StoreError
from app.store.studies import Store
from solver.errors import InputError

if TYPE_CHECKING:
    from celery import Celery

log = logging.getLogger(__name__)

_TASK = "keelwatt.work"
# Enough for a handful of workers. Each part reads the loads again, so more would cost more.
_PARTS = 8
_STORE_ID_FILE, _MACHINE_FILE = "store-id", "server-machine"


def make_celery(settings: Settings) -> "Celery":
    if not settings.broker_url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise InputError(
            "Workers need a broker. Set KEELWATT_BROKER_URL, as in redis://:password@host:6379/0."
        )
    try:
        from celery import Celery
    except ImportError:
        raise InputError(
            "Workers need Celery. Install Keelwatt with the `cluster` extra."
        ) from None
    celery = Celery("keelwatt", broker=settings.broker_url, set_as_current=False)
    celery.conf.update(
        accept_content=["json"],
        task_ignore_result=True,
        # With these two, a busy worker leaves further messages to the others.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_transport_options={"socket_connect_timeout": 3, "socket_timeout": 10},
    )
    return celery


class Dispatcher:
    """On the server: keeps one message waiting at the broker for each job that is ready."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._celery = store, make_celery(settings)
        self._channel_name = _channel_name(store)
        with disk_errors():
            (store.data.root / _STORE_ID_FILE).write_text(self._channel_name, "utf-8")
            (store.data.root / _MACHINE_FILE).write_text("\n".join(_machine_names()), "utf-8")
        self._woken, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True, name="dispatcher")

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def close(self) -> None:
        self._closing.set()
        self.wake()
        if self._thread.is_alive():
            self._thread.join(5)
        self._celery.close()

    def _serve(self) -> None:
        while not self._closing.is_set():
            self._woken.clear()
            with suppress(StoreError):
                self._call_workers()
            self._woken.wait(0.5)

    def _call_workers(self) -> None:
        with self._store.database.read() as db:
            ready = len(queue.ready(db))
        if not ready:
            return
        try:
            with self._celery.connection_for_write() as broker:
                broker.ensure_connection(max_retries=0)
                waiting = broker.default_channel.queue_declare(self._channel_name).message_count
                for _ in range(ready - waiting):
                    self._celery.send_task(
                        _TASK, queue=self._channel_name, connection=broker, retry=False
                    )
        except Exception as error:
            log.warning("Runs are waiting, since the broker cannot be reached: %s", error)
            self._closing.wait(2)


def run_worker(settings: Settings) -> None:
    """Work until stopped. A worker needs the server's database and its data folder."""
    celery = make_celery(settings)
    _refuse_remote_sqlite(settings)
    store = Store(settings)
    channel_name, mark = _channel_name(store), store.data.root / _STORE_ID_FILE
    if not mark.is_file() or mark.read_text("utf-8") != channel_name:
        raise InputError(
            f"{settings.data_dir} is not the data folder of a server that uses this database. "
            "Start the server first, and give the worker the same KEELWATT_DATABASE_URL and, as a "
            "shared volume, the same KEELWATT_DATA_DIR."
        )
    from celery.signals import worker_shutting_down

    runner = Runner(store, settings, spread=_PARTS)

    @celery.task(name=_TASK)
    def work() -> None:
        with suppress(StoreError):
            while runner.work():
                pass

    @worker_shutting_down.connect(weak=False)
    def stop(**_: Any) -> None:
        runner.closing.set()

    print(f"This worker does up to {settings.parallel_runs} runs at once. Stop it with Ctrl+C.")
    runner.pool.fill()
    try:
        celery.Worker(
            pool_cls="threads",
            concurrency=settings.parallel_runs,
            queues=[channel_name],
            loglevel="WARNING",
            quiet=True,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        ).start()
    finally:
        runner.closing.set()
        runner.pool.close()


def _machine_names() -> list[str]:
    """Containers on one Linux host have different host names, but the same boot id."""
    names = [socket.gethostname()]
    with suppress(OSError):
        names.append(Path("/proc/sys/kernel/random/boot_id").read_text("utf-8").strip())
    return names


def _refuse_remote_sqlite(settings: Settings) -> None:
    """Before the database is opened: SQLite's locks and log work within one machine only."""
    mark = settings.data_dir / _MACHINE_FILE
    if settings.database_url.startswith("postgres") or not mark.is_file():
        return
    server = mark.read_text("utf-8").split("\n")
    if set(server).isdisjoint(_machine_names()):
        raise InputError(
            f"The server runs on another machine ({server[0]}), and SQLite on a shared volume "
            "would be corrupted. Give the server and its workers a PostgreSQL database in "
            "KEELWATT_DATABASE_URL."
        )


def _channel_name(store: Store) -> str:
    """Each store has its own, so that two installations can share a broker."""
    return f"keelwatt-{store.database.secret('identity')[:16]}"
