"""Cut a large sweep into parts for several workers, and put their answers together."""

import math
from collections.abc import Sequence
from typing import Any

from solver.loads.profile import LoadProfile
from solver.progress import Cancelled, Progress
from solver.results.result import Result
from solver.results.summary import Design
from solver.simulate.criteria import against
from solver.simulate.designs import plans
from solver.simulate.levels import run_levels
from solver.simulate.run import MAX_KEPT_DESIGNS, simulate, sweep_result
from solver.simulate.runner import Simulator
from solver.simulate.sweep import sweep
from solver.sizing.once import solve_baseline
from solver.study.model import Study
from solver.study.simulation_checks import count_designs

# Parts and their outputs are plain JSON.
Part = dict[str, int]
Output = dict[str, Any]

# A smaller part saves less time than it takes to send. A design's fixed work counts as steps.
_MIN_STEPS_IN_PART = 20_000_000
_STEPS_PER_DESIGN = 50_000


def can_split(study: Study) -> bool:
    return bool(study.engines) and count_designs(study) > MAX_KEPT_DESIGNS


def split(
    study: Study, loads: Sequence[LoadProfile], count: int, progress: Progress
) -> tuple[Result | None, list[Part]]:
    """Up to `count` parts, and none where the sweep is too small to gain by it."""
    designs = count_designs(study)
    steps = designs * (sum(load.steps for load in loads) + _STEPS_PER_DESIGN)
    count = min(count, designs, math.ceil(steps / _MIN_STEPS_IN_PART))
    # Every n-th design, so that the slow strategies are shared out.
    return None, [{"first": i, "every": count} for i in range(count)] if count > 1 else []


def run_part(study: Study, loads: Sequence[LoadProfile], part: Part, progress: Progress) -> Output:
    mine = plans(study)[part["first"] :: part["every"]]
    done = sweep(Simulator(study, loads), mine, None, progress)
    return {**part, "designs": [design.model_dump(mode="json") for design, _ in done]}


def merge(
    study: Study,
    loads: Sequence[LoadProfile],
    first: Result | None,
    outputs: Sequence[Output | None],
    progress: Progress,
) -> Result:
    """An output is None where its part did not finish. With no parts, the whole sweep runs here."""
    if not outputs:
        return simulate(study, loads, progress)
    by_place = {
        output["first"] + i * output["every"]: Design.model_validate(design)
        for output in outputs
        if output
        for i, design in enumerate(output["designs"])
    }
    if not by_place:
        raise Cancelled
    progress.step(0.95, "Comparing the designs")
    simulator = Simulator(study, loads)
    levels = run_levels(simulator, solve_baseline(study, loads).incumbent)
    designs = [against(study, by_place[place], levels.baseline) for place in sorted(by_place)]
    return sweep_result(simulator, levels, designs, count_designs(study), {})
