"""What an installed pack can do in each mode."""

from collections.abc import Sequence

import numpy as np

from solver.ageing.cycles import full_cycles
from solver.ageing.life import service_years
from solver.arrays import Floats, Ints
from solver.compiled import helper, kernel
from solver.plant import rules as r
from solver.plant.converter import AT_BEST_KW, BUS_KW, best_efficiency, converter_curve
from solver.schedule import Pack
from solver.study.batteries import Battery
from solver.study.model import Study
from solver.study.modes import Mode

# Last axis of `pack_table`. Powers are at the bus.
CHARGE_EFF, DISCHARGE_EFF, CHARGE_KW, DISCHARGE_KW, POWER_KW, RESERVE_KW = range(6)
LOW_KWH, HIGH_KWH = range(6, 8)
# The first mode, as in `Plant.modes`.
_NO_RULES = Mode()


def efficiencies(study: Study, battery: Battery) -> Floats:
    """Charge and discharge efficiency, a row for each mode, with the converter at its best."""
    return best_efficiency(battery) * np.array(
        [
            (
                mode.charge_efficiency or battery.charge_efficiency,
                mode.discharge_efficiency or battery.discharge_efficiency,
            )
            for mode in (_NO_RULES, *study.modes.values())
        ]
    )


def converter_loss_kw(
    study: Study, packs: Sequence[Pack], mode: Ints, battery_kw: Floats
) -> Floats | None:
    """By pack and step, the stored power lost beyond `efficiencies`. None without any curve."""
    loss_kw = None
    for p, pack in enumerate(packs):
        battery, kw = study.battery(pack.battery), battery_kw[p]
        if (curve := converter_curve(battery, pack.converter_kw)).size:
            loss_kw = np.zeros_like(battery_kw) if loss_kw is None else loss_kw
            charge, discharge = efficiencies(study, battery)[mode].T
            more_kw = np.interp(kw, curve[BUS_KW], curve[AT_BEST_KW] - curve[BUS_KW])
            loss_kw[p] = more_kw * np.where(kw > 0, 1 / discharge, charge)
    return loss_kw


def reserve_rates(study: Study, battery: Battery) -> list[float]:
    """By mode, the C-rate that counts as reserve: the peak rate, if it lasts for the endurance."""
    peak_c, peak_min = battery.peak_discharge_c, battery.peak_duration_min or 0.0
    return [
        peak_c
        if peak_c and reserve and reserve.battery and reserve.endurance_min <= peak_min
        else battery.discharge_c
        for reserve in (mode.reserve for mode in (_NO_RULES, *study.modes.values()))
    ]


def full_converter_c(study: Study, battery: Battery) -> float:
    """The kW per kWh of a converter for the cells' full power: the highest rate that counts."""
    return max(reserve_rates(study, battery))


def pack_table(study: Study, packs: Sequence[Pack]) -> Floats:
    """The limits, by pack, mode and the columns above.

    C-rates (1/h) apply at the cells, and the converter's rating P (kW) at the bus. For capacity E:

        charge_kw    = min(P, E * charge_c / charge_efficiency)
        discharge_kw = min(P, E * discharge_c * discharge_efficiency)
        power_kw     = min(P, E * discharge_c)            for `online_kw`
        reserve_kw   = min(P, E * the mode's reserve rate)
        health * E * soc_min <= stored kWh <= health * E * soc_max
    """
    table = np.zeros((len(packs), len(study.modes) + 1, HIGH_KWH + 1))
    for rows, pack in zip(table, packs, strict=True):
        battery = study.battery(pack.battery)
        rows[:, [CHARGE_EFF, DISCHARGE_EFF]] = efficiencies(study, battery)
        charge_kw = pack.capacity_kwh * battery.charge_c / rows[:, CHARGE_EFF]
        discharge_kw = pack.capacity_kwh * battery.discharge_c * rows[:, DISCHARGE_EFF]
        rows[:, CHARGE_KW] = np.minimum(pack.converter_kw, charge_kw)
        rows[:, DISCHARGE_KW] = np.minimum(pack.converter_kw, discharge_kw)
        rows[:, POWER_KW] = min(pack.converter_kw, pack.capacity_kwh * battery.discharge_c)
        rows[:, RESERVE_KW] = [
            min(pack.converter_kw, pack.capacity_kwh * c) for c in reserve_rates(study, battery)
        ]
        rows[:, LOW_KWH] = pack.working_kwh * battery.soc_min
        rows[:, HIGH_KWH] = pack.working_kwh * battery.soc_max
    return table


@helper
def provided(limits: Floats, m: int, column: int, stored_kwh: float, endurance_h: float) -> float:
    """What one pack, with its rows of `pack_table`, provides in a column of the requirements."""
    if column == r.POWER:
        return limits[m, POWER_KW]
    if column == r.RESERVE:
        power_kw, above_kwh = limits[m, RESERVE_KW], stored_kwh - limits[m, LOW_KWH]
        return r.reserve_kw(power_kw, above_kwh, limits[m, DISCHARGE_EFF], endurance_h)
    if column == r.DISCHARGE:
        return limits[m, DISCHARGE_KW]
    return stored_kwh if column == r.STORED else 0.0


@helper
def needed_kwh(limits: Floats, m: int, column: int, amount: float, endurance_h: float) -> float:
    """The inverse of `provided`: the stored energy at which a pack provides `amount`."""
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
    """The kWh that an optimised design may discharge each year, per kWh of capacity.

    throughput = full cycles to end of life / years that the pack must last

    It is counted at the cells. Source: the lifetime throughput limit of Durgaprasad et al. 2025
    (doi 10.1016/j.ecmx.2025.101240).
    """
    return (full_cycles(battery) or np.inf) / service_years(battery, study.economics.life_years)


def weight_t(study: Study, packs: Sequence[Pack]) -> float | None:
    """None unless every pack's battery states its energy per weight."""
    return _total_by_density(packs, [study.battery(pack.battery).wh_per_kg for pack in packs])


def volume_m3(study: Study, packs: Sequence[Pack]) -> float | None:
    return _total_by_density(packs, [study.battery(pack.battery).wh_per_l for pack in packs])


def _total_by_density(packs: Sequence[Pack], densities: Sequence[float | None]) -> float | None:
    used = [(p.capacity_kwh, d) for p, d in zip(packs, densities, strict=True) if p.capacity_kwh]
    if any(density is None for _, density in used):
        return None
    return sum(kwh / density for kwh, density in used if density)
