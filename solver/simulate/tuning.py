"""Find a strategy's best settings for one battery, by trying one setting at a time."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from solver.results.summary import Design, Outcome
from solver.simulate.criteria import soundness
from solver.simulate.designs import Plan, Settings, combinations, simulation_of
from solver.simulate.runner import Simulator
from solver.simulate.sweep import run_plan
from solver.simulate.threads import each
from solver.study.model import Study
from solver.study.simulation import axes_of
from solver.study.strategies import strategies

_START_STOP_LOADS = [
    (start, round(start * share, 3))
    for start in (0.6, 0.7, 0.8, 0.9, 0.95, 1.0)
    for share in (0.55, 0.75, 0.95)
]
_STOP_DELAYS_S = (0, 60, 300, 900)
_TARGETS_IN_WINDOW = (0.1, 0.3, 0.5, 0.7, 0.9, 1.0)
_MAX_ROUNDS = 4


def start_stop_choices(study: Study) -> dict[str, Sequence[Any]]:
    """The delay before a start is the time that a genset needs, so only the study's are tried."""
    own = axes_of(simulation_of(study).start_stop)
    return {
        "start_stop_load": list(dict.fromkeys((*own["start_stop_load"], *_START_STOP_LOADS))),
        "delay_s": own["delay_s"],
        "stop_delay_s": list(dict.fromkeys((*own.get("stop_delay_s", ()), *_STOP_DELAYS_S))),
    }


def tune_strategy(
    simulator: Simulator,
    optimum: Design,
    name: str,
    baseline: Outcome | None,
    stopped: Callable[[], bool],
) -> Design:
    study, packs = simulator.study, tuple(p for p in optimum.installed if p.capacity_kwh > 0)
    first, choices = _choices(study, optimum, name)
    tried: dict[str, Design] = {}

    def run(settings: Settings) -> Design:
        return run_plan(simulator, Plan(optimum.battery, packs, name, settings), baseline)[0]

    def best_of(candidates: Sequence[Settings]) -> Design:
        keys = {json.dumps(settings, sort_keys=True): settings for settings in candidates}
        new = [key for key in keys if key not in tried]
        tried.update(zip(new, each(run, (keys[key] for key in new)), strict=True))
        return min((tried[key] for key in keys), key=lambda design: soundness(study, design))

    best = best_of([first])
    for _ in range(_MAX_ROUNDS):
        before = best
        for key, values in choices.items():
            if stopped():
                return best
            assert best.simulation
            now = best.simulation.settings
            best = best_of([now, *(now | change for change in combinations({key: values}))])
        if best is before:
            break
    return best


def _choices(
    study: Study, optimum: Design, name: str
) -> tuple[Settings, Mapping[str, Sequence[Any]]]:
    """Where to begin, which is the study's own first choice, and the values to try."""
    simulation, strategy = simulation_of(study), strategies()[name]
    chosen = next((c for c in simulation.strategies if c.name == name), None)
    own = simulation.axes(chosen or strategy.settings(name=name))
    own = {key: values for key, values in own.items() if key not in ("capacity_kwh", "power_kw")}
    own |= {"converter_kw": (optimum.converter_kw,)}
    battery = study.battery(optimum.battery)
    window = battery.soc_max - battery.soc_min
    choices: dict[str, Sequence[Any]] = dict(strategy.tuning)
    choices["soc_target"] = [round(battery.soc_min + at * window, 6) for at in _TARGETS_IN_WINDOW]
    if not strategy.prices_sets:
        choices |= start_stop_choices(study)
    for key, values in own.items():
        if len(values) > 1:
            choices[key] = [*choices.get(key, ()), *values]
    return combinations({key: values[:1] for key, values in own.items()})[0], choices
