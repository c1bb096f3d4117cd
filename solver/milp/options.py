"""The options of the one formulation. The defaults give the LP relaxation."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Bools, Floats
from solver.plant.configurations import Groups


@dataclass(frozen=True, eq=False)
class Commitment:
    """By unit and snapshot: which units run, and about how hard."""

    on: Bools
    kw: Floats


@dataclass(frozen=True, eq=False)
class Options:
    max_columns: float
    # Configurations and segments of a curve are chosen whole.
    integer: bool = False
    # Or the running units are given.
    commitment: Commitment | None = None
    # The units that are counted together; by default, the identical ones. Only a unit that is
    # alone in its group has ramp limits.
    groups: Groups | None = None
    # Only designs with this much capacity in all.
    min_kwh: float = 0.0
    max_kwh: float = np.inf
    # The snapshots at which units may follow a load that is below their minimum.
    low_load: Bools | bool = False
    # A binary forbids a pack to charge and discharge in one step.
    one_direction: bool = False
    # Or, by bus and snapshot: 1 may only discharge, -1 may only charge, 0 may do either.
    direction: Floats | None = None
    # For lower bounds: cells cost as little and last as long as any way of using them allows.
    best_case_ageing: bool = True
    # By bus: the yearly cycles allowed, where that depends on how deep they are.
    cycles_per_year: Mapping[int, float] = field(default_factory=dict)
    # A binary decides whether there is a battery at all.
    optional_battery: bool = False
    # Variables that are sums of others are replaced by those sums, which solves faster.
    substitute: bool = True

    @property
    def relaxed(self) -> bool:
        return not self.integer and self.commitment is None
