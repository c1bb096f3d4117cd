"""Supervises one job in a solver process: records its progress, enforces limits, and ends it."""

import shutil
import threading
import time
from contextlib import suppress
from typing import Any, Literal

import sqlalchemy as sa

from app.jobs import queue
from app.jobs.cache import ResultCache, code_version
from app.jobs.processes import Pool
from app.settings import Settings
from app.store.errors import StoreError
from app.store.studies import Store
from solver.clock import AwakeClock

Reason = Literal["cancel", "preempted", "time", "memory", "died", "shutdown", "reassigned"]

# The time that a solver gets to return its best result after it is asked to stop.
GRACE_S = 3.0
_POLL_S = 0.2
_HEARTBEAT_S = 1.0
# A process that has grown past this is replaced, to give the memory back.
_REUSE_BELOW_MB = 1200
# A page may still be drawing from a result that a better one has replaced.
_KEEP_REPLACED_S = 60

SERVER_STOPPED = "The server or worker stopped while this was running. Retry it."


class JobSupervisor:
    def __init__(
        self, job: queue.Job, store: Store, settings: Settings, pool: Pool, closing: threading.Event
    ) -> None:
        self._job, self._store, self._settings = job, store, settings
        self._pool, self._closing = pool, closing
        self._unsaved: dict[str, Any] = {}
        self._replaced: list[tuple[float, str]] = []
        self._newest: str | None = None
        self._clock = AwakeClock(time.monotonic)
        self._saved_at = self._began_at = self._clock()
        self._reason: Reason | None = None
        self._kill_at = float("inf")
        self._shown_share: float | None = None

    def run(self, spread: int) -> None:
        """`spread` is about how many parts a large job should be cut into, or 0 for none."""
        task = self._task(spread)
        self._process = self._pool.take(task["method"])
        answer: dict[str, Any] = {}
        try:
            if task["method"] not in self._process.warm:
                self._unsaved["text"] = "Starting the solver"
            self._process.send(task)
            answer = self._watch()
        finally:
            reusable = (
                (answer.get("no_threads_left") or (answer and self._reason is None))
                and self._process.alive
                and not self._process.has_children
                and self._process.memory_mb() < _REUSE_BELOW_MB
            )
            if not reusable:
                self._process.kill()
            self._pool.release(self._process)
        # If the database is down or its disk is full, retry until the outcome is saved.
        while True:
            try:
                return self._end(answer)
            except StoreError:
                if self._closing.wait(1):
                    return None

    def _task(self, spread: int) -> dict[str, Any]:
        job = self._job
        with self._store.database.read() as db:
            parts = queue.parts_of(db, job.id)
        return {
            **{name: getattr(job, name) for name in ("id", "kind", "stage", "study_id", "draft")},
            "options": job.options,
            "method": "size" if job.kind == "size" else "simulate",
            "data": str(self._store.data.root),
            "files": list(self._store.files(job.study_id)),
            "spread": 0 if job.background else spread,
            "first": job.result,
            "finished_parts": [part.id if part.state == "finished" else None for part in parts],
        }

    def _watch(self) -> dict[str, Any]:
        """The solver's answer, or nothing if it had to be killed."""
        polled_at, started = -_POLL_S, False
        while self._clock() < self._kill_at:
            event = self._process.next_event(_POLL_S) or {}
            match event.pop("event", None):
                case "end":
                    return event
                case "died":
                    self._stop("shutdown" if self._closing.is_set() else "died", 0)
                case "started":
                    self._began_at, started = self._clock(), True
                    self._unsaved["text"] = "Reading the loads"
                case "step":
                    self._unsaved |= event
                case "interim":
                    self._unsaved |= event
                    self._drop_replaced(event["result"])
                    polled_at = -_POLL_S
            if self._clock() - polled_at >= _POLL_S:
                polled_at = self._clock()
                if not started:
                    self._wait_for_kernels()
                self._check_limits()
                with suppress(StoreError):
                    self._sync_with_database()
        return {}

    def _wait_for_kernels(self) -> None:
        """Say why the run has not begun. This wait does not count towards the time limit."""
        if (share := self._pool.compiled_share) is None:
            return
        self._began_at = self._clock()
        if share != self._shown_share:
            self._shown_share = share
            self._unsaved["text"] = f"First start only: preparing the calculations, {share:.0%}"

    def _check_limits(self) -> None:
        if self._closing.is_set():
            self._stop("shutdown", 0)
        elif self._process.memory_mb() > self._settings.run_memory_limit_mb:
            self._stop("memory", 0)
        elif self._clock() - self._began_at > self._settings.run_time_limit_s:
            self._stop("time", GRACE_S)

    def _sync_with_database(self) -> None:
        """Save the progress, and check whether the job must stop."""
        database = self._store.database
        due = self._unsaved or self._clock() - self._saved_at >= _HEARTBEAT_S
        with database.write() if due else database.read() as db:
            job = queue.get(db, self._job.id)
            if job.runner != self._job.runner:
                self._stop("reassigned", 0)
                return
            if job.cancelling and job.stage != "merge":
                self._stop("cancel", GRACE_S)
            elif job.background and queue.has_foreground_jobs(db):
                self._stop("preempted", GRACE_S / 3)
            if due:
                progress = {} if job.stage == "merge" else self._unsaved
                queue.update(db, job.id, beat=job.beat + 1, **progress)
                if job.parent_id and "share" in progress:
                    queue.update_progress_from_parts(db, job.parent_id)
        if due:
            self._unsaved, self._saved_at = {}, self._clock()

    def _stop(self, reason: Reason, grace_s: float) -> None:
        if self._reason is None:
            self._reason = reason
            self._process.send("stop")
        self._kill_at = min(self._kill_at, self._clock() + grace_s)

    def _drop_replaced(self, newest: str) -> None:
        now = self._clock()
        if self._newest:
            self._replaced.append((now, self._newest))
        self._newest = newest
        while self._replaced and now - self._replaced[0][0] > _KEEP_REPLACED_S:
            shutil.rmtree(self._store.data.results / self._replaced.pop(0)[1], ignore_errors=True)

    def _end(self, answer: dict[str, Any]) -> None:
        best = {k: v for k, v in (self._unsaved | answer).items() if k in ("result", "verdict")}
        with self._store.database.write() as db:
            job = queue.get(db, self._job.id)
            if job.runner == self._job.runner:
                queue.update(db, job.id, beat=job.beat + 1, **best)
                self._set_final_state(db, job, answer)

    def _set_final_state(self, db: sa.Connection, job: queue.Job, answer: dict[str, Any]) -> None:
        reason = self._reason
        if job.cancelling:
            queue.end(db, job.id, "cancelled")
        elif reason == "preempted" or (reason == "shutdown" and job.background):
            queue.release(db, job.id)
        elif reason is not None:
            queue.end(db, job.id, "failed", problems=[[self._explain(reason), []]])
        elif "problems" in answer:
            queue.end(db, job.id, "failed", problems=answer["problems"])
        elif "parts" in answer:
            queue.spread(db, job, answer["parts"])
        elif answer.get("ended") == "cancelled":
            queue.end(db, job.id, "cancelled")
        else:
            queue.end(db, job.id, "finished", share=1)
            # A job queued before an upgrade has the key of code that did not solve it. A run that
            # its time limit stopped depends on how busy the machine was.
            if job.key.startswith(code_version()) and answer.get("ended") != "time_limit":
                ResultCache(self._store.data.cache).set(job.key, job.id)

    def _explain(self, reason: Reason) -> str:
        smaller = "Use a shorter log or a smaller sweep, or have the limit raised"
        match reason:
            case "time":
                return (
                    f"The run reached this server's time limit of "
                    f"{self._settings.run_time_limit_s:,g} s. "
                    f"{smaller} (KEELWATT_RUN_TIME_LIMIT_S)."
                )
            case "memory":
                return (
                    f"The run needed more than this server's limit of "
                    f"{self._settings.run_memory_limit_mb:,g} MB of memory. "
                    f"{smaller} (KEELWATT_RUN_MEMORY_LIMIT_MB)."
                )
            case "died" if self._process.crashed:
                return (
                    "The solver stopped on a fault in Keelwatt. The server's log has the details."
                )
            case "died":
                return "The solver was ended from outside, perhaps for lack of memory. Retry it."
        return SERVER_STOPPED
