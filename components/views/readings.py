"""The figures of a business case with their names, for the page, report and workbook."""

from dataclasses import dataclass, replace
from typing import Literal

from components.ui import format as fmt
from components.ui.theme import Tone
from components.views.fuels import Amount, fuel_amounts, gas_amounts, priced_fuels
from components.views.names import capitalised, investment_label
from solver.economics.case import Case
from solver.economics.costs import KINDS, Cash
from solver.results.plants import changes_plant, plant_label
from solver.results.verdict import is_undecided
from solver.study.model import Study

KIND_NAMES = {
    "cells": "Cells",
    "converter": "Converter",
    "installation": "Installation",
    "connections": "Shore connections",
    "equipment": "Engines added or removed",
    "grant": "Grant",
    "fuel": "Fuel",
    "co2": "CO₂ tax",
    "eu_ets": "EU ETS",
    "fuel_eu": "FuelEU",
    "maintenance": "Maintenance",
    "starts": "Starts",
    "shore": "Shore power",
    "demand": "Demand charges",
    "upkeep": "Battery upkeep",
    "replacements": "New cells",
    "salvage": "Salvage",
}


@dataclass(frozen=True)
class Reading:
    label: str
    value: float | None
    kind: Literal["money", "years", "life", "share", "amount"]
    unit: str = ""
    note: str = ""
    tone: Tone = "plain"
    # Shown if the value is undefined.
    missing: str = fmt.NOTHING

    @property
    def text(self) -> str:
        if self.value is None:
            return self.missing
        if self.kind == "money":
            return fmt.money(self.value, self.unit)
        if self.kind == "amount":
            return fmt.quantity(self.value, self.unit).rstrip()
        return {"years": fmt.years, "life": fmt.life, "share": fmt.percent}[self.kind](self.value)


def money_readings(case: Case) -> dict[str, Reading]:
    """Without a battery or a baseline there are no returns, and only the costs are given."""
    a, currency = case.appraisal, case.study.currency
    costs = {
        "lifetime_cost": Reading(
            "Lifetime cost",
            a.lifetime_cost,
            "money",
            currency,
            _against(case, fmt.money(a.baseline_lifetime_cost)) or horizon(case),
        ),
        "cost_per_mwh": Reading(
            "Cost per MWh",
            a.cost_per_mwh,
            "amount",
            currency,
            _against(case, fmt.number(a.baseline_cost_per_mwh)) or "of load, all costs counted",
        ),
    }
    if not case.has_project:
        return costs
    label = investment_label(case.study)
    bought = [case.design.label] * case.has_battery
    if changes_plant(case.design):
        plant = plant_label(case.design)
        bought.append(plant[0].lower() + plant[1:] if bought else plant)
    capex = {"capex": Reading(label, a.capex, "money", currency, ", ".join(bought))}
    returns = _returns(case) if case.has_payback else {}
    unused = ["break_even", "roi_over_battery_life"] * (not case.has_battery)
    if changes_plant(case.design) and not a.invests:
        unused += ["irr", "discounted_payback", "roi", "roi_over_battery_life"]
    returns = {key: reading for key, reading in returns.items() if key not in unused}
    if is_undecided(case.priced_design):
        returns = {key: _unknown(reading) for key, reading in returns.items()}
    return capex | returns | costs


def _unknown(reading: Reading) -> Reading:
    return replace(
        reading, value=None, missing="Not known", note="the run did not finish", tone="plain"
    )


