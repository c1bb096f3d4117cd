"""Puts rows in the order they were logged, on a clock that only runs forward."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.errors import InputError, Problem
from solver.logfiles.cells.dates import DAY_S
from solver.logfiles.notes import Notes, count, rows_text
from solver.study.reading import ReadOptions
from solver.words import duration

HOUR_S = 3600
# Resetting a logger's clock often costs a few samples as well.
_RESET_SLACK_S = 300


@dataclass
class Timeline:
    """`take` gives the place, among the rows given, of each time in `seconds`."""

    take: Ints
    seconds: Floats
    step_s: float = 0.0
    # Sampled at one rate, as opposed to written on change.
    regular: bool = True

    def keep(self, places: Ints | Bools | slice) -> None:
        self.take, self.seconds = self.take[places], self.seconds[places]

    def measure(self) -> Floats:
        """Set the usual step, and return every step."""
        steps = np.diff(self.seconds)
        self.step_s, self.regular = usual_step(steps)
        return steps

    def close_up(self, steps: Floats, jumps: Bools, to_s: Floats | float) -> None:
        """Make the steps at `jumps` last `to_s`, and move all that follows."""
        self.seconds = self.seconds.copy()
        self.seconds[1:] += np.cumsum(np.where(jumps, to_s - steps, 0))


def usual_step(steps: Floats) -> tuple[float, bool]:
    """The median step, and whether most steps are near it."""
    # Sorting millions of equal steps would be much of the time that a clean log takes.
    if len(steps) and (steps == steps[0]).all():
        steps = steps[:1]
    forward = steps[steps > 0]
    if not len(forward):
        return 0.0, True
    step = float(np.median(forward, overwrite_input=True))
    near = forward[(forward > 0.75 * step) & (forward < 1.25 * step)]
    regular = len(near) >= 0.75 * len(forward)
    # Times rounded to a few decimals, or held as large floats, only hint at a round step.
    if regular and round(step) >= 1 and abs(near.mean() / round(step) - 1) < 1e-4:
        return float(round(step)), True
    return max(round(step, 4), 1e-4), regular


def long_gap_s(step_s: float, options: ReadOptions) -> float:
    if options.long_gap_min is not None:
        return max(options.long_gap_min * 60, 1.5 * step_s)
    return max(600.0, 10 * step_s)


def is_whole_hours(excess_s: Floats) -> Bools:
    hours = np.round(excess_s / HOUR_S)
    return (hours >= 1) & (hours <= 25) & (np.abs(excess_s - hours * HOUR_S) <= _RESET_SLACK_S)


def straighten(
    seconds: Floats, values: Floats, rows: Ints, local: bool, options: ReadOptions, notes: Notes
) -> Timeline:
    """Order the rows. `values` only tells a duplicate row from two readings at the same time."""
    line = Timeline(np.arange(len(seconds), dtype=np.int32), seconds)
    steps = line.measure()
    if (steps < 0).sum() > 4 * (steps > 0).sum():
        notes.found["newest_first"] = True
        line.keep(slice(None, None, -1))
        steps = line.measure()
    if (steps < 0).any():
        _backward(line, steps, values, rows, options, notes)
        steps = line.measure()
    if (steps == 0).any():
        _repeated(line, steps, values, rows, local, options, notes)
        steps = line.measure()
    if not line.step_s:
        if len(seconds) > 1 and not options.step_s:
            message = "Every row has the same time. Choose another time column, or none."
            raise InputError(Problem(message, ("read", "time")))
        line.step_s = options.step_s or 0.0
    elif local and line.regular and options.clock_jumps != "real":
        _forward(line, steps, rows, options, notes)
    return line


def _backward(
    line: Timeline, steps: Floats, values: Floats, rows: Ints, options: ReadOptions, notes: Notes
) -> None:
    back = steps < 0
    resets = np.zeros_like(back)
    lost_s = line.step_s - steps
    after_reset_s: Floats | float = line.step_s
    if options.clock_jumps != "real":
        if line.regular:
            resets = back & is_whole_hours(lost_s)
        else:
            resets = (steps < -600) & (steps > -25 * HOUR_S)
            after_reset_s = np.where(steps % HOUR_S > 0, steps % HOUR_S, line.step_s)
        if options.clock_jumps is None and back.sum() > max(3, 0.05 * len(steps)):
            resets[:] = False
        elif options.clock_jumps is None and line.regular:
            # Rows that are merely out of order fall neatly into place when sorted. After a reset,
            # sorting would interleave two different hours.
            order = np.argsort(line.seconds, kind="stable")
            gaps, ordered = np.diff(line.seconds[order]), values[line.take[order]]
            copies = (gaps == 0) & (ordered[1:] == ordered[:-1])
            if resets.any() and len(np.unique(ordered[1:][copies])) < 2:
                copies[:] = False  # A flat load repeats itself without being a copy.
            crowded = ((gaps < 0.75 * line.step_s) & ~copies).sum()
            crowded -= ((steps >= 0) & (steps < 0.75 * line.step_s)).sum()
            resets = back if crowded >= 3 * back.sum() else resets & (crowded > 0)
    if resets.any():
        line.close_up(steps, resets, after_reset_s)
        _report_resets(line, resets, lost_s, "back", rows, options, notes)
    if (out_of_order := back & ~resets).any():
        where = rows_text(rows[line.take[1:][out_of_order]])
        notes.add(
            "order", f"Time runs backward at {where}. The rows are sorted by time.", "clock_jumps"
        )
        line.keep(np.argsort(line.seconds, kind="stable"))


def _repeated(
    line: Timeline,
    steps: Floats,
    values: Floats,
    rows: Ints,
    local: bool,
    options: ReadOptions,
    notes: Notes,
) -> None:
    again, ordered = steps == 0, values[line.take]
    same = (ordered[1:] == ordered[:-1]) | (np.isnan(ordered[1:]) & np.isnan(ordered[:-1]))
    # Some loggers draw each change as a corner: the old value and the new, at one time.
    corners = (same | again).all() and not (again[1:] & again[:-1]).any()
    if (
        line.regular
        and line.step_s
        and again.mean() > 0.3
        and (again & ~same).any()
        and not corners
    ):
        _spread(line, again)
        text = "Several rows share each time. They are spread evenly until the next time."
        notes.add("repeats", text, "time")
        return
    hourly = local and line.regular and line.step_s == HOUR_S and options.clock_jumps != "real"
    if hourly and again.mean() <= 0.3 and (resets := again & ~same).any():
        line.close_up(steps, resets, line.step_s)
        _report_resets(line, resets, line.step_s - steps, "back", rows, options, notes)
        again = again & same
    if again.any():
        at = line.seconds[1:][again]
        text = (
            f"The time is repeated at {rows_text(rows[line.take[1:][again]])}. "
            "The last reading at each time is used."
        )
        notes.add("repeats", text, at=(at, at))
        line.keep(np.append(~again, True))


def _spread(line: Timeline, again: Bools) -> None:
    """For times cut to the minute, or dates with no time of day."""
    firsts = np.flatnonzero(np.append(True, ~again))
    sizes = np.diff(firsts, append=len(line.seconds))
    shares = sizes.copy()
    # The log may begin and end part of the way through a minute.
    shares[[0, -1]] = np.maximum(
        sizes[[0, -1]], np.median(sizes[1:-1]) if len(sizes) > 2 else sizes.max()
    )
    rank = np.arange(len(line.seconds)) - np.repeat(firsts, sizes)
    rank[: sizes[0]] += shares[0] - sizes[0]
    room_s = np.minimum(np.diff(line.seconds[firsts], append=np.inf), line.step_s)
    line.seconds = line.seconds + rank * np.repeat(room_s / shares, sizes)


def _forward(line: Timeline, steps: Floats, rows: Ints, options: ReadOptions, notes: Notes) -> None:
    """Close up a clock that was put forward, where it would otherwise be filled as a short gap."""
    gaps = steps > 1.5 * line.step_s
    if not gaps.any():
        return
    excess_s = steps - line.step_s
    jumps = gaps & is_whole_hours(excess_s)
    if options.clock_jumps is None:
        short = gaps & (steps <= long_gap_s(line.step_s, options))
        jumps &= short & (np.round(excess_s / HOUR_S) == 1)
        # With longer steps, or other holes, a few lost rows look just the same.
        if line.step_s > 900 or (short & ~jumps).any():
            jumps[jumps] = _summer_time_begins(line.seconds[1:][jumps])
    if jumps.any():
        line.close_up(steps, jumps, line.step_s)
        _report_resets(line, jumps, excess_s, "forward", rows, options, notes)


def _summer_time_begins(seconds: Floats) -> Bools:
    """The small hours of a Sunday in March, or in the southern spring."""
    month = (
        seconds.astype(np.int64).astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12
    )
    sunday = (seconds // DAY_S) % 7 == 3
    return np.asarray(sunday & np.isin(month + 1, (3, 9, 10)) & (seconds % DAY_S <= 4.5 * HOUR_S))


def _report_resets(
    line: Timeline,
    jumps: Bools,
    size_s: Floats,
    way: str,
    rows: Ints,
    options: ReadOptions,
    notes: Notes,
) -> None:
    sizes = size_s[jumps]
    sizes_h = np.unique(np.where(is_whole_hours(sizes), np.round(sizes / HOUR_S), sizes / HOUR_S))
    size = f"{sizes_h[-1]:g} h" if sizes_h[-1] % 1 == 0 else duration(sizes_h[-1])
    times = "" if len(sizes) == 1 else f", {count(len(sizes), 'time')},"
    at = line.seconds[1:][jumps]
    text = (
        f"The clock jumps {way} by {'up to ' * (len(sizes_h) > 1)}{size}{times} at "
        f"{rows_text(rows[line.take[1:][jumps]])}. The rows are kept in the file's order."
    )
    notes.found["clock_jumps"] = "clock"
    asks = way == "forward" and options.clock_jumps is None
    notes.add("clock", text, "clock_jumps", asks=asks, at=(at, at))
