"""Writing rows to a workbook so that text stays text and numbers stay numbers."""

import math
import textwrap
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter import Workbook

WHOLE = "#,##0"
FINE = "#,##0.00"
SHARE = "0.0%"

_LINE_POINTS = 13
# Excel's rows are at most 409 points high.
_MAX_LINES = 26
_HEAD = {"bold": True, "bg_color": "#e6f4f6", "bottom": 1, "text_wrap": True}
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {"valign": "top"},
    # A unit or a remark, which would otherwise touch the number before it.
    "head, indented": _HEAD | {"align": "left", "indent": 1},
    "plain, indented": {"align": "left", "indent": 1, "valign": "top"},
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "font_size": 12, "font_color": "#0b6b78"},
    "head": _HEAD | {"align": "left"},
    "number head": _HEAD | {"align": "right"},
    "input": {
        "bg_color": "#fff8dc",
        "font_color": "#0000ff",
        "border": 1,
        "border_color": "#b9c4cc",
    },
    "result": {"bold": True, "align": "right"},
    "verdict": {"bold": True, "text_wrap": True, "valign": "top"},
    "note": {"font_color": "#55656f", "text_wrap": True, "valign": "top"},
    "total": {"bold": True, "top": 1},
    "quiet": {"font_color": "#55656f"},
    "prose": {"text_wrap": True, "valign": "top"},
    "left": {"align": "left", "valign": "top"},
    "right": {"align": "right"},
}


@dataclass(frozen=True)
class Cell:
    """A number with all its digits, and the Excel format that rounds it for display."""

    value: Any
    number_format: str
    # Never made from a user's text. `value` is then its result.
    formula: str = ""
    # If it differs from that of its row.
    look: str = ""


class Book:
    def __init__(self, file: Any) -> None:
        font = {"font_name": "Arial", "font_size": 10}
        self.workbook = Workbook(file, {"constant_memory": True, "default_format_properties": font})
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
        self._widths = widths
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)
        self.page.set_paper(9)
        self.page.set_landscape()
        self.page.fit_to_pages(1, 0)
        self.page.set_footer("&L&8&A&R&8Page &P of &N")

    def row(self, *cells: Any, look: str = "plain") -> None:
        cells = tuple(cell if isinstance(cell, Cell) else Cell(cell, "General") for cell in cells)
        lines = [
            len(self._lines(cell.value, self._widths[column]))
            for column, cell in enumerate(cells[: len(self._widths)])
            if isinstance(cell.value, str) and _LOOKS[cell.look or look].get("text_wrap")
        ]
        self._make_room(max(lines, default=1))
        for column, cell in enumerate(cells):
            value, own = cell.value, cell.look or look
            if own in ("plain", "head") and isinstance(value, str) and column and look == "plain":
                own += ", indented"
            style = self.book.format(own, cell.number_format)
            if cell.formula:
                result = value if isinstance(value, str) else float(value)
                self.page.write_formula(self.next_row, column, cell.formula, style, result)
            elif isinstance(value, str) and value:
                self._text(column, value, style)
            elif isinstance(value, int | float) and math.isfinite(value):
                self.page.write_number(self.next_row, column, value, style)
            else:
                self.page.write_blank(self.next_row, column, None, style)
        self.next_row += 1

    def prose(self, text: str, look: str = "prose") -> None:
        """Wrapped across the sheet's columns. No program fits the height of a merged cell."""
        style, last = self.book.format(look), len(self._widths) - 1
        for paragraph in text.splitlines():
            lines = self._lines(paragraph, sum(self._widths))
            for first in range(0, len(lines), _MAX_LINES):
                some = lines[first : first + _MAX_LINES]
                self._make_room(len(some))
                if last:
                    self.page.merge_range(self.next_row, 0, self.next_row, last, "", style)
                self._text(0, paragraph if some == lines else " ".join(some), style)
                self.next_row += 1

    @staticmethod
    def _lines(text: str, width: float) -> list[str]:
        return textwrap.wrap(text, max(1, int(width) - 1)) or [""]

    def _make_room(self, lines: int) -> None:
        if lines > 1:
            self.page.set_row(self.next_row, _LINE_POINTS * min(lines, _MAX_LINES) + 2)

    def _text(self, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would pass this on as the XML of a rich string.
            text += " "
        self.page.write_string(self.next_row, column, text, style)

    def heading(self, text: str, note: str = "") -> None:
        self.next_row += self.next_row > 0
        self.row(text, look="heading")
        self.prose(note, "note")

    def table(
        self,
        head: Sequence[str],
        rows: Iterable[Sequence[Any]],
        text_columns: Container[int] = (0,),
    ) -> None:
        """The titles of the other columns stand to the right, as their numbers do."""
        looks = ("head" if i in text_columns else "number head" for i in range(len(head)))
        self.row(
            *(Cell(title, "General", look=look) for title, look in zip(head, looks, strict=True))
        )
        for cells in rows:
            self.row(*cells)

    def columns(self, columns: Sequence[list[Any]], number_formats: Sequence[str]) -> None:
        """A fast way to write many rows."""
        write, styles = (
            self.page.write_number,
            [self.book.format("plain", f) for f in number_formats],
        )
        for values in zip(*columns, strict=True):
            for column, value in enumerate(values):
                if isinstance(value, str):
                    self._text(column, value, styles[column])
                elif value is not None:
                    write(self.next_row, column, value, styles[column])
            self.next_row += 1


def wrapped(text: str | None) -> Cell:
    """A sentence in a table."""
    return Cell(text, "General", look="prose")
