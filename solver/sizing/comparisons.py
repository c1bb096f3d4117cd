"""What follows the answer in a study with shore connections: the cost map and the other drive."""

from collections.abc import Iterator, Sequence

from solver.errors import Problem
from solver.evaluate.assess import design_from, outcome_from
from solver.executor import Executor
from solver.loads.profile import LoadProfile
from solver.plant.design_space import DesignSpace
from solver.plant.missed import margin_applies
from solver.plant.scenarios import Scenarios, optimised_step_s
from solver.results.shore import CostMap
from solver.results.summary import OtherDrive
from solver.sizing.baseline import MAX_LP_STEPS
from solver.sizing.cost_map import cost_map
from solver.sizing.option import BatteryOption
from solver.sizing.solve import Sizing, why_none
from solver.study.model import Study
from solver.study.shore_checks import shore_problems


class Comparisons:
    """Another thread may read the figures at any time."""

    def __init__(self, sizing: Sizing, loads: Sequence[LoadProfile], executor: Executor) -> None:
        self._sizing, self._loads, self._executor = sizing, loads, executor
        self.cost_maps: dict[BatteryOption, CostMap | None] = {}
        self.other_drive: OtherDrive | None = None

    def make(self) -> None:
        """For the best battery, or the one nearest to paying."""
        study = self._sizing.scenarios.study
        found = [option for option in self._sizing.options if option.incumbent]
        if not found:
            return
        best = min(found, key=BatteryOption.rank)

        def map_costs() -> None:
            if design := best.chosen(best.incumbent):
                self.cost_maps[best] = cost_map(best, design, self._executor)

        def other() -> None:
            if study.gensets and not study.shafts:
                self.other_drive = self._other(best)

        self._executor.map(lambda work: work(), (other, map_costs))

    def _other(self, best: BatteryOption) -> OtherDrive:
        baseline, electric = best.baseline, not best.battery_needed
        study = best.space.study.model_copy(update={"battery_only": electric})

        def none(why: str) -> OtherDrive:
            return OtherDrive(battery_only=electric, design=None, why_not=why)

        if problems := [*shore_problems(study), *margin_problems(study, self._loads)]:
            return none(problems[0].message)
        scenarios = Scenarios(study, self._loads) if electric else baseline.scenarios
        option = BatteryOption(DesignSpace(scenarios, best.space.names), baseline, self._executor)
        if electric and (why := why_none(option, self._executor))[1]:
            return none(why[0].message)
        option.solve(best.incumbent, with_scan=False)
        if not (own := option.chosen(option.incumbent)):
            if electric or not baseline.incumbent:
                return none(why_none(option, self._executor)[0].message)
            return none(f"As a plug-in hybrid, no size of {option.space.name} pays.")
        before = baseline.incumbent and outcome_from(study, "", baseline.incumbent.measured)
        design = design_from(study, option.space.name, own.packs, own.measured, before)
        return OtherDrive(battery_only=electric, design=design)


def margin_problems(study: Study, loads: Sequence[LoadProfile]) -> Iterator[Problem]:
    """Only the LP keeps the margin for missed charges, so the study must suit it."""
    if not margin_applies(study, loads):
        return
    path = "sizing", "missed_charges"
    steps = sum(load.duration_h * 3600 / optimised_step_s(load) for load in loads)
    if (steps := round(steps) * len(study.fuel.prices)) > MAX_LP_STEPS:
        message = (
            f"The margin for missed charges can be kept for {MAX_LP_STEPS:,} steps, and the "
            f"profiles at all fuel prices have {steps:,}. Use a timetable, or crop the log."
        )
        yield Problem(message, path)
