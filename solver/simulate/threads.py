"""Spread work over the cores. The kernels release the GIL, so threads are enough."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Each thread holds a whole design's schedules, and beyond this the GIL is the limit anyway.
_MAX_THREADS = 8


def each(work: Callable[[Item], Answer], items: Iterable[Item]) -> Iterator[Answer]:
    """The answers in order. Few tasks are started ahead, so a caller can stop early."""
    allowed = getattr(os, "sched_getaffinity", None)
    threads = min(_MAX_THREADS, len(allowed(0)) if allowed else os.cpu_count() or 1)
    started: deque[Future[Answer]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            started.append(pool.submit(work, item))
            if len(started) > 2 * threads:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
