"""A time window of a log, divided into cells of equal length."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.loads.profile import LoadProfile

# About one for every three pixels across a plot.
STRETCHES = 288
# Up to this many steps are all drawn.
SINGLE_STEPS = 3000
# A log with no dates starts here, so that Plotly's year and day of the year count from 1.
_NO_DATE = datetime(2001, 1, 1)

Window = tuple[float, float]


@dataclass(frozen=True)
class Grid:
    """Cell `i` begins at `start_s + i * width_s` and holds the steps `edges[i]:edges[i + 1]`."""

    load: LoadProfile
    start_s: float
    width_s: float
    edges: Ints

    @property
    def steps(self) -> slice:
        return slice(int(self.edges[0]), int(self.edges[-1]))

    @cached_property
    def filled(self) -> Any:
        """False for the cells that lie in a gap of the log."""
        return np.diff(self.edges) > 0

    @property
    def single(self) -> bool:
        return self.width_s == self.load.step_s

    def highest(self, series: Any) -> Any:
        return self._reduced(np.maximum, series)

    def lowest(self, series: Any) -> Any:
        return self._reduced(np.minimum, series)

    def mean(self, series: Floats) -> Floats:
        return self._reduced(np.add, series) / np.maximum(np.diff(self.edges), 1)

    def _reduced(self, how: np.ufunc, series: Any) -> Any:
        """One value for each cell, along the last axis; 0 in a gap."""
        found = np.zeros((*series.shape[:-1], len(self.edges) - 1), series.dtype)
        starts = self.edges[:-1][self.filled]
        found[..., self.filled] = how.reduceat(series[..., : self.edges[-1]], starts, -1)
        return found

    def peaks(self, series: Floats) -> Ints:
        """The step of each cell where `series` is highest; any step for a cell in a gap."""
        steps = np.minimum(self.edges[:-1], len(series) - 1)
        for cell in () if self.single else np.flatnonzero(self.filled):
            steps[cell] += series[self.edges[cell] : self.edges[cell + 1]].argmax()
        return steps


def whole(load: LoadProfile) -> Window:
    return float(load.time_s[0]), float(load.time_s[-1]) + load.step_s


def within(load: LoadProfile, window_s: Window | None) -> Window:
    """The window moved inside the log, and widened to show at least four steps."""
    first, last = whole(load)
    if window_s is None:
        return first, last
    width = min(max(window_s[1] - window_s[0], 4 * load.step_s), last - first)
    begin = max(first, min(sum(window_s) / 2 - width / 2, last - width))
    return begin, begin + width


def grid(
    load: LoadProfile, window_s: Window, max_steps: int = SINGLE_STEPS, stretches: int = STRETCHES
) -> Grid:
    """A cell for each step if there are up to `max_steps`, otherwise about `stretches` cells."""
    first = max(0, int(np.searchsorted(load.time_s, window_s[0], "right")) - 1)
    start_s = float(load.time_s[first])
    if start_s + load.step_s <= window_s[0] and first + 1 < load.steps:
        # The window starts in a gap: align the grid with the steps that follow it.
        next_s = float(load.time_s[first + 1])
        start_s = next_s - np.ceil((next_s - window_s[0]) / load.step_s) * load.step_s
    cells = max(1, int(np.ceil((window_s[1] - start_s) / load.step_s - 1e-6)))
    width_s = load.step_s
    if cells > max_steps:
        each = -(-cells // stretches)
        cells, width_s = -(-cells // each), each * load.step_s
    bounds_s = start_s + width_s * np.arange(cells + 1) - load.step_s / 2
    return Grid(load, start_s, width_s, np.searchsorted(load.time_s, bounds_s))


def _origin(load: LoadProfile) -> datetime:
    return datetime.fromisoformat(load.start).replace(tzinfo=None) if load.start else _NO_DATE


def moment(load: LoadProfile, time_s: float) -> str:
    return (_origin(load) + timedelta(seconds=time_s)).isoformat(" ", "milliseconds")


def window_of(load: LoadProfile, shown: Sequence[str] | None) -> Window | None:
    """From the two ends of the axis, as Plotly reports them."""
    try:
        begin, end = sorted(datetime.fromisoformat(text) - _origin(load) for text in shown or ())
    except (TypeError, ValueError):
        return None
    return begin.total_seconds(), end.total_seconds()
