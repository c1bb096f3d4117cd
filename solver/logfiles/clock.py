"""Which columns tell the time, and each row's time in seconds."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from solver.arrays import Floats
from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.dates import COMPACT, DAY_S, civil_seconds, parse_clock, parse_dates
from solver.logfiles.cells.kinds import Kind
from solver.logfiles.cells.names import has, is_time_name, time_unit, tokens
from solver.logfiles.cells.numbers import parse_numbers
from solver.logfiles.notes import Notes, last_known, quoted
from solver.logfiles.sheet import Column, Sheet
from solver.study.reading import ReadOptions

ELAPSED_S = {"milliseconds": 1e-3, "seconds": 1, "minutes": 60, "hours": 3600, "days": DAY_S}
_ORDERS = ("iso", "day_first", "month_first")
_EXCEL_1970 = 25_569
_CALENDAR = (
    "year yyyy jahr ar",
    "month monat maned",
    "day dd tag dag",
    "hour hh stunde",
    "minute min",
    "second sec sekunde",
)


@dataclass(frozen=True)
class Clock:
    # For each row, NaN where it has no time. From 1970 if `dated`.
    seconds: Floats
    dated: bool
    # Local time, which jumps when the crew or daylight saving changes the clock.
    local: bool
    # For a table of activities: how long each row lasts.
    spans_s: Floats | None = None


def time_columns(sheet: Sheet, options: ReadOptions) -> list[Column]:
    """None, one, a date and a time of day, or a column for each of year, month, day and so on."""
    if options.time_format == "none":
        return []
    if options.time:
        chosen = (options.time,) if isinstance(options.time, str) else options.time
        return [sheet.column(name, "read", "time") for name in chosen[:6]]
    calendar = []
    for names in _CALENDAR:
        found = [c for c in sheet.columns if " ".join(tokens(c.name)) in names.split()]
        if not found or found[0].kind is not Kind.NUMBER:
            break
        calendar.append(found[0])
    dates = [c for c in sheet.columns if c.kind is Kind.DATE or _is_compact(c)]
    clocks = [c for c in sheet.columns if c.kind is Kind.CLOCK]
    stamps = [c for c in dates if _has_time_of_day(c)]
    if stamps:
        return [next((c for c in stamps if has(c.name, "utc gmt")), stamps[0])]
    if len(calendar) >= 3 and not dates:
        return calendar + clocks[:1] if len(calendar) == 3 else calendar
    numbers = [c for c in sheet.columns if c.kind is Kind.NUMBER and c not in dates]
    named = [c for c in numbers if is_time_name(c.label) or is_time_name(c.name)]
    named = [c for c in named if _surely_named(c) or _runs_as_time(sheet, c, options)]
    if dates:
        return [dates[0], *(clocks or named)[:1]]
    if clocks:
        days = [c for c in named if time_unit(c.name) == "days" or _values(c).min() > 20_000]
        return [*days[:1], clocks[0]]
    if len(named) > 1 and (_values(named[0]) % 1 == 0).all() and _values(named[1]).max() < 1:
        return named[:2]
    if named:
        return named[:1]
    guessed = [c for c in numbers[:2] if len(numbers) > 1 and _counts_time(c)]
    return [c for c in guessed if _runs_as_time(sheet, c, options)][:1]


def _surely_named(column: Column) -> bool:
    """T is also a draught, a temperature or a torque, unless a unit of time follows."""
    rest = " ".join(token for token in tokens(column.label) if token not in ("t", "ts", "data"))
    return bool(time_unit(column.label)) or is_time_name(rest)


def _runs_as_time(sheet: Sheet, column: Column, options: ReadOptions) -> bool:
    """Whether the values look like times, for a column whose name is ambiguous."""
    values = _values(column)
    steps = np.diff(values)
    moving = steps[steps != 0]
    if values.min() > 25_000 or not len(steps):
        return True
    if column.unit or not len(moving) or max((moving > 0).mean(), (moving < 0).mean()) < 0.9:
        return False
    if (np.abs(steps / np.median(moving) - 1) < 0.1).mean() > 0.75:
        return True
    # Times repeat where each row holds one of several signals.
    shared = len(tokens(column.label)) <= 1 and any(c.kind is Kind.TEXT for c in sheet.columns)
    return not options.step_s and (shared or len(moving) > 0.4 * len(steps))


def _is_compact(column: Column) -> bool:
    cells = column.sample[:20]
    fits = bool(cells) and all(re.match(COMPACT, c) and c[:2] in ("19", "20") for c in cells)
    return fits and (len(cells[0]) > 8 or is_time_name(column.name) or not column.named)


def _has_time_of_day(column: Column) -> bool:
    seconds = parse_dates(pa.chunked_array([column.sample])).seconds
    return len(np.unique(seconds[~np.isnan(seconds)] % DAY_S)) > 1


def _values(column: Column) -> Floats:
    values = parse_numbers(pa.chunked_array([column.sample], pa.string())).values
    return values[~np.isnan(values)] if not np.isnan(values).all() else np.zeros(1)


def is_row_number(column: Column) -> bool:
    # What pandas calls its index. Rows that were filtered out leave holes in it.
    index = re.fullmatch(r"Unnamed: \d+(\.\d+)?|index|level_0|__index_level_0__", column.name)
    counts = index or not column.named or has(column.name, words.COUNTER)
    if column.kind is not Kind.NUMBER or not counts:
        return False
    steps = np.diff(_values(column))
    if index and len(steps) and ((steps >= 1) & (steps % 1 == 0)).all():
        return True
    return len(steps) > 0 and bool((steps == 1).all()) and _values(column)[0] < 1e8


def _counts_time(column: Column) -> bool:
    """Whether a column with an unknown name only rises or only falls, as time does."""
    if column.unit or has(column.name, f"{words.LOAD} {words.GENSET}") or is_row_number(column):
        return False
    values = _values(column)
    steps = np.diff(values)
    moving = steps[steps != 0]
    if values.min() > 1e8 and np.ptp(values) < 0.1 * values.min():
        return True
    one_way = len(moving) > 0 and max((moving > 0).mean(), (moving < 0).mean()) > 0.95
    return one_way and column.place == 0 and not has(column.name, words.NOT_LOAD)


def read_clock(sheet: Sheet, columns: list[Column], options: ReadOptions, notes: Notes) -> Clock:
    notes.found["time"] = tuple(column.name for column in columns)
    form = options.time_format
    if len(columns) > 2:
        notes.found["time_format"] = "iso"
        return Clock(_from_calendar(sheet, columns), True, True)
    if len(columns) == 2 and columns[0].kind is Kind.CLOCK:
        columns = columns[::-1]
    first = columns[0]
    cells = sheet.cells(first)
    if first.kind is Kind.CLOCK:
        notes.found["time_format"] = None
        return Clock(_unwrapped(parse_clock(cells), first), False, True)
    if first.kind is Kind.DATE or _is_compact(first) or pa.types.is_timestamp(cells.type):
        if pa.types.is_floating(cells.type):
            cells = cells.cast(pa.int64(), safe=False)
        dates = parse_dates(cells, form if form in _ORDERS else None)
        notes.found["time_format"] = dates.order
        if dates.ambiguous:
            order = {"iso": "year"}.get(dates.order, dates.order.removesuffix("_first"))
            text = (
                f"Dates such as {quoted(first.sample[0])} can be read in more than one way. "
                f"They are read with the {order} first, which gives the most even steps."
            )
            notes.add("dates", text, "time_format", asks=True)
        clock = Clock(dates.seconds, True, not dates.zoned)
    else:
        clock = _from_numbers(sheet, first, options, notes)
    if len(columns) == 1:
        return clock
    # A spreadsheet often gives the date only where it changes.
    days = clock.seconds[last_known(~np.isnan(clock.seconds))] // DAY_S * DAY_S
    time_s = _time_of_day(sheet, columns[1])
    seconds = days + time_s
    if np.nanmax(time_s, initial=0) >= DAY_S:
        # A time that is filled down runs past 24 h, whether or not the date beside it moves on.
        seconds = min(
            seconds, days + time_s % DAY_S, key=lambda s: np.nansum(np.abs(np.diff(s))).round()
        )
    return Clock(seconds, clock.dated, True)


def _time_of_day(sheet: Sheet, column: Column) -> Floats:
    if column.kind is Kind.CLOCK:
        return parse_clock(sheet.cells(column))
    if column.kind is Kind.DATE:
        return parse_dates(sheet.cells(column)).seconds % DAY_S
    values = parse_numbers(sheet.cells(column), hint=sheet.decimal).values
    top = np.nanmax(values, initial=0)
    if (unit := time_unit(column.label)) and not has(column.label, "mm hhmm"):
        return values * ELAPSED_S[unit]
    if top <= 1 and (values % 1 > 0).any():
        return np.round(values * DAY_S)
    if top <= 24:
        # 12.30 is half past twelve, unless some fraction is beyond the minutes of an hour.
        minutes = np.round(values % 1 * 100)
        clock_like = all(re.fullmatch(r"\d\d?[.,][0-5]\d", cell) for cell in column.sample)
        return values // 1 * 3600 + minutes * 60 if clock_like else values * 3600
    values = values * 100 if top <= 2400 else values
    valid = (values // 100 % 100 < 60) & (values % 100 < 60) & (values <= 240_000)
    if (~valid & ~np.isnan(values)).mean() > 0.1:
        message = f"{quoted(column.name)} is not a time of day. Choose the time column and format."
        raise InputError(Problem(message, ("read", "time")))
    return np.where(
        valid, values // 10_000 * 3600 + values // 100 % 100 * 60 + values % 100, np.nan
    )


def _from_calendar(sheet: Sheet, columns: list[Column]) -> Floats:
    parts = [parse_numbers(sheet.cells(column)).values for column in columns]
    seconds = civil_seconds(*parts[:3])
    if len(columns) == 4 and columns[3].kind is Kind.CLOCK:
        return seconds + parse_clock(sheet.cells(columns[3]))
    for part, size in zip(parts[3:], (3600, 60, 1), strict=False):
        seconds += part * size
    return seconds


def _unwrapped(seconds: Floats, column: Column) -> Floats:
    """Times of day with no date: passing midnight starts the next day."""
    valid = ~np.isnan(seconds)
    times = seconds[valid]
    if len(times) < 2:
        return seconds
    period = DAY_S
    two_parts = all(cell.count(":") == 1 for cell in column.sample)
    if two_parts and re.search(r"(?i)(?<!h:)\bm+:s+", column.label) and "." not in column.sample[0]:
        times, period = times / 60, 3600
    elif two_parts and "." in column.sample[0]:
        period = 3600
    if times.max() <= period:
        steps = np.diff(times)
        way = 1 if (steps > 0).sum() >= (steps < 0).sum() else -1
        times[1:] += way * period * np.cumsum(way * steps < -period / 2)
    seconds[valid] = times
    return seconds


def _from_numbers(sheet: Sheet, column: Column, options: ReadOptions, notes: Notes) -> Clock:
    parsed = parse_numbers(sheet.cells(column), options.decimal, sheet.decimal)
    values = parsed.values
    valid = values[:100_000][~np.isnan(values[:100_000])]
    if not len(valid):
        message = (
            f"{quoted(column.name)} holds no times that can be read. "
            "Choose another time column, or give the time step."
        )
        raise InputError(Problem(message, ("read", "time")))
    form: str | None = options.time_format
    middle = float(np.median(valid))
    if form is None or form in _ORDERS:
        label = column.label if parsed.suffixes is None else column.sample[0]
        form = _guess_format(label, valid, middle)
    if form is None:
        steps = np.abs(np.diff(valid))
        step = float(np.median(steps[steps > 0])) if steps.any() else 1.0
        in_hours = any(abs(step * 60 / minutes - 1) < 0.02 for minutes in (1, 2, 5, 10, 15))
        form = "hours" if in_hours else "seconds"
        if options.step_s:
            fits = [
                name
                for name, size in ELAPSED_S.items()
                if abs(step * size / options.step_s - 1) < 0.02
            ]
            notes.found.update(time_format=fits[0] if fits else "none", step_s=options.step_s)
            return Clock(values * (options.step_s / step), False, False)
        text = f"{quoted(column.name)} has no unit. It is read as elapsed {form}."
        notes.add("time", text, "time_format", asks=True)
    elif options.time_format is None and form in ("hours", "minutes") and _like_durations(valid):
        text = (
            f"{quoted(column.name)} is read as elapsed {form}, "
            "though it may be the duration of each row."
        )
        notes.add("durations", text, "time_format", asks=True)
    notes.found["time_format"] = form
    if form == "excel":
        return Clock(_tidied((values - _EXCEL_1970) * DAY_S), True, True)
    if form in ELAPSED_S:
        seconds = values * ELAPSED_S[form]
        return Clock(_tidied(seconds) if ELAPSED_S[form] > 1 else seconds, False, False)
    per_s = 1 if form == "epoch_s" else 1e9 if middle > 1e17 else 1e6 if middle > 1e14 else 1e3
    return Clock(values / per_s, True, False)


def _like_durations(values: Floats) -> bool:
    """A few uneven numbers that do not start at zero."""
    return bool(
        2 < len(values) <= 12
        and values.min() > 0
        and np.diff(values).std() > 0.2 * abs(np.diff(values).mean())
    )


def _guess_format(label: str, values: Floats, middle: float) -> str | None:
    unit = time_unit(label)
    if 3e11 < middle < 5e18:
        return "epoch_ms"
    if 3e8 < middle < 5e9 and unit != "milliseconds":
        return "epoch_s"
    if 25_000 < middle < 75_000 and unit in (None, "days"):
        steps = np.abs(np.diff(values))
        fractions = bool((values % 1 > 0).any())
        if (fractions and np.median(steps) < 1) or has(label, "date datum dato excel serial"):
            return "excel"
    return unit


def _tidied(seconds: Floats) -> Floats:
    """Undo the rounding of days or hours written with few decimals."""
    start = seconds[:100_000][~np.isnan(seconds[:100_000])]
    steps = np.abs(np.diff(start))
    step = np.median(steps[steps > 0]) if steps.any() else 0
    if step >= 50 and np.abs(start - np.round(start / 60) * 60).max() < 5:
        rounded = np.round(seconds / 60) * 60
        return np.where(np.abs(seconds - rounded) < 5, rounded, np.round(seconds))
    whole = step >= 5 or np.abs(start - np.round(start)).max() < 0.1
    return np.round(seconds, 0 if whole else 3)
