"""What the simulator adds: today's plant as operated, and the chosen plant under controllers."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from solver.check.amend import Amendments
from solver.economics.appraisal import lifetime_cost
from solver.loads.profile import LoadProfile
from solver.plants.report import battery_warnings
from solver.plants.widen import OnePlant
from solver.progress import Progress
from solver.results.plants import choice_of
from solver.results.result import AS_OPERATED, BASELINE, Result, controller_key, design_key
from solver.results.summary import Design, UnderController
from solver.results.verdict import verdict
from solver.study.model import Study
from solver.study.plants import PlantChoice, why_impossible


def chosen_plant(result: Result) -> OnePlant:
    """All designs of a result have the same plant."""
    return OnePlant(result.study, choice_of(result.summary.designs[result.summary.best]))


class PlantAmendments:
    """As `Amendments`, for a study with optional equipment."""

    def __init__(self, study: Study, loads: Sequence[LoadProfile], check: bool) -> None:
        self._study, self._loads, self._check = study, loads, check
        self._today = OnePlant(study)
        self._checkers: dict[PlantChoice, Amendments] = {}

    def __call__(self, result: Result, progress: Progress | None = None) -> Result:
        result = self._with_as_operated(result)
        if not self._check:
            return result
        plant = chosen_plant(result)
        if plant.choice not in self._checkers:
            # Without the logged engines, it adds the check alone.
            loads = [replace(load, logged_kw={}) for load in plant.loads(self._loads)]
            self._checkers[plant.choice] = Amendments(plant.study, loads, check=True)
        outer = progress
        if outer:
            progress = replace(
                outer, interim=lambda own: outer.interim(_merged(result, own, plant))
            )
        checked = self._checkers[plant.choice](plant.own_result(result), progress)
        return _merged(result, checked, plant)

    @cached_property
    def _operated(self) -> Amendments:
        return Amendments(self._today.study, self._loads, check=False)

    def _with_as_operated(self, result: Result) -> Result:
        if result.summary.as_operated or why_impossible(self._today.study):
            return result
        added = self._operated(result)
        if (own := added.summary.as_operated) is None:
            return result
        summary = added.summary.model_copy(update={"as_operated": self._today.outcome(own)})
        wide = {AS_OPERATED: self._today.schedules(added.schedules[AS_OPERATED])}
        return replace(added, summary=summary, schedules={**added.schedules, **wide})


def _merged(wide: Result, own: Result, plant: OnePlant) -> Result:
    """`wide` with the checks that `own` has, counted from today's plant."""
    study, before = wide.study, wide.summary
    places = [i for i, design in enumerate(own.summary.designs) if design.check]
    keys = [key for key in map(controller_key, places) if key in own.schedules]
    wide = replace(
        wide, schedules={**wide.schedules, **{k: plant.schedules(own.schedules[k]) for k in keys}}
    )
    designs = list(before.designs)
    for place in places:
        designs[place] = _checked(wide, place, own.summary.designs[place], plant)
    notes = list(dict.fromkeys([*before.notes, *own.summary.notes]))
    fields = {"designs": designs, "notes": notes, "ended": own.summary.ended}
    after = before.model_copy(update=fields)
    old, new = (battery_warnings(study, wide.loads, summary) for summary in (before, after))
    restated = {
        "verdict": verdict(study, designs, before.best),
        "warnings": [*new, *(warning for warning in before.warnings if warning not in old)],
    }
    return replace(wide, summary=after.model_copy(update=restated))


def _checked(wide: Result, place: int, own: Design, plant: OnePlant) -> Design:
    from solver.check.holdout import split
    from solver.check.sentences import tuning_note

    optimum, check, parts = wide.summary.designs[place], own.check, split(wide.study, wide.loads)
    assert check

    def held_out_share(run: Design) -> float | None:
        if not parts.held_out_h or BASELINE not in wide.schedules:
            return None
        keys = BASELINE, design_key(place), controller_key(place)
        today, ceiling, cost = (parts.held_out_cost(wide.schedules[key]) for key in keys)
        no_wear = {"cycle_damage": [0.0] * len(run.installed)}
        unworn = [year.model_copy(update=no_wear) for year in run.totals]
        cost += run.lifetime_cost - lifetime_cost(wide.study, unworn, run.installed)
        today -= plant.equipment_cost
        return (today - cost) / (today - ceiling) if today > ceiling else None

    def judged(run: Design, headline: bool) -> Design:
        run = plant.design(run, wide.summary.baseline)
        assert run.simulation
        if run.npv is None or optimum.npv is None or optimum.npv <= 0:
            return run
        shares = {
            "share_of_optimum": run.npv / optimum.npv,
            "held_out_share": held_out_share(run) if headline else None,
        }
        return run.model_copy(update={"simulation": run.simulation.model_copy(update=shares)})

    runs = [judged(run, i == check.headline) for i, run in enumerate(check.runs)]
    run, under = None if check.headline is None else runs[check.headline], None
    if run and run.strategy and run.simulation:
        under = UnderController(
            strategy=run.strategy,
            npv=run.npv,
            payback_years=run.payback_years,
            share_of_optimum=run.simulation.share_of_optimum,
        )
    check = check.model_copy(update={"runs": runs, "note": tuning_note(parts, run)})
    return optimum.model_copy(update={"check": check, "under_controller": under})
