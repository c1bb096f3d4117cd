"""Size each battery of a study: the optimiser's entry points."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from solver.dp.cycle import CyclicDP, Resolution
from solver.dp.stages import store_of
from solver.errors import InputError
from solver.executor import Executor
from solver.loads.profile import LoadProfile
from solver.plant.configurations import Configurations
from solver.plant.cost_curve import NO_MINIMUM
from solver.plant.scenarios import Scenarios
from solver.plant.supply import dispatch_shafts, supply_at
from solver.progress import SILENT, Progress
from solver.results.result import Result
from solver.sizing.baseline import ramp_problems
from solver.sizing.cases import add_cases
from solver.sizing.efforts import TINY_STEPS
from solver.sizing.once import Amend, size_once, unchanged
from solver.sizing.solve import Sizing, design_spaces
from solver.sizing.watch import Watch
from solver.study.model import Study
from solver.study.parse import parse_study


def size(
    study: Study,
    loads: Sequence[LoadProfile],
    progress: Progress = SILENT,
    proof: bool = True,
    amend: Amend = unchanged,
) -> Result:
    prepare(study, loads, progress)
    watch = Watch(study.sizing.time_limit_s, progress.cancelled)
    if study.sizing.cases is None:
        return size_once(study, loads, progress, proof=proof, watch=watch, amend=amend)

    def half(begin: float) -> Progress:
        return replace(progress, step=lambda share, text: progress.step(begin + share / 2, text))

    result = size_once(study, loads, half(0.0), proof=proof, watch=watch, amend=amend)
    return result if result.summary.ended == "cancelled" else add_cases(result, half(0.5))


def prepare(study: Study, loads: Sequence[LoadProfile], progress: Progress) -> None:
    """Loading the kernels, or compiling them once, does not count against the time limit."""
    progress.step(0.0, "Preparing the optimiser")
    if problems := ramp_problems(study, loads):
        raise InputError(*problems)
    warm_up()
    if study.shafts:
        warm_up_shafts()


def write_model(result: Result, path: Path) -> str:
    """Write the MILP for the battery of the best design, and return that battery's name."""
    from solver.milp.solve import write_model as write

    if result.study.all_electric:
        raise InputError("An all-electric vessel is sized without a MILP. Leave out --write-model.")
    best = result.summary.designs[result.summary.best]
    spaces = design_spaces(Scenarios(result.study, result.loads))
    space = next(space for space in spaces if space.name == best.battery)
    write(space.scenarios, space, path)
    return space.name


@cache
def warm_up() -> None:
    """Compile or load the kernels, on a plant of one genset."""
    curve = {"idle_kg_h": 20, "slope_kg_kwh": 0.2}
    study = parse_study(
        {
            "gensets": [{"name": "G", "rated_kw": 1000, "fuel_curve": curve}],
            "batteries": [{"name": "B", "cost_per_kwh": 0.01, "fixed_capacity_kwh": 300}],
            "profiles": [{"name": "P", "file": "unread.csv", "runs_per_year": 1}],
            "fuel": {"prices": [{"per_t": 1000}]},
            "economics": {"life_years": 1},
        },
        ".",
    )
    # Too long for branch and bound, so that HiGHS is not loaded.
    steps = np.arange(TINY_STEPS + 1.0)
    load = LoadProfile("P", 3600.0, steps * 3600, steps[None] + 100, 0 * steps.astype(np.int16))
    sizing = Sizing(scenarios := Scenarios(study, [load]), Executor(1))
    sizing.baseline.uses_lp = False
    sizing.answer()
    # The kernels that only long logs reach.
    dp = CyclicDP(sizing.baseline.problems[0], store_of(study, scenarios.plant, ()), 0, Executor(1))
    dp.solve(0.0, Resolution(2, 1, 2, 1, prune=True), None)
    sizing.options[0].bound_by_dp(0.01, lambda share: None)


@cache
def warm_up_shafts() -> None:
    """The kernels that only a plant with shafts needs."""
    study = parse_study(
        {
            "main_engines": [{"name": "M", "rated_kw": 1000}],
            "shafts": [{"name": "S", "main_engines": ["M"], "shaft_machine": {"rated_kw": 100}}],
            "profiles": [{"name": "P", "file": "unread.csv"}],
        },
        ".",
    )
    kw, first = np.ones((1, 1)), np.zeros(1, np.int64)
    load = LoadProfile("P", 60.0, np.zeros(1), kw, first.astype(np.int16), shaft_kw=kw)
    scenarios = Scenarios(study, [load])
    given = Configurations(scenarios.plant, "by_rating"), scenarios.all[0]
    supply_at(*given, first, NO_MINIMUM, 0.0)
    dispatch_shafts(*given, NO_MINIMUM, 0.0, first, kw)
