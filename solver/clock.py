"""A clock for time limits, which does not count the time that the computer sleeps."""

import time
from collections.abc import Callable

_MAX_GAP_S = 5.0


class AwakeClock:
    """Seconds since it was made. Read it at least every few seconds, from one thread.

    On Windows, `time.monotonic` goes on while a laptop's lid is closed. So a long gap between two
    readings counts only as far as this process used the processor in it.
    """

    def __init__(self, monotonic: Callable[[], float]) -> None:
        self._monotonic = monotonic
        self._read_at_s, self._cpu_s, self._awake_s = monotonic(), time.process_time(), 0.0

    def __call__(self) -> float:
        now_s, cpu_s = self._monotonic(), time.process_time()
        gap_s = now_s - self._read_at_s
        self._awake_s += min(gap_s, max(_MAX_GAP_S, cpu_s - self._cpu_s))
        self._read_at_s, self._cpu_s = now_s, cpu_s
        return self._awake_s
