"""From schedules to the figures of a baseline or a design."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.audit.design import design_breaches
from solver.audit.plant import cached_plant
from solver.audit.run import audit
from solver.economics.appraisal import appraise, lifetime_cost
from solver.economics.costs import connections_kw
from solver.economics.flows import exhaust, fuel_totals
from solver.errors import AuditError
from solver.evaluate.tally import tally
from solver.plant.packs import volume_m3, weight_t
from solver.plant.standing import standing_use
from solver.results.summary import Design, Finding, Outcome, Totals
from solver.schedule import Pack, Schedule
from solver.study.model import Study
from solver.words import figure


@dataclass(frozen=True)
class Measured:
    """All that is kept of an audited schedule. It holds no arrays, so a sweep can drop them."""

    profile: str
    price: int | None
    hours_per_year: float
    totals: Totals
    findings: list[Finding]


def measure(
    study: Study, schedule: Schedule, strict: bool, allow_low_load: bool = False
) -> Measured:
    load = schedule.load
    findings = audit(study, [schedule], strict, allow_low_load)
    hours = study.profile(load.name).repeats_per_year(load.duration_h) * load.duration_h
    return Measured(load.name, schedule.price, hours, tally(study, schedule), findings)


def assess_outcome(
    study: Study, label: str, schedules: Sequence[Schedule], *, strict: bool
) -> Outcome:
    """Audit and price a way of running without a battery."""
    return outcome_from(study, label, [measure(study, s, strict) for s in schedules])


def assess_design(
    study: Study,
    battery_name: str,
    schedules: Sequence[Schedule],
    baseline: Outcome | None,
    *,
    strict: bool,
    allow_low_load: bool = False,
    **fields: Any,
) -> Design:
    """Audit and price a design. `fields` are the method's own parts of it."""
    packs = schedules[0].packs
    if any(schedule.packs != packs for schedule in schedules):
        raise AuditError("The schedules of one design use different batteries.")
    measured = [measure(study, schedule, strict, allow_low_load) for schedule in schedules]
    make = audited_design if strict else design_from
    return make(study, battery_name, packs, measured, baseline, **fields)


def audited_design(
    study: Study,
    battery_name: str,
    packs: Sequence[Pack],
    measured: Sequence[Measured],
    baseline: Outcome | None,
    **fields: Any,
) -> Design:
    """As `design_from`, with the checks that apply to an optimised design as a whole."""
    design = design_from(study, battery_name, packs, measured, baseline, **fields)
    discharged_kwh = expected(study, design.totals, "discharged_kwh")
    if breaches := list(design_breaches(study, packs, discharged_kwh)):
        raise AuditError(" ".join(breaches))
    return design


def outcome_from(study: Study, label: str, measured: Sequence[Measured]) -> Outcome:
    physical = _physical(study, measured)
    return Outcome(label=label, lifetime_cost=lifetime_cost(study, physical["totals"]), **physical)


def design_from(
    study: Study,
    battery_name: str,
    packs: Sequence[Pack],
    measured: Sequence[Measured],
    baseline: Outcome | None,
    **fields: Any,
) -> Design:
    physical = _physical(study, measured, packs)
    money = appraise(study, physical["totals"], packs, baseline.totals if baseline else None)
    capacity_kwh = sum(pack.capacity_kwh for pack in packs)
    names = dict.fromkeys(pack.battery for pack in packs)
    size = f"{figure(capacity_kwh)} kWh {battery_name}"
    fields.setdefault("label", size if capacity_kwh else f"{battery_name}: none pays")
    return Design(
        **fields,
        **physical,
        battery=battery_name,
        capacity_kwh=capacity_kwh,
        converter_kw=sum(pack.converter_kw for pack in packs),
        installed=list(packs),
        packs={name: sum(p.capacity_kwh for p in packs if p.battery == name) for name in names},
        weight_t=weight_t(study, packs),
        volume_m3=volume_m3(study, packs),
        life_years=money.life_years,
        capex=money.capex,
        lifetime_cost=money.lifetime_cost,
        npv=money.npv,
        irr=money.irr,
        payback_years=money.payback_years,
        discounted_payback_years=money.discounted_payback_years,
        roi=money.roi,
        roi_over_battery_life=money.roi_over_battery_life,
        break_even_project_cost=money.break_even_project_cost,
    )


def expected(study: Study, totals: Sequence[Totals], name: str) -> Any:
    """One field of `Totals`, weighted over the fuel prices: a number or a list."""
    weights = study.fuel.probabilities
    return np.average([getattr(t, name) for t in totals], axis=0, weights=weights).tolist()


def yearly_totals(
    study: Study, measured: Sequence[Measured], packs: Sequence[Pack] = ()
) -> list[Totals]:
    """The sum over the profiles, for each fuel price."""
    if all(one.price is None for one in measured):
        return [_year(study, measured, packs, 0)] * len(study.fuel.prices)
    return [_year(study, measured, packs, price) for price in range(len(study.fuel.prices))]


def _physical(
    study: Study, measured: Sequence[Measured], packs: Sequence[Pack] = ()
) -> dict[str, Any]:
    totals = yearly_totals(study, measured, packs)
    names = [genset.name for genset in study.engines]
    fuel_names, fuels_t = study.fuel_names, expected(study, totals, "fuels_t")
    gases = exhaust(study, totals)
    return {
        "totals": totals,
        "findings": [finding for one in measured for finding in one.findings],
        "fuel_t_per_year": expected(study, totals, "fuel_t"),
        "fuels_t_per_year": {fuel_names[place]: fuels_t[place] for place in study.fuels_in_use},
        "co2_t_per_year": gases.co2_t,
        "methane_t_per_year": gases.methane_t,
        "co2e_t_per_year": gases.co2e_t,
        "shore_connections_kw": {
            shore.name: kw for shore, kw in zip(study.shores, connections_kw(totals), strict=True)
        },
        **{
            f"{name}_per_year": dict(zip(names, expected(study, totals, name), strict=True))
            for name in ("running_h", "starts", "low_load_h")
        },
        **{
            f"{name}_per_year": expected(study, totals, name)
            for name in ("shore_kwh", "grid_co2_t", "unserved_kwh", "unserved_h")
        },
    }


def _year(study: Study, measured: Sequence[Measured], packs: Sequence[Pack], price: int) -> Totals:
    parts = [one for one in measured if one.price in (None, price)]
    if sorted(one.profile for one in parts) != sorted(p.name for p in study.profiles):
        raise AuditError("Each profile needs exactly one schedule at each fuel price.")
    sums = {
        name: np.sum([getattr(one.totals, name) for one in parts], axis=0).tolist()
        for name in Totals.model_fields
    }
    sums["connections_kw"] = connections_kw([one.totals for one in parts])
    # The standing load runs all year, so it belongs to no profile.
    for pack in packs:
        if (battery := study.battery(pack.battery)).standing_load_w_per_kwh:
            use = standing_use(study, cached_plant(study), battery)
            shore = {n: getattr(use, n) for n in ("shore_kwh", "shore_cost", "grid_co2_t")}
            for name, amount in (fuel_totals(study, use.flows_t) | shore).items():
                sums[name] = (sums[name] + np.array(amount) * pack.capacity_kwh).tolist()
    hours = [one.hours_per_year for one in parts]
    mean_soc = np.average([one.totals.mean_soc for one in parts], axis=0, weights=hours)
    return Totals(**sums | {"mean_soc": mean_soc.tolist()})
