"""File operations that Windows refuses while a virus scanner or an indexer has the file open."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_WAITS_S = (0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 1.0)


def retried(operation: Callable[[], T]) -> T:
    """Try for about three seconds, and then raise the refusal."""
    for wait_s in _WAITS_S:
        try:
            return operation()
        except PermissionError:
            time.sleep(wait_s)
    return operation()
