"""Putting a load on other steps. Each value holds until the next, so means are exact."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.loads.profile import LoadProfile

# Edges closer than this share of a step are the same edge.
_TOUCHING = 1e-6


class Regrid:
    """From values held between `source` edges to steps between `target` edges, with equal ends."""

    def __init__(self, source: Floats, target: Floats) -> None:
        self._source, self._target = source, target
        slack = _TOUCHING * (target[1] - target[0])
        top = len(source) - 2
        # The first and last source value that each target step overlaps.
        self.first = np.clip(np.searchsorted(source, target[:-1] + slack, "right") - 1, 0, top)
        self._last = np.clip(np.searchsorted(source, target[1:] - slack) - 1, self.first, top)

    def mean(self, values: Floats) -> Floats:
        total = np.concatenate([[0.0], np.cumsum(values * np.diff(self._source))])
        means = np.diff(np.interp(self._target, self._source, total)) / np.diff(self._target)
        # Rounding in the running total must not turn a flat 0 kW into a tiny negative load.
        return np.clip(means, -self.peak(-values), self.peak(values))

    def peak(self, values: Floats) -> Floats:
        return np.maximum(np.maximum.reduceat(values, self.first), values[self._last])

    def longest(self, codes: Ints) -> Ints:
        """The code that holds for most of each step."""
        best, longest_share = codes[self.first], np.zeros(len(self.first))
        for code in np.unique(codes) if codes.min() < codes.max() else ():
            share = self.mean((codes == code).astype(float))
            best = np.where(share > longest_share + _TOUCHING, code, best)
            longest_share = np.maximum(longest_share, share)
        return best

    def section_peaks(self, section_kw: Floats) -> Floats:
        return np.array([self.peak(row) for row in section_kw])


def known_mean(mean: Callable[[Floats], Floats], values: Floats) -> Floats:
    """The `mean` of values with gaps. A step with a gap in it is NaN."""
    missing = np.isnan(values)
    means = mean(np.where(missing, 0, values))
    return np.where(mean(missing.astype(float)) > 0.01, np.nan, means)


def mostly_on(mean: Callable[[Floats], Floats], on: Bools, kw: Floats) -> Bools:
    """A genset runs in a longer step if it gives power, or idles for half of it."""
    return (mean(on.astype(float)) >= 0.5) | (mean(np.where(on, kw, 0)) > 1e-3)


def averaged(load: LoadProfile, step_s: float) -> LoadProfile:
    """The load at longer steps, with the highest sample of each in `peak_kw`.

    A step takes the mode that holds for most of it. A last step that the log only partly fills
    keeps the mean of that part: averaging over the whole step would invent a drop in load.
    """
    if step_s <= load.step_s * (1 + _TOUCHING):
        return load
    source = np.arange(load.steps + 1) * load.step_s
    steps = max(1, math.ceil(source[-1] / step_s - _TOUCHING))
    target = np.append(np.arange(steps) * float(step_s), source[-1])
    grid = Regrid(source, target)
    added_s = steps * step_s - source[-1]
    warnings, shaft_kw = load.warnings, load.shaft_kw
    if added_s > 1e-3 * source[-1]:
        warnings += (
            f"“{load.name}” does not fill its last step of {step_s:g} s, "
            f"so its final load is held {added_s:g} s longer.",
        )
    return replace(
        load,
        step_s=float(step_s),
        time_s=load.time_s[grid.first] + (target[:-1] - source[grid.first]),
        section_kw=np.array([grid.mean(row) for row in load.section_kw]),
        peak_kw=grid.section_peaks(load.held_kw),
        shaft_kw=None if shaft_kw is None else np.array([grid.mean(row) for row in shaft_kw]),
        shaft_peak_kw=None if shaft_kw is None else grid.section_peaks(load.held_propeller_kw),
        mode=grid.longest(load.mode),
        logged_kw={name: grid.mean(kw) for name, kw in load.logged_kw.items()},
        warnings=warnings,
        logged_on={
            name: mostly_on(grid.mean, on, load.logged_kw[name])
            for name, on in load.logged_on.items()
        },
        meters=tuple(replace(m, kg_h=known_mean(grid.mean, m.kg_h)) for m in load.meters),
    )
