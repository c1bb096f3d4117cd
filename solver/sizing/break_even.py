"""The electricity price at which a battery that does not pay would start to.

At today's price, the best schedules may take no shore power at all, so they cannot give it.
"""

from collections.abc import Sequence

from solver.evaluate.assess import design_from, outcome_from
from solver.evaluate.shore import shore_detail
from solver.executor import Executor
from solver.loads.profile import LoadProfile
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from solver.sizing.baseline import Baseline
from solver.sizing.option import BatteryOption

_ROUNDS = 2
# Nearly free. At a price of exactly 0, wasting electricity would cost nothing.
_FIRST_PER_KWH = 1e-4


def break_even_price(
    option: BatteryOption, loads: Sequence[LoadProfile], executor: Executor
) -> float | None:
    """Dinkelbach's method: size at one price, and move to the price at which that breaks even."""
    given, found, near = option.space.study, None, None
    for _ in range(_ROUNDS):
        flat = {"price_per_kwh": found or _FIRST_PER_KWH}
        shores = tuple(shore.model_copy(update=flat) for shore in given.shores)
        study = given.model_copy(update={"shores": shores})
        baseline = Baseline(scenarios := Scenarios(study, loads), executor)
        baseline.solve()
        own = BatteryOption(DesignSpace(scenarios, option.space.names), baseline, executor)
        own.solve(near, with_scan=False)
        if not (baseline.incumbent and (near := own.incumbent)):
            break
        before = outcome_from(study, "", baseline.incumbent.measured)
        design = design_from(study, own.space.name, near.packs, near.measured, before)
        price = shore_detail(study, design, before).break_even_price_per_kwh
        if price is None or price <= (found or 0.0):
            break
        found = price
    return found
