"""A table of activities, in which each row gives how long it lasts and not when it begins."""

import math

import numpy as np
import pyarrow as pa

from solver.arrays import Floats, Ints
from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.dates import parse_clock
from solver.logfiles.cells.kinds import Kind
from solver.logfiles.cells.names import has, is_time_name, time_unit
from solver.logfiles.cells.numbers import parse_numbers
from solver.logfiles.clock import ELAPSED_S, Clock
from solver.logfiles.notes import Notes, quoted
from solver.logfiles.sheet import Column, Sheet
from solver.study.reading import ReadOptions

# Limits of any load that is made from activities.
LONGEST_STEP_S = 60
MAX_STEPS = 2_000_000

_MAX_ROWS = 200


def duration_column(sheet: Sheet, times: list[Column], options: ReadOptions) -> Column | None:
    """`times` are the columns that would otherwise be the clock."""
    spans = [c for c in sheet.columns if c.kind in (Kind.NUMBER, Kind.CLOCK) and not c.unit]
    named = [c for c in spans if has(c.name, words.DURATION)]
    if options.time_format == "durations":
        return next(iter(times if options.time else named + times), None)
    if options.time_format or (options.step_s and not times):
        return None
    if named and all(c in named for c in times):
        return named[0]
    if len(times) > 1 or sheet.table.rows > _MAX_ROWS:
        return None
    # As in "Hours per year", which does not name a time column.
    for column in times or [c for c in spans if has(c.name, "hours hrs days minutes stunden")]:
        numbers = column.kind is Kind.NUMBER and time_unit(column.label)
        if numbers and _one_for_each_activity(sheet, column):
            return column
    return None


def _is_total(label: str | None) -> bool:
    return has(label or "", f"{words.TOTAL} average mean", inside=False)


def _captions(sheet: Sheet) -> Column | None:
    return next((c for c in sheet.columns if c.kind is Kind.TEXT), None)


def _one_for_each_activity(sheet: Sheet, column: Column) -> bool:
    values = parse_numbers(pa.chunked_array([column.sample], pa.string())).values
    values = values[~np.isnan(values)]
    captions = _captions(sheet)
    if captions is None or len(values) < 2 or len(captions.sample) < len(values):
        return False
    labels = np.array(captions.sample)
    steps = np.diff(values)
    if (steps >= 0).all() or (steps <= 0).all():
        # This could be a clock, but one would start at zero, or log an activity more than once.
        return bool(values.min() > 0 and len(set(labels)) == len(labels))
    distinct = len(set(labels)) == len(labels) or not is_time_name(column.name) or values[0] > 0
    return bool(distinct and values.min() >= 0 and (labels[1:] != labels[:-1]).mean() >= 0.8)


def read_durations(sheet: Sheet, column: Column, options: ReadOptions, notes: Notes) -> Clock:
    notes.found.update(time=(column.name,), time_format="durations")
    if column.kind is Kind.CLOCK:
        spans_s = parse_clock(sheet.cells(column))
    elif unit := time_unit(column.label) or time_unit(column.sample[0] if column.sample else ""):
        parsed = parse_numbers(sheet.cells(column), options.decimal, sheet.decimal)
        spans_s = parsed.values * ELAPSED_S[unit]
        if parsed.suffixes is not None:
            units = [time_unit(text or "") or unit for text in parsed.suffixes.to_pylist()]
            spans_s = parsed.values * np.array([ELAPSED_S[name] for name in units])
    else:
        message = (
            f"{quoted(column.name)} does not say whether it holds hours or minutes. "
            "Add (h) or (min) to its name, or give the time step."
        )
        raise InputError(Problem(message, ("read", "step_s")))
    spans_s[spans_s < 0] = np.nan
    if captions := _captions(sheet):
        labels = sheet.cells(captions).cast(pa.string()).to_pylist()
        spans_s[np.array([_is_total(label) for label in labels], dtype=bool)] = np.nan
    if options.time_format is None:
        text = (
            f"The rows are read as activities that follow one another, with {quoted(column.name)} "
            "as how long each lasts. The load is steady within each."
        )
        notes.add("durations", text, "time_format", asks=True)
    return Clock(np.nancumsum(spans_s) - spans_s, False, False, spans_s)


def even_steps(spans_s: Floats) -> tuple[float, Ints]:
    """The longest step that fits every duration, and how many of them each lasts."""
    if not 1 <= spans_s.sum() <= MAX_STEPS * LONGEST_STEP_S:
        message = (
            "The durations add up to zero, or to several years. Check their column and its unit."
        )
        raise InputError(Problem(message, ("read", "time")))
    step_s = math.gcd(LONGEST_STEP_S, *np.unique(np.round(spans_s)).astype(int).tolist())
    if spans_s.sum() / step_s > MAX_STEPS:
        step_s = LONGEST_STEP_S
    return float(step_s), np.round(spans_s / step_s).astype(np.int64)
