"""The candidates' cost curves, as the columns of a convex combination.

A candidate has a *curve* for each island, or for each running unit where they share the load at
least cost. A curve falls into convex *segments*. Power and cost are a weighted mean of the
*breakpoints* of one segment.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.milp.candidates import Candidates
from solver.milp.errors import TooLarge
from solver.milp.options import Options
from solver.milp.snapshots import Snapshots
from solver.plant.rules import TOLERANCE
from solver.plant.sharing import Sharing, share
from solver.plant.table import MIN_KW


@dataclass(frozen=True, eq=False)
class Breakpoints:
    # By curve. `share` is of the curve's power, with a column for each unit.
    candidate: Ints
    island: Ints
    share: Floats
    # By segment.
    curve: Ints
    # By breakpoint.
    segment: Ints
    kw: Floats
    cost_per_h: Floats
    below_minimum: Bools


def breakpoints_of(snapshots: Snapshots, candidates: Candidates, options: Options) -> Breakpoints:
    table, scenarios = _Table(snapshots, candidates, options), snapshots.scenarios.all
    prices = list(dict.fromkeys(scenario.fuel_per_kg for scenario in scenarios))
    price = np.array([prices.index(s.fuel_per_kg) for s in scenarios])[snapshots.scenario]
    kind = candidates.configuration * len(prices) + price[candidates.snapshot]
    order = np.argsort(kind, kind="stable")
    for same in np.split(order, np.flatnonzero(np.diff(kind[order])) + 1):
        k, p = divmod(int(kind[same[0]]), len(prices))
        for island in snapshots.islands:
            if len(own := same[snapshots.operated[candidates.snapshot[same], island]]):
                table.add_island(own, k, island, prices[p])
    return Breakpoints(**{name: np.concatenate(parts) for name, parts in table.parts.items()})


class _Table:
    """Gathers the arrays, for all the snapshots of one configuration at a time."""

    def __init__(self, snapshots: Snapshots, candidates: Candidates, options: Options) -> None:
        self.snapshots, self.candidates, self.options = snapshots, candidates, options
        self.parts: dict[str, list[np.ndarray]] = {}
        self.count = {"curve": 0, "segment": 0, "breakpoint": 0}

    def add_island(self, own: Ints, k: int, island: int, fuel_per_kg: tuple[float, ...]) -> None:
        candidates, configurations = self.candidates, self.candidates.configurations
        running, t = configurations.running(k, island), candidates.snapshot[own]
        low_kw, high_kw = candidates.low_kw[own, island], candidates.high_kw[own, island]
        if candidates.joint or len(running) < 2:
            sharing = configurations.sharing(k, island, fuel_per_kg)
            self._add_curve(own, island, running, sharing, low_kw, high_kw)
            return
        low_load = np.broadcast_to(self.options.low_load, self.snapshots.count)[t]
        dips = self.snapshots.load_kw[t, island] < configurations.table.totals[k, island, MIN_KW]
        for u in running:
            unit = self.snapshots.plant.units[u]
            min_kw = np.where(dips, 0.0, unit.min_kw)
            if given := self.options.commitment:
                min_kw = np.clip(given.kw[u, t], 0.0, min_kw)
            min_kw = np.where(low_load, min_kw, unit.min_kw)
            max_kw = np.clip(high_kw, min_kw, unit.max_kw)
            curve = share((unit,), fuel_per_kg, "by_rating")
            self._add_curve(own, island, [u], curve, min_kw, max_kw)

    def _add_curve(
        self, own: Ints, island: int, units: list[int], curve: Sharing, low: Floats, high: Floats
    ) -> None:
        snapshots, options, t = self.snapshots, self.options, self.candidates.snapshot[own]
        rated_kw = np.array([snapshots.plant.units[u].rated_kw for u in units])
        shares = np.zeros((len(own), len(snapshots.plant.units)), dtype=np.float64)
        shares[:, units] = rated_kw / rated_kw.sum()
        curves = self._add("curve", candidate=own, island=np.full(len(own), island), share=shares)

        # The change of slope at each corner is negative where the curve is not convex.
        corner_kw, bend = curve.kw[1:-1], np.diff(np.diff(curve.cost_per_h) / np.diff(curve.kw))
        concave, given = bend < -1e-10, options.commitment
        corners = corner_kw[(bend > 1e-10) | (concave & bool(given))].tolist()
        inner = [np.full(len(t), kw) for kw in corners + [curve.min_kw] * options.optional_battery]
        if self.candidates.joint:
            # Forced discharge bends where the battery, or the battery and the shore, fall idle.
            load_kw = snapshots.load_kw[t, island]
            inner += [load_kw, load_kw - snapshots.shore_kw[t]]

        covered = np.zeros(len(t), dtype=np.bool_)
        ends_kw = corner_kw[concave].tolist() if options.integer else []
        for first_kw, last_kw in pairwise([0.0, *ends_kw, np.inf]):
            from_kw, to_kw = np.maximum(low, first_kw), np.minimum(high, last_kw)
            used = (from_kw < to_kw) | ((from_kw == to_kw) & (low == high) & ~covered)
            covered |= used
            segments = self._add("segment", curve=curves[used])
            grid = np.sort(np.clip([from_kw, *inner, to_kw], from_kw, to_kw)[:, used].T, axis=1)
            row, column = np.nonzero(np.diff(grid, axis=1, prepend=-1.0) > TOLERANCE)
            kw = grid[row, column]
            cost_per_h = np.interp(kw, curve.kw, curve.cost_per_h)
            if given and concave.any():
                near_kw = given.kw[units][:, t[used]].sum(axis=0)[row]
                cost_per_h += _made_convex(corner_kw[concave], bend[concave], near_kw, kw)
            below = kw < curve.min_kw - TOLERANCE
            arrays = {"kw": kw, "cost_per_h": cost_per_h, "below_minimum": below}
            self._add("breakpoint", segment=segments[row], **arrays)
        if self.count["breakpoint"] > options.max_columns:
            raise TooLarge

    def _add(self, level: str, **arrays: np.ndarray) -> Ints:
        """Returns the places of the new entries."""
        for name, values in arrays.items():
            self.parts.setdefault(name, []).append(values)
        first = self.count[level]
        self.count[level] += len(values)
        return np.arange(first, self.count[level])


def _made_convex(corner_kw: Floats, bend: Floats, near_kw: Floats, kw: Floats) -> Floats:
    """What to add to a curve at `kw` to make it convex, while it stays true around `near_kw`.

    Each concave corner is removed by extending the side on which `near_kw` lies.
    """
    beyond_kw = (kw[:, None] - corner_kw) * np.where(near_kw[:, None] < corner_kw, 1.0, -1.0)
    return (np.maximum(0.0, beyond_kw) * -bend).sum(axis=1)
