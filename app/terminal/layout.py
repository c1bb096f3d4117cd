"""Fits sentences and tables to the width of the terminal, or to 80 columns in a pipe."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len, chop_cells, set_cell_size

_GAP = "  "
_CUT = "..."
# A narrower terminal breaks the lines itself. Figures are never shortened.
_MIN_WIDTH = 60
_MIN_NAME_WIDTH = 12


@dataclass(frozen=True)
class Row:
    name: str
    figures: Sequence[str]
    # Refers to the key below the table. Printed only if the table has a key.
    number: str = ""
    # What the name leaves out. It goes into the key.
    details: str = ""


def width() -> int:
    return max(_MIN_WIDTH, shutil.get_terminal_size().columns)


def wrapped(text: str, prefix: str = "", indent: int = 0) -> str:
    """Breaks lines between words. Only a word longer than a line is split."""
    lines, line, empty, columns = [], prefix, True, width()
    for word in text.split():
        for piece in chop_cells(word, columns - max(indent, cell_len(prefix))):
            if not empty and cell_len(f"{line} {piece}") > columns:
                lines.append(line)
                line, empty = " " * indent, True
            line += piece if empty else f" {piece}"
            empty = False
    return "\n".join([*lines, line])


def table(name_title: str, titles: Sequence[tuple[str, str]], rows: Sequence[Row]) -> str:
    """One line for each row. A name that does not fit is shortened, and is in full in the key.

    Each title has two lines. A column with no figures is left out.
    """
    used = [i for i in range(len(titles)) if any(row.figures[i] for row in rows)]
    head = [Row(name, [title[i] for title in titles]) for i, name in enumerate(("", name_title))]
    widths = {i: max(cell_len(row.figures[i]) for row in (*head, *rows)) for i in used}
    room = width() - sum(len(_GAP) + columns for columns in widths.values())
    name_width = max(cell_len(_one_line(row.name)) for row in (*head, *rows))
    has_key = name_width > room or any(row.details for row in rows)
    number_width = max(len(row.number) for row in rows) + len(_GAP) if has_key else 0
    name_width = min(name_width, max(room - number_width, _MIN_NAME_WIDTH))

    def is_cut(row: Row) -> bool:
        return cell_len(_one_line(row.name)) > name_width

    def number(row: Row) -> str:
        return f"{row.number}{_GAP}".rjust(number_width) if has_key else ""

    def line(row: Row) -> str:
        name = _one_line(row.name)
        if is_cut(row):
            name = set_cell_size(name, name_width - len(_CUT)).rstrip(" ,") + _CUT
        figures = "".join(_GAP + row.figures[i].rjust(widths[i]) for i in used)
        return (number(row) + set_cell_size(name, name_width) + figures).rstrip()

    rule = "-" * max(cell_len(line(row)) for row in (*head, *rows))
    key = [
        wrapped(row.name + f": {row.details}" * bool(row.details), number(row), number_width)
        for row in rows
        if is_cut(row) or row.details
    ]
    return "\n".join([*map(line, head), rule, *map(line, rows), *([rule, *key] if key else [])])


def _one_line(text: str) -> str:
    return " ".join(text.split())
