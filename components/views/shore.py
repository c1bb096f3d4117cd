"""A design's shore connections, its day, and the same ship with another kind of plant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from components.views.schedules import busiest_day, runs_per_year, schedules_of, shown_schedules
from components.views.view import View
from solver.arrays import Floats
from solver.economics.costs import connection_costs
from solver.economics.rates import annuity
from solver.evaluate.shore import shore_detail
from solver.plant.model import plant_of
from solver.plant.shore import quay_at, shore_price_per_kwh
from solver.results.summary import Outcome
from solver.schedule import Schedule

_MAX_DAYS, _MAX_POINTS = 3, 3000


class Connection(NamedTuple):
    name: str
    kw: float
    max_kw: float
    investment: float
    demand_charge_per_year: float
    kwh_per_year: float
    energy_cost_per_year: float


class Charge(NamedTuple):
    """One pack's state of charge at the start of the day and at the end of each step."""

    pack: int
    new: Floats
    # With the same energy taken out of less capacity. None if the cells do not fade.
    worn: Floats | None
    soc_min: float


class Day(NamedTuple):
    name: str
    # The start of the first step and the end of each: by the clock, or else from the start.
    hours: Floats
    has_clock: bool
    charges: list[Charge]
    shore_kw: Floats
    # NaN away from the quays.
    price_per_kwh: Floats


class PriceLine(NamedTuple):
    """The net saving at one price for all electricity, with the schedules unchanged."""

    price_per_kwh: float
    break_even_per_kwh: float
    saving_per_unit: float

    def npv(self, price_per_kwh: float) -> float:
        return self.saving_per_unit * (self.break_even_per_kwh - price_per_kwh)


def connections(view: View) -> Iterator[Connection]:
    study, plant = view.study, plant_of(view.study)
    sizes_kw = [view.design.shore_connections_kw.get(shore.name, 0.0) for shore in study.shores]
    for q, shore in enumerate(study.shores):
        kwh = cost = 0.0
        for schedule in schedules_of(view):
            load = schedule.load
            kw = schedule.shore_kw.sum(axis=0) * (quay_at(plant, load) == q)
            hours = runs_per_year(study, schedule) * load.step_h
            kwh, cost = kwh + hours * kw.sum(), cost + hours * kw @ shore_price_per_kwh(plant, load)
        paid = connection_costs(study, [kw * (place == q) for place, kw in enumerate(sizes_kw)])
        yield Connection(shore.name, sizes_kw[q], shore.max_kw, *paid, kwh, cost)


def days(view: View) -> list[Day]:
    """Of the profiles that use the battery most. A long log gives its busiest day."""
    return [_day(view, schedule) for schedule in shown_schedules(view)[:_MAX_DAYS]]


def _day(view: View, schedule: Schedule) -> Day:
    load, plant = schedule.load, plant_of(view.study)
    steps = np.arange(load.steps)[busiest_day(schedule) or slice(None)]
    steps = steps[:: -(-len(steps) // _MAX_POINTS)]
    time_s = np.r_[load.time_s[steps[0]], load.time_s[steps] + load.step_s] + (load.clock_s or 0)
    charges = []
    for p, pack in enumerate(schedule.packs):
        battery = view.study.battery(pack.battery)
        stored_kwh = np.r_[schedule.stored_start_kwh[p], schedule.stored_kwh[p]]
        used_kwh = battery.soc_max * pack.working_kwh - stored_kwh[np.r_[steps[0], steps + 1]]
        health = pack.health if pack.health < 1 else battery.end_of_life_capacity or 1
        if pack.capacity_kwh:
            new, worn = (battery.soc_max - used_kwh / (pack.capacity_kwh * h) for h in (1, health))
            charges.append(Charge(p, new, worn if health < 1 else None, battery.soc_min))
    at_quay = np.array(plant.shore.max_kw)[load.mode] > 0
    return Day(
        load.name,
        time_s / 3600 - 24 * (time_s[0] // 86_400),
        load.clock_s is not None,
        charges,
        schedule.shore_kw.sum(axis=0)[steps],
        np.where(at_quay, shore_price_per_kwh(plant, load), np.nan)[steps],
    )


def price_line(view: View) -> PriceLine | None:
    design, baseline = view.design, view.summary.baseline
    if not (baseline and design.capacity_kwh):
        return None
    detail = shore_detail(view.study, design, baseline)
    if detail.break_even_price_per_kwh is None or detail.mean_price_per_kwh is None:
        return None
    more_kwh = design.shore_kwh_per_year - baseline.shore_kwh_per_year
    per_unit = more_kwh * annuity(view.study)
    return PriceLine(detail.mean_price_per_kwh, detail.break_even_price_per_kwh, per_unit)


def drives(view: View) -> dict[str, Outcome | None]:
    """By title. None for one that is impossible or does not pay. Empty with nothing to compare."""
    summary, other = view.summary, view.summary.other_drive
    if not (view.study.baseline_gensets and summary.baseline) and not other:
        return {}
    titles = {False: "Plug-in hybrid", True: "All-electric"}
    return {"Diesel": summary.baseline} | {
        titles[key]: way for key, way in summary.by_drive.items()
    }


def baseline_investment(view: View) -> float:
    """The shore connections of the ship without a battery."""
    baseline = view.summary.baseline
    sizes_kw = list(baseline.shore_connections_kw.values()) if baseline else []
    return connection_costs(view.study, sizes_kw)[0]
