"""From the cells of signals that share their rows to numbers in time order."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solver.arrays import Bools, Floats, Ints
from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.kinds import Kind
from solver.logfiles.cells.names import ENERGY_KWH, POWER_KW, has, unit_alone
from solver.logfiles.cells.numbers import as_text, flags, parse_numbers
from solver.logfiles.durations import even_steps
from solver.logfiles.notes import Notes, listed, quoted, rows_text
from solver.logfiles.series import Series
from solver.logfiles.signals import Signal, labels_of
from solver.logfiles.timeline import Timeline, straighten
from solver.study.reading import ReadOptions

# Codes that loggers write for a missing reading: nines, and the ends of 16 and 32 bits.
_CODES = np.array(
    [
        *(-1, -99, -99.9, -999, -999.25, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999),
        *(-999999, -9999999, -32767, -32768, -3276.8, -2147483648, 9999, 9999.9, 9999.99, 99999),
        *(99999.9, 999999, 9999999, 32767, 3276.7, 65535, 6553.5, 2147483647, 4294967295),
    ]
)
_ABSURD = 1e13
# By unit: a column that never reaches this value is too small to be a ship's load.
_MIN_PEAK = {"W": 1000.0, "kW": 20.0, None: 20.0}


@dataclass
class _Cells:
    values: Floats
    blank: Bools
    # Of the values, where the file states it.
    unit: str | None = None


def read_series(
    load: list[Signal],
    beside: list[Signal],
    modes: list[str],
    mode: Signal | None,
    options: ReadOptions,
    notes: Notes,
    shafts: int = 0,
) -> tuple[Series, list[str | None]] | None:
    """The series of `load`, `beside` and `mode`, and the unit of each but the last.

    The last `shafts` of `load` are shaft columns, to which the load's unit does not apply.
    Modes are numbered by their place in `modes`, which grows. None if no row has a reading.
    """
    signals = [*load, *beside, *filter(None, [mode])]
    source, places = signals[0].source, signals[0].places
    source.sheet.fetch([*source.times, *(s.column for s in signals), *filter(None, [source.units])])
    given = [options.unit] * (len(load) - shafts) + [None] * shafts + [options.unit] * len(beside)
    columns = [_numbers(s, given[i], options, notes) for i, s in enumerate(load)]
    columns += [_numbers(signal, options.unit, options, Notes()) for signal in beside]
    units = [column.unit for column in columns]
    columns += [_modes(mode, modes)] if mode else []
    values, blank = np.array([c.values for c in columns]), np.array([c.blank for c in columns])
    del columns
    rows = np.arange(values.shape[1], dtype=np.int32) if places is None else places
    rows = rows + (source.sheet.start + 1)
    filled = ~np.all(blank[: len(load) or None], axis=0)
    if (headers := _headers(signals[0], values[0], filled)).any():
        notes.add("header", f"The header appears among the data, in {rows_text(rows[headers])}.")
        filled &= ~headers
    if clock := source.clock():
        seconds = clock.seconds if places is None else clock.seconds[places]
        timed = _timed(signals[0], seconds, values[0], filled, rows, notes)
    else:
        timed = _counted(signals[0], values[0], filled, headers, rows, notes)
        seconds = (np.cumsum(timed) - 1.0) * _step_s(options, notes)
    if (empty := timed & ~filled).any() and load:
        text = f"There is no load in {rows_text(rows[empty])}."
        notes.add("empty", text, at=(seconds[empty], seconds[empty]))
    kept = timed & filled
    if not kept.any():
        return None
    if not kept.all():
        seconds, values, blank, rows = seconds[kept], values[:, kept], blank[:, kept], rows[kept]
    if clock and clock.spans_s is not None:
        step_s, steps = even_steps(
            (clock.spans_s if places is None else clock.spans_s[places])[kept]
        )
        for i, unit in enumerate(units):
            if (given[i] or unit) in ENERGY_KWH:
                values[i] /= np.maximum(steps, 1)
        take = np.repeat(np.arange(len(steps)), steps)
        line = Timeline(take, np.arange(len(take)) * step_s, step_s)
    else:
        line = straighten(seconds, values[0], rows, bool(clock and clock.local), options, notes)
    if source.durations or len(line.take) < len(seconds) or (np.diff(line.take) < 0).any():
        values, blank, rows = values[:, line.take], blank[:, line.take], rows[line.take]
    step_s = line.step_s if clock else _step_s(options, notes)
    names = [signal.name for signal in signals]
    dated = bool(clock and clock.dated)
    series = Series(names, line.seconds, values, blank, rows, step_s, line.regular, dated, step_s)
    for i, signal in enumerate([*load, *beside]):
        said = notes if i < len(load) else Notes()
        _report_text(series, i, signal, said)
        _drop_codes(series, i, options, said)
    return series, units


def _headers(signal: Signal, values: Floats, filled: Bools) -> Bools:
    """The rows that repeat the header."""
    text = filled & np.isnan(values)
    if not text.any():
        return text
    return text & flags(pc.equal(as_text(signal.cells()), signal.column.name))


def _step_s(options: ReadOptions, notes: Notes) -> float:
    notes.found.update(time_format="none", step_s=options.step_s)
    if options.step_s is None:
        message = "The file has no column of times. Give its time step, or choose the time column."
        raise InputError(Problem(message, ("read", "step_s")))
    return options.step_s


def _numbers(signal: Signal, given: str | None, options: ReadOptions, notes: Notes) -> _Cells:
    cells, source = signal.cells(), signal.source
    unit = signal.unit or source.sheet.title_unit
    min_peak = _MIN_PEAK.get(given or unit, 0.0)
    parsed = parse_numbers(cells, options.decimal, source.sheet.decimal, min_peak)
    values = parsed.values
    if parsed.decimal:
        notes.found["decimal"] = parsed.decimal
    if parsed.ambiguous:
        one = parse_numbers(pa.chunked_array([[parsed.ambiguous]]), parsed.decimal).values[0]
        text = (
            f"In {quoted(signal.name)}, {quoted(parsed.ambiguous)} may have a decimal mark or a "
            f"thousands mark. It is read as {one:.10g}."
        )
        notes.add("decimal", text, "decimal", asks=True)
    blank = np.isnan(values)
    if blank.any() and not pa.types.is_floating(cells.type):
        text_cells = pc.utf8_lower(as_text(cells))
        off = pc.is_in(text_cells, pa.array(words.STOPPED.split()))
        blank = flags(pc.or_(pc.is_null(text_cells), pc.is_in(text_cells, pa.array(words.DASHES))))
        if (stopped := flags(off)).any():
            values[stopped] = 0
            word = cells[int(stopped.argmax())].as_py()
            notes.add("text", f"In {quoted(signal.name)}, {quoted(word)} is read as no load.")
    stated = parsed.suffixes
    if stated is None and source.units and not signal.column.unit:
        stated = signal.cells(source.units)
    if stated is not None:
        unit = _to_one_unit(signal, values, stated) or unit
    return _Cells(values, blank, unit)


def _to_one_unit(signal: Signal, values: Floats, stated: pa.ChunkedArray) -> str | None:
    """Where each row states its unit, rescale the values to the commonest."""
    labels, codes = labels_of(stated)
    used = np.bincount(codes[(codes >= 0) & ~np.isnan(values)], minlength=len(labels))
    units = {i: unit for i, label in enumerate(labels) if used[i] and (unit := unit_alone(label))}
    if not units:
        return None
    usual = units[max(units, key=lambda i: used[i])]
    sizes = next((s for s in (POWER_KW, ENERGY_KWH) if usual in s), {usual: 1.0})
    for i, unit in units.items():
        if unit not in sizes:
            message = (
                f"{quoted(signal.name)} mixes the units {listed(labels[i] for i in units)}. "
                "Choose the column that names each row's signal, or export one quantity."
            )
            raise InputError(Problem(message, ("read", "signal_column")))
        values[codes == i] *= sizes[unit] / sizes[usual]
    return usual


def _modes(signal: Signal, modes: list[str]) -> _Cells:
    labels, codes = labels_of(signal.cells())
    if not labels:
        message = f"{quoted(signal.name)} does not hold the names of modes. Choose another column."
        raise InputError(Problem(message, ("mode_column",)))
    modes += [label for label in labels if label not in modes]
    numbers = np.array([*map(modes.index, labels), -1], dtype=float)
    return _Cells(numbers[codes], codes < 0)


def _says_summary(text: str) -> bool:
    return has(text, f"{words.TOTAL} {words.SUMMARY}")


def _timed(
    signal: Signal, seconds: Floats, values: Floats, filled: Bools, rows: Ints, notes: Notes
) -> Bools:
    timed = ~np.isnan(seconds)
    lost = filled & ~timed
    if not lost.any():
        return timed
    column = signal.source.times[-1]
    cells = signal.cells(column).cast(pa.string()).take(np.flatnonzero(lost)[:50]).to_pylist()
    numbers = lost & ~np.isnan(values)
    if numbers.sum() > max(6, 0.3 * filled.sum()) or not timed.any():
        message = (
            f"The time cannot be read in {rows_text(rows[lost])}, such as "
            f"{quoted(cells[0] or '')}. Choose the time column and its format."
        )
        raise InputError(Problem(message, ("read", "time")))
    if all(_says_summary(cell or "") for cell in cells):
        notes.add("totals", f"The totals in {rows_text(rows[lost])} are left out.")
    else:
        text = f"Left out, because the time cannot be read: {rows_text(rows[lost])}."
        notes.add("time", text, "time_format" if numbers.sum() > 6 else None)
    return timed


def _counted(
    signal: Signal, values: Floats, filled: Bools, headers: Bools, rows: Ints, notes: Notes
) -> Bools:
    """With no clock, every row is a step, except empty rows, headers and totals."""
    sheet = signal.source.sheet
    captions = [c.place for c in sheet.columns[:2] if c.kind is not Kind.EMPTY or c.place == 0]
    sheet.fetch(sheet.columns[place] for place in captions)
    counted = filled.copy()
    for place in captions:
        counted |= flags(pc.is_valid(as_text(signal.cells(sheet.columns[place]))))
    counted &= ~headers
    totals = np.zeros(len(values), dtype=bool)
    for place in captions:
        tail = signal.cells(sheet.columns[place]).cast(pa.string())[-12:].to_pylist()
        said = np.array([_says_summary(cell or "") for cell in tail], dtype=bool)
        totals[len(values) - len(tail) :] |= np.logical_or.accumulate(said)
    numbers = np.flatnonzero(~np.isnan(values) & ~totals)
    if len(numbers) > 4:
        last, rest = values[numbers[-1]], values[numbers[:-1]]
        totals[numbers[-1]] = last > 2 * rest.max() and abs(rest.sum() - last) <= 1e-3 * last
    if (totals := totals & counted).any():
        notes.add("totals", f"The totals in {rows_text(rows[totals])} are left out.")
    counted &= ~totals
    inner = np.logical_or.accumulate(counted) & np.logical_or.accumulate(counted[::-1])[::-1]
    if (skipped := inner & ~counted & ~totals & ~headers).any():
        notes.add("empty", f"No time is counted for the empty {rows_text(rows[skipped])}.")
    return counted


def _report_text(series: Series, i: int, signal: Signal, notes: Notes) -> None:
    wrong = np.isnan(series.values[i]) & ~series.blank[i]
    if wrong.any() and series.rows is not None:
        sheet = signal.source.sheet
        cell = sheet.cells(signal.column)[int(series.rows[wrong.argmax()]) - sheet.start - 1]
        text = (
            f"{quoted(signal.name)} has text such as {quoted(str(cell.as_py()))} in "
            f"{series.where(wrong)}, taken as missing."
        )
        notes.add("text", text, at=series.spans(wrong))


def _drop_codes(series: Series, i: int, options: ReadOptions, notes: Notes) -> None:
    values = series.values[i]
    codes = error_codes(values) if options.sentinels is None else list(options.sentinels)
    wrong = np.isin(values, codes) | (np.abs(values) > _ABSURD)
    if wrong.any():
        found = np.unique(values[wrong])[:10].tolist()
        notes.found["sentinels"] = tuple(sorted({*notes.found.get("sentinels", ()), *found}))
        shown = ", ".join(f"{code:.10g}" for code in found)
        text = (
            f"{quoted(series.names[i])} has the error code {shown} in {series.where(wrong)}, "
            "taken as missing."
        )
        notes.add("sentinels", text, "sentinels", at=series.spans(wrong))
        values[wrong] = np.nan


def error_codes(values: Floats) -> list[float]:
    """The usual codes, where they stand apart from the true readings."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    codes = [code for code in _CODES if low <= code <= high and (values == code).any()]
    if not codes:
        return []
    rest = values[~np.isin(values, codes) & (np.abs(values) < _ABSURD)]
    if not len(rest):
        return [code for code in codes if code < 0]

    def apart(code: float) -> bool:
        if code > 0:
            return bool(code > 1.1 * rest.max())
        if code > -999:
            return bool(rest.min() > (0.02 * rest.max() if code == -1 else -1))
        return not (np.abs(rest - code) < 0.1 * -code).any()

    return [code for code in codes if apart(code)]
