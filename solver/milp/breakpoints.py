"""The candidates' cost curves, as the columns of a convex combination.

A candidate has a *curve* for each island, or for each running unit where they share the load at
least cost. The same holds for each shaft's main engines. A shaft machine has a curve with no cost.
A curve falls into convex *segments*. Power and cost are a weighted mean of the *breakpoints* of one
segment.
"""

from collections.abc import Iterator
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


@dataclass(frozen=True, eq=False)
class Breakpoints:
    # By curve. `share` is of the curve's power, with a column for each unit.
    candidate: Ints
    place: Ints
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
                table.add_units(own, k, island, prices[p])
        for place in snapshots.engine_places:
            if candidates.configurations.running(k, place):
                table.add_units(same, k, place, prices[p])
    for s in snapshots.machines_in(-1):
        table.add_machine(s)
    return Breakpoints(**{name: np.concatenate(parts) for name, parts in table.parts.items()})


class _Table:
    """Gathers the arrays, for all the snapshots of one configuration at a time."""

    def __init__(self, snapshots: Snapshots, candidates: Candidates, options: Options) -> None:
        self.snapshots, self.candidates, self.options = snapshots, candidates, options
        self.parts: dict[str, list[np.ndarray]] = {}
        self.count = {"curve": 0, "segment": 0, "breakpoint": 0}

    def add_units(self, own: Ints, k: int, place: int, fuel_per_kg: tuple[float, ...]) -> None:
        candidates, configurations = self.candidates, self.candidates.configurations
        running, t = configurations.running(k, place), candidates.snapshot[own]
        low_kw, high_kw = candidates.low_kw[own, place], candidates.high_kw[own, place]
        if candidates.joint or len(running) < 2:
            sharing = configurations.sharing(k, place, fuel_per_kg)
            self._add_curve(own, place, running, sharing, low_kw, high_kw)
            return
        low_load = np.broadcast_to(self.options.low_load, self.snapshots.count)[t]
        all_min_kw = sum(self.snapshots.plant.units[u].min_kw for u in running)
        dips = self.snapshots.own_load_kw[t, place] < all_min_kw
        for u in running:
            unit = self.snapshots.plant.units[u]
            min_kw = np.where(dips, 0.0, unit.min_kw)
            if given := self.options.commitment:
                min_kw = np.clip(given.kw[u, t], 0.0, min_kw)
            min_kw = np.where(low_load, min_kw, unit.min_kw)
            max_kw = np.clip(high_kw, min_kw, unit.max_kw)
            curve = share((unit,), fuel_per_kg, "by_rating")
            self._add_curve(own, place, [u], curve, min_kw, max_kw)

    def _add_curve(
        self, own: Ints, place: int, units: list[int], curve: Sharing, low: Floats, high: Floats
    ) -> None:
        snapshots, options, t = self.snapshots, self.options, self.candidates.snapshot[own]
        rated_kw = np.array([snapshots.plant.units[u].rated_kw for u in units])
        shares = np.zeros((len(own), len(snapshots.plant.units)), dtype=np.float64)
        shares[:, units] = rated_kw / rated_kw.sum()
        curves = self._add("curve", candidate=own, place=np.full(len(own), place), share=shares)

        # The change of slope at each corner is negative where the curve is not convex.
        corner_kw, bend = curve.kw[1:-1], np.diff(np.diff(curve.cost_per_h) / np.diff(curve.kw))
        concave, given = bend < -1e-10, options.commitment
        corners = corner_kw[(bend > 1e-10) | (concave & bool(given))].tolist()
        inner = [np.full(len(t), kw) for kw in corners + [curve.min_kw] * options.optional_battery]
        if self.candidates.joint and place in snapshots.islands:
            # Forced discharge bends where the battery, or the battery and the shore, fall idle.
            load_kw = snapshots.load_kw[t, place]
            inner += [load_kw, load_kw - snapshots.shore_kw[t]]

        ends_kw = corner_kw[concave].tolist() if options.integer else []
        for segment, row, kw in self._segments(curves, low, high, ends_kw, inner):
            cost_per_h = np.interp(kw, curve.kw, curve.cost_per_h)
            if given and concave.any():
                near_kw = given.kw[units][:, t].sum(axis=0)[row]
                cost_per_h += _made_convex(corner_kw[concave], bend[concave], near_kw, kw)
            below = kw < curve.min_kw - TOLERANCE
            arrays = {"kw": kw, "cost_per_h": cost_per_h, "below_minimum": below}
            self._add("breakpoint", segment=segment, **arrays)

    def add_machine(self, s: int) -> None:
        """For all candidates. The curve is what the machine takes from the shaft against its kW.

        A mean of a convex segment's breakpoints can lie above the curve, and so waste power.
        Where that must not happen, each straight piece is a segment.
        """
        snapshots, candidates, options = self.snapshots, self.candidates, self.options
        shaft, place = snapshots.plant.shafts[s], snapshots.machine_places[s]
        low, high, count = (
            candidates.low_kw[:, place],
            candidates.high_kw[:, place],
            len(candidates.snapshot),
        )
        bend = np.diff(np.diff(shaft.taken_kw) / np.diff(shaft.machine_kw))
        corner_kw, corners = np.array(shaft.machine_kw[1:-1]), np.abs(bend) > 1e-10
        straight = options.one_direction or options.discharging is not None
        ends_kw = corner_kw[corners if straight else bend < -1e-10].tolist()
        if given := options.commitment:
            near_kw = np.clip(given.machine_kw[s, candidates.snapshot], low, high)
            edges_kw, n = np.r_[-np.inf, ends_kw, np.inf], np.searchsorted(ends_kw, near_kw)
            low, high = np.maximum(low, edges_kw[n]), np.minimum(high, edges_kw[n + 1])
        shares, every = np.zeros((count, len(snapshots.plant.units))), np.arange(count)
        curves = self._add("curve", candidate=every, place=np.full(count, place), share=shares)
        inner = [np.full(count, kw) for kw in corner_kw[corners]]
        ends_kw = ends_kw if options.integer else []
        for segment, _, kw in self._segments(curves, low, high, ends_kw, inner):
            arrays = {"cost_per_h": np.zeros(len(kw)), "below_minimum": np.zeros(len(kw), np.bool_)}
            self._add("breakpoint", segment=segment, kw=kw, **arrays)

    def _segments(
        self, curves: Ints, low: Floats, high: Floats, ends_kw: list[float], inner: list[Floats]
    ) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Adds the segments of each curve between `low` and `high`, which are cut at `ends_kw`.

        Yields for their breakpoints: the segment, the place in `curves`, and the kW.
        """
        covered = np.zeros(len(curves), dtype=np.bool_)
        for first_kw, last_kw in pairwise([-np.inf, *ends_kw, np.inf]):
            from_kw, to_kw = np.maximum(low, first_kw), np.minimum(high, last_kw)
            used = (from_kw < to_kw) | ((from_kw == to_kw) & (low == high) & ~covered)
            covered |= used
            segments = self._add("segment", curve=curves[used])
            grid = np.sort(np.clip([from_kw, *inner, to_kw], from_kw, to_kw)[:, used].T, axis=1)
            row, column = np.nonzero(np.diff(grid, axis=1, prepend=-np.inf) > TOLERANCE)
            yield segments[row], np.flatnonzero(used)[row], grid[row, column]
        if self.count["breakpoint"] > self.options.max_columns:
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