def _returns(case: Case) -> dict[str, Reading]:
    a, currency, years = case.appraisal, case.study.currency, case.study.economics.life_years
    growing = case.study.fuel.price_growth or case.study.fuel.eu_ets or case.study.fuel.fuel_eu
    irr_note = {0: "it breaks even at no rate", 1: "a year"}.get(
        len(a.irrs), " and ".join(map(fmt.percent, a.irrs)) + "; use the net present value instead"
    )
    return {
        "saving": Reading(
            "Yearly saving",
            a.first_year_saving,
            "money",
            currency,
            "in the first year" if growing else "in running costs",
        ),
        "npv": Reading(
            "Net present value",
            a.npv,
            "money",
            currency,
            horizon(case),
            "plain" if (a.npv or 0) > 0 else "bad",
        ),
        "break_even": _break_even(case),
        "irr": Reading(
            "Internal rate of return",
            a.irr,
            "share",
            note=irr_note,
            missing="Several" if a.irrs else "No return",
        ),
        "payback": _payback(case),
        "discounted_payback": Reading(
            "Discounted payback",
            a.discounted_payback_years,
            "years",
            note=f"at {rate(case.study)}, including new cells"
            if a.costs.of("replacements").any()
            else f"at {rate(case.study)}",
            missing=f"Not in {fmt.years(years)}" if a.capex else fmt.NOTHING,
        ),
        "roi": Reading("Return on investment", a.roi, "share", note=f"over {fmt.years(years)}"),
        "roi_over_battery_life": Reading(
            "Return over battery life",
            a.roi_over_battery_life,
            "share",
            note=f"over {fmt.years(a.life_years)}" if a.life_years else "no life is given",
        ),
    }


def _break_even(case: Case) -> Reading:
    cost = case.appraisal.break_even_project_cost
    pays = cost is not None and cost > 0
    return Reading(
        "Break-even project cost",
        cost if pays else None,
        "money",
        case.study.currency,
        "the most that the whole job may cost" if pays else "it does not pay even if it is free",
        missing="Below zero",
    )


def _payback(case: Case) -> Reading:
    a, years = case.appraisal, case.study.economics.life_years
    simple, final = a.payback_years, a.break_even_years
    tone: Tone = "warn"
    if a.capex < 0:
        if (a.npv or 0) < 0:
            note = "later costs outweigh the first saving"
            return Reading("Payback", None, "years", note=note, tone="bad", missing="None")
        note = "it costs less from the first day"
        return Reading("Payback", None, "years", note=note, missing="Immediate")
    if not a.capex:
        return Reading("Payback", None, "years", note="nothing is invested")
    if simple is None:
        note, tone = "it saves nothing", "bad"
    elif simple > years:
        note, tone = f"the project lasts {fmt.years(years)}", "bad"
    elif final is None:
        note, tone = "but new cells cause a loss", "bad"
    elif final > simple + 0.05:
        note = f"{fmt.years(final)} with new cells"
    else:
        note, tone = "investment ÷ yearly saving", "plain"
    return Reading("Payback", simple, "years", note=note, tone=tone, missing="Never")


def emission_readings(case: Case) -> dict[str, Reading]:
    a, design, study = case.appraisal, case.design, case.study
    places, gases = priced_fuels(case), gas_amounts(study, design)
    co2_per_t = study.all_fuels[places[0]].co2_t_per_t
    saved, avoided = a.fuel_saved_t_per_year or 0.0, a.co2_avoided_t_per_year or 0.0
    before_t = design.fuel_t_per_year + saved
    if not before_t and not design.fuel_t_per_year:
        return {}
    readings = {
        "fuel": Reading(
            "Fuel a year",
            design.fuel_t_per_year,
            "amount",
            "t",
            _against(case, fmt.quantity(before_t, "t"))
            or " and ".join(study.fuel_names[place] for place in places),
        ),
        **{fuel.key: _yearly(case, fuel) for fuel in fuel_amounts(study)},
        "co2": Reading(
            "CO₂ a year",
            design.co2_t_per_year,
            "amount",
            "t",
            _against(case, fmt.quantity(design.co2_t_per_year + avoided, "t"))
            or ("in the exhaust" if gases else f"{co2_per_t:g} t per tonne of fuel"),
        ),
        **{gas.key: _yearly(case, gas) for gas in gases},
    }
    if not case.has_payback:
        return readings
    per_t, co2_t = a.cost_per_t_co2_avoided, design.co2_t_per_year
    label = "Cost per t CO₂ avoided" if gases else "Cost per tonne avoided"
    if per_t is None:
        note = "none is avoided"
    else:
        note = "it pays with no CO₂ price" if per_t <= 0 else "the CO₂ price that breaks even"
        # The grid's CO2 is not taxed, so the two figures then differ.
        note = "before any CO₂ price" if per_t > 0 and design.grid_co2_t_per_year else note
    where = "with the grid’s CO₂" if design.grid_co2_t_per_year else "in exhaust emissions"
    return readings | {
        "co2_avoided": Reading(
            "CO₂ avoided a year",
            avoided,
            "amount",
            "t",
            f"{fmt.change(co2_t + avoided, co2_t)} {where}",
            "good" if avoided > 0 else "warn",
        ),
        **{f"{gas.key}_avoided": _avoided(case, gas) for gas in gases},
        "cost_per_t": Reading(label, per_t, "amount", study.currency, note),
    }


