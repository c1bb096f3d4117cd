"""A cache of recently read files, because the dashboard asks for the same file many times."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Generic, TypeVar

from solver.errors import InputError

T = TypeVar("T")


class Memo(Generic[T]):
    """Drops the least recently used past `max_bytes`, but always keeps the newest."""

    def __init__(self, size: Callable[[T], int], max_bytes: int) -> None:
        self._size, self._max_bytes = size, max_bytes
        self._kept: OrderedDict[Hashable, T] = OrderedDict()
        self._making: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            making = self._making.setdefault(key, threading.Lock())
        # Callbacks that want the same large file wait for one reading of it.
        with making:
            try:
                with self._lock:
                    if key in self._kept:
                        self._kept.move_to_end(key)
                        return self._kept[key]
                value = make()
                with self._lock:
                    self._kept[key] = value
                    while len(self._kept) > 1 and self._too_full():
                        self._kept.popitem(last=False)
                return value
            finally:
                with self._lock:
                    self._making.pop(key, None)

    def _too_full(self) -> bool:
        return len(self._kept) > 64 or sum(map(self._size, self._kept.values())) > self._max_bytes


def stamp(path: Path) -> Hashable:
    """Changes when the file does. The first bytes catch a rewrite within one tick of the clock."""
    try:
        if not path.is_file():
            raise InputError(f"There is no file “{path.name}”. Check its name and its folder.")
        status = path.stat()
        with path.open("rb") as file:
            start = hash(file.read(1 << 20))
    except OSError as error:
        raise InputError(f"Cannot open “{path.name}”: {error.strerror}. Check the file.") from None
    return str(path.absolute()), status.st_size, status.st_mtime_ns, start
