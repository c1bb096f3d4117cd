"""What drives each shaft, at each step and over a year."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from components.views.memo import remembered
from components.views.schedules import runs_per_year, schedules_of, ways
from components.views.view import View
from solver.arrays import Floats, Ints
from solver.plant.model import Shaft, plant_of
from solver.schedule import Schedule
from solver.study.model import Study

STATES = ("Stopped", "Mechanical", "PTO", "PTI", "Boost")
STOPPED, MECHANICAL, PTO, PTI, BOOST = range(len(STATES))
MEANINGS = (
    "nothing drives the shaft",
    "main engine alone",
    "main engine also generates",
    "electric drive, main engine off",
    "main engine and electric motor",
)
STATE_KEY = (
    "PTO (power take-off): a main engine also generates electricity. "
    "PTI (power take-in): electric drive, with the main engines off. "
    "Boost: the electric motor helps a main engine."
)
# Less than this is a solver's rounding.
_NOISE_KW = 0.01


class ShaftRun(NamedTuple):
    """One shaft in one schedule. Arrays have a value for each step."""

    shaft: Shaft
    # Places in `Study.engines`.
    engines: list[int]
    propeller_kw: Floats
    # At the switchboard, positive when generating.
    machine_kw: Floats
    unserved_kw: Floats
    # Places in `STATES`.
    states: Ints

    @property
    def has_machine(self) -> bool:
        return len(self.shaft.machine_kw) > 1

    @property
    def taken_kw(self) -> Floats:
        """What the shaft machine takes from the shaft; negative for PTI."""
        return np.asarray(np.interp(self.machine_kw, self.shaft.machine_kw, self.shaft.taken_kw))


def shaft_runs(study: Study, schedule: Schedule) -> list[ShaftRun]:
    if not study.shafts:
        return []
    plant, runs, nothing = plant_of(study), [], np.zeros(schedule.load.steps)
    for s, shaft in enumerate(plant.shafts):
        engines = tuple(u for u, unit in enumerate(plant.units) if unit.shaft == s)
        machine_kw, unserved_kw = (
            nothing if kw is None else kw[s]
            for kw in (schedule.machine_kw, schedule.shaft_unserved_kw)
        )
        propeller_kw, states = schedule.load.propeller_kw[s], _states(schedule, s, engines)
        runs.append(ShaftRun(shaft, list(engines), propeller_kw, machine_kw, unserved_kw, states))
    return runs


@remembered(2)
def _states(schedule: Schedule, shaft: int, engines: tuple[int, ...]) -> Ints:
    on = np.asarray(schedule.genset_on[list(engines)].any(axis=0))
    states = np.where(on, MECHANICAL, STOPPED).astype(np.int8)
    if schedule.machine_kw is not None:
        motoring = schedule.machine_kw[shaft] < -_NOISE_KW
        states[schedule.machine_kw[shaft] > _NOISE_KW] = PTO
        states[motoring] = np.where(on[motoring], BOOST, PTI)
    return states


def state_hours(study: Study, schedules: Sequence[Schedule]) -> Floats:
    """Hours a year, by shaft and state."""
    hours = np.zeros((len(study.shafts), len(STATES)))
    for schedule in schedules:
        each_h = schedule.load.step_h * runs_per_year(study, schedule)
        for row, run in zip(hours, shaft_runs(study, schedule), strict=True):
            row += each_h * np.bincount(run.states, minlength=len(STATES))
    return hours


def hours_by_way(view: View) -> dict[str, Floats]:
    """`state_hours` by the label of each way of operating. Empty for a ship without shafts."""
    kept = ((way, schedules_of(view, key)) for key, way in ways(view).items() if view.study.shafts)
    return {way.label: state_hours(view.study, schedules) for way, schedules in kept if schedules}
