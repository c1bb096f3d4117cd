"""The simulator's entry points: a study's designs, one design's schedules, and tuning."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.evaluate.assemble import make_result
from solver.loads.profile import LoadProfile
from solver.progress import SILENT, Cancelled, Progress
from solver.results.result import Result, design_key
from solver.results.summary import Design
from solver.schedule import Schedule
from solver.simulate.criteria import best_of, judge, soundness, verdict_on
from solver.simulate.designs import combinations, plan_of, plans, size_assumptions
from solver.simulate.levels import Levels, run_levels, serves_load
from solver.simulate.runner import Simulator
from solver.simulate.sweep import run_plan, sweep
from solver.simulate.tuning import start_stop_choices, tune_strategy
from solver.study.model import Study
from solver.study.parse import parse_study
from solver.study.strategies import strategies
from solver.words import figure, money

# Past either of these, only the best design keeps its schedules.
MAX_KEPT_DESIGNS = 20
MAX_KEPT_STEPS = 20_000_000


def simulate(study: Study, loads: Sequence[LoadProfile], progress: Progress = SILENT) -> Result:
    """Every design of the study's `simulation` block."""
    simulator, wanted = Simulator(study, loads), plans(study)
    progress.step(0.02, "Running the plant without a battery")
    levels = run_levels(simulator)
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
    return _simulate_again(Simulator(result.study, result.loads), result.summary.designs[place])


def tune(
    study: Study, loads: Sequence[LoadProfile], optimum: Design, progress: Progress = SILENT
) -> Result:
    """Every strategy at its best for the battery of an optimised design."""
    if not study.gensets or optimum.capacity_kwh <= 0:
        raise InputError("A controller needs gensets and a battery. Choose a design with both.")
    simulator, found = Simulator(study, loads), []
    progress.step(0.02, "Tuning start/stop without a battery")
    levels = run_levels(simulator, combinations(start_stop_choices(study)))
    for i, (name, strategy) in enumerate(strategies().items()):
        if progress.cancelled():
            break
        progress.step(0.1 + 0.85 * i / len(strategies()), f"Tuning {strategy.title.lower()}")
        design = tune_strategy(simulator, optimum, name, levels.baseline, progress.cancelled)
        found.append(_with_share(design, optimum))
    if not found:
        raise Cancelled
    designs = judge(study, found, levels.baseline)
    best = min(range(len(designs)), key=lambda i: soundness(study, designs[i]))
    return _result(
        simulator,
        levels,
        designs,
        best,
        {},
        _share_notes(study, optimum),
        verdict=_tuned_verdict(study, designs, best, optimum),
        ended="cancelled" if progress.cancelled() else "finished",
    )


def _with_share(design: Design, optimum: Design) -> Design:
    """Both savings are counted from the optimiser's baseline, so that they can be compared."""
    if design.simulation is None or optimum.npv is None or optimum.npv <= 0:
        return design
    share = 1 - (design.lifetime_cost - optimum.lifetime_cost) / optimum.npv
    detail = design.simulation.model_copy(update={"share_of_optimum": share})
    return design.model_copy(update={"simulation": detail})


def _share_notes(study: Study, optimum: Design) -> list[str]:
    if optimum.npv is None or optimum.npv <= 0:
        return []
    return [
        f"Shares are of the optimiser's saving of {money(optimum.npv, study.currency)}, and are "
        "counted from its baseline, which also knows the future. Net saving and payback are "
        "counted from the simulator's own baseline, which does not."
    ]


def _tuned_verdict(study: Study, designs: Sequence[Design], best: int, optimum: Design) -> str:
    design = designs[best]
    assert design.simulation and design.strategy
    if not serves_load(study, design):
        return verdict_on(study, designs, best)
    title, share = strategies()[design.strategy].title, design.simulation.share_of_optimum
    if share is not None and share > 0:
        return f"{title} keeps {figure(100 * share, 2)}% of the optimum's saving."
    extra = design.lifetime_cost - optimum.lifetime_cost
    costs = f"{money(abs(extra), study.currency)} {'more' if extra >= 0 else 'less'}"
    nearest = f"{title} comes nearest, and costs {costs} than the optimum."
    return nearest if share is None else f"No controller keeps the optimum's saving. {nearest}"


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
    return make_result(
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


def warm_up() -> None:
    """Compile, or load from disk, the step loop, every strategy, the audit and the tally."""
    curve = {"idle_kg_h": 20, "slope_kg_kwh": 0.2}
    study = parse_study(
        {
            "gensets": [{"name": "G", "rated_kw": 1000, "min_kw": 100, "fuel_curve": curve}],
            "batteries": [{"name": "B", "cost_per_kwh": 500, "charge_c": 1, "discharge_c": 1}],
            "profiles": [{"name": "warm", "file": "warm.csv"}],
        },
        ".",
    )
    load_kw = np.array([[300.0, 600.0]])
    simulate(study, [LoadProfile("warm", 60.0, np.array([0.0, 60.0]), load_kw, np.zeros(2, "i2"))])
