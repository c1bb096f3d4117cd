"""How long each reading holds, and how the gaps between readings are handled."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.errors import InputError, Problem
from solver.logfiles.files.limits import MAX_ROWS
from solver.logfiles.notes import Notes, count, last_known, listed
from solver.logfiles.series import Series
from solver.logfiles.timeline import is_whole_hours, long_gap_s
from solver.study.reading import ReadOptions
from solver.words import duration

_DONE = {
    "hold": "filled with the previous reading",
    "interpolate": "interpolated",
    "leave_out": "left out",
}


@dataclass(frozen=True, eq=False)
class Held:
    """Values that each hold for a span. Time that was left out lies in no span."""

    seconds: Floats
    spans_s: Floats
    # A row for each signal.
    values: Floats

    def between(self, from_s: float, to_s: float) -> "Held":
        starts = np.maximum(self.seconds, from_s)
        spans = np.minimum(self.seconds + self.spans_s, to_s) - starts
        kept = spans > 1e-6
        return Held(starts[kept], spans[kept], self.values[:, kept])


def hold(series: Series, loads: int, options: ReadOptions, notes: Notes) -> Held:
    """Only the first `loads` rows decide where the gaps are; the others follow them."""
    long_s = long_gap_s(series.step_s, options)
    notes.found["long_gap_min"] = long_s / 60
    choices = {"gaps": options.gaps or "leave_out", "short_gaps": options.short_gaps or "hold"}
    for values in series.values[:loads] if loads > 1 else ():
        _bridge(series.seconds, values, long_s, choices["short_gaps"])
    known = ~np.any(np.isnan(series.values[:loads]), axis=0)
    if not known.any():
        message = f"No row has a number in {listed(series.names[:loads])}. Choose another column."
        raise InputError(Problem(message, ("load",)))
    after_lost = np.append(False, ~known[:-1])[known][1:]
    series.keep(known)
    for values in series.values[loads:]:
        if (missing := np.isnan(values)).any():
            values[:] = values[last_known(~missing)]
    spans_s = np.full(len(series.seconds), series.last_s, dtype=float)
    np.subtract(series.seconds[1:], series.seconds[:-1], out=spans_s[:-1])
    long = spans_s[:-1] > long_s * (1 + 1e-9)
    holes = (spans_s[:-1] > 1.5 * series.step_s) & series.regular
    sloped = np.zeros(len(spans_s), dtype=bool)
    for option, gaps in (("gaps", long), ("short_gaps", (holes | after_lost) & ~long)):
        if not gaps.any():
            continue
        gaps = np.append(gaps, False)
        notes.found[option] = choice = choices[option]
        _report(series, gaps, spans_s, option, choice, getattr(options, option) is None, notes)
        if choice == "leave_out":
            spans_s[gaps] = np.minimum(spans_s[gaps], series.step_s)
        elif choice == "interpolate":
            sloped |= gaps
    held = Held(series.seconds, spans_s, series.values)
    return _interpolated(held, sloped, series.step_s, loads) if sloped.any() else held


def _bridge(seconds: Floats, values: Floats, long_s: float, choice: str) -> None:
    """Fill a short loss in one of several columns, so that the others' readings are not lost."""
    missing = np.isnan(values)
    if choice == "leave_out" or missing.all() or not missing.any():
        return
    known = np.flatnonzero(~missing)
    lost = np.flatnonzero(missing)
    lost = lost[lost > known[0]]
    after = np.searchsorted(known, lost)
    before = known[after - 1]
    until_s = np.append(seconds[known], seconds[-1])[after]
    short = until_s - seconds[before] <= long_s
    if choice == "hold":
        values[lost[short]] = values[before[short]]
    else:
        values[lost[short]] = np.interp(seconds[lost[short]], seconds[known], values[known])


def _report(
    series: Series,
    gaps: Bools,
    spans_s: Floats,
    option: str,
    choice: str,
    guessed: bool,
    notes: Notes,
) -> None:
    number, missing_s = int(gaps.sum()), np.maximum(spans_s[gaps] - series.step_s, 0)
    size = duration(missing_s.sum() / 3600) + (" in all" if number > 1 else "")
    kind = "long gap" if option == "gaps" else "short gap"
    text = (
        f"The time jumps over {count(number, kind)} of {size}, after {series.where(gaps)}. "
        f"{'They are' if number > 1 else 'It is'} {_DONE[choice]}."
    )
    if option == "gaps" and choice == "leave_out" and not series.regular:
        text += (
            " If the log is written only when the value changes, choose to hold the last reading."
        )
    elif option == "gaps" and series.dated and is_whole_hours(missing_s).all():
        text += " Whole hours may be a jump of the ship's clock."
    ends_s = series.seconds[gaps] + spans_s[gaps]
    notes.add(
        option, text, option, asks=guessed and option == "gaps", at=(ends_s - missing_s, ends_s)
    )


def _interpolated(held: Held, sloped: Bools, step_s: float, loads: int) -> Held:
    pieces = np.where(sloped, np.maximum(1, np.round(held.spans_s / step_s)), 1)
    if pieces.sum() > MAX_ROWS:
        message = (
            f"Filling the gaps would make over {MAX_ROWS // 10**6} million steps. Leave them out."
        )
        raise InputError(Problem(message, ("read", "gaps")))
    counts = pieces.astype(int)
    source = np.repeat(np.arange(len(counts)), counts)
    spans_s = (held.spans_s / pieces)[source]
    rank = np.arange(len(source)) - (np.cumsum(counts) - counts)[source]
    seconds = held.seconds[source] + rank * spans_s
    values = held.values[:, source]
    for i in range(loads):
        values[i] = np.interp(seconds, held.seconds, held.values[i])
    return Held(seconds, spans_s, values)