def _yearly(case: Case, amount: Amount) -> Reading:
    before = case.baseline_totals and amount.of(case.baseline_totals)
    note = _against(case, fmt.quantity(before or 0.0, "t"))
    return Reading(
        f"{capitalised(amount.name)} a year", amount.of(case.totals), "amount", "t", note
    )


def _avoided(case: Case, gas: Amount) -> Reading:
    before, after = gas.of(case.baseline_totals or ()), gas.of(case.totals)
    note = fmt.change(before, after)
    if gas.key == "methane":
        note += f", equal to {fmt.quantity((before - after) * case.study.fuel.gwp_ch4, 't')} of CO₂"
    else:
        note += ", with methane and N₂O"
    tone: Tone = "good" if after < before else "warn"
    return Reading(f"{gas.name} avoided a year", before - after, "amount", "t", note, tone)


def plant_readings(case: Case) -> dict[str, Reading]:
    design = case.design
    amounts = {
        "capacity": ("Capacity", design.capacity_kwh, "kWh"),
        "converter": ("Converter", design.converter_kw, "kW"),
        "weight": ("Weight", design.weight_t, "t"),
        "volume": ("Volume", design.volume_m3, "m³"),
    }
    if case.study.engines:
        amounts["hours"] = "Engine hours a year", sum(design.running_h_per_year.values()), "h"
        amounts["starts"] = "Engine starts a year", sum(design.starts_per_year.values()), ""
    if mains := case.study.main_engines:
        main_h = sum(design.running_h_per_year[engine.name] for engine in mains)
        amounts["main_hours"] = "Main engine hours a year", main_h, "h"
    if design.shore_kwh_per_year > 0.5:
        amounts["shore"] = "Shore power a year", design.shore_kwh_per_year / 1000, "MWh"
    if design.unserved_kwh_per_year > 0.005:
        amounts["unserved"] = "Unserved load a year", design.unserved_kwh_per_year, "kWh"
    readings = {k: Reading(label, v, "amount", unit) for k, (label, v, unit) in amounts.items()}
    return readings | {"life": Reading("Battery life", case.appraisal.life_years, "life")}


def all_readings(case: Case) -> dict[str, dict[str, Reading]]:
    """By heading."""
    return {
        "Money": money_readings(case),
        "Emissions": emission_readings(case),
        "Battery and engines": plant_readings(case),
    }


def shown_cash(case: Case) -> tuple[Cash, list[str]]:
    """The flows against the baseline, or else the costs, and the kinds that are not all zero."""
    flows = case.appraisal.flows
    cash = flows if flows and case.has_project else case.appraisal.costs
    return cash, used_kinds(cash)


def used_kinds(cash: Cash) -> list[str]:
    return [kind for kind in KINDS if abs(cash.of(kind)).max() >= 0.005]


def rate(study: Study) -> str:
    return f"{100 * study.economics.discount_rate:.4g}%"


def horizon(case: Case) -> str:
    return f"over {fmt.years(case.study.economics.life_years)} at {rate(case.study)}"


def without_battery(case: Case) -> str:
    if changes_plant(case.design):
        return "with today’s plant"
    if case.study.battery_only:
        return "with diesel gensets"
    return "with no battery" if case.study.engines else "on diesel"


def _against(case: Case, text: str) -> str:
    return f"{text} {without_battery(case)}" if case.has_payback else ""
