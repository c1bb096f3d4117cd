"""Identical units: from how many run to which ones, and when they must be told apart."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.milp.model import Solution
from solver.milp.snapshots import Snapshots
from solver.plant.configurations import Groups
from solver.plant.min_times import disaggregate
from solver.plant.ramps import ramp_limited


def named_units(
    snapshots: Snapshots, solution: Solution, groups: Groups
) -> tuple[Solution, list[int]]:
    """The solution with each unit keeping its own minimum times; and the groups where none can."""
    on, kw, failed = solution.on.copy(), solution.unit_kw.copy(), []
    for g, group in enumerate(map(list, groups)):
        unit = snapshots.plant.units[group[0]]
        up, down = snapshots.steps_in(unit.min_up_min), snapshots.steps_in(unit.min_down_min)
        for steps in snapshots.slices:
            count, first = on[group, steps].sum(axis=0), steps.start
            rows = disaggregate(count, len(group), int(up[first]), int(down[first]))
            if rows is None:
                failed.append(g)
                break
            rank = np.maximum(rows.cumsum(axis=0) - 1, 0)
            on[group, steps] = rows
            kw[group, steps] = np.take_along_axis(kw[group, steps], rank, axis=0) * rows
    return replace(solution, on=on, unit_kw=kw), failed


def separated(snapshots: Snapshots, groups: Groups, also: Sequence[int]) -> Groups:
    """Tell apart the units of the groups that have ramp limits, and of the groups `also`."""
    step_s = min(load.step_s for load in snapshots.scenarios.loads)
    limited, parts = ramp_limited(snapshots.plant, step_s), list[tuple[int, ...]]()
    for g, group in enumerate(groups):
        parts += [(u,) for u in group] if limited[group[0]] or g in also else [tuple(group)]
    return tuple(parts)
