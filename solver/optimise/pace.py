"""A run's clock, its threads and its solver processes."""

import atexit
import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Self, TypeVar

import numpy as np

from solver.optimise.milp.jobs import Answer, Job
from solver.optimise.milp.worker import Worker
from solver.optimise.search.loop import Stopped

A = TypeVar("A")
B = TypeVar("B")

_POLL_S = 0.05
_MOST_THREADS, _MOST_WORKERS = 8, 2
# A solver process takes seconds to load, so idle ones are kept for the next run. They are listed by
# process id, since a fork cannot share them.
_spare: defaultdict[int, list[Worker]] = defaultdict(list)


@atexit.register
def _stop_spare() -> None:
    for worker in _spare.pop(os.getpid(), ()):
        worker.stop()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pace:
    """Work that a result needs ends only when cancelled; all other work also at the deadline."""

    def __init__(self, seconds: float, cancelled: Callable[[], bool]) -> None:
        self.seconds, self.deadline = seconds, time.monotonic() + seconds
        self._is_cancelled = cancelled
        # Flags that the kernels read.
        self.cancel, self.stop = np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64)
        self.cores = min(_cores(), _MOST_THREADS)
        self.workers = min(self.cores, _MOST_WORKERS)
        self._pool = ThreadPoolExecutor(self.cores, "search")
        self._idle: list[Worker] = []
        self._turns = threading.Semaphore(self.workers)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)
        spare = _spare[os.getpid()]
        for worker in self._idle:
            if self.cancel[0] or len(spare) >= self.workers:
                worker.stop()
            else:
                spare.append(worker)

    @property
    def left_s(self) -> float:
        return 0.0 if self.stop[0] else max(0.0, self.deadline - time.monotonic())

    def watch(self, work: Callable[[], A], meanwhile: Callable[[], None] = lambda: None) -> A:
        """Do `work` on another thread, while this one minds the clock and the caller."""
        with ThreadPoolExecutor(1, "sizing") as thread:
            self._look()
            future = thread.submit(work)
            try:
                while not wait([future], _POLL_S).done:
                    self._look()
                    meanwhile()
            except BaseException:
                self.cancel[0] = self.stop[0] = 1
                raise
            return future.result()

    def _look(self) -> None:
        if self._is_cancelled():
            self.cancel[0] = self.stop[0] = 1
        if time.monotonic() >= self.deadline:
            self.stop[0] = 1

    def compute(self, function: Callable[[A], B], items: Iterable[A]) -> list[B]:
        """For work that fills a core: no more runs at once than there are cores."""
        futures = [self._pool.submit(function, item) for item in items]
        wait(futures)
        return [future.result() for future in futures]

    def together(self, function: Callable[[A], B], items: Iterable[A]) -> list[B]:
        """For work that mostly waits on `compute` or `solve`. It starts in the order given."""
        with ThreadPoolExecutor(2 * self.cores + 2, "sizing") as threads:
            return list(threads.map(function, items))

    def prepare_workers(self, count: int) -> None:
        """Start solver processes now, so that they have loaded by the time they are needed."""
        while len(self._idle) < min(count, self.workers):
            self._idle.append(_new_worker())

    @contextmanager
    def worker(self) -> Iterator[Worker]:
        """Wait for a solver process to be free."""
        with self._turns:
            try:
                worker = self._idle.pop()
            except IndexError:
                worker = _new_worker()
            try:
                yield worker
            finally:
                if worker.busy:
                    worker.stop()
                self._idle.append(worker)

    def answers(self, worker: Worker, job: Job) -> Iterator[Answer]:
        if not self.left_s:
            raise Stopped
        worker.submit(job)
        while worker.busy:
            yield from worker.poll(_POLL_S)
            if worker.busy and self.stop[0]:
                raise Stopped


def _new_worker() -> Worker:
    try:
        return _spare[os.getpid()].pop()
    except IndexError:
        return Worker()
