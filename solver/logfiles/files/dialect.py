"""Splitting lines of text into cells, and finding what separates them."""

import csv
import re
from collections.abc import Iterator
from itertools import pairwise

from solver.logfiles.cells.kinds import Kind, kind_of
from solver.logfiles.cells.names import is_time_name, unit_alone

SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "space": "\t",
    "none": "\x1f",
}

_DATE_THEN_CLOCK = re.compile(r"(?<=\d) (?=\d\d?:\d\d)")
_SPACES = re.compile(r" +(?![ (\[]|[AP]M\b)")
_EDGES = re.compile(r"^ +| +$", re.MULTILINE)
_LONGEST_CELL_LINES = 20


def spaces_to_tabs(text: str, head: str) -> str:
    """Make aligned columns separable. A date keeps its time unless `head` names them apart."""
    text = _EDGES.sub("", text.replace("\t", " "))
    if re.search(r"^ *[^\W\d].*\S  +\S.*\n.*\S  +\S", head, re.MULTILINE) and not re.search(
        r"\.\d+ -?\d+\.\d", head
    ):
        return re.sub("  +", "\t", text)
    if not re.search(r"(?i)\b(dat[eoau]m?) +(time|tid|zeit)", head):
        text = _DATE_THEN_CLOCK.sub("T", text)
    return _SPACES.sub("\t", text)


def split_lines(lines: list[str], mark: str) -> Iterator[list[str]]:
    """One row for each line, so that rows keep their numbers.

    A quoted cell may span lines, which then give empty rows. A quote that is never closed is
    plain text: it must not swallow the rows after it.
    """
    skip = 0
    for i, line in enumerate(lines):
        if skip:
            skip -= 1
            yield []
        elif '"' not in line:
            yield line.split(mark)
        else:
            cells, skip = _quoted_row(lines[i : i + _LONGEST_CELL_LINES], mark)
            yield cells


def _quoted_row(lines: list[str], mark: str) -> tuple[list[str], int]:
    text = ""
    for extra, line in enumerate(lines):
        # A line that begins with a number or a time is a row of its own.
        if extra and mark in line and kind_of(line.split(mark)[0]).is_value:
            break
        text = f"{text} {line}" if extra else line
        if text.count('"') % 2 == 0:
            try:
                reader = csv.reader([text], delimiter=mark, skipinitialspace=True, strict=extra > 0)
                return next(reader), extra
            except csv.Error:
                break
    return [cell.strip('"') for cell in lines[0].split(mark)], 0


def find_separator(head: str) -> str:
    """The separator that makes most cells numbers or times."""
    lines = [line for line in head.split("\n") if line.strip(" \t;,|")]
    body = lines[len(lines) // 3 :][-60:]
    bare = [line.strip(' \t;|"') for line in body]
    if sum(kind_of(line) is Kind.NUMBER for line in bare) > 0.7 * len(bare):
        for name, mark in (("comma", ","), ("space", " ")):
            if _two_columns(lines, mark):
                return name
        return next((n for n in ("tab", "semicolon", "bar") if SEPARATORS[n] in body[-1]), "none")

    def score(name: str) -> float:
        text = "\n".join(body)
        text = spaces_to_tabs(text, head) if name == "space" else text
        rows = list(split_lines(text.split("\n"), SEPARATORS[name]))
        if name != "none" and sum(len(row) > 1 for row in rows) <= 0.3 * len(rows):
            return -1.0
        kinds = [kind_of(cell) for row in rows for cell in row[:60] if cell.strip()]
        share = sum(kind.is_value for kind in kinds) / max(1, len(kinds))
        # Spaces also stand inside dates and names, and a whole line can pass for a time.
        return share * {"space": 0.3, "none": 0.2}.get(name, 1.0)

    return max(SEPARATORS, key=score)


def _two_columns(lines: list[str], mark: str) -> bool:
    """Whether "60,412" is a time and a load, and not one number with a decimal or group mark."""
    first = next(i for i, line in enumerate(lines) if kind_of(line.strip(' \t;|"')) is Kind.NUMBER)
    pairs = [line.strip().split(mark) for line in lines[first:] if mark in line.strip()]
    if not pairs or lines[first].lstrip().startswith('"'):
        return False
    if first:
        names = [name for name in lines[first - 1].split(mark) if name.strip()]
        if len(names) > 1 and is_time_name(names[0]):
            return True
        if mark == "," and len(names) == 2 and unit_alone(names[1]) is None:
            return True
        if mark not in lines[first - 1] and not is_time_name(lines[first - 1]):
            return False
    try:
        times = [float(pair[0]) for pair in pairs]
    except ValueError:
        return False
    steps = [b - a for a, b in pairwise(times)]
    if len(pairs) < 0.9 * (len(lines) - first) or not steps:
        return False
    monotonic = min(steps) > 0 or max(steps) < 0
    return monotonic and (min(times) == 0 or min(times) > 1e8 or len(steps) >= 10)
