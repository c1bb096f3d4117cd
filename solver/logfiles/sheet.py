"""Where a table's header and data lie, and what each column holds."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import pyarrow as pa

from solver.errors import InputError, Problem
from solver.logfiles.cells import names as naming
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.kinds import Kind, bare_number, kind_of
from solver.logfiles.cells.numbers import COMMA, POINT
from solver.logfiles.files.table import Table
from solver.logfiles.notes import listed, quoted

_FORMAT_HINT = re.compile(r"(?i)[\[(]?(-+|utc|local|lt|[dmyhs]{1,4}([-./: t]+[dmyhs]{1,4})+)[\])]?")
_TITLE_UNIT = re.compile(r"(?i)(?:\b(?:in|i|en|units?|einheit|enhet)\b\W*|[(\[])([kM]?Wh?)\b")


@dataclass(frozen=True)
class Column:
    place: int
    name: str
    unit: str | None
    kind: Kind
    # Its first cells, without the empty ones.
    sample: tuple[str, ...]
    # The name with what a row of units adds to it.
    label: str
    named: bool


@dataclass(eq=False)
class Sheet:
    table: Table
    columns: list[Column]
    # As the user counts rows; 0 for none.
    header_row: int
    # The place in the table of the first row of data.
    start: int
    # The decimal mark that the first rows use, where they show one.
    decimal: str | None
    # The unit that a title row states for the whole table.
    title_unit: str | None
    # As the user counts them: rows before `start` that look like readings.
    skipped: tuple[int, ...] = ()
    _cells: dict[int, pa.ChunkedArray] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.table.name

    def fetch(self, columns: Iterable[Column]) -> None:
        """Read several columns in one pass over the file."""
        places = sorted({column.place for column in columns} - set(self._cells))
        if places:
            found = self.table.columns(places, self.start, len(self.columns))
            self._cells.update(zip(places, found, strict=True))

    def cells(self, column: Column) -> pa.ChunkedArray:
        self.fetch([column])
        return self._cells[column.place]

    def release(self) -> None:
        self._cells.clear()
        pa.default_memory_pool().release_unused()

    def column(self, name: str, *path: str) -> Column:
        names = [column.name for column in self.columns]
        return self.columns[find_name(name, names, self.name, *path)]


def find_name(name: str, names: list[str], file: str, *path: str) -> int:
    """The place of a name, ignoring case, spacing and a missing unit."""
    if name in names:
        return names.index(name)
    wanted = naming.tokens(name)
    for strip in ("$^", r"[(\[][^()\[\]]*[)\]]\s*$"):
        for target in (wanted, naming.tokens(re.sub(strip, "", name)))[: 1 + (strip != "$^")]:
            near = [i for i, n in enumerate(names) if naming.tokens(re.sub(strip, "", n)) == target]
            units = {naming.unit_of(text) for text in (name, *(names[i] for i in near))}
            if len(near) == 1 and target and len(units - {None}) <= 1:
                return near[0]
    message = (
        f"There is no column {quoted(name)} in {quoted(file)}. Choose from {listed(names, 30)}."
    )
    raise InputError(Problem(message, path))


def lay_out(table: Table, header_row: int | None = None) -> Sheet:
    """Find the header among title rows, and any row of units beside it."""
    rows = {i: row for i, row in enumerate(table.head) if any(row)}
    if header_row:
        if header_row - 1 not in rows:
            message = f"Row {header_row} of {quoted(table.name)} is empty. Choose another."
            raise InputError(Problem(message, ("read", "header_row")))
        rows = {i: row for i, row in rows.items() if i >= header_row - 1}
    start = _first_data_row(table.name, {i: r for i, r in rows.items() if i + 1 != header_row})
    above = {i: row for i, row in rows.items() if i < start}
    body = [row for i, row in rows.items() if i >= start]
    width = Counter(map(len, body)).most_common(1)[0][0]
    filled = sum(any(row[j] for row in body if j < len(row)) for j in range(width))
    readings = _like_readings(above, body, width)
    late: list[str] = []
    chosen = header_row is not None
    if header_row is None:
        header_row = _header_row({i: r for i, r in above.items() if i not in readings}, filled)
        if not header_row:
            header_row, late = _late_header(rows, start, width)
            body = [row for row in body if row != late]
    header = late or above.get(header_row - 1, [])
    beside = [row for i, row in above.items() if i + 1 != header_row and i + 2 >= header_row]
    units = next((row for row in beside if header and _is_unit_row(row)), [])
    if header:
        header = _with_groups(header, above.get(header_row - 2, []))
        header = _fitted(table, header, body, start)
        # A reading of "n/a" just under the header is still a row of data.
        later = [i for i, row in above.items() if i >= header_row and row is not units]
        start = later[0] if later and len(header) == 1 else start
    width = len(header) or max(map(len, body))
    # A log that was cut out of a longer one may begin a few rows before its header is repeated.
    if not chosen and readings and set(above) - set(readings) == {header_row - 1}:
        stamped = (Kind.DATE, Kind.CLOCK)
        if all(any(":" in c and kind_of(c) in stamped for c in above[i]) for i in readings):
            start = min(start, readings[0])
    readings += [
        i
        for i, row in above.items()
        if 0 < header_row <= i and i not in readings and Kind.NUMBER in map(kind_of, row)
    ]
    if chosen:
        readings += _like_readings(
            dict(enumerate(table.head[: max(0, header_row - 1)])), body, width
        )
    titles = " ".join(cell for i, row in above.items() if i + 1 != header_row for cell in row)
    stated = {naming.unit_alone(unit) for unit in _TITLE_UNIT.findall(titles)}
    return Sheet(
        table,
        _columns(header, units, body, width),
        header_row,
        start,
        _decimal_mark(body, table.dialect.get("separator")),
        stated.pop() if len(stated) == 1 else None,
        tuple(i + 1 for i in readings if i < start),
    )


def _like_readings(rows: dict[int, list[str]], body: list[list[str]], width: int) -> list[int]:
    """The places of those rows that hold a value wherever the body does."""
    first = body[:40]
    valued = [
        j for j in range(min(width, 60)) if usual_kind(r[j] for r in first if j < len(r)).is_value
    ]
    return [
        i
        for i, row in rows.items()
        if len(valued) > 1 and all(j < len(row) and kind_of(row[j]).is_value for j in valued)
    ]


def _late_header(rows: dict[int, list[str]], start: int, width: int) -> tuple[int, list[str]]:
    """A header among the data, as a logger writes on each restart: its row and cells."""
    for i, row in rows.items():
        if i < start or len(row) != width or kind_of(row[0]) is not Kind.TEXT:
            continue
        names = [cell for cell in row if kind_of(cell) is Kind.TEXT]
        whole = len(set(names)) == width or (len(names) == width - 1 > 1 and not row[-1])
        known = whole and naming.known_words(" ".join(names)) >= min(2, width)
        if known and not naming.has(row[0], f"{words.TOTAL} {words.SUMMARY}"):
            return i + 1, row
    return 0, []


def usual_kind(cells: Iterable[str]) -> Kind:
    kinds = Counter(map(kind_of, cells))
    values = [(n, kind.value) for kind, n in kinds.items() if kind.is_value]
    if values and max(values)[0] >= 0.4 * kinds[Kind.TEXT]:
        return Kind(max(values)[1])
    return Kind.TEXT if kinds[Kind.TEXT] else Kind.EMPTY


def _first_data_row(name: str, rows: dict[int, list[str]]) -> int:
    valued = [row for row in rows.values() if any(kind_of(cell).is_value for cell in row[:60])]
    later = valued[len(valued) // 2 :][:60]
    usual = {
        j: kind
        for j in range(min(60, max(map(len, later), default=0)))
        if (kind := usual_kind(row[j] for row in later if j < len(row))).is_value
    }

    def kinds(row: list[str]) -> list[Kind]:
        return [kind_of(row[j]) if j < len(row) else Kind.EMPTY for j in usual]

    def is_data(row: list[str]) -> bool:
        found = kinds(row)
        fits = [a is b for a, b in zip(found, usual.values(), strict=True)]
        return any(fits) and (fits[0] or (found[0] is Kind.EMPTY and Kind.TEXT not in found))

    def is_header(row: list[str]) -> bool:
        no_values = not any(kind.is_value for kind in kinds(row))
        enough = kinds(row).count(Kind.TEXT) >= max(1, len(usual) - 1)
        return no_values and enough and naming.known_words(" ".join(row)) > 0

    places, cells = list(rows), list(rows.values())
    for n, row in enumerate(cells):
        if not is_data(row):
            continue
        # A date or a number in a title row looks like data, but the header is still to come.
        coming = [k for k in range(n + 1, min(n + 7, len(cells) - 1)) if is_header(cells[k])]
        headed = n > 0 and is_header(cells[n - 1]) and len(cells[n - 1]) >= len(row)
        if not coming or (headed and (len(usual) > 1 or cells[coming[0]] in cells[:n])):
            return places[n]
    raise InputError(
        f"{quoted(name)} has no rows of numbers. Give a table with a row for each reading, "
        "or check its separator and encoding."
    )


def _is_unit_row(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    units = [
        bool(naming.unit_alone(cell) or _FORMAT_HINT.fullmatch(cell))
        or (len(naming.tokens(cell)) == 1 and naming.time_unit(cell) is not None)
        or cell[0] + cell[-1] in ("[]", "()")
        for cell in cells
    ]
    # Its first cell may be a caption, such as "Unit".
    return any(units) and sum(units[1:]) >= 0.6 * len(units[1:])


def _header_row(above: dict[int, list[str]], filled: int) -> int:
    """The row nearest the data that names most columns, or 0."""
    full = [i for i, row in above.items() if sum(map(bool, row)) >= 0.5 * filled]
    full = [i for i in full if filled < 2 or len(above[i]) > 1][-4:]

    def score(i: int) -> tuple[int, int, int]:
        row = above[i]
        only_units = _is_unit_row(row) and not naming.is_time_name(row[0].strip("[]()") + " x")
        only_units |= _is_unit_row(row) and len(row) > 1 and i - 1 in full and all(above[i - 1])
        named = min(filled, sum(map(bool, row)) + (not row[0]))
        known = any(naming.known_words(cell) for cell in row)
        return named - only_units * filled, known, i

    if not full:
        return 0
    best = max(full, key=score)
    # "Time, kW" is a header of its own unless the row above names the same columns.
    if _is_unit_row(above[full[-1]]) and not any(map(naming.known_words, above[best])):
        titled = naming.is_time_name(above[full[-1]][0] + " x")
        return (full[-1] if titled else best) + 1
    return best + 1


def _with_groups(header: list[str], upper: list[str]) -> list[str]:
    """Join a row of merged cells, such as DG1 over "Power" and "Speed", to the names under it."""
    names = [name for name in header if name]
    if len(set(names)) == len(names) or sum(map(bool, upper)) < 2:
        return header
    joined, group = [], ""
    for i, name in enumerate(header):
        group = (upper[i] if i < len(upper) else "") or group
        joined.append(f"{group} {name}".strip())
    return joined


def _fitted(table: Table, header: list[str], body: list[list[str]], start: int) -> list[str]:
    """The header, made as wide as rows that hold more cells than it names."""
    width = len(header)
    long = [row for row in body if any(row[width:])]
    if len(long) < 0.5 * len(body):
        return header
    if kind_of(long[0][1]) is Kind.DATE and naming.is_time_name(header[0]) and long[0][0].isdigit():
        return ["", *header]  # R writes no name above its row numbers.
    split = all(row[width].isdigit() and row[width - 1].lstrip("-").isdigit() for row in long)
    if split and table.dialect.get("separator") == "comma":
        if width == 2:
            return header
        raise InputError(
            f"From row {start + 1}, {quoted(table.name)} has more cells than its header names: "
            "its commas seem to be both separators and decimal marks. Export it with semicolons."
        )
    if table.dialect.get("separator") == "space":
        raise InputError(
            f"The header of {quoted(table.name)} does not line up with its rows. "
            "Export it with commas, semicolons or tabs between the columns."
        )
    return header + [""] * (max(map(len, long)) - width)


def _columns(
    header: list[str], units: list[str], body: list[list[str]], width: int
) -> list[Column]:
    columns: list[Column] = []
    taken: set[str] = set()
    for j in range(width):
        given = header[j].lstrip("# ")[:200] if j < len(header) else ""
        name = given or f"Column {j + 1}"
        while name in taken:
            name = f"{name} (column {j + 1})"
        taken.add(name)
        unit = units[j].strip("[]() ") if j < len(units) else ""
        label = f"{given} ({unit})" if unit else given
        sample = tuple(row[j] for row in body if j < len(row) and row[j])
        kind = usual_kind(sample[:: len(sample) // 40 + 1])
        columns.append(Column(j, name, naming.unit_of(label), kind, sample, label, bool(given)))
    return columns


def _decimal_mark(body: list[list[str]], separator: str | None) -> str | None:
    cells = [bare_number(cell) for row in body[:100] for cell in row[:60] if len(cell) < 40]
    fits = Counter((bool(re.fullmatch(POINT, c)), bool(re.fullmatch(COMMA, c))) for c in cells)
    points, commas = fits[True, False], fits[False, True]
    if points or commas:
        return None if points and commas else "point" if points else "comma"
    return "point" if separator == "comma" and not any("," in cell for cell in cells) else None
