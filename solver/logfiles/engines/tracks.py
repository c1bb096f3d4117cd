"""The readings of a fuel or running column, put on the load's own steps."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solver.arrays import Floats, Ints
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import has
from solver.logfiles.cells.numbers import as_text, parse_numbers
from solver.logfiles.gaps import Held
from solver.logfiles.readings import error_codes
from solver.logfiles.signals import Signal, labels_of
from solver.study.reading import ReadOptions


@dataclass(frozen=True, eq=False)
class Track:
    """Readings in time order, without the missing ones."""

    seconds: Floats
    values: Floats

    def held_at(self, held: Held) -> Floats:
        """The reading in force at each step; NaN before the first."""
        if not len(self.seconds):
            return np.full(len(held.seconds), np.nan)
        # Signals that are polled in turn are stamped a moment apart.
        at = np.searchsorted(self.seconds, held.seconds + 0.499 * held.spans_s, "right") - 1
        return np.where(at >= 0, self.values[at], np.nan)

    def mean_over(self, held: Held, longest_s: float) -> Floats:
        """The mean of each step. A reading that is followed by none within `longest_s` is NaN."""
        if len(self.seconds) < 2:
            return np.full(len(held.seconds), np.nan)
        steps_s = np.diff(self.seconds)
        edges = np.append(self.seconds, self.seconds[-1] + np.median(steps_s))
        stale = np.append(steps_s > longest_s, False) & (self.values != 0)
        return step_means(edges, np.where(stale, np.nan, self.values), held)


def step_means(edges: Floats, values: Floats, held: Held) -> Floats:
    """Of values that hold between `edges`. NaN where over half of a step has none."""

    def over_steps(per_s: Floats) -> Floats:
        total = np.append(0, np.cumsum(per_s * np.diff(edges)))
        ends = np.interp(held.seconds + held.spans_s, edges, total)
        return np.asarray(ends - np.interp(held.seconds, edges, total))

    known = ~np.isnan(values)
    known_s = over_steps(known.astype(float))
    means = over_steps(np.where(known, values, 0)) / known_s
    # Rounded, so that a reading of zero stays zero.
    return np.where(known_s >= 0.5 * held.spans_s, means.round(5), np.nan)


def joined(parts: list[tuple[Floats, Floats]]) -> Track:
    """One track from the times and values of several files or sheets."""
    if not parts:
        return Track(np.zeros(0), np.zeros(0))
    seconds, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    known = ~np.isnan(values)
    seconds, first = np.unique(seconds[known], return_index=True)
    return Track(seconds, values[known][first])


def values_in(signal: Signal, rows: Ints, options: ReadOptions) -> Floats:
    """The numbers in these rows of the file. Words such as "on" and "open" give 1 and 0."""
    sheet = signal.source.sheet
    cells = sheet.cells(signal.column).take(rows - (sheet.start + 1))
    values = parse_numbers(cells, options.decimal, sheet.decimal).values
    if np.isnan(values).any() and not pa.types.is_floating(cells.type):
        text = pc.if_else(pa.array(np.isnan(values)), as_text(cells), None)
        labels, codes = labels_of(text)
        states = np.array([*map(_state, labels), np.nan])
        values = np.where(np.isnan(values), states[codes], values)
    codes_given = options.sentinels
    values[np.isin(values, error_codes(values) if codes_given is None else codes_given)] = np.nan
    return values


def _state(word: str) -> float:
    if has(word, f"{words.STOPPED} {words.OFF}", inside=False):
        return 0.0
    return 1.0 if has(word, f"{words.RUNNING} {words.ON}", inside=False) else np.nan
