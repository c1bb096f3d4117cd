"""Which form of the model to build."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from solver.arrays import Bools, Floats


class Form(Enum):
    # An LP with fractions of running sets. Its optimum is the proved limit.
    RELAXED = auto()
    # Whole sets, with twins counted and not named. Quick to branch on, and still a relaxation:
    # it has no ramps for twins, and lets a pack charge and discharge at once.
    COUNTED = auto()
    # Every genset by name, and every rule.
    EXACT = auto()
    # An LP for known running gensets.
    FIXED = auto()


@dataclass(frozen=True, eq=False)
class Scope:
    form: Form
    # The battery's name in each section; none for the baseline.
    batteries: tuple[str, ...]
    # Only designs with this much capacity in all.
    least_kwh: float = 0.0
    most_kwh: float = np.inf
    # The steps at which gensets may follow a load that is under their minimum.
    low_load: Bools | bool = False
    # By genset and step, for the fixed form: who runs, and about how hard.
    on: Bools | None = None
    near_kw: Floats | None = None
    # By pack and step: 1 may only discharge, -1 may only charge, 0 may do either.
    direction: Floats | None = None
    # By section: the yearly cycles allowed, where that depends on how deep they are.
    cycles: Mapping[int, float] = field(default_factory=dict)

    @property
    def whole(self) -> bool:
        return self.form in (Form.COUNTED, Form.EXACT)
