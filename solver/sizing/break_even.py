"""The electricity price at which a battery that does not pay would start to.

At today's price, the best schedules may take no shore power at all, so they cannot give it.
"""

from collections.abc import Sequence

from solver.evaluate.shore import shore_detail
from solver.executor import Executor
from solver.loads.profile import LoadProfile
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from solver.sizing.baseline import Baseline
from solver.sizing.incumbent import Incumbent
from solver.sizing.option import BatteryOption

# Nearly free. At a price of exactly 0, wasting electricity would cost nothing.
_FIRST_PER_KWH = 1e-4


def break_even_price(
    options: Sequence[BatteryOption], loads: Sequence[LoadProfile], executor: Executor
) -> tuple[BatteryOption, float | None]:
    """The battery that would pay first, and below which price.

    Dinkelbach's method: size at one price, and move to the price at which that design breaks even.
    It starts from the best design in which no engine runs, or else from nearly free electricity.
    """
    prices = [_price(option, option.without_engines) for option in options]
    found = max(prices)
    option = options[prices.index(found)]
    near = option.without_engines
    if not found:
        option = min(options, key=BatteryOption.rank)
    given = option.space.study
    for _ in range(1 if found else 2):
        flat = {"price_per_kwh": found or _FIRST_PER_KWH}
        shores = tuple(shore.model_copy(update=flat) for shore in given.shores)
        scenarios = Scenarios(given.model_copy(update={"shores": shores}), loads)
        (baseline := Baseline(scenarios, executor)).solve()
        own = BatteryOption(DesignSpace(scenarios, option.space.names), baseline, executor)
        own.solve(near, with_scan=False)
        near = own.incumbent
        if not (found := _price(own, near) or found):
            break
    return option, found or None


def _price(option: BatteryOption, found: Incumbent | None) -> float:
    """0 if no price makes it break even."""
    if not found:
        return 0.0
    detail = shore_detail(option.space.study, *option.against_baseline(found))
    return max(0.0, detail.break_even_price_per_kwh or 0.0)
