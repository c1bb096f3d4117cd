"""The simulator for a study with optional equipment.

The designs have today's plant, unless the `simulation` block changes it. The ways of running
without a battery always have today's plant.
"""

from collections.abc import Sequence
from dataclasses import replace

from solver.errors import InputError, Problem
from solver.loads.profile import LoadProfile
from solver.plants.amend import chosen_plant
from solver.plants.report import with_remarks
from solver.plants.widen import OnePlant, priced
from solver.progress import SILENT, Progress
from solver.results.plants import plant_label
from solver.results.result import BASELINE, Result, design_key, level_key
from solver.results.summary import Design, Outcome
from solver.results.table import schedule_ref
from solver.schedule import Schedule
from solver.simulate import criteria, parts, run
from solver.simulate.levels import OPTIMISED, Levels, run_levels
from solver.simulate.runner import Simulator
from solver.sizing.once import solve_baseline
from solver.study.model import Study
from solver.study.plants import TODAY, simulated_plant, why_impossible
from solver.study.simulation import Criteria, Simulation


def simulate(study: Study, loads: Sequence[LoadProfile], progress: Progress = SILENT) -> Result:
    plant = _plant(study)
    return _widened(run.simulate(plant.study, plant.loads(loads), progress), plant, loads)


def simulate_again(result: Result, design: Design) -> Sequence[Schedule]:
    """For any result, with optional equipment or without."""
    plant = chosen_plant(result)
    own = replace(result, study=plant.study)
    schedules = run.simulate_again(own, design)
    return schedules if plant.study is result.study else plant.schedules(schedules)


def apply_criteria(result: Result, given: Criteria) -> Result:
    """For any result. A new limit on unserved load may run today's plant again."""
    today, summary = OnePlant(result.study), result.summary
    if today.study is result.study or any(level.label == OPTIMISED for level in summary.levels):
        return criteria.apply_criteria(result, given)
    simulation = (result.study.simulation or Simulation()).model_copy(update=given.model_dump())
    study = result.study.model_copy(update={"simulation": simulation})
    levels = _todays_levels(study, result.loads, optimised=False)
    return _against(replace(result, study=study), levels)


def _plant(study: Study) -> OnePlant:
    plant = OnePlant(study, simulated_plant(study))
    if problem := why_impossible(plant.study):
        which = f"{plant_label(plant.choice)}: the simulator cannot run this plant."
        remedy = "Change the rule, or the units that are fitted."
        raise InputError(Problem(f"{which} {problem.message} {remedy}", problem.path))
    return plant


def _todays_levels(study: Study, loads: Sequence[LoadProfile], optimised: bool = True) -> Levels:
    today = OnePlant(study).study
    if why_impossible(today):
        return Levels([], [], None, ())
    best = solve_baseline(today, loads).incumbent if optimised else None
    return run_levels(Simulator(today, loads), best)


def _widened(own: Result, plant: OnePlant, loads: Sequence[LoadProfile]) -> Result:
    study, summary = plant.whole, own.summary
    if plant.choice == TODAY:
        count, labels = len(summary.levels), [level.label for level in summary.levels]
        chosen = labels.index(summary.baseline.label) if summary.baseline else None
        kept = [own.schedules[level_key(i)] for i in range(count)]
        levels = Levels(summary.levels, kept, chosen, tuple(summary.notes[:count]))
    else:
        levels = _todays_levels(study, loads)
    keys = (key for key in map(design_key, range(len(summary.designs))) if key in own.schedules)
    schedules = {key: plant.schedules(own.schedules[key]) for key in keys}
    designs = [plant.design(design, None) for design in summary.designs]
    wide = Result(study, loads, summary.model_copy(update={"designs": designs}), schedules)
    return with_remarks(_against(wide, levels), own, plant)


def _against(result: Result, levels: Levels) -> Result:
    """With these levels of today's plant, and its designs judged against them."""
    study, summary, today = result.study, result.summary, OnePlant(result.study)
    schedules = {key: result.schedules[key] for key in result.schedules if key != BASELINE}
    schedules |= {key: today.schedules(own) for key, own in levels.by_key.items()}

    def wide(own: Outcome, key: str) -> Outcome:
        refs = [schedule_ref(study, key, schedule) for schedule in schedules[key]]
        return today.outcome(own).model_copy(update={"schedules": refs})

    baseline = levels.baseline and wide(levels.baseline, BASELINE)
    outcomes = [wide(level, level_key(i)) for i, level in enumerate(levels.outcomes)]
    designs = criteria.judge(study, [priced(study, d, baseline) for d in summary.designs], baseline)
    best, logged = criteria.best_of(study, designs), any(load.logged_kw for load in result.loads)
    fields = {
        "baseline": baseline,
        "levels": outcomes,
        "as_operated": outcomes[0] if outcomes and logged else None,
        "designs": designs,
        "best": best,
        "verdict": criteria.verdict_on(study, designs, best),
        # A result's notes begin with one for each level.
        "notes": [*levels.notes, *summary.notes[len(summary.levels) :]],
    }
    return Result(study, result.loads, summary.model_copy(update=fields), schedules)


# A large sweep on several workers, as in `solver.simulate.parts`.
can_split = parts.can_split


def split(
    study: Study, loads: Sequence[LoadProfile], count: int, progress: Progress
) -> tuple[Result | None, list[parts.Part]]:
    return parts.split(_plant(study).study, loads, count, progress)


def run_part(
    study: Study, loads: Sequence[LoadProfile], part: parts.Part, progress: Progress
) -> parts.Output:
    plant = _plant(study)
    return parts.run_part(plant.study, plant.loads(loads), part, progress)


def merge(
    study: Study,
    loads: Sequence[LoadProfile],
    first: Result | None,
    outputs: Sequence[parts.Output | None],
    progress: Progress,
) -> Result:
    plant = _plant(study)
    own = parts.merge(plant.study, plant.loads(loads), first, outputs, progress)
    return _widened(own, plant, loads)
