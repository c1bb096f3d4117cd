"""Puts a log on even steps."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError, Problem
from solver.loads.resample import Regrid
from solver.logfiles.files.limits import MAX_ROWS
from solver.logfiles.log import Log

_ROUND_STEPS_S = (0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)
# A logger's jitter is ignored while that changes energy and duration by less than this share.
_JITTER = 2e-4


class EvenSteps:
    """Readings are repeated where they last whole steps, and otherwise averaged by time."""

    def __init__(self, log: Log, step_s: float | None = None) -> None:
        held = log.held
        total_s = float(held.spans_s.sum())
        self.step_s = step_s or _step_s(log, total_s)
        if total_s / self.step_s > MAX_ROWS + 100:
            message = (
                f"At {self.step_s:g} s the log would have over {MAX_ROWS // 10**6} million steps. "
                "Choose a longer step, or crop it."
            )
            raise InputError(Problem(message, ("read", "even_step_s")))
        self._grid: Regrid | None = None
        self._source: Ints | slice = slice(None)
        counts = _whole_steps(log, self.step_s)
        if counts is None:
            edges = np.append(0, np.cumsum(held.spans_s))
            target = np.arange(max(1, round(total_s / self.step_s)) + 1) * self.step_s
            target[-1] = edges[-1]
            self._grid = Regrid(edges, target)
            first = self._grid.first
            self.seconds = held.seconds[first] + (target[:-1] - edges[first])
        elif counts.max() == 1:
            self.seconds = held.seconds
        else:
            source = self._source = np.repeat(np.arange(len(counts)), counts)
            rank = np.arange(len(source)) - (np.cumsum(counts) - counts)[source]
            self.seconds = held.seconds[source] + rank * self.step_s

    def mean(self, values: Floats) -> Floats:
        return self._grid.mean(values) if self._grid else values[self._source].copy()

    def peaks(self, section_kw: Floats) -> Floats | None:
        return self._grid.section_peaks(section_kw) if self._grid else None

    def longest(self, codes: Ints) -> Ints:
        return self._grid.longest(codes) if self._grid else codes[self._source]


def _whole_steps(log: Log, step_s: float) -> Ints | None:
    spans_s = log.held.spans_s
    counts = np.maximum(np.rint(spans_s / step_s), 1)
    off_s = counts * step_s - spans_s
    if np.abs(off_s).max() > 0.4 * step_s or abs(off_s.sum()) > _JITTER * spans_s.sum():
        return None
    size_kw = np.abs(log.load_kw)
    if abs((off_s * size_kw).sum()) > _JITTER * (spans_s * size_kw).sum():
        return None
    return counts.astype(np.int32)


def _step_s(log: Log, total_s: float) -> float:
    """The log's own step; or for uneven readings, one short enough to keep their shape."""
    spans_s = log.held.spans_s
    if (np.abs(spans_s - log.step_s) < 0.25 * log.step_s).mean() > 0.9:
        return log.step_s
    shortest_s = total_s / max(4 * len(spans_s), 20_000)
    common_s = float(np.gcd.reduce(np.rint(spans_s * 1000).astype(np.int64))) / 1000
    if common_s >= max(shortest_s, min(log.step_s / 4, 30)):
        return common_s
    wanted_s = min(log.step_s / 2, 60)
    fine = max((s for s in _ROUND_STEPS_S if s <= wanted_s), default=log.step_s)
    return float(max(fine, next((s for s in _ROUND_STEPS_S if s >= shortest_s), log.step_s)))
