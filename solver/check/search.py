"""Coordinate descent over settings that each take one of a few values."""

import random
from collections.abc import Callable, Sequence

from solver.check.objective import Objective
from solver.simulate.designs import Settings

Move = Callable[[Settings], Settings]
# The moves that set one setting to each of its values.
Axis = Sequence[Move]

_MAX_ROUNDS = 4
# The random changes end after this many draws for each setting without a gain.
_DRAWS_PER_AXIS = 3
_SEED = 1


def descend(
    objective: Objective,
    start: Settings,
    axes: Sequence[Axis],
    max_trials: int,
    stopped: Callable[[], bool],
) -> Settings:
    """Take the best value of each setting in turn, until a round changes nothing."""
    best = start
    for _ in range(_MAX_ROUNDS):
        before = best
        for axis in axes:
            if stopped() or len(objective.trials) >= max_trials:
                return best
            best = min([best, *(move(best) for move in axis)], key=objective)
        if best is before:
            break
    return best


def perturb(
    objective: Objective,
    start: Settings,
    axes: Sequence[Axis],
    max_trials: int,
    stopped: Callable[[], bool],
) -> Settings:
    """Change two or three settings at once, since some pay only together. The draws are seeded."""
    best, draw, patience = start, random.Random(_SEED), _DRAWS_PER_AXIS * len(axes)
    gained_at = 0
    for count in range(2 * max_trials):
        if stopped() or len(objective.trials) >= max_trials or count - gained_at > patience:
            break
        tried = best
        for _ in range(2 + (draw.random() < 0.4)):
            axis = axes[int(draw.random() * len(axes))]
            tried = axis[int(draw.random() * len(axis))](tried)
        gained_at = count if objective(tried) < objective(best) else gained_at
        best = min([tried, best], key=objective)
    return best


def prefer(objective: Objective, start: Settings, axes: Sequence[Axis]) -> Settings:
    """Take the first value of each axis that does no worse than `start`."""
    best, score = start, objective(start)
    for axis in axes:
        best = next((s for s in (move(best) for move in axis) if objective(s) <= score), best)
    return best
