"""The signals that a table holds: a column each, or rows of time, signal and value."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from solver.arrays import Ints
from solver.errors import InputError, Problem
from solver.logfiles.cells import names as naming
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.kinds import Kind
from solver.logfiles.cells.numbers import as_text
from solver.logfiles.clock import Clock, is_row_number, read_clock, time_columns
from solver.logfiles.durations import duration_column, read_durations
from solver.logfiles.files.limits import MAX_COLUMNS
from solver.logfiles.notes import Notes, quoted
from solver.logfiles.sheet import Column, Sheet, usual_kind
from solver.study.reading import ReadOptions

_SAMPLE = 300


@dataclass(eq=False)
class Source:
    """A sheet with its clock."""

    sheet: Sheet
    options: ReadOptions
    notes: Notes
    times: list[Column] = field(init=False)
    units: Column | None = field(init=False)
    # Whether `times` holds how long each row lasts.
    durations: bool = False
    _clock: Clock | None = None

    def __post_init__(self) -> None:
        self.times = time_columns(self.sheet, self.options)
        if column := duration_column(self.sheet, self.times, self.options):
            self.times, self.durations = [column], True
        self.units = next((c for c in self.sheet.columns if _holds_units(c)), None)

    def clock(self) -> Clock | None:
        if self._clock is None and self.times:
            self.sheet.fetch(self.times)
            if self.durations:
                self._clock = read_durations(self.sheet, self.times[0], self.options, self.notes)
            else:
                self._clock = read_clock(self.sheet, self.times, self.options, self.notes)
        return self._clock


@dataclass(frozen=True, eq=False)
class Signal:
    name: str
    # Every word that the file says about it.
    label: str
    unit: str | None
    numeric: bool
    sample: tuple[str, ...]
    source: Source
    column: Column
    # Its rows, where the sheet's rows are shared between signals.
    places: Ints | None = None

    def cells(self, column: Column | None = None) -> pa.ChunkedArray:
        cells = self.source.sheet.cells(column or self.column)
        return cells if self.places is None else cells.take(self.places)

    def within(self, stem: str) -> "Signal":
        return replace(
            self,
            name=f"{stem}: {self.name}",
            label=f"{stem}: {self.label}",
            unit=self.unit or naming.unit_of(stem),
        )


def signals_of(source: Source) -> list[Signal]:
    sheet = source.sheet
    rest = [c for c in sheet.columns if c not in source.times and c is not source.units]
    rest = [c for c in rest if not is_row_number(c)] or rest
    if long := _signal_column(source, rest):
        source.notes.found["signal_column"] = long.name
        return _by_row(source, long, _value_columns(rest, long))
    source.notes.found.setdefault("signal_column", False)
    stated = _stated_unit(source.units.sample if source.units else ())
    return [
        Signal(c.name, c.label, c.unit or stated, c.kind is Kind.NUMBER, c.sample, source, c)
        for c in rest
    ]


def labels_of(cells: pa.ChunkedArray) -> tuple[list[str], Ints]:
    """Each distinct text, and which of them each cell holds; -1 for an empty cell."""
    coded = as_text(cells).combine_chunks().dictionary_encode()
    if len(coded.dictionary) > MAX_COLUMNS:
        return [], np.full(len(cells), -1)
    return coded.dictionary.to_pylist(), coded.indices.fill_null(-1).to_numpy()


def _holds_units(column: Column) -> bool:
    if column.kind is not Kind.TEXT:
        return False
    units = sum(naming.unit_alone(cell) is not None for cell in column.sample[:50])
    named = naming.has(column.name, words.UNIT, inside=False)
    if not named and "PS" in column.sample[:50]:
        return False  # The port side.
    return units > (0 if named else 0.6 * len(column.sample[:50]))


def _stated_unit(cells: Iterable[str]) -> str | None:
    first = next(filter(None, cells), None)
    return None if first is None else naming.unit_alone(first) or naming.OTHER


def _value_columns(columns: list[Column], signal: Column) -> list[Column]:
    others = [c for c in columns if c is not signal]
    named = [c for c in others if naming.has(c.name, words.VALUE) and c.kind is not Kind.EMPTY]
    numbers = [c for c in others if c.kind is Kind.NUMBER]
    mixed = [c for c in others if c.place == signal.place + 1 and not c.named]
    return named or numbers or mixed


def _signal_column(source: Source, columns: list[Column]) -> Column | None:
    chosen = source.options.signal_column
    if chosen is not None:
        return source.sheet.column(chosen, "read", "signal_column") if chosen else None
    if not source.times or source.durations:
        return None
    columns = [c for c in columns if c.name not in source.options.only]
    stamps = list(zip(*(c.sample for c in source.times), strict=False))
    shared = len(set(stamps)) < 0.7 * len(stamps)
    for column in sorted(columns[:12], key=lambda c: not naming.has(c.name, words.SIGNAL)):
        values = _value_columns(columns, column)
        named = naming.has(column.name, words.SIGNAL) and not naming.has(column.name, words.MODE)
        numbered = column.kind is Kind.NUMBER and _is_identifier(column)
        if not values or not (column.kind is Kind.TEXT or numbered):
            continue
        if named or shared or len(values) == 1:
            source.sheet.fetch([*source.times, column, *values[:1]])
            if _names_signals(source, column, values, named):
                return column
    return None


def _is_identifier(column: Column) -> bool:
    """As in a column "Genset" of 1, 2 and 3."""
    group = f"{words.SIGNAL} {words.GENSET} id no nr"
    plain = all(naming.has(token, group, inside=False) for token in naming.tokens(column.name))
    few = len(set(column.sample)) <= min(20, len(column.sample) / 2)
    return column.named and plain and few and all(cell.isdecimal() for cell in column.sample)


def _names_signals(source: Source, column: Column, values: list[Column], named: bool) -> bool:
    """Signals run side by side in time, whereas modes and remarks follow one another."""
    clock = source.clock()
    labels, codes = labels_of(source.sheet.cells(column))
    if clock is None:
        return False
    timed = ~np.isnan(clock.seconds)
    if not timed.any() or (codes[timed] >= 0).mean() < 0.9:
        return False
    steps, changes = np.diff(clock.seconds[timed]), np.diff(codes[timed]) != 0
    way = 1 if (steps > 0).sum() >= (steps < 0).sum() else -1
    if changes.any():
        together = (way * steps[changes] <= 0).mean() > 0.3
        if together and (changes.all() or (steps[~changes] == 0).mean() < 0.3):
            return True
    nameless = all(not c.named or naming.has(c.name, words.VALUE) for c in values)
    known = any(naming.genset_of(s) or naming.has(s, words.LOAD) for s in labels)
    alternating = len(changes) > 0 and changes.mean() > 0.2
    return bool((named and nameless) or (known and alternating and (named or nameless)))


def _by_row(source: Source, column: Column, values: list[Column]) -> list[Signal]:
    source.sheet.fetch([*source.times, column, *values, *filter(None, [source.units])])
    labels, codes = labels_of(source.sheet.cells(column))
    if not labels or not values or len(labels) * len(values) > 2 * MAX_COLUMNS:
        message = (
            f"{quoted(column.name)} does not name a few signals with a value beside each. "
            "Choose another signal column, or none."
        )
        raise InputError(Problem(message, ("read", "signal_column")))
    order = np.argsort(codes, kind="stable")
    bounds = np.searchsorted(codes[order], np.arange(len(labels) + 1))
    signals = []
    for i, label in enumerate(labels):
        places = order[bounds[i] : bounds[i + 1]]
        name = f"{column.name} {label}" if label.isdecimal() else label[:200]
        stated = _stated_unit(_sample(source, source.units, places[:5]) if source.units else ())
        for value in values:
            sample = _sample(source, value, places[:_SAMPLE])
            signals.append(
                Signal(
                    name if len(values) == 1 else f"{name} {value.name}",
                    f"{name} {value.label}",
                    stated or naming.unit_of(name) or value.unit,
                    usual_kind(sample[:40]) is Kind.NUMBER,
                    sample,
                    source,
                    value,
                    places,
                )
            )
    return signals


def _sample(source: Source, column: Column, places: Ints) -> tuple[str, ...]:
    cells = source.sheet.cells(column).slice(places[0], places[-1] - places[0] + 1)
    return tuple(filter(None, as_text(cells.take(places - places[0])).to_pylist()))
