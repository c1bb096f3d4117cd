"""Takes jobs from the queue, on the server itself or on a worker."""

import logging
import os
import socket
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil
import sqlalchemy as sa

from app.jobs import queue
from app.jobs.attempt import SERVER_STOPPED, JobSupervisor
from app.jobs.cache import code_version
from app.jobs.processes import Pool
from app.settings import Settings
from app.store.disk import new_id
from app.store.errors import StoreError
from app.store.studies import Store
from app.store.tables import jobs
from solver.clock import AwakeClock

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, store: Store, settings: Settings, spread: int = 0) -> None:
        self._store, self._settings, self._spread = store, settings, spread
        self.pool = Pool(settings.parallel_runs, settings.prewarm)
        self.closing = threading.Event()
        code_version()

    def work(self) -> bool:
        """Do the next job, if there is one."""
        background = self.pool.warmed
        with self._store.database.read() as db:
            if self.closing.is_set() or not queue.ready(db, background):
                return False
        with self._store.database.write() as db:
            job = queue.claim(db, f"{_machine()} {os.getpid()} {new_id()}", background)
        if job is None:
            return False
        try:
            JobSupervisor(job, self._store, self._settings, self.pool, self.closing).run(
                self._spread
            )
        except Exception:
            log.exception("Job %s could not be run", job.id)
            problems = [["The run could not be started. The server's log has the details.", []]]
            with self._store.database.write() as db:
                if queue.get(db, job.id).runner == job.runner:
                    queue.end(db, job.id, "failed", problems=problems)
        self.pool.fill()
        return True


class LocalRunners:
    """A thread for each run that may go on at once, each watching a solver process."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._runner = Runner(store, settings)
        self.pool = self._runner.pool
        self._woken = threading.Event()
        self._threads = [
            threading.Thread(target=self._serve, daemon=True, name="runner")
            for _ in range(settings.parallel_runs)
        ]

    def start(self) -> None:
        self.pool.fill()
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        self._woken.set()

    def close(self) -> None:
        self._runner.closing.set()
        self.wake()
        self.pool.close()
        for thread in self._threads:
            if thread.is_alive():
                thread.join(5)

    def _serve(self) -> None:
        while not self._runner.closing.is_set():
            self._woken.clear()
            with suppress(StoreError):
                if self._runner.work():
                    continue
            self._woken.wait(1)


class LostJobMonitor:
    """Fails the jobs whose server or worker has died, so that none stays in the running state."""

    def __init__(self, store: Store, lost_after_s: float) -> None:
        self._database, self._lost_after_s = store.database, lost_after_s
        # When each heartbeat was first seen, on our own clock: other machines' may be wrong.
        self._seen: dict[tuple[str, str, int], float] = {}
        self._clock = AwakeClock(time.monotonic)

    def check(self) -> None:
        query = sa.select(jobs.c.id, jobs.c.runner, jobs.c.beat).where(
            jobs.c.state == "running", jobs.c.runner.is_not(None)
        )
        seen, self._seen = self._seen, {}
        with self._database.read() as db:
            beats = [(row.id, row.runner, row.beat) for row in db.execute(query)]
        now = self._clock()
        self._seen = {beat: seen.get(beat, now) for beat in beats}
        for (job_id, runner, beat), since in self._seen.items():
            if now - since > self._lost_after_s or _is_dead(runner):
                with self._database.write() as db:
                    job = queue.get(db, job_id)
                    if (job.runner, job.beat) == (runner, beat):
                        end_lost_job(db, job)


def end_lost_job(db: sa.Connection, job: queue.Job) -> None:
    if job.cancelling:
        queue.end(db, job.id, "cancelled")
    elif job.background:
        queue.release(db, job.id)
    else:
        queue.end(db, job.id, "failed", problems=[[SERVER_STOPPED, []]])


@cache
def _machine() -> str:
    """Identifies the host and its process id namespace. Each container has its own."""
    space = 0
    with suppress(OSError):
        space = Path("/proc/self/ns/pid").stat().st_ino
    return f"{socket.gethostname()}/{space}"


def _is_dead(runner: str) -> bool:
    machine, pid, _ = runner.rsplit(" ", 2)
    try:
        return machine == _machine() and psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
    except psutil.Error:
        return False
