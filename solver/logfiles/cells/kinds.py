"""What sort of thing a single cell holds."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache

from solver.logfiles.cells.dates import CLOCK, DATE_TIME, INTERVAL
from solver.logfiles.cells.numbers import COMMA, POINT, SUFFIX, WRAPPING


class Kind(Enum):
    EMPTY = 0
    TEXT = 1
    NUMBER = 2
    # A date, with or without a time of day.
    DATE = 3
    CLOCK = 4

    @property
    def is_value(self) -> bool:
        return self.value >= Kind.NUMBER.value


_NUMBER = re.compile(f"{POINT}|{COMMA}")
_DECORATION = re.compile(f"{WRAPPING}|{SUFFIX}")
_DATE, _CLOCK = re.compile(DATE_TIME), re.compile(CLOCK)


def bare_number(cell: str) -> str:
    """A cell without the quotes, unit and look-alike characters round its number."""
    return _DECORATION.sub("", unicodedata.normalize("NFKC", cell).strip().replace("−", "-"))


@lru_cache(maxsize=65536)
def _kind(cell: str) -> Kind:
    if _NUMBER.fullmatch(bare_number(cell)):
        return Kind.NUMBER
    cell = unicodedata.normalize("NFKC", cell).strip("='\" ").lower()
    if interval := re.match(INTERVAL, cell):
        cell = interval["start"]
    if _CLOCK.fullmatch(cell):
        return Kind.CLOCK
    return Kind.DATE if _DATE.fullmatch(cell) else Kind.TEXT


def kind_of(cell: str) -> Kind:
    cell = cell.strip()
    if not cell:
        return Kind.EMPTY
    return _kind(cell) if len(cell) <= 64 else Kind.TEXT
