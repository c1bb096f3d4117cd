"""Identical units take turns in the schedules that are shown. The cost stays the same.

The search starts the first unit of a group whenever it can, which gives that unit most starts.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.evaluate.assess import measure
from solver.plant.min_times import in_turns, min_steps
from solver.plant.model import Unit
from solver.plant.ramps import ramp_limited
from solver.plant.scenarios import Scenarios
from solver.sizing.incumbent import Incumbent


def taking_turns(scenarios: Scenarios, found: Incumbent) -> Incumbent:
    plant, schedules, measured = scenarios.plant, list(found.schedules), list(found.measured)
    groups = [list(group) for group in plant.identical_units if len(group) > 1]
    starts_per_year = np.zeros(len(plant.units))
    for s, scenario in enumerate(scenarios.all if groups else ()):
        given, step_s = schedules[s], scenario.load.step_s
        on, kw, ramped = given.genset_on.copy(), given.genset_kw.copy(), ramp_limited(plant, step_s)
        for group in groups:
            unit, rows = plant.units[group[0]], (on[group], kw[group])
            own_on, own_kw = _shared(unit, *rows, step_s, bool(ramped[group[0]]))
            if not (starts := _starts(own_on)).any():
                continue
            # The unit with the fewest starts in the earlier scenarios gets the most in this one.
            units = np.array(group)[np.argsort(starts_per_year[group], kind="stable")]
            order = np.argsort(-starts, kind="stable") if starts_per_year[group].any() else ...
            on[units], kw[units] = own_on[order], own_kw[order]
            starts_per_year[units] += starts[order] * scenario.runs_per_year
        if (on != given.genset_on).any():
            schedules[s] = replace(given, genset_on=on, genset_kw=kw)
            measured[s] = measure(scenarios.study, schedules[s], strict=True, allow_low_load=True)
    return replace(found, schedules=schedules, measured=measured)


def _starts(on: Bools) -> Ints:
    return np.asarray((on & ~np.roll(on, 1, axis=1)).sum(axis=1))


def _shared(unit: Unit, on: Bools, kw: Floats, step_s: float, ramped: bool) -> tuple[Bools, Floats]:
    """One group's rows with the starts shared more evenly, or as they are if that is not free."""
    starts = _starts(on)
    # Units that carry different loads cannot exchange them within their ramp limits.
    if np.ptp(starts) <= 1 or (ramped and (on & (kw < kw.max(axis=0) - 1e-6)).any()):
        return on, kw
    up, down = (min_steps(minutes, step_s) for minutes in (unit.min_up_min, unit.min_down_min))
    new_on = in_turns(on.sum(axis=0), len(on), up, down)
    if new_on is None:
        return on, kw
    new_starts = _starts(new_on)
    if new_starts.sum() != starts.sum() or new_starts.max() >= starts.max():
        return on, kw
    # At each step, the running units take over the same powers, in order.
    new_kw = np.zeros_like(kw)
    new_kw.T[new_on.T] = kw.T[on.T]
    return new_on, new_kw
