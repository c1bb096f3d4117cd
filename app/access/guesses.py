"""Slows the guessing of a password."""

import threading
import time
from collections import deque
from collections.abc import Callable

_FREE_TRIES = 3
_LONGEST_WAIT_S = 300.0
_FORGET_AFTER_S = 3600.0
# Guesses spread over many addresses meet this limit on them all together.
_WRONG_PER_MINUTE = 60


class Guesses:
    """After three wrong tries, each one doubles the wait before that address may try again."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._by_sender: dict[str, tuple[int, float]] = {}
        self._recent: deque[float] = deque(maxlen=_WRONG_PER_MINUTE)

    def attempt(self, sender: str, right: bool) -> float:
        """The seconds left to wait, in which case the try is refused even if it is right."""
        with self._lock:
            now = self._clock()
            wrong, last = self._by_sender.get(sender, (0, now))
            free_at = now
            if wrong >= _FREE_TRIES:
                free_at = last + min(2.0 ** min(wrong - _FREE_TRIES + 1, 16), _LONGEST_WAIT_S)
            if len(self._recent) == _WRONG_PER_MINUTE:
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
