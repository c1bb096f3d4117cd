"""A synthetic load, built from a table of activities, for a ship that has no log yet."""

import math
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError, Problem
from solver.logfiles.durations import LONGEST_STEP_S, MAX_STEPS
from solver.study.reading import Activity

# The correlation time of the load's variation. Assumed.
_CORRELATION_S = 300
_SEED, _SHAFT_SEED = 1, 10_001


def with_estimates(activities: Sequence[Activity], shafts: Sequence[str]) -> list[Activity]:
    """With each crossing's propulsion power in the load, or shared between the shafts."""

    def added(activity: Activity) -> Activity:
        kw, given = activity.propulsion_kw, activity.shaft_load_kw
        loads: dict[str, object] = {"load_kw": activity.load_kw + kw}
        if shafts and isinstance(given, dict):
            loads = {"shaft_load_kw": {s: given.get(s, 0.0) + kw / len(shafts) for s in shafts}}
        elif shafts and not isinstance(given, dict):
            loads = {"shaft_load_kw": given + kw}
        return activity.model_copy(update={**loads, "crossing": None})

    return [added(activity) if activity.crossing else activity for activity in activities]


def activity_load(activities: Sequence[Activity]) -> tuple[float, Floats, Ints]:
    """The longest step in seconds that fits every duration, the kW, and each step's activity."""
    seconds = [activity.duration_s for activity in activities]
    step_s = math.gcd(LONGEST_STEP_S, *seconds)
    steps = [duration // step_s for duration in seconds]
    if sum(steps) > MAX_STEPS:
        message = (
            f"These activities need {sum(steps):,} steps of {step_s} s, and the maximum is "
            f"{MAX_STEPS:,}. Give whole minutes, or describe one trip and say how often it is "
            "repeated."
        )
        raise InputError(Problem(message, ("activities",)))
    load_kw = np.concatenate(
        [
            activity.load_kw * (1 + activity.variation * _variation(count, step_s, _SEED + place))
            for place, (activity, count) in enumerate(zip(activities, steps, strict=True))
        ]
    )
    return float(step_s), load_kw, np.repeat(np.arange(len(steps)), steps)


def _variation(steps: int, step_s: float, seed: int) -> Floats:
    """Evenly spread values of mean 0 and standard deviation 1, in the order of a slow random walk.

    So the energy and the peak follow from the table alone, and only their timing from the seed.
    The values lie within ±√3, which keeps a load positive up to a variation of 57%.
    """
    if steps < 2:
        return np.zeros(steps)
    memory = np.exp(-np.arange(0, 5 * _CORRELATION_S, step_s) / _CORRELATION_S)
    # Unlike `default_rng`, this generator gives the same numbers in every version of NumPy.
    noise = np.random.RandomState(seed).standard_normal(steps + len(memory) - 1)
    ranks = np.convolve(noise, memory, "valid").argsort().argsort()
    return np.asarray((ranks - ranks.mean()) / ranks.std())


def shaft_loads(activities: Sequence[Activity], shafts: Sequence[str], step_s: float) -> Floats:
    """A row for each shaft. The shafts vary together, and apart from the electrical load."""
    parts = []
    for place, activity in enumerate(activities):
        given, count = activity.shaft_load_kw, activity.duration_s // round(step_s)
        mean_kw = [
            given.get(s, 0.0) if isinstance(given, dict) else given / len(shafts) for s in shafts
        ]
        variation = _variation(count, round(step_s), _SHAFT_SEED + place)
        parts.append(np.outer(mean_kw, 1 + activity.variation * variation))
    return np.hstack(parts)
