"""Timing, peak memory and table printing for the benchmarks."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import psutil


@dataclass
class Measured:
    wall_s: float = 0.0
    peak_mb: float = 0.0


@contextmanager
def measure() -> Iterator[Measured]:
    """Wall time of the block, and the peak resident memory of this process with its children."""
    found, done, me = Measured(), threading.Event(), psutil.Process()

    def watch() -> None:
        while True:
            with suppress(psutil.Error):
                used = sum(p.memory_info().rss for p in [me, *me.children(recursive=True)])
                found.peak_mb = max(found.peak_mb, used / 1e6)
            if done.wait(0.1):
                return

    watcher = threading.Thread(target=watch)
    watcher.start()
    start = time.perf_counter()
    try:
        yield found
    finally:
        found.wall_s = time.perf_counter() - start
        done.set()
        watcher.join()


def print_table(head: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (head, ["---"] * len(head), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)
