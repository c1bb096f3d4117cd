"""What a kWh of capacity can do, by bus and snapshot. It bounds the columns of the model."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.milp.snapshots import Snapshots
from solver.plant import rules as r
from solver.plant.design_space import DesignSpace
from solver.plant.packs import efficiencies


class BatteryParams:
    def __init__(self, snapshots: Snapshots, space: DesignSpace) -> None:
        self.space, self._snapshots = space, snapshots
        by_mode = np.array([efficiencies(space.study, battery) for battery in space.batteries])
        self.charge_efficiency, self.discharge_efficiency = by_mode.transpose(2, 0, 1)[
            :, :, snapshots.mode
        ]
        self.lossy = self.charge_efficiency * self.discharge_efficiency < 1
        self.endurance_h = r.rules_of(snapshots.plant)[snapshots.mode, r.ENDURANCE_H]
        # By bus: the kWh below the SOC window.
        self.floor = space.health * [battery.soc_min for battery in space.batteries]

    def max_power_kw(self, capacity_kwh: float) -> Floats:
        """The maximum charge and discharge over a step, for this capacity in all."""
        space = self.space
        whole_window_c = space.window[:, None] / self._snapshots.step_h
        charge_c = np.minimum(space.charge_c[:, None], whole_window_c)
        discharge_c = np.minimum(space.discharge_c[:, None], whole_window_c)
        bus_c = [charge_c / self.charge_efficiency, discharge_c * self.discharge_efficiency]
        converter_c = np.where(space.full_converter, space.discharge_c, np.inf)[:, None]
        return np.minimum(bus_c, converter_c).max(axis=1) * capacity_kwh

    def min_capacity_kwh(self, snapshot: Ints, need: Floats) -> Floats:
        """No smaller capacity in all meets `need`, a row of `requirement_table` for each entry."""
        space = self.space
        rate_c, efficiency = space.discharge_c[:, None], self.discharge_efficiency
        lasting_c = space.window[:, None] * efficiency / np.maximum(self.endurance_h, 1e-12)
        per_kwh = np.empty((self._snapshots.count, r.UNMET))
        per_kwh[:, r.POWER] = rate_c.max()
        per_kwh[:, r.RESERVE] = np.minimum(rate_c, lasting_c).max(axis=0)
        per_kwh[:, r.DISCHARGE] = (rate_c * efficiency).max(axis=0)
        per_kwh[:, r.STORED] = (space.window + self.floor).max()
        by_island = (need[:, :, : r.UNMET] / per_kwh[snapshot, None]).max(axis=2)
        # The first islands are the single buses, which share no pack.
        return np.maximum(by_island.max(axis=1), by_island[:, : len(space.names)].sum(axis=1))


def max_capacity_kwh(space: DesignSpace) -> float:
    """The capacity in all that the study's limits and fixed sizes leave room for."""
    by_type = {battery.name: total_of(battery.fixed_capacity_kwh) for battery in space.batteries}
    limits = [limit / per_kwh.min() for _, limit, per_kwh in space.limits()]
    return float(min([sum(by_type.values()), *limits]))


def total_of(fixed: float | dict[str, float] | None) -> float:
    """Of a fixed size, which may be given by section. Infinite if it is not fixed."""
    return sum(fixed.values()) if isinstance(fixed, dict) else np.inf if fixed is None else fixed
