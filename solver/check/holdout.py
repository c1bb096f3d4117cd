"""Splits a log into the part that controllers are tuned on and the part that they are judged on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Bools
from solver.audit.shore import connections_needed_kw
from solver.economics.appraisal import lifetime_cost
from solver.evaluate.assess import Measured, yearly_totals
from solver.evaluate.tally import tally
from solver.loads.profile import LoadProfile
from solver.schedule import Schedule
from solver.study.model import Study

# A log is split only if it has this many days, so that each part holds several.
MIN_DAYS = 4
_DAY_S = 86_400.0
# The limit on the work of one trial, for all logs together.
MAX_TUNING_STEPS = 60_000
_MIN_PERIODS = 6
_ROWS = (
    "genset_on",
    "genset_kw",
    "battery_kw",
    "stored_kwh",
    "shore_kw",
    "unserved_kw",
    "machine_kw",
    "shaft_unserved_kw",
)


@dataclass(frozen=True)
class Split:
    """By profile: the steps for tuning. A short log is used whole."""

    study: Study
    loads: Sequence[LoadProfile]
    tuning: Sequence[Bools]

    @property
    def held_out_h(self) -> float:
        pairs = zip(self.loads, self.tuning, strict=True)
        return sum(np.count_nonzero(~steps) * load.step_h for load, steps in pairs)

    @property
    def tuning_h(self) -> float:
        return sum(load.duration_h for load in self.loads) - self.held_out_h

    def tuning_loads(self) -> list[LoadProfile]:
        return [load.at(steps) for load, steps in zip(self.loads, self.tuning, strict=True)]

    def held_out_cost(self, schedules: Sequence[Schedule]) -> float:
        """The lifetime cost if each split log consisted of its held-out part alone.

        Replacements are left out, since the wear of the whole log decides them.
        """
        names, measured = [load.name for load in self.loads], []
        for schedule in schedules:
            place = names.index(schedule.load.name)
            load, held_out = self.loads[place], ~self.tuning[place]
            # The optimiser's steps may be averages of the log's.
            at = np.searchsorted(load.time_s, schedule.load.time_s).clip(max=load.steps - 1)
            parts = _periods(schedule, held_out[at]) if held_out.any() else [schedule]
            totals = [tally(self.study, part) for part in parts]
            weights = [part.load.steps for part in parts]
            mean = {
                name: np.average([getattr(t, name) for t in totals], 0, weights).tolist()
                for name in type(totals[0]).model_fields
            }
            mean["connections_kw"] = connections_needed_kw(self.study, schedule)
            mean["cycle_damage"] = [0.0] * len(schedule.packs)
            measured.append(Measured(load.name, schedule.price, 1.0, type(totals[0])(**mean), []))
        packs = schedules[0].packs
        return lifetime_cost(self.study, yearly_totals(self.study, measured, packs), packs)


def split(study: Study, loads: Sequence[LoadProfile]) -> Split:
    """Its study gives each profile in days, so that a part of a log stands for the same time."""
    profiles = []
    for load in loads:
        profile = study.profile(load.name)
        days = profile.repeats_per_year(load.duration_h) * load.duration_h / 24
        profiles.append(profile.model_copy(update={"days_per_year": days, "runs_per_year": None}))
    max_steps = MAX_TUNING_STEPS // len(loads)
    in_days = study.model_copy(update={"profiles": tuple(profiles)})
    return Split(in_days, loads, [_tuning_steps(load, max_steps) for load in loads])


def _tuning_steps(load: LoadProfile, max_steps: int) -> Bools:
    """Every second day, or fewer and shorter periods of a very long log.

    The periods with each mode's highest loads are always among them: a supplier would set the
    system for the worst case that is known.
    """
    if load.duration_h < 24 * MIN_DAYS and load.steps <= 2 * max_steps:
        return np.ones(load.steps, dtype=np.bool_)
    length = max(1, min(round(_DAY_S / load.step_s), max_steps // _MIN_PERIODS))
    period = np.arange(load.steps) // length
    every = max(2, -(-load.steps // max_steps))
    chosen = np.arange(period[-1] + 1) % every == 0
    for m in np.unique(load.mode):
        for kw in (load.load_kw, *load.propeller_kw):
            chosen[period[np.where(load.mode == m, kw, -np.inf).argmax()]] = True
    return np.asarray(chosen[period])


def _periods(schedule: Schedule, chosen: Bools) -> list[Schedule]:
    """Each unbroken period of chosen steps, as a schedule that is not a loop."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    parts = []
    for first, end in edges.tolist():
        rows: dict[str, Any] = {
            name: np.ascontiguousarray(whole[:, first:end])
            for name in _ROWS
            if (whole := getattr(schedule, name)) is not None
        }
        start_kwh = schedule.stored_kwh[:, first - 1] if first else schedule.stored_start_kwh
        load = schedule.load.at(slice(first, end))
        parts.append(replace(schedule, load=load, stored_start_kwh=start_kwh, looped=False, **rows))
    return parts or [schedule]
