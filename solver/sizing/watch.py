"""The only clock of a sizing run: the time limit, which is a safety stop."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Literal

from solver.clock import AwakeClock
from solver.executor import Executor, Stopped

_POLL_S = 0.03


class Watch:
    """The time limit counts from when this is made."""

    def __init__(self, limit_s: float, cancelled: Callable[[], bool]) -> None:
        self._clock = AwakeClock(time.monotonic)
        self._deadline_s, self._cancelled = limit_s, cancelled

    @contextmanager
    def paused(self) -> Iterator[None]:
        began_s = self._clock()
        yield
        self._deadline_s += self._clock() - began_s

    def reason_to_stop(self) -> Literal["cancelled", "time_limit"] | None:
        if self._cancelled():
            return "cancelled"
        return "time_limit" if self._clock() >= self._deadline_s else None

    def run(
        self,
        work: Callable[[], object],
        executor: Executor,
        has_result: Callable[[], bool],
        meanwhile: Callable[[], None] = lambda: None,
    ) -> Literal["finished", "time_limit", "cancelled"]:
        """Do the work on another thread. The time limit waits until there is something to show."""
        stopped_by = None
        with ThreadPoolExecutor(1, "sizing") as thread:
            future = thread.submit(work)
            try:
                while True:
                    reason = stopped_by or self.reason_to_stop()
                    if reason == "cancelled" or (reason and has_result()):
                        stopped_by = reason
                        executor.stop()
                    if wait([future], _POLL_S).done:
                        break
                    if not stopped_by:
                        meanwhile()
                future.result()
            except Stopped:
                return stopped_by or "cancelled"
            except BaseException:
                executor.stop()
                raise
        return "cancelled" if stopped_by == "cancelled" else "finished"
