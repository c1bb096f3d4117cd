"""The margin for missed charges: which calls at a quay can be missed, and what is left then."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Ints
from solver.loads.profile import LoadProfile
from solver.plant.model import Plant
from solver.plant.shore import stay_of
from solver.study.model import Study

# In a longer stay, the crew has time to connect again.
LONGEST_MISSED_H = 3.0


def backup_kw(study: Study) -> float:
    """After a missed charge, every genset on board may run, whatever the mode allows."""
    return 0.0 if study.battery_only else sum(genset.top_kw for genset in study.gensets)


def margin_applies(study: Study, loads: Sequence[LoadProfile]) -> bool:
    """Whether the study asks for the margin, and the ship's engines cannot carry the load."""
    if not study.sizing.missed_charges or study.shafts:
        return False
    return any(load.held_kw.sum(axis=0).max() > backup_kw(study) for load in loads)


def missed_periods(plant: Plant, load: LoadProfile, count: int) -> list[Ints]:
    """For each call that can be missed: the steps from its arrival until shore power is back.

    That is after `count` calls, or at a long stay if one comes sooner. The profile is a cycle.
    """
    link = plant.shore
    by_mode = [
        q if q >= 0 else -2 if kw else -1 for q, kw in zip(link.quay, link.max_kw, strict=True)
    ]
    quay = np.array(by_mode)[load.mode]
    since, until = stay_of(quay)
    arrivals = np.flatnonzero((since == 0) & (quay != -1))
    short = until[arrivals] * load.step_h <= LONGEST_MISSED_H + 1e-9
    periods = []
    for first in np.flatnonzero(short).tolist():
        calls = next((n for n in range(count) if not short[(first + n) % len(short)]), count)
        rounds, last = divmod(first + calls, len(short))
        end = arrivals[last] + rounds * load.steps
        periods.append(np.arange(arrivals[first], end) % load.steps)
    return periods
