"""The four requirements that size a pack. Every array has a column for each threshold."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solver.ageing.cycles import damage_per_cycle
from solver.ageing.life import calendar_fade, service_years
from solver.arrays import Bools, Floats
from solver.loads.profile import LoadProfile
from solver.study.batteries import Battery
from solver.study.model import Study

NEEDS = {
    "life": "Cycle life",
    "energy": "Largest job",
    "recharge": "Recharge power",
    "peak": "Peak power",
}


@dataclass(frozen=True)
class Duty:
    """The energy and peak power that one pack must deliver to the bus."""

    # A row for each job.
    job_kwh: Floats
    peak_kw: Floats
    # For each job: how many times it discharges the pack.
    cycles: Floats | float = 1.0
    # For a pack that charges during the day; otherwise they follow from the jobs and the charger.
    deepest_kwh: Floats | None = None
    charge_kw: Floats | None = None
    refill_cost: Floats | None = None


@dataclass(frozen=True)
class SizedPack:
    battery: Battery
    # At the bus, in discharge and in charge.
    peak_kw: Floats
    charge_kw: Floats
    # A row for each job: what the charger puts back, and what that costs.
    refill_kwh: Floats
    refill_cost: Floats
    # By the keys of `NEEDS`. Infinite where no size lasts.
    needs_kwh: dict[str, Floats]
    capacity_kwh: Floats
    # What is left of the capacity at the end of the design life.
    health: Floats


def split_duty(loads: Sequence[LoadProfile], threshold_kw: Floats) -> tuple[Duty, Duty]:
    """The energy pack's duty, up to the threshold, and the power pack's, above it."""
    below_kwh, above_kwh = [], []
    for load in loads:
        kw = np.sort(np.maximum(load.load_kw, 0))
        sums_kw = np.r_[0, kw.cumsum()]
        under = np.searchsorted(kw, threshold_kw, side="right")
        capped_kw = sums_kw[under] + (len(kw) - under) * threshold_kw
        below_kwh.append(capped_kw * load.step_h)
        above_kwh.append(np.maximum(0, sums_kw[-1] - capped_kw) * load.step_h)
    return (
        Duty(np.array(below_kwh), threshold_kw),
        Duty(np.array(above_kwh), peak_kw(loads) - threshold_kw),
    )


def peak_kw(loads: Sequence[LoadProfile]) -> float:
    return max(0.0, *(float(load.held_kw.sum(axis=0).max()) for load in loads))


def runs_per_year(study: Study, loads: Sequence[LoadProfile]) -> Floats:
    return np.array([study.profile(job.name).repeats_per_year(job.duration_h) for job in loads])


def size_pack(
    study: Study, loads: Sequence[LoadProfile], battery: Battery, duty: Duty
) -> SizedPack:
    """The smallest capacity C [kWh] that meets all four requirements and is on sale.

        life:      sum over jobs of n * damage_per_cycle(E / C) <= 1 - calendar fade / L
        energy:    C * health * (soc_max - soc_min) >= max E
        recharge:  C * charge_c >= recharge_kw * largest share of a job * charge_efficiency
        peak:      C * discharge_c >= peak_kw / discharge_efficiency

    E is the energy that a job takes from the cells [kWh], and n the number of its runs in the
    design life. L = 1 - end_of_life_capacity, and health = 1 - calendar fade - L * the fraction of
    cycle life used. After Akbarzadeh, De Smet and Stuyts, "Cost Assessment of Battery Hybrid
    Energy Storage System for Full-Electric Marine Applications".
    """
    assert study.all_electric
    years = service_years(battery, study.economics.life_years)
    runs = runs_per_year(study, loads) * years * np.ravel(duty.cycles)
    cells_kwh = duty.job_kwh / battery.discharge_efficiency
    largest_kwh = cells_kwh.max(axis=0) if duty.deepest_kwh is None else duty.deepest_kwh
    recovers, cycle_kwh = np.isfinite(largest_kwh), cells_kwh / duty.cycles
    largest_kwh = np.where(recovers, largest_kwh, 1.0)
    allowed_fade = 1 - (battery.end_of_life_capacity or 1)
    # The vessel waits for its next job fully charged.
    time_fade = 0.0
    if battery.calendar_model == "fade":
        time_fade = float(calendar_fade(battery, 365 * years, battery.soc_max))

    def life_used(capacity_kwh: Floats) -> Floats:
        return runs @ damage_per_cycle(battery, cycle_kwh / np.maximum(capacity_kwh, 1e-12))

    def health(capacity_kwh: Floats) -> Floats:
        return 1 - time_fade - allowed_fade * np.minimum(1, life_used(capacity_kwh))

    def lasts(capacity_kwh: Floats) -> Bools:
        return life_used(capacity_kwh) <= 1 - (time_fade / allowed_fade if allowed_fade else 0)

    def holds(capacity_kwh: Floats) -> Bools:
        window = battery.soc_max - battery.soc_min
        return capacity_kwh * health(capacity_kwh) * window >= largest_kwh

    charge_kw = duty.charge_kw
    if charge_kw is None:
        all_kwh = np.array([[np.maximum(job.load_kw, 0).sum() * job.step_h] for job in loads])
        shares = duty.job_kwh / np.maximum(all_kwh, 1e-12)
        charge_kw = ((study.all_electric.recharge_kw or 0.0) * shares).max(axis=0)
    needs_kwh = {
        "life": _smallest_capacity(lasts, largest_kwh),
        "energy": np.where(recovers, _smallest_capacity(holds, largest_kwh), np.inf),
        "recharge": charge_kw * battery.charge_efficiency / battery.charge_c,
        "peak": duty.peak_kw / battery.discharge_efficiency / battery.discharge_c,
    }
    capacity_kwh = np.max(list(needs_kwh.values()), axis=0)
    if battery.fixed_capacity_kwh is None:
        on_sale_kwh = np.maximum(capacity_kwh, battery.min_capacity_kwh)
        capacity_kwh = np.where(capacity_kwh > 0, on_sale_kwh, 0)
    if battery.module_kwh:
        capacity_kwh = np.ceil(capacity_kwh / battery.module_kwh - 1e-9) * battery.module_kwh
    if isinstance(battery.fixed_capacity_kwh, float):
        offered_kwh = np.maximum(capacity_kwh, battery.fixed_capacity_kwh)
        capacity_kwh = np.where(capacity_kwh > 0, offered_kwh, 0)
    refill_kwh = cells_kwh / battery.charge_efficiency
    price = study.all_electric.electricity_price_per_kwh or 0
    refill_cost = price * refill_kwh if duty.refill_cost is None else duty.refill_cost
    given = battery, duty.peak_kw, charge_kw, refill_kwh, refill_cost
    return SizedPack(*given, needs_kwh, capacity_kwh, health(capacity_kwh))


def _smallest_capacity(enough: Callable[[Floats], Bools], scale_kwh: Floats) -> Floats:
    """The smallest capacity that is enough, by bisection, since fade depends on the size."""
    smallest, largest = scale_kwh * 1e-6, scale_kwh * 1e4
    low, high = smallest, largest
    for _ in range(44):
        middle = np.sqrt(low * high)
        fits = enough(middle)
        low, high = np.where(fits, low, middle), np.where(fits, middle, high)
    high = np.where(enough(largest), high, np.inf)
    return np.where(enough(smallest) | (scale_kwh == 0), 0, high)
