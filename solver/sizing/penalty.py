"""The part of the FuelEU penalty that the dynamic program's linear prices leave out."""

from dataclasses import replace

from solver.dp.evaluation import Evaluation
from solver.dp.schedules import schedule_of
from solver.evaluate.assess import Measured, yearly_totals
from solver.evaluate.tally import tally
from solver.plant.prices import unpriced_penalty
from solver.plant.scenarios import Scenarios


def with_exact_penalty(scenarios: Scenarios, found: Evaluation) -> Evaluation:
    """So that sizes are compared with each other, and with the baseline, at their exact cost."""
    study, measured = scenarios.study, []
    for operation in found.operations:
        schedule = schedule_of(study, found.packs, operation, take_turns=False)
        assert schedule
        hours = schedule.load.duration_h
        measured.append(
            Measured(schedule.load.name, schedule.price, hours, tally(study, schedule), [])
        )
    totals = yearly_totals(study, measured, found.packs)
    return replace(found, cost=found.cost + unpriced_penalty(study, scenarios.plant, totals))
