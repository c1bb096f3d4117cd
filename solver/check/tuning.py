"""Tunes one strategy for one design, and returns its best settings."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from solver.check.mode_choices import ModeChoices
from solver.check.objective import Objective
from solver.check.propulsion_choices import PropulsionChoices
from solver.check.search import Axis, descend, perturb, prefer
from solver.schedule import Pack, Schedule
from solver.simulate.designs import Settings, combinations, simulation_of
from solver.simulate.runner import Simulator
from solver.study.model import Study
from solver.study.strategies import Strategy, strategies

_START_STOP_LOADS = [
    (start, round(start * share, 3))
    for start in (0.6, 0.8, 0.9, 1.0)
    for share in (0.55, 0.75, 0.95)
]
_STOP_DELAYS_S = (0, 60, 300, 900)
_TARGETS_IN_WINDOW = (0.1, 0.3, 0.5, 0.7, 0.9, 1.0)
# The limits on the trials: for a strategy with one set of settings, and for each mode of one that
# has a set for each. A long log gets fewer, down to a quarter.
_TRIALS, _PRICED_TRIALS, _TRIALS_PER_MODE = 50, 140, 220
# With shafts, a strategy with one set of settings gets this many more.
_PROPULSION_TRIALS = 25
_FULL_TRIALS_UP_TO_STEPS = 10_000


def tune(
    simulator: Simulator,
    packs: Sequence[Pack],
    optimum: Sequence[Schedule],
    name: str,
    stopped: Callable[[], bool],
) -> list[Settings]:
    """The best settings, and then others to fall back on if those fail on the whole log."""
    study, strategy = simulator.study, strategies()[name]
    objective = Objective(simulator, packs, name)
    effort = _FULL_TRIALS_UP_TO_STEPS / sum(load.steps for load in simulator.loads)
    effort = min(1.0, max(0.25, effort))
    own = _own_values(study, packs, name)
    first: Settings = combinations({key: values[:1] for key, values in own.items()})[0]
    drives = PropulsionChoices(simulator, packs, optimum, strategy.by_mode)
    if strategy.by_mode:
        choices = ModeChoices(simulator, packs, optimum)
        return _tune_by_mode(objective, choices, drives, first, effort, stopped)
    trials = round(_PRICED_TRIALS * effort**0.5) if strategy.prices_sets else _TRIALS
    axes = [*drives.axes(), *_axes(study, packs, strategy, own)]
    if study.shafts:
        first, trials = min(drives.starts(first), key=objective), trials + _PROPULSION_TRIALS
    best = descend(objective, first, axes, trials, stopped)
    objective(best)
    if strategy.prices_sets:
        perturb(objective, best, axes, trials, stopped)
    return _thinned(objective.ranked())[:3]


def _tune_by_mode(
    objective: Objective,
    choices: ModeChoices,
    drives: PropulsionChoices,
    first: Settings,
    effort: float,
    stopped: Callable[[], bool],
) -> list[Settings]:
    axes = [*drives.axes(), *choices.axes()]
    starts = [start for own in drives.starts(first) for start in choices.starts(own)]
    trials = round(_TRIALS_PER_MODE * min(4, max(2, choices.mode_count)) * effort)
    best = min(starts, key=objective)
    best = descend(objective, best, axes, trials, stopped)
    best = perturb(objective, best, axes, trials, stopped)
    ranked = _thinned(objective.ranked())
    if not stopped():
        best = prefer(objective, best, [*choices.cautious_axes(), *drives.cautious_axes()])
    return [best, *ranked[1:], *sorted(starts, key=objective)]


def _thinned(ranked: Sequence[Settings]) -> list[Settings]:
    """Neighbours in rank tend to fail alike, so the steps between those taken grow."""
    return [ranked[place] for place in (0, 1, 3, 7, 15, 31, 63) if place < len(ranked)]


def _own_values(study: Study, packs: Sequence[Pack], name: str) -> dict[str, Sequence[Any]]:
    """The study's own settings for this strategy, or else the defaults."""
    simulation = simulation_of(study)
    chosen = next((c for c in simulation.strategies if c.name == name), None)
    own = simulation.axes(chosen or strategies()[name].settings(name=name))
    sizes: dict[str, Any] = {"converter_kw": (sum(pack.converter_kw for pack in packs),)}
    return {key: v for key, v in own.items() if key not in ("capacity_kwh", "power_kw")} | sizes


def _axes(
    study: Study, packs: Sequence[Pack], strategy: Strategy, own: dict[str, Sequence[Any]]
) -> list[Axis]:
    battery = study.battery(packs[0].battery)
    window = battery.soc_max - battery.soc_min
    choices: dict[str, Sequence[Any]] = dict(strategy.tuning)
    choices["soc_target"] = [round(battery.soc_min + at * window, 6) for at in _TARGETS_IN_WINDOW]
    if not strategy.prices_sets:
        # The delay before a start is the time that a genset needs, so it is not tuned.
        choices |= {"start_stop_load": _START_STOP_LOADS, "stop_delay_s": _STOP_DELAYS_S}
    for key, values in own.items():
        if len(values) > 1:
            choices[key] = [*choices.get(key, ()), *values]
    return [
        [partial(_changed, change) for change in combinations({key: values})]
        for key, values in choices.items()
    ]


def _changed(change: Settings, settings: Settings) -> Settings:
    return {**settings, **change}
