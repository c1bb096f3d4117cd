"""The units: one configuration at each snapshot, and a point on each of its cost curves.

y[k,t] is `configuration_on`, and w[j] is `weight`. See `candidates` and `breakpoints`.
"""

from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.milp.breakpoints import breakpoints_of
from solver.milp.candidates import Candidates
from solver.milp.linear import Linear
from solver.milp.options import Options
from solver.milp.program import Program
from solver.milp.snapshots import Snapshots


class Units:
    """The variables, and the sums of them that other families use, by snapshot."""

    def __init__(
        self, program: Program, snapshots: Snapshots, candidates: Candidates, options: Options
    ) -> None:
        self.program, self.snapshots, self.options = program, snapshots, options
        self.candidates = candidates
        self.points = points = breakpoints_of(snapshots, candidates, options)
        self.point_curve = points.curve[points.segment]
        self.point_candidate = owner = points.candidate[self.point_curve]
        self.point_snapshot = candidates.snapshot[owner]
        self.point_place = points.place[self.point_curve]

        self.weight = program.variables("weight", self.index_of(owner, "j"), ub=1.0)
        self.curve_weight = self.weight.sum_into(self.point_curve, len(points.candidate))
        count = len(candidates.snapshot)
        if options.commitment:
            self.on = Linear.of(np.ones(count))
        elif options.integer:
            index = self.index_of(np.arange(count))
            self.on = program.variables("configuration_on", index, ub=1.0, integer=True)
        else:
            self.on = self.curve_weight[np.unique(points.candidate, return_index=True)[1]]

    def index_of(self, candidate: Ints, letter: str = "") -> dict[str, Ints]:
        """Scenario, step and configuration. `letter` numbers the entries of each candidate."""
        index = self.snapshots.index_at(self.candidates.snapshot[candidate])
        index["k"] = self.candidates.configuration[candidate]
        if letter:
            order = np.argsort(candidate, kind="stable")
            index[letter] = np.empty_like(order)
            first = np.searchsorted(candidate[order], candidate[order])
            index[letter][order] = np.arange(len(order)) - first
        return index

    def of_candidates(self, values: Floats | Ints) -> Linear:
        """sum_k y[k,t] values[k,t]"""
        return (self.on * values).sum_into(self.candidates.snapshot, self.snapshots.count)

    def of_points(self, values: Floats | Bools) -> Linear:
        """sum_j w[j] values[j]"""
        return (self.weight * values).sum_into(self.point_snapshot, self.snapshots.count)

    def by_candidate(self, values: Floats) -> Linear:
        """The same sum, with an entry for each candidate."""
        return (self.weight * values).sum_into(self.point_candidate, len(self.on))

    def running(self, group: int) -> Linear:
        """n[g,t]: how many units of a group run."""
        candidates = self.candidates
        return self.of_candidates(candidates.configurations.counts[candidates.configuration, group])

    def power_kw(self, place: int) -> Linear:
        return self.of_points(self.points.kw * (self.point_place == place))

    def deficit_kw(self, island: int, load_kw: Floats) -> Linear:
        """sum_j w[j] max(0, load - kW[j]); without a joint curve, the load beyond the maximum."""
        if not self.candidates.joint:
            beyond_kw = load_kw[self.candidates.snapshot] - self.candidates.high_kw[:, island]
            return self.of_candidates(np.maximum(0, beyond_kw))
        kw = np.maximum(0, load_kw[self.point_snapshot] - self.points.kw)
        return self.of_points(kw * (self.point_place == island))

    def surplus_kw(self, island: int, load_kw: Floats) -> Linear:
        """sum_j w[j] max(0, kW[j] - load), on a joint curve."""
        kw = np.maximum(0, self.points.kw - load_kw[self.point_snapshot])
        return self.of_points(kw * (self.point_place == island))

    @cached_property
    def unit_kw(self) -> list[Linear]:
        return [self.of_points(self.points.kw * s[self.point_curve]) for s in self.points.share.T]


def one_configuration(units: Units) -> None:
    """sum_k y[k,t] = 1"""
    chosen = units.of_candidates(np.ones(len(units.on)))
    units.program.equate("one_configuration", units.snapshots.index, chosen - 1.0)


def convex_combination(units: Units) -> None:
    """sum_j w[j] = y[k,t], over each curve of a configuration."""
    candidate = units.points.candidate
    body = units.curve_weight - units.on[candidate]
    units.program.equate("convex_combination", units.index_of(candidate, "c"), body)


def one_segment(units: Units) -> None:
    """sum_j w[j] over a convex segment is 0 or 1.

    Otherwise two breakpoints could be mixed across a concave corner, below the true curve.
    """
    points, program = units.points, units.program
    several = np.bincount(points.curve)[points.curve] > 1
    index = units.index_of(points.candidate[points.curve], "q")
    used = program.variables("segment_on", index, ub=1.0, integer=True, where=several)
    weight = units.weight.sum_into(points.segment, len(several))
    program.equate("one_segment", index, weight - used, several)


def min_load(units: Units, installed: Linear) -> None:
    """sum_j w[j] over the breakpoints of a curve below minimum load <= 1 - installed

    Only a model that chooses whether to have a battery needs this. Others have no such breakpoints,
    except where they are allowed.
    """
    count = len(units.points.candidate)
    below = (units.weight * units.points.below_minimum).sum_into(units.point_curve, count)
    index, where = units.index_of(units.points.candidate, "c"), np.isin(range(count), below.rows)
    body = below + installed.repeat(0, count)
    units.program.constrain("min_load", index, body, ub=1.0, where=where)


def add_units(units: Units) -> None:
    one_configuration(units)
    convex_combination(units)
    if units.options.integer:
        one_segment(units)
