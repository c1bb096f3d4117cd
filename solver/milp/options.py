"""The options of the one formulation. The defaults give the LP relaxation."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class Commitment:
    """By unit and snapshot: which units run, and at about what power."""

    on: Bools
    kw: Floats
    # By shaft and snapshot.
    machine_kw: Floats


@dataclass(frozen=True, eq=False)
class Options:
    max_columns: float
    # Configurations and segments of a curve are chosen whole.
    integer: bool = False
    # Or the running units are given.
    commitment: Commitment | None = None
    # Only designs with at most this capacity in all.
    max_kwh: float = np.inf
    # The snapshots at which units may follow a load that is below their minimum.
    low_load: Bools | bool = False
    # A binary forbids a pack to charge and discharge in one step. Binaries also keep each shaft
    # machine on one straight piece of its curve, which forbids PTO and PTI at once.
    one_direction: bool = False
    # Or, by bus and snapshot: where a pack may only discharge. Elsewhere it may only charge.
    # Each shaft machine then stays on the straight piece on which the commitment has it.
    discharging: Bools | None = None
    # For lower bounds: cells cost as little and last as long as the ageing model allows.
    best_case_ageing: bool = True
    # By bus: the yearly cycles allowed, where that depends on how deep they are.
    cycles_per_year: Mapping[int, float] = field(default_factory=dict)
    # Which shore connections may be built, where that is given.
    built: Bools | None = None
    # A binary decides whether there is a battery at all.
    optional_battery: bool = False

    @property
    def relaxed(self) -> bool:
        return not self.integer and self.commitment is None
