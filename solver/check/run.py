"""Runs the check: tunes every strategy for a design, judges each, and chooses the headline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.ageing.life import service_years
from solver.check.holdout import Split, split
from solver.check.sentences import other_battery_note, tuning_note
from solver.check.tuning import tune
from solver.economics.appraisal import lifetime_cost
from solver.economics.rates import LIFE_TOLERANCE
from solver.evaluate.omissions import omission_warnings
from solver.loads.profile import LoadProfile
from solver.progress import SILENT, Progress
from solver.results.result import BASELINE, Result, controller_key, design_key
from solver.results.summary import ControllerCheck, Design, Summary, UnderController
from solver.results.table import schedule_ref
from solver.results.verdict import design_sentence
from solver.schedule import Pack, Schedule
from solver.simulate.criteria import against, faults, soundness
from solver.simulate.designs import Plan, connections_of
from solver.simulate.runner import Simulator
from solver.simulate.sweep import run_plan
from solver.simulate.threads import each
from solver.study.model import Study
from solver.study.strategies import strategies

MAX_DESIGNS = 4
# Settings that a supplier can enter are chosen, unless another strategy earns this much more of the
# optimum's saving.
_SETTINGS_PREFERRED_BY = 0.02

_Key = tuple[tuple[Pack, ...], float]


@dataclass(frozen=True)
class _Run:
    design: Design
    # The lifetime cost on the held-out part of the logs, without replacements.
    held_out_cost: float | None


class Checker:
    """It remembers each design's runs, so that a later result with the same design costs little."""

    def __init__(self, study: Study, loads: Sequence[LoadProfile]) -> None:
        self._study, self._loads = study, loads
        self._runs: dict[_Key, list[_Run]] = {}
        self._schedules: dict[tuple[_Key, int], Sequence[Schedule]] = {}
        self._by_connections: dict[tuple[float, ...], tuple[Simulator, Simulator]] = {}

    def check(self, result: Result, progress: Progress = SILENT, *, tuning: bool = True) -> Result:
        """The result with each battery checked, the best first. Each one gives an interim result.

        Without `tuning`, or once cancelled, only the designs that were tuned before are checked.
        """
        summary = result.summary
        places = [i for i, design in enumerate(summary.designs) if design.capacity_kwh > 0]
        places.sort(key=lambda i: (i != summary.best, summary.designs[i].lifetime_cost))
        places = [] if self._study.runs_on_battery else places[:MAX_DESIGNS]
        for done, place in enumerate(places):
            design = summary.designs[place]
            if tuning and _key(design) not in self._runs and not progress.cancelled():
                if done:
                    progress.interim(_ended(result, "interim"))
                progress.step(done / len(places), f"Tuning the controllers for {design.label}")
                runs = self._tune(design, result.schedules[design_key(place)], progress)
                if not progress.cancelled():
                    self._runs[_key(design)] = runs
            if _key(design) in self._runs:
                result = self._with_check(result, place)
            elif tuning and summary.ended != "interim":
                result = _ended(result, "cancelled")
        notes = list(dict.fromkeys([*result.summary.notes, *other_battery_note(result.summary)]))
        return replace(result, summary=result.summary.model_copy(update={"notes": notes}))

    @cached_property
    def _split(self) -> Split:
        return split(self._study, self._loads)

    def _simulators(self, optimum: Design) -> tuple[Simulator, Simulator]:
        """For the whole logs, and for the part that is tuned on."""
        sizes_kw, split = connections_of(self._study, optimum), self._split
        if (key := tuple(sizes_kw.values())) not in self._by_connections:
            part = whole = Simulator(self._study, self._loads, sizes_kw)
            if split.held_out_h:
                part = Simulator(split.study, split.tuning_loads(), sizes_kw)
            self._by_connections[key] = whole, part
        return self._by_connections[key]

    def _tune(
        self, optimum: Design, schedules: Sequence[Schedule], progress: Progress
    ) -> list[_Run]:
        packs, (whole, part) = _packs(optimum), self._simulators(optimum)

        def run(name: str) -> _Run:
            tried = []
            for settings in tune(part, packs, schedules, name, progress.cancelled):
                tried.append(run_plan(whole, Plan(optimum.battery, packs, name, settings), None)[0])
                if progress.cancelled() or self._is_acceptable(tried[-1]):
                    break
            design = min(tried, key=lambda design: soundness(self._study, design))
            if not self._split.held_out_h or progress.cancelled():
                return _Run(design, None)
            return _Run(design, self._split.held_out_cost(self._simulate(design, optimum)))

        # The strategy with the most settings takes longest, so it starts first.
        names = sorted(strategies(), key=lambda name: not strategies()[name].by_mode)
        return list(each(run, names))

    def _is_acceptable(self, design: Design) -> bool:
        """It keeps the rules, and its cells last as long as the optimiser's do."""
        study = self._study
        years = min(
            service_years(study.battery(name), study.economics.life_years) for name in design.packs
        )
        lasts = (design.life_years or years) >= years * (1 - LIFE_TOLERANCE)
        return lasts and not any(faults(study, design))

    def _simulate(self, run: Design, optimum: Design) -> Sequence[Schedule]:
        assert run.simulation and run.strategy
        plan = Plan(run.battery, _packs(run), run.strategy, run.simulation.settings)
        return run_plan(self._simulators(optimum)[0], plan, None, keep=True)[1]

    def _with_check(self, result: Result, place: int) -> Result:
        study, summary, split = self._study, result.summary, self._split
        optimum, key = summary.designs[place], controller_key(place)
        tuned, held_out = self._runs[_key(optimum)], self._held_out_costs(result, place)
        runs = [self._judged(run, result, optimum, held_out) for run in tuned]
        headline, schedules, under = self._headline(tuned, optimum), dict(result.schedules), None
        if headline is not None:
            run = runs[headline]
            assert run.strategy and run.simulation
            if (kept := (_key(optimum), headline)) not in self._schedules:
                self._schedules[kept] = self._simulate(run, optimum)
            schedules[key] = self._schedules[kept]
            refs = [schedule_ref(study, key, schedule) for schedule in schedules[key]]
            runs[headline] = run.model_copy(update={"schedules": refs})
            under = UnderController(
                strategy=run.strategy,
                npv=run.npv,
                payback_years=run.payback_years,
                share_of_optimum=run.simulation.share_of_optimum,
            )
        check = ControllerCheck(
            runs=runs,
            headline=headline,
            tuning_h=split.tuning_h,
            held_out_h=split.held_out_h,
            note=tuning_note(split, None if headline is None else runs[headline]),
        )
        designs = list(summary.designs)
        designs[place] = optimum.model_copy(update={"check": check, "under_controller": under})
        summary = summary.model_copy(update={"designs": designs})
        if place == summary.best:
            summary = self._restated(summary, optimum)
        return replace(result, summary=summary, schedules=schedules)

    def _restated(self, summary: Summary, before: Design) -> Summary:
        """The verdict, and the warnings that quote its figures, for the controller's run."""
        design = summary.designs[summary.best]
        old, new = (
            omission_warnings(
                self._study, self._loads, run.model_copy(update={"sizing": design.sizing})
            )
            for run in (before.headline, design.headline)
        )
        warnings = [*new, *(warning for warning in summary.warnings if warning not in old)]
        verdict = design_sentence(self._study, design)
        return summary.model_copy(update={"verdict": verdict, "warnings": warnings})

    def _held_out_costs(self, result: Result, place: int) -> tuple[float, float] | None:
        """Of the baseline, and of the optimum."""
        if not self._split.held_out_h or BASELINE not in result.schedules:
            return None
        cost = self._split.held_out_cost
        return cost(result.schedules[BASELINE]), cost(result.schedules[design_key(place)])

    def _judged(
        self, run: _Run, result: Result, optimum: Design, held_out: tuple[float, float] | None
    ) -> Design:
        design = against(self._study, run.design, result.summary.baseline)
        assert design.simulation
        detail: dict[str, object] = {"rejected_because": list(faults(self._study, design))}
        if design.npv is not None and optimum.npv is not None and optimum.npv > 0:
            detail["share_of_optimum"] = design.npv / optimum.npv
            if held_out and (saving := held_out[0] - held_out[1]) > 0:
                detail["held_out_share"] = (held_out[0] - self._judged_cost(run)) / saving
        return design.model_copy(update={"simulation": design.simulation.model_copy(update=detail)})

    def _judged_cost(self, run: _Run) -> float:
        """On the held-out part if there is one, with the replacements that the whole log causes."""
        design = run.design
        if run.held_out_cost is None:
            return design.lifetime_cost
        no_wear = {"cycle_damage": [0.0] * len(design.installed)}
        totals = [year.model_copy(update=no_wear) for year in design.totals]
        replacements = design.lifetime_cost - lifetime_cost(self._study, totals, design.installed)
        return run.held_out_cost + replacements

    def _headline(self, runs: Sequence[_Run], optimum: Design) -> int | None:
        margin = _SETTINGS_PREFERRED_BY * max(0.0, optimum.npv or 0.0)

        def cost(place: int) -> float:
            by_mode = strategies()[runs[place].design.strategy or ""].by_mode
            return self._judged_cost(runs[place]) - margin * by_mode

        sound = (i for i, run in enumerate(runs) if not any(faults(self._study, run.design)))
        return min(sound, key=cost, default=None)


def _packs(design: Design) -> tuple[Pack, ...]:
    return tuple(pack for pack in design.installed if pack.capacity_kwh > 0)


def _key(optimum: Design) -> _Key:
    """Tuning starts from the optimum's schedules, so a cheaper schedule is tuned again."""
    return _packs(optimum), round(optimum.lifetime_cost, 2)


def _ended(result: Result, ended: str) -> Result:
    return replace(result, summary=result.summary.model_copy(update={"ended": ended}))
