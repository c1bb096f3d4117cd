"""Upper limits on the battery's power and capacity. They bound the columns of the model."""

import numpy as np

from solver.arrays import Floats
from solver.milp.snapshots import Snapshots
from solver.plant.design_space import DesignSpace
from solver.plant.packs import efficiencies


def efficiency_of(snapshots: Snapshots, space: DesignSpace) -> Floats:
    """Of charge and of discharge, by bus and snapshot."""
    by_mode = np.array([efficiencies(space.study, battery) for battery in space.batteries])
    return by_mode.transpose(2, 0, 1)[:, :, snapshots.mode]


def max_power_kw(snapshots: Snapshots, space: DesignSpace, capacity_kwh: float) -> Floats:
    """The maximum charge and discharge over each step, for this capacity in all."""
    charge_efficiency, discharge_efficiency = efficiency_of(snapshots, space)
    whole_window_c = space.window[:, None] / snapshots.step_h
    charge_c = np.minimum(space.charge_c[:, None], whole_window_c) / charge_efficiency
    discharge_c = np.minimum(space.discharge_c[:, None], whole_window_c) * discharge_efficiency
    converter_c = np.where(space.full_converter, space.full_converter_c, np.inf)[:, None]
    return np.minimum([charge_c, discharge_c], converter_c).max(axis=1) * capacity_kwh


def affordable_kwh(space: DesignSpace | None, cutoff: float) -> float:
    """More in all breaks a limit, or costs over `cutoff` even at the lowest running cost."""
    if space is None:
        return 0.0
    by_type = {battery.name: total_of(battery.fixed_capacity_kwh) for battery in space.batteries}
    limits = [limit / per_kwh.min() for _, limit, per_kwh in space.limits()]
    if price := min(cost.per_kwh for cost in space.min_costs):
        limits.append(max(0.0, cutoff - space.scenarios.min_running_cost()) / price)
    return float(min([sum(by_type.values()), *limits]))


def total_of(fixed: float | dict[str, float] | None) -> float:
    """Of a fixed size, which may be given by section. Infinite if it is not fixed."""
    return sum(fixed.values()) if isinstance(fixed, dict) else np.inf if fixed is None else fixed
