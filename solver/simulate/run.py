"""The simulator's entry points: a study's designs, and one design's schedules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.evaluate.assemble import make_result
from solver.loads.profile import LoadProfile
from solver.progress import SILENT, Cancelled, Progress
from solver.results.result import Result, design_key
from solver.results.summary import Design
from solver.schedule import Schedule
from solver.simulate.criteria import best_of, judge, verdict_on
from solver.simulate.designs import connections_of, plan_of, plans, size_assumptions
from solver.simulate.levels import Levels, run_levels
from solver.simulate.runner import Simulator
from solver.simulate.sweep import run_plan, sweep
from solver.sizing.once import solve_baseline
from solver.study.model import Study
from solver.study.parse import parse_study
from solver.study.strategies import strategies

# Past either of these, only the best design keeps its schedules.
MAX_KEPT_DESIGNS = 20
MAX_KEPT_STEPS = 20_000_000


def simulate(study: Study, loads: Sequence[LoadProfile], progress: Progress = SILENT) -> Result:
    """Every design of the study's `simulation` block."""
    simulator, wanted = Simulator(study, loads), plans(study)
    progress.step(0.02, "Running the plant without a battery")
    levels = run_levels(simulator, solve_baseline(study, loads, progress).incumbent)
    if progress.cancelled():
        raise Cancelled
    done = sweep(simulator, wanted, levels.baseline, progress, keep=_all_kept(len(wanted), loads))
    kept = {place: schedules for place, (_, schedules) in enumerate(done) if schedules}
    return sweep_result(simulator, levels, [design for design, _ in done], len(wanted), kept)


def sweep_result(
    simulator: Simulator,
    levels: Levels,
    designs: Sequence[Design],
    wanted: int,
    kept: Mapping[int, Sequence[Schedule]],
) -> Result:
    study, notes = simulator.study, []
    designs = judge(study, designs, levels.baseline)
    best = best_of(study, designs)
    if len(designs) < wanted:
        notes.append(f"The run was stopped after {len(designs):,} of {wanted:,} designs.")
    return _result(
        simulator,
        levels,
        designs,
        best,
        kept,
        notes,
        verdict=verdict_on(study, designs, best),
        assumptions=size_assumptions(study),
        ended="cancelled" if len(designs) < wanted else "finished",
    )


def schedules_for(result: Result, place: int) -> Sequence[Schedule]:
    """A design's schedules: those that were kept, or else simulated and audited again."""
    if design_key(place) in result.schedules:
        return result.schedules[design_key(place)]
    return simulate_again(result, result.summary.designs[place])


def simulate_again(result: Result, design: Design) -> Sequence[Schedule]:
    """The audited schedules of a simulated design, which may be one run of a check."""
    checked = (d for d in result.summary.designs if d.check and design in d.check.runs)
    sizes_kw = next((connections_of(result.study, optimum) for optimum in checked), None)
    return _simulate_again(Simulator(result.study, result.loads, sizes_kw), design)


def _all_kept(designs: int, loads: Sequence[LoadProfile]) -> bool:
    steps = sum(load.steps for load in loads)
    return designs <= MAX_KEPT_DESIGNS and designs * steps <= MAX_KEPT_STEPS


def _simulate_again(simulator: Simulator, design: Design) -> Sequence[Schedule]:
    return run_plan(simulator, plan_of(simulator.study, design), None, keep=True)[1]


def _result(
    simulator: Simulator,
    levels: Levels,
    designs: Sequence[Design],
    best: int,
    kept: Mapping[int, Sequence[Schedule]],
    notes: Sequence[str],
    **fields: Any,
) -> Result:
    study, loads = simulator.study, simulator.loads
    places = range(len(designs)) if _all_kept(len(designs), loads) else [best]
    schedules = {
        design_key(i): kept.get(i) or _simulate_again(simulator, designs[i]) for i in places
    }
    if len(places) < len(designs) <= MAX_KEPT_DESIGNS:
        notes = [*notes, "The logs are so long that only the best design has schedule files."]
    if study.load_sharing != "by_rating":
        notes = [*notes, "Simulated gensets share the load by rating, as a governor does."]
    result = make_result(
        study,
        loads,
        "simulate",
        levels.baseline,
        designs,
        levels.by_key | schedules,
        best=best,
        levels=levels.outcomes,
        notes=[*levels.notes, *notes],
        **fields,
    )
    if not any(load.logged_kw for load in loads):
        return result
    logged = {"as_operated": result.summary.levels[0]}
    return replace(result, summary=result.summary.model_copy(update=logged))


def warm_up() -> None:
    """Compile, or load from disk, the step loop, every strategy, the audit and the tally."""
    curve = {"idle_kg_h": 20, "slope_kg_kwh": 0.2}
    study = parse_study(
        {
            "gensets": [{"name": "G", "rated_kw": 1000, "min_kw": 100, "fuel_curve": curve}],
            "batteries": [{"name": "B", "cost_per_kwh": 500, "charge_c": 1, "discharge_c": 1}],
            "profiles": [{"name": "warm", "file": "warm.csv"}],
            "simulation": {"strategies": list(strategies())},
        },
        ".",
    )
    load_kw = np.array([[300.0, 600.0]])
    load = LoadProfile("warm", 60.0, np.array([0.0, 60.0]), load_kw, np.zeros(2, "i2"))
    simulator = Simulator(study, [load])
    run_levels(simulator, None)
    sweep(simulator, plans(study), None, SILENT)
