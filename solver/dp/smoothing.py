"""Of the ways to charge that cost the same, take the one that keeps the engines steadiest."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, kernel
from solver.dp.cycle import CyclicDP
from solver.dp.forward import share_at
from solver.dp.paths import Path
from solver.dp.stages import Stages, build_stages
from solver.dp.transitions import Transitions, ramp_range
from solver.dp.value_function import TINY_KWH, step_cost
from solver.plant.packs import CHARGE_EFF

# Steps at a time, to limit memory.
_SEGMENT = 20_000


def smoothed(dp: CyclicDP, path: Path) -> Path:
    """Within each period of charging, the supply is levelled, unless that costs more."""
    problem, kwh = dp.problem, path.kwh.copy()
    steps, given = problem.scenario.steps, (problem.configurations, problem.scenario, dp.store)
    # The load, as the energy that this power would store in a step.
    load_kwh = steps.load_kw[:, -1] * steps.step_h * dp.store.limits[steps.mode, CHARGE_EFF]
    for begin in range(0, len(kwh), _SEGMENT):
        rows = np.arange(begin - 1, min(len(kwh), begin + _SEGMENT) + 1) % len(kwh)
        stages = build_stages(*given, rows, dp.minimum, dp.low_load_per_kwh, problem.ramped)
        level, before_kwh = kwh[rows], kwh[rows[0] - 1]
        _smooth(stages, problem.transitions, path.config[rows], load_kwh[rows], level, before_kwh)
        kwh[rows[1:-1]] = level[1:-1]
    return dp.path(path.config, kwh)


@kernel
def _smooth(
    stages: Stages,
    transitions: Transitions,
    config: Ints,
    load_kwh: Floats,
    kwh: Floats,
    before_kwh: float,
) -> None:
    """The first and last rows stay as they are."""
    change_kwh, pair = kwh - np.roll(kwh, 1), np.arange(len(kwh)) * len(transitions.counts) + config
    change_kwh[0] = kwh[0] - before_kwh
    first, end = stages.first[pair], stages.first[pair + 1]
    periods, begin = [(0, 0)], 1
    for t in range(1, len(kwh)):
        if t == len(kwh) - 1 or change_kwh[t] < -TINY_KWH or config[t] != config[begin]:
            periods.append((begin, t))
            begin = t + (change_kwh[t] < -TINY_KWH)
    new_kwh = change_kwh.copy()
    while periods:
        begin, stop = periods.pop()
        if stop - begin < 2 or kwh[stop - 1] - kwh[begin - 1] < TINY_KWH:
            continue
        low_kwh = np.maximum(0.0, stages.change_kwh[first[begin:stop]])
        high_kwh = stages.change_kwh[end[begin:stop] - 1]
        _fill(
            load_kwh[begin:stop],
            low_kwh,
            high_kwh,
            change_kwh[begin:stop].sum(),
            new_kwh[begin:stop],
        )
        stored_kwh, added, fits = kwh[begin - 1], 0.0, True
        for t in range(begin, stop + 1):
            for bus in range(stages.load_share.shape[1]):
                share = share_at(stages, first[t - 1], end[t - 1], bus, new_kwh[t - 1])
                low, high = ramp_range(transitions, config[t - 1], config[t], bus, share)
                share = share_at(stages, first[t], end[t], bus, new_kwh[t])
                fits &= low - 1e-7 <= share <= high + 1e-7
            if t < stop:
                stored_kwh += new_kwh[t]
                fits &= stored_kwh >= stages.floor_kwh[t, config[t]] - TINY_KWH
                added += step_cost(stages, 0.0, first[t], end[t], new_kwh[t])
                added -= step_cost(stages, 0.0, first[t], end[t], change_kwh[t])
        if fits and added <= 1e-9:
            change_kwh[begin:stop] = new_kwh[begin:stop]
            for t in range(begin, stop - 1):
                kwh[t] = kwh[t - 1] + change_kwh[t]
        else:
            new_kwh[begin:stop], middle = change_kwh[begin:stop], (begin + stop) // 2
            periods += [(begin, middle), (middle, stop)]


@helper
def _fill(
    load_kwh: Floats, low_kwh: Floats, high_kwh: Floats, total_kwh: float, out: Floats
) -> None:
    """Water filling: bisect on the level of supply at which the charge adds up to the total."""
    low, high = np.inf, -np.inf
    for t in range(len(out)):
        low, high = min(low, load_kwh[t]), max(high, load_kwh[t] + high_kwh[t])
    for _ in range(56):
        level, sum_kwh = (low + high) / 2, 0.0
        for t in range(len(out)):
            out[t] = min(max(level - load_kwh[t], low_kwh[t]), high_kwh[t])
            sum_kwh += out[t]
        low, high = (level, high) if sum_kwh < total_kwh else (low, level)
