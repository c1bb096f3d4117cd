"""What follows the answer in a study with shore connections: the cost map and the other drive."""

from collections.abc import Sequence

from solver.executor import Executor
from solver.loads.profile import LoadProfile
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from solver.results.summary import OtherDrive
from solver.sizing.break_even import break_even_price
from solver.sizing.cost_map import cost_map
from solver.sizing.option import BatteryOption
from solver.sizing.refusals import refusals
from solver.sizing.solve import Sizing, why_none
from solver.study.shore_checks import shore_problems


class Comparisons:
    """Another thread may read the figures at any time."""

    def __init__(self, sizing: Sizing, loads: Sequence[LoadProfile], executor: Executor) -> None:
        self._sizing, self._loads, self._executor = sizing, loads, executor
        # Fields of a design's `ShoreDetail`.
        self.figures: dict[BatteryOption, dict[str, object]] = {}
        self.other_drive: OtherDrive | None = None

    def make(self, everything: bool) -> None:
        """Without `everything`, only what the verdict needs."""
        study = self._sizing.scenarios.study
        found = [option for option in self._sizing.options if option.incumbent]
        if not found:
            return
        best = min(found, key=BatteryOption.rank)

        def own() -> None:
            if design := best.chosen(best.incumbent):
                grid = cost_map(best, design, self._executor) if everything else None
                self.figures[best] = {"cost_map": grid}
                return
            option, price = break_even_price(found, self._loads, self._executor)
            self.figures[option] = {"break_even_price_per_kwh": price}

        def other() -> None:
            if everything and study.gensets and not study.shafts:
                self.other_drive = self._other(best)

        self._executor.map(lambda work: work(), (other, own))

    def _other(self, best: BatteryOption) -> OtherDrive:
        """An all-electric ship is quick to size, so every battery type is tried for it."""
        baseline, electric = best.baseline, not best.battery_needed
        study = best.space.study.model_copy(update={"battery_only": electric})

        def none(why: str) -> OtherDrive:
            return OtherDrive(battery_only=electric, design=None, why_not=why)

        if problems := [*shore_problems(study), *refusals(study, self._loads)]:
            return none(problems[0].message)
        scenarios = Scenarios(study, self._loads) if electric else baseline.scenarios
        options = [
            BatteryOption(DesignSpace(scenarios, own.space.names), baseline, self._executor)
            for own in (self._sizing.options if electric else [best])
        ]
        for option in options:
            if not (electric and why_none(option, self._executor)[1]):
                option.solve(best.incumbent, with_scan=False)
        paying = [(own, option) for option in options if (own := option.chosen(option.incumbent))]
        if not paying:
            if electric or not baseline.incumbent:
                return none(why_none(options[0], self._executor)[0].message)
            return none(f"As a plug-in hybrid, no size of {best.space.name} pays.")
        own, option = min(paying, key=lambda pair: pair[0].cost)
        return OtherDrive(battery_only=electric, design=option.against_baseline(own)[0])
