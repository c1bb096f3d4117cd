"""A grid of cells, whatever file it came from."""

from collections.abc import Sequence
from typing import Protocol

import pyarrow as pa

HEAD_ROWS = 600


class Table(Protocol):
    """Row i is row i + 1 as the user sees it in an editor or a spreadsheet."""

    name: str
    rows: int
    # The first rows as text, from which the layout is worked out.
    head: list[list[str]]
    # How the text was read, by field of `ReadOptions`. Empty for typed formats.
    dialect: dict[str, str]
    held_bytes: int
    # A sheet that its workbook does not show.
    hidden: bool

    def columns(self, places: Sequence[int], start: int, width: int) -> list[pa.ChunkedArray]:
        """Whole columns from row `start` on; null for an empty cell. Rows have `width` cells."""
        ...
