"""What an installed pack can do in each mode."""

from collections.abc import Sequence

import numpy as np

from solver.ageing.cycles import full_cycles
from solver.ageing.life import service_years
from solver.arrays import Floats, Ints
from solver.compiled import helper, kernel
from solver.plant import rules as r
from solver.schedule import Pack
from solver.study.batteries import Battery
from solver.study.model import Study
from solver.study.modes import Mode

# Last axis of `pack_table`. Powers are at the bus.
CHARGE_EFF, DISCHARGE_EFF, CHARGE_KW, DISCHARGE_KW, POWER_KW, LOW_KWH, HIGH_KWH = range(7)
# The first mode, as in `Plant.modes`.
_NO_RULES = Mode()


def efficiencies(study: Study, battery: Battery) -> Floats:
    """Charge and discharge efficiency, a row for each mode."""
    return np.array(
        [
            (
                mode.charge_efficiency or battery.charge_efficiency,
                mode.discharge_efficiency or battery.discharge_efficiency,
            )
            for mode in (_NO_RULES, *study.modes.values())
        ]
    )


def power_kw(battery: Battery, pack: Pack) -> float:
    """What a pack counts for in the `online_kw` and reserve rules."""
    return min(pack.converter_kw, pack.capacity_kwh * battery.discharge_c)


def pack_table(study: Study, packs: Sequence[Pack]) -> Floats:
    """By pack, mode and the columns above. C-rates hold at the cells, the converter at the bus."""
    table = np.zeros((len(packs), len(study.modes) + 1, HIGH_KWH + 1))
    for rows, pack in zip(table, packs, strict=True):
        battery = study.battery(pack.battery)
        rows[:, [CHARGE_EFF, DISCHARGE_EFF]] = efficiencies(study, battery)
        charge_kw = pack.capacity_kwh * battery.charge_c / rows[:, CHARGE_EFF]
        discharge_kw = pack.capacity_kwh * battery.discharge_c * rows[:, DISCHARGE_EFF]
        rows[:, CHARGE_KW] = np.minimum(pack.converter_kw, charge_kw)
        rows[:, DISCHARGE_KW] = np.minimum(pack.converter_kw, discharge_kw)
        rows[:, POWER_KW] = power_kw(battery, pack)
        rows[:, LOW_KWH] = pack.working_kwh * battery.soc_min
        rows[:, HIGH_KWH] = pack.working_kwh * battery.soc_max
    return table


@helper
def provided(limits: Floats, m: int, column: int, stored_kwh: float, endurance_h: float) -> float:
    """What one pack, with its rows of `pack_table`, counts for in a column of the requirements."""
    if column == r.POWER:
        return limits[m, POWER_KW]
    if column == r.RESERVE:
        above_kwh = stored_kwh - limits[m, LOW_KWH]
        return r.reserve_kw(limits[m, POWER_KW], above_kwh, limits[m, DISCHARGE_EFF], endurance_h)
    if column == r.DISCHARGE:
        return limits[m, DISCHARGE_KW]
    return stored_kwh if column == r.STORED else 0.0


@helper
def needed_kwh(limits: Floats, m: int, column: int, amount: float, endurance_h: float) -> float:
    """The inverse of `provided`: the stored energy at which a pack counts for `amount`."""
    if column == r.RESERVE:
        return limits[m, LOW_KWH] + amount * endurance_h / limits[m, DISCHARGE_EFF]
    return amount if column == r.STORED else 0.0


@kernel
def provided_table(limits: Floats, rules: Floats, mode: Ints, stored_kwh: Floats) -> Floats:
    """`provided` at each step, in every column."""
    table = np.empty((len(mode), r.UNMET + 1))
    for t, m in enumerate(mode):
        for column in range(r.UNMET + 1):
            table[t, column] = provided(limits, m, column, stored_kwh[t], rules[m, r.ENDURANCE_H])
    return table


def throughput_per_year(study: Study, battery: Battery) -> float:
    """kWh that an optimised design may take from the cells each year, per kWh of capacity."""
    return (full_cycles(battery) or np.inf) / service_years(battery, study.economics.life_years)


def weight_t(study: Study, packs: Sequence[Pack]) -> float | None:
    """None unless every pack's battery states its energy per weight."""
    return _bulk(packs, [study.battery(pack.battery).wh_per_kg for pack in packs])


def volume_m3(study: Study, packs: Sequence[Pack]) -> float | None:
    return _bulk(packs, [study.battery(pack.battery).wh_per_l for pack in packs])


def _bulk(packs: Sequence[Pack], densities: Sequence[float | None]) -> float | None:
    used = [(p.capacity_kwh, d) for p, d in zip(packs, densities, strict=True) if p.capacity_kwh]
    if any(density is None for _, density in used):
        return None
    return sum(kwh / density for kwh, density in used if density)
