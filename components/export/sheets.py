"""Writing rows to a workbook so that text stays text and numbers stay numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter import Workbook

WHOLE = "#,##0"
FINE = "#,##0.00"
SHARE = "0.0%"

_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "font_size": 12, "font_color": "#0b6b78"},
    "head": {"bold": True, "bg_color": "#e6f4f6", "bottom": 1, "text_wrap": True},
    "total": {"bold": True, "top": 1},
    "quiet": {"font_color": "#55656f"},
    "prose": {"text_wrap": True, "valign": "top"},
    "left": {"align": "left"},
}


@dataclass(frozen=True)
class Cell:
    """A number with all its digits, and the Excel format that rounds it for display."""

    value: Any
    number_format: str


class Book:
    def __init__(self, file: Any) -> None:
        self.workbook = Workbook(file, {"constant_memory": True})
        self._formats: dict[tuple[str, str], Any] = {}

    def format(self, look: str = "plain", number_format: str = "General") -> Any:
        if (look, number_format) not in self._formats:
            settings = _LOOKS[look] | {"num_format": number_format}
            self._formats[look, number_format] = self.workbook.add_format(settings)
        return self._formats[look, number_format]


class Sheet:
    """Written from the top down. XlsxWriter's automatic type detection is never used."""

    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        self.book, self.page, self.next_row = book, book.workbook.add_worksheet(name), 0
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)
        self.page.set_paper(9)
        self.page.set_landscape()
        self.page.fit_to_pages(1, 0)

    def row(self, *cells: Any, look: str = "plain") -> None:
        for column, cell in enumerate(cells):
            value, digits = (
                (cell.value, cell.number_format) if isinstance(cell, Cell) else (cell, "General")
            )
            style = self.book.format(look, digits)
            if isinstance(value, str) and value:
                self._text(column, value, style)
            elif isinstance(value, int | float) and math.isfinite(value):
                self.page.write_number(self.next_row, column, value, style)
            else:
                self.page.write_blank(self.next_row, column, None, style)
        self.next_row += 1

    def _text(self, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would pass this on as the XML of a rich string.
            text += " "
        self.page.write_string(self.next_row, column, text, style)

    def heading(self, text: str, note: str = "") -> None:
        self.next_row += self.next_row > 0
        self.row(text, look="heading")
        if note:
            self.row(note, look="quiet")

    def table(
        self, head: Sequence[str], rows: Iterable[Sequence[Any]], look: str = "plain"
    ) -> None:
        self.row(*head, look="head")
        for cells in rows:
            self.row(*cells, look=look)

    def numbers(self, names: Sequence[Any], columns: Sequence[list[float]]) -> None:
        """A fast way to write many rows that all begin with the same `names`."""
        write, plain = self.page.write_number, self.book.format()
        for values in zip(*columns, strict=True):
            for column, name in enumerate(names):
                if isinstance(name, str):
                    self._text(column, name, plain)
                elif name is not None:
                    write(self.next_row, column, name)
            for column, value in enumerate(values, len(names)):
                write(self.next_row, column, value)
            self.next_row += 1
