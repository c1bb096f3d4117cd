"""Limits the rate of password guesses."""

import threading
import time
from collections import deque
from collections.abc import Callable

_FREE_TRIES = 3
_MAX_WAIT_S = 300.0
_FORGET_AFTER_S = 3600.0
# For all addresses together, since guesses may come from many addresses.
_MAX_FAILURES_PER_MINUTE = 60


class LoginRateLimit:
    """After three wrong tries, each one doubles the wait before that address may try again."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._by_sender: dict[str, tuple[int, float]] = {}
        self._recent: deque[float] = deque(maxlen=_MAX_FAILURES_PER_MINUTE)

    def attempt(self, sender: str, right: bool) -> float:
        """Returns the seconds left to wait. Above 0, even the right password is refused."""
        with self._lock:
            now = self._clock()
            wrong, last = self._by_sender.get(sender, (0, now))
            free_at = now
            if wrong >= _FREE_TRIES:
                free_at = last + min(2.0 ** min(wrong - _FREE_TRIES + 1, 16), _MAX_WAIT_S)
            if len(self._recent) == _MAX_FAILURES_PER_MINUTE:
                free_at = max(free_at, self._recent[0] + 60)
            if free_at > now:
                return free_at - now
            self._by_sender = {
                other: tries
                for other, tries in self._by_sender.items()
                if other != sender and now - tries[1] < _FORGET_AFTER_S
            }
            if not right:
                self._by_sender[sender] = wrong + 1, now
                self._recent.append(now)
            return 0.0
