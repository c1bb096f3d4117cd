"""The configurations that can run at each snapshot, with what each requires of the battery."""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.milp.battery import max_power_kw
from solver.milp.errors import Infeasible, TooLarge
from solver.milp.options import Options
from solver.milp.ranges import power_ranges
from solver.milp.snapshots import Snapshots
from solver.plant import rules as r
from solver.plant.configurations import Configurations, Groups, single_units
from solver.plant.design_space import DesignSpace
from solver.plant.ramps import ramp_limited
from solver.plant.sharing import Policy


@dataclass(frozen=True, eq=False)
class Candidates:
    """A candidate is one configuration at one snapshot. It is the first axis of each array."""

    configurations: Configurations
    snapshot: Ints
    configuration: Ints
    # By island and column of the requirements.
    need: Floats
    # By place: the range of the running units' power in all, or of a shaft machine's.
    low_kw: Floats
    high_kw: Floats

    @property
    def joint(self) -> bool:
        """Whether the units of a place have one cost curve. If not, each has its own."""
        return self.configurations.policy != "least_fuel"


def candidates_of(snapshots: Snapshots, space: DesignSpace | None, options: Options) -> Candidates:
    configurations, t, k = _permitted(snapshots, options)
    table, held_kw = configurations.table, snapshots.held_kw
    need = r.requirement_table(
        table, snapshots.mode, held_kw, snapshots.shaft_held_kw, snapshots.shore_kw, t, k
    )
    need[need < r.TOLERANCE] = 0.0
    if space:
        usable = ~need[:, :, r.UNMET].any(axis=1)
        battery_kw = max_power_kw(snapshots, space, options.max_kwh)[:, t, None]
    else:
        usable = ~need.any(axis=(1, 2))
        battery_kw = np.zeros((2, len(t), 1))
    low_kw, high_kw, balances = power_ranges(snapshots, configurations, options, t, k, battery_kw)
    usable &= balances
    if not np.bincount(t[usable], minlength=snapshots.count).all():
        raise Infeasible("no configuration keeps the rules")
    arrays: tuple[np.ndarray, ...] = t, k, need, low_kw, high_kw
    return Candidates(configurations, *(array[usable] for array in arrays))


def _permitted(snapshots: Snapshots, options: Options) -> tuple[Configurations, Ints, Ints]:
    plant = snapshots.plant
    policy: Policy = snapshots.scenarios.study.load_sharing
    if options.relaxed and policy == "least_fuel":
        policy = "lower_envelope"
    if given := options.commitment:
        codes = 2 ** np.arange(len(given.on)) @ given.on
        _, first, k = np.unique(codes, return_index=True, return_inverse=True)
        configurations = Configurations(plant, policy, single_units(plant), given.on.T[first])
        t = np.flatnonzero(configurations.permitted[snapshots.mode, k])
        return configurations, t, k[t]
    groups = _counted_together(snapshots) if options.integer else plant.identical_units
    # Many candidates fall away below, so this only keeps the tables within memory.
    if snapshots.count * math.prod(len(group) + 1 for group in groups) > 4 * options.max_columns:
        raise TooLarge
    configurations = Configurations(plant, policy, groups)
    t, k = np.argwhere(configurations.permitted[snapshots.mode]).T.copy()
    return configurations, t, k


def _counted_together(snapshots: Snapshots) -> Groups:
    """Identical units, unless they have ramp limits or minimum times.

    Around a cycle, counts can keep minimum times that no single unit can.
    """
    plant, groups = snapshots.plant, list[tuple[int, ...]]()
    ramped = ramp_limited(plant, min(load.step_s for load in snapshots.scenarios.loads))
    for group in plant.identical_units:
        unit = plant.units[group[0]]
        timed = snapshots.steps_in(max(unit.min_up_min, unit.min_down_min)).max() > 1
        groups += [(u,) for u in group] if timed or ramped[group[0]] else [group]
    return tuple(groups)
