"""A stretch of a log laid out on an even grid, and the time axis under it.

On an even grid Plotly needs only a first time and a spacing, so no time is sent for any point.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from components.ui import theme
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

    def placing(self, shift: float = 0.0) -> dict[str, Any]:
        """Where a trace's points lie: one at the start of each cell, moved on by `shift` cells."""
        first = moment(self.load, self.start_s + shift * self.width_s)
        return {"x0": first, "dx": 1000 * self.width_s}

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
    load: LoadProfile, window_s: Window, most: int = SINGLE_STEPS, stretches: int = STRETCHES
) -> Grid:
    """A cell for each step if there are at most `most`, otherwise about `stretches` cells."""
    first = max(0, int(np.searchsorted(load.time_s, window_s[0], "right")) - 1)
    start_s = float(load.time_s[first])
    if start_s + load.step_s <= window_s[0] and first + 1 < load.steps:
        # The window opens in a gap: keep in time with the steps that follow it.
        next_s = float(load.time_s[first + 1])
        start_s = next_s - np.ceil((next_s - window_s[0]) / load.step_s) * load.step_s
    cells = max(1, int(np.ceil((window_s[1] - start_s) / load.step_s - 1e-6)))
    width_s = load.step_s
    if cells > most:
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


def time_axis(load: LoadProfile, window_s: Window) -> dict[str, Any]:
    days = whole(load)[1] / 86400
    if load.start:
        day, month = "%-d %b %Y", "%b %Y"
    else:
        day = month = "Year %-y, day %-j" if days > 365 else "Day %-j" if days > 1 else ""
    below = f"\n{day}" if day else ""
    clock = "%H:%M:%S.%L" if load.step_s < 1 else "%H:%M:%S" if load.step_s % 60 else "%H:%M"
    formats = [
        ([None, 999], f"%H:%M:%S.%L{below}"),
        ([1000, 59_999], f"%H:%M:%S{below}"),
        ([60_000, 86_399_999], f"%H:%M{below}"),
        ([86_400_000, "M1"], "%-d %b\n%Y" if load.start else day or "%H:%M"),
        (["M1", None], month),
    ]
    first, last = (moment(load, time_s) for time_s in whole(load))
    return theme.axis(
        "" if day else "Time from the start (hours:minutes)",
        type="date",
        range=[moment(load, time_s) for time_s in window_s],
        minallowed=first,
        maxallowed=last,
        tickformatstops=[{"dtickrange": span, "value": text} for span, text in formats],
        hoverformat=f"{day}, {clock}" if day else clock,
        ticks="outside",
        ticklen=4,
        tickcolor=theme.RULE,
        tickangle=0,
        ticklabelstandoff=2,
        showspikes=True,
        spikemode="across",
        spikethickness=1,
        spikedash="solid",
        spikecolor=theme.BASELINE,
    )
