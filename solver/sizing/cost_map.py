"""The lifetime cost over charger power and battery size, around one design."""

import numpy as np

from solver.executor import Executor
from solver.plant.design_space import capacity_kwh
from solver.results.shore import CostMap
from solver.sizing.incumbent import Incumbent
from solver.sizing.objective import Point
from solver.sizing.option import BatteryOption

# Of the design's own sizes.
_CHARGER = np.array([0.6, 0.75, 0.88, 1.0, 1.2, 1.5, 2.0])
_CAPACITY = (0.6, 0.8, 1.0, 1.25, 1.6, 2.0, 2.6)


def cost_map(option: BatteryOption, design: Incumbent, executor: Executor) -> CostMap | None:
    """None for a design that takes no shore power."""
    sizes_kw, limits_kw = np.array(design.connections_kw), option.space.scenarios.connections_kw
    if not sizes_kw.any():
        return None
    space, kwh, largest = option.space, capacity_kwh(design.packs), int(sizes_kw.argmax())
    chargers_kw = np.unique(np.minimum(_CHARGER * sizes_kw[largest], limits_kw[largest]))
    shares = np.array([pack.capacity_kwh / kwh for pack in design.packs])
    on_sale = {capacity_kwh(p): p for p in (space.packs(shares * kwh * f) for f in _CAPACITY)}
    on_sale = {own_kwh: packs for own_kwh, packs in sorted(on_sale.items()) if own_kwh}
    effort, scale = option.efforts.scan, 0.02 * design.cost

    def row(charger_kw: float) -> list[float | None]:
        own_kw = np.minimum(sizes_kw * charger_kw / sizes_kw[largest], limits_kw)
        objective, costs = option.connected.exactly(own_kw), list[float | None]()
        near: Point | None = None
        for own_kwh, packs in on_sale.items():
            if np.allclose([charger_kw, own_kwh], [sizes_kw[largest], kwh]):
                costs.append(design.cost)
                continue
            point = objective.evaluate(packs, effort, near, scale)
            near = point if np.isfinite(point.cost) else near
            # An estimate may lie a little below the cost of the best schedule.
            costs.append(max(point.cost, design.cost) if near is point else None)
        return costs

    return CostMap(
        charger_kw=chargers_kw.tolist(),
        capacity_kwh=list(on_sale),
        lifetime_cost=executor.map(row, chargers_kw.tolist()),
    )
