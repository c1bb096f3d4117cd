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


def _used_bytes(process: psutil.Process, proportional: bool) -> int:
    if not proportional:
        return process.memory_info().rss
    memory = process.memory_full_info()
    return getattr(memory, "pss", memory.uss)


@contextmanager
def measure(children_only: bool = False) -> Iterator[Measured]:
    """Wall time of the block, and the peak resident memory of this process with its children.

    With `children_only`, it is their proportional set size, which counts a shared page once.
    """
    found, done, me = Measured(), threading.Event(), psutil.Process()

    def watch() -> None:
        while True:
            with suppress(psutil.Error):
                processes = me.children(recursive=True) + [me] * (not children_only)
                used = sum(_used_bytes(process, children_only) for process in processes)
                found.peak_mb = max(found.peak_mb, used / 1e6)
            if done.wait(0.25 if children_only else 0.1):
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
