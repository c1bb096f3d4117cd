"""A path through one scenario, and the dispatch and cost that follow from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import lean
from solver.dp.stages import Store, bus_kw, bus_per_cell_kw, other_kw
from solver.plant import packs as pk
from solver.plant import table as tb
from solver.plant.configurations import Configurations
from solver.plant.cost_curve import at_charge, cost_curve, curve_buffer, units_cost
from solver.plant.scenarios import Scenario, Steps
from solver.plant.supply import ShaftDispatch, dispatch_shafts
from solver.plant.table import CurveTable, PlantTable

# Less than this is rounding, not shore power or running below the minimum load.
_ROUNDING_KW = 1e-4


def previous(values: np.ndarray, steps: int = 1) -> np.ndarray:
    """As `np.roll`, which takes ten times as long on a short cycle."""
    return np.concatenate((values[-steps:], values[:-steps]))


@dataclass(frozen=True, eq=False)
class Path:
    """A value for each step of a cycle."""

    config: Ints
    # At the step's end, above the lowest state of charge.
    kwh: Floats
    window_kwh: float
    # With starts, and with the penalty on `below_min_kwh`.
    cost: Floats
    # What the units lack of their minimum load.
    below_min_kwh: Floats
    # The step after which the cycle was cut to find it.
    cut_step: int | None = None

    @cached_property
    def drawn_kwh(self) -> Floats:
        """Out of the cells."""
        return np.maximum(0.0, previous(self.kwh) - self.kwh)


class Dispatch(NamedTuple):
    # By step and island; 0 in an island that is not operated.
    units_kw: Floats
    shore_kw: Floats
    # By step. The cost leaves out starts.
    battery_kw: Floats
    cost: Floats
    below_min_kwh: Floats


def dispatch(
    configurations: Configurations,
    scenario: Scenario,
    store: Store,
    minimum: int,
    config: Ints,
    kwh: Floats,
    low_load_per_kwh: float = 0.0,
) -> tuple[Dispatch, ShaftDispatch | None]:
    """`low_load_per_kwh` decides only how the shaft machines are used."""
    steps, plant, shafts = scenario.steps, configurations.plant, None
    if plant.shafts:
        cells_kw = (kwh - previous(kwh)) / steps.step_h
        per_kw = bus_per_cell_kw(store, steps.mode, -cells_kw)
        others_kw = store.other_kw if len(store.other_kw) else np.zeros(steps.load_kw.shape)
        charge_kw = np.outer(cells_kw * per_kw, store.share) - others_kw
        given = configurations, scenario, minimum, low_load_per_kwh
        shafts = dispatch_shafts(*given, config, charge_kw)
        # To the gensets, a shaft machine is then one more source whose power is given.
        inside = plant.members[:, [shaft.bus for shaft in plant.shafts]]
        store = store._replace(other_kw=others_kw + shafts.machine_kw @ inside.T)
    curves, shape = configurations.curves(scenario.fuel_per_kg), steps.load_kw.shape
    found = Dispatch(np.zeros(shape), np.zeros(shape), *np.zeros((3, len(config))))
    table, curve = configurations.table, curve_buffer(curves)
    _fill(table, curves, steps, store, minimum, config, kwh, curve, found)
    if shafts:
        found.cost[:] += shafts.cost_per_h * steps.step_h
        below_kw = shafts.below_min_kw
        found.below_min_kwh[:] += below_kw * (below_kw > _ROUNDING_KW) * steps.step_h
    return found, shafts


@lean
def _fill(
    table: PlantTable,
    curves: CurveTable,
    steps: Steps,
    store: Store,
    minimum: int,
    config: Ints,
    kwh: Floats,
    curve: Floats,
    found: Dispatch,
) -> None:
    for t in range(len(config)):
        m, k, cells_kw = steps.mode[t], config[t], (kwh[t - 1] - kwh[t]) / steps.step_h
        if cells_kw > 0:
            found.battery_kw[t] = bus_kw(store, cells_kw * store.limits[m, pk.DISCHARGE_EFF])
        else:
            found.battery_kw[t] = bus_kw(store, cells_kw / store.limits[m, pk.CHARGE_EFF])
        for i in range(len(store.share)):
            if not table.operated[m, i]:
                continue
            charge_kw = -store.share[i] * found.battery_kw[t] - other_kw(store, t, i)
            count = cost_curve(table, curves, steps, t, k, i, minimum, curve)
            units_kw = found.units_kw[t, i] = at_charge(curve, i, count, charge_kw)[1]
            shore_kw = min(steps.load_kw[t, i] + charge_kw - units_kw, steps.shore_share_kw[t, i])
            found.shore_kw[t, i] = shore_kw if shore_kw > _ROUNDING_KW else 0.0
            shore_per_h = found.shore_kw[t, i] * steps.shore_per_kwh[t]
            found.cost[t] += (units_cost(curves, k, i, units_kw) + shore_per_h) * steps.step_h
            below_kw = table.totals[k, i, tb.MIN_KW] - units_kw
            if below_kw > _ROUNDING_KW:
                found.below_min_kwh[t] += below_kw * steps.step_h
