"""The matrix of cases: the chosen plant is kept, and its battery is sized again for each case."""

from collections.abc import Sequence

from solver.loads.profile import LoadProfile
from solver.plants.amend import chosen_plant
from solver.plants.search import TODAYS_PLACE
from solver.plants.trial import run_without_battery
from solver.plants.widen import OnePlant
from solver.progress import Progress
from solver.results.result import Result
from solver.results.summary import Summary
from solver.sizing.cases import add_cases, size_case
from solver.study.model import Study
from solver.study.plants import TODAY


def add_plant_cases(result: Result, progress: Progress) -> Result:
    choice = chosen_plant(result).choice

    def size(
        study: Study, loads: Sequence[LoadProfile], quiet: Progress
    ) -> tuple[Summary, float | None]:
        plant = OnePlant(study, choice)
        own, _ = size_case(plant.study, plant.loads(loads), quiet)
        baseline = battery_free = own.baseline and plant.outcome(own.baseline)
        if choice != TODAY:
            baseline = run_without_battery(
                OnePlant(study), TODAYS_PLACE, loads, quiet
            ).without_battery
        designs = [plant.design(design, baseline) for design in own.designs]
        summary = own.model_copy(update={"baseline": baseline, "designs": designs})
        return summary, battery_free.lifetime_cost if battery_free else None

    return add_cases(result, progress, size)
