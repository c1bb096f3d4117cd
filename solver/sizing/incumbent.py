"""Audited schedules with their lifetime cost. Nothing else is ever shown."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.audit.shore import SHORT_KWH, missed_charge_short_kwh
from solver.dp.evaluation import MAX_CONFIGURATIONS, Evaluation, Evaluator, problems_of
from solver.dp.schedules import schedule_of
from solver.economics.costs import connections_kw
from solver.errors import AuditError
from solver.evaluate.assess import Measured, audited_design, measure, outcome_from
from solver.plant.design_space import DesignSpace, Packs
from solver.plant.missed import margin_applies
from solver.plant.scenarios import Scenarios
from solver.schedule import Schedule

log = logging.getLogger(__name__)

# Costs this close, as a share, are the same.
SAME = 2e-7


@dataclass(frozen=True, eq=False)
class Incumbent:
    schedules: Sequence[Schedule]
    measured: Sequence[Measured]
    cost: float
    # With a battery: the schedules in which a unit runs below its minimum load.
    low_load: int

    @property
    def packs(self) -> Packs:
        return self.schedules[0].packs

    @property
    def connections_kw(self) -> tuple[float, ...]:
        return tuple(connections_kw([one.totals for one in self.measured]))


def audited(
    scenarios: Scenarios, space: DesignSpace | None, schedules: Sequence[Schedule] | None
) -> Incumbent | None:
    """A schedule that fails the audit is a bug in the optimiser. It is logged and left out."""
    if not schedules or (space and sum(pack.capacity_kwh for pack in schedules[0].packs) < 1e-6):
        return None
    study = scenarios.study
    try:
        measured = [measure(study, s, strict=True, allow_low_load=True) for s in schedules]
        if space is None:
            return Incumbent(
                schedules, measured, outcome_from(study, "", measured).lifetime_cost, 0
            )
        design = audited_design(study, space.name, schedules[0].packs, measured, None)
    except AuditError as error:
        log.error("A schedule for %s failed the audit. %s", space and space.name, error)
        return None
    low_load = sum(any(one.totals.low_load_h) for one in measured)
    found = Incumbent(schedules, measured, design.lifetime_cost, low_load)
    # The dynamic program does not know this margin, so breaking it is no bug.
    for one in schedules if margin_applies(study, scenarios.loads) else ():
        given = one.load, one.packs, found.connections_kw, one.stored_kwh.sum(axis=0)
        if missed_charge_short_kwh(study, *given) > SHORT_KWH:
            return None
    return found


def better(old: Incumbent | None, new: Incumbent | None, or_same: bool = False) -> Incumbent | None:
    """Keeping the minimum load comes before cost."""
    if old is None or new is None:
        return old or new
    limit = old.cost * (1 + SAME if or_same else 1 - SAME)
    return new if (new.low_load, new.cost) < (old.low_load, limit) else old


def evaluate_and_audit(
    evaluator: Evaluator, evaluate: Callable[[Evaluator], Evaluation]
) -> tuple[Incumbent | None, Evaluation]:
    """Evaluate, name the units, and audit.

    Where identical units cannot take turns over the cycle, they are told apart from the start, or
    if they are many, started in a fixed order.
    """
    scenarios, space = evaluator.scenarios, evaluator.space
    found = evaluate(evaluator)
    schedules = [schedule_of(scenarios.study, found.packs, one) for one in found.operations]
    if not all(schedules):
        few = 2 ** len(scenarios.plant.units) <= MAX_CONFIGURATIONS
        others = problems_of(scenarios, "named" if few else "in order")
        problems = [
            problem if schedule else other
            for problem, other, schedule in zip(evaluator.problems, others, schedules, strict=True)
        ]
        # Another scenario may fail next, but none fails twice.
        return evaluate_and_audit(
            Evaluator(scenarios, problems, space, evaluator.executor), evaluate
        )
    return audited(scenarios, space, list(filter(None, schedules))), found
