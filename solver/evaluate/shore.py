"""What a design pays for electricity, and what a result says about its shore connections."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.economics.costs import expected
from solver.economics.rates import annuity
from solver.loads.profile import LoadProfile
from solver.plant.missed import LONGEST_MISSED_H, margin_applies, missed_periods
from solver.plant.model import plant_of
from solver.plant.shore import quay_at
from solver.results.shore import ShoreDetail
from solver.results.summary import Design, Outcome, Totals
from solver.results.verdict import is_provisional
from solver.schedule import Schedule
from solver.study.model import Study
from solver.words import figure

# Beyond this ratio to the known speed, the propeller law is a poor estimate.
_FAR_SPEED = 1.25


def shore_detail(study: Study, design: Design, baseline: Outcome | None) -> ShoreDetail:
    """At one price p for all electricity, with both schedules unchanged:

    NPV(p) = NPV + annuity * (extra cost of electricity now - p * extra kWh)
    """
    kwh, cost = _bought(study, design.totals)
    break_even = None
    if baseline and design.npv is not None:
        before_kwh, before_cost = _bought(study, baseline.totals)
        if kwh - before_kwh > 1:
            break_even = (design.npv / annuity(study) + cost - before_cost) / (kwh - before_kwh)
    return ShoreDetail(
        mean_price_per_kwh=cost / kwh if kwh > 1 else None,
        break_even_price_per_kwh=break_even,
    )


def _bought(study: Study, totals: Sequence[Totals]) -> tuple[float, float]:
    kwh, cost = zip(*((year.shore_kwh, year.shore_cost) for year in totals), strict=True)
    return expected(study, kwh), expected(study, cost)


def shore_warnings(study: Study, loads: Sequence[LoadProfile]) -> Iterator[str]:
    for profile in study.profiles:
        for activity in profile.typed_activities:
            known = activity.crossing
            if known and activity.speed_kn > _FAR_SPEED * known.speed_kn:
                yield (
                    f"A crossing in “{profile.name}” is at {figure(activity.speed_kn)} kn, far "
                    f"above the known {figure(known.speed_kn)} kn. Its power is probably higher "
                    "than the estimate."
                )
    plant = plant_of(study)
    for q, shore in enumerate(study.shores):
        visits = [load for load in loads if (quay_at(plant, load) == q).any()]
        if not visits:
            yield f"The ship never lies at “{shore.name}”. Choose it in a mode that a profile uses."
        elif not any(price for _, price in shore.tariff):
            yield f"Electricity at “{shore.name}” is free. Enter its price."
        for load in visits if len(shore.tariff) > 1 else ():
            if load.clock_s is None:
                yield (
                    f"“{load.name}” has no clock, so it pays the mean price of the day at "
                    f"“{shore.name}”. Enter the time at which it starts."
                )


def worn_warnings(study: Study, schedules: Sequence[Schedule]) -> Iterator[str]:
    """With no engine, a battery that has lost capacity cannot just be used less."""
    if not study.runs_on_battery or study.all_electric:
        return
    for schedule in schedules:
        for pack, stored_kwh in zip(schedule.packs, schedule.stored_kwh, strict=True):
            battery = study.battery(pack.battery)
            left = battery.end_of_life_capacity or 1.0
            worn_kwh = left * pack.capacity_kwh * (battery.soc_max - battery.soc_min)
            if (used_kwh := float(np.ptp(stored_kwh))) > 1.005 * worn_kwh:
                yield (
                    f"At the end of its life the battery holds {figure(worn_kwh)} kWh within its "
                    f"limits, but “{schedule.load.name}” uses {figure(used_kwh)} kWh. Switch on "
                    "“Size for end of life”, so that a worn battery can do the work too."
                )
                return


def shore_assumptions(study: Study, loads: Sequence[LoadProfile]) -> Iterator[str]:
    hourly = any(len(shore.tariff) > 1 for shore in study.shores)
    for profile, load in zip(study.profiles, loads, strict=True):
        estimates = (a for a in profile.typed_activities if a.crossing)
        for kn, kw in dict.fromkeys((a.speed_kn, a.propulsion_kw) for a in estimates):
            yield (
                f"Propulsion at {figure(kn)} kn in “{profile.name}” is an estimate: {figure(kw)} "
                "kW, from one known speed and a power that rises with the cube of the speed."
            )
        if (
            hourly
            and load.clock_s == 0
            and not (profile.timetable or profile.starts_at or load.start)
        ):
            yield f"“{profile.name}” starts at midnight."
    for shore in study.shores:
        if not shore.has_cost:
            yield f"The connection at “{shore.name}” costs nothing. Its size is the peak used."
    if any(not shore.co2_kg_per_kwh for shore in study.shores):
        whose = [f"“{shore.name}”" for shore in study.shores if not shore.co2_kg_per_kwh]
        yield f"No CO₂ is counted for the electricity at {' and '.join(whose)}."
    if study.battery_only and study.gensets:
        yield (
            "The all-electric ship has no gensets, so rules on running gensets apply only to the "
            "diesel ship. The price of the gensets is not counted as a saving."
        )
    if count := study.sizing.missed_charges:
        yield _margin(study, loads, count)


def _margin(study: Study, loads: Sequence[LoadProfile], count: int) -> str:
    if not margin_applies(study, loads):
        return "After a missed charge, the engines carry the load. The battery needs no margin."
    if not any(missed_periods(plant_of(study), load, count) for load in loads):
        return (
            f"No margin for missed charges is included: every stay at a quay is longer than "
            f"{LONGEST_MISSED_H:g} h, and such a stay is assumed never to fail."
        )
    calls = "any one call at a quay" if count == 1 else f"any {count} calls in a row"
    return (
        f"The worn battery finishes the day if charging fails at {calls}. A stay of over "
        f"{LONGEST_MISSED_H:g} h is assumed never to fail."
    )


def break_even_sentence(study: Study, designs: Sequence[Design], best: int) -> str:
    """Where nothing pays: the electricity price at which the design nearest to paying would."""
    shown = designs[best]
    if shown.npv is None or is_provisional(shown) or (shown.capacity_kwh and shown.npv >= 0):
        return ""
    own = [shown] if shown.capacity_kwh else designs
    prices = [(d.shore.break_even_price_per_kwh or 0.0, d.battery) for d in own if d.shore]
    price, battery = max(prices, default=(0.0, ""))
    if price <= 0:
        return " It would not pay even with free electricity." * bool(price and shown.capacity_kwh)
    subject = "It" if shown.capacity_kwh else battery if len(designs) > 1 else "A battery"
    below = f"{figure(price, 2)} {study.currency}/kWh"
    return f" {subject} would break even with electricity at about {below}."
