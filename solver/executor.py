"""Threads for independent tasks, and the flag that stops a run."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

import numpy as np

A = TypeVar("A")
B = TypeVar("B")

_MAX_THREADS = 8


class Stopped(Exception):
    """The run was cancelled, or reached its time limit."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Executor:
    """Results come back in the order of the tasks, so the number of cores cannot change them."""

    def __init__(self, threads: int | None = None) -> None:
        # An array, so that compiled loops can read it. Nonzero means stop.
        self.stop_flag = np.zeros(1, dtype=np.int64)
        threads = threads or min(cores(), _MAX_THREADS)
        self._pool = ThreadPoolExecutor(threads, "sizing") if threads > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def stop(self) -> None:
        self.stop_flag[0] = 1

    def check(self) -> None:
        if self.stop_flag[0]:
            raise Stopped

    def map(self, function: Callable[[A], B], items: Iterable[A]) -> list[B]:
        """A task may call this too: the caller does every task that no other thread has taken."""
        tasks = list(items)
        if self._pool is None or len(tasks) < 2:
            return [function(task) for task in tasks]
        futures = {i: self._pool.submit(function, task) for i, task in enumerate(tasks) if i}
        try:
            own = {
                i: function(task) for i, task in enumerate(tasks) if not i or futures[i].cancel()
            }
            return [own[i] if i in own else futures[i].result() for i in range(len(tasks))]
        finally:
            for future in futures.values():
                future.cancel()
