"""Put a method's outcomes together as a result."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeVar

from solver.evaluate.curves import below_table, free_idling
from solver.evaluate.omissions import omission_assumptions, omission_warnings
from solver.evaluate.shore import (
    break_even_sentence,
    shore_assumptions,
    shore_warnings,
    worn_warnings,
)
from solver.fitting.check import check_fuel
from solver.loads.profile import LoadProfile
from solver.results import verdict as wording
from solver.results.result import BASELINE, Result, design_key, level_key
from solver.results.summary import Design, Outcome, Summary
from solver.results.table import schedule_ref
from solver.schedule import Schedule
from solver.study.currency import UNCONVERTED
from solver.study.model import Study
from solver.study.plausible import unlikely
from solver.version import VERSION

AnyOutcome = TypeVar("AnyOutcome", bound=Outcome)


def make_result(
    study: Study,
    loads: Sequence[LoadProfile],
    method: Literal["size", "simulate", "all_electric"],
    baseline: Outcome | None,
    designs: Sequence[Design],
    schedules: Mapping[str, Sequence[Schedule]],
    *,
    best: int | None = None,
    verdict: str | None = None,
    levels: Sequence[Outcome] = (),
    warnings: Sequence[str] = (),
    assumptions: Sequence[str] = (),
    **fields: Any,
) -> Result:
    """`fields` are further fields of the summary. Warnings about the inputs are added here."""

    def with_files(outcome: AnyOutcome, key: str) -> AnyOutcome:
        refs = [schedule_ref(study, key, schedule) for schedule in schedules.get(key, ())]
        return outcome.model_copy(update={"schedules": refs})

    best = best_design(designs) if best is None else best
    if not any(design.capacity_kwh for design in designs):
        best = wording.nearest_to_paying(study, designs) or best
    synthetic = [f"The load “{load.name}” is synthetic." for load in loads if load.synthetic]
    assumed = dict(study.assumed)
    unconverted = [assumed.pop(UNCONVERTED)] if UNCONVERTED in assumed else []
    runs = [schedules.get(key, ()) for key in (BASELINE, design_key(best))]
    metered = check_fuel(study, loads)
    input_warnings = [
        *unconverted,
        *omission_warnings(study, loads, designs[best]),
        *worn_warnings(study, runs[1]),
        *shore_warnings(study, loads),
        *unlikely(study),
        *free_idling(study),
        *below_table(study, runs),
        *metered.warnings,
    ]
    summary = Summary(
        version=VERSION,
        method=method,
        name=study.name,
        currency=study.currency,
        verdict=verdict
        or wording.verdict(study, designs, best) + break_even_sentence(study, designs, best),
        baseline=None if baseline is None else with_files(baseline, BASELINE),
        levels=[with_files(level, level_key(i)) for i, level in enumerate(levels)],
        designs=[with_files(design, design_key(i)) for i, design in enumerate(designs)],
        best=best,
        warnings=[
            *input_warnings,
            *(warning for load in loads for warning in load.warnings),
            *warnings,
        ],
        assumptions=[
            *dict.fromkeys(assumed.values()),
            *omission_assumptions(study, loads, designs[best]),
            *shore_assumptions(study, loads),
            *synthetic,
            *metered.assumptions,
            *assumptions,
        ],
        fuel_meter=metered.record,
        battery_only=study.runs_on_battery,
        **fields,
    )
    return Result(study, loads, summary, schedules)


def best_design(designs: Sequence[Design]) -> int:
    """The index of the design with the lowest lifetime cost. Rejected designs rank last."""

    def rank(place: int) -> tuple[bool, float]:
        detail = designs[place].simulation
        return bool(detail and detail.rejected_because), designs[place].lifetime_cost

    return min(range(len(designs)), key=rank)
