"""The cash-flow table as prices times quantities, for a workbook whose prices can be changed.

It is taken from the table itself, so a new kind of cost needs no code here: an amount that
follows none of the prices below becomes an input of its own.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from components.views.fuels import fuel_name
from components.views.names import capitalised
from components.views.readings import KIND_NAMES, shown_cash
from solver.arrays import Floats
from solver.economics.case import Case
from solver.economics.costs import INVESTMENT, KINDS, PROJECT, RENEWAL, RUNNING, Cash, expected

__all__ = ["INVESTMENT", "PROJECT", "RUNNING", "CashModel", "Term", "Variable", "cash_model"]

RATE, GROWTH, GRANT = "discount_rate", "fuel_price_growth", "grant_share"


class Variable(NamedTuple):
    label: str
    value: float
    # "share" for a percentage.
    unit: str


class Term(NamedTuple):
    """In each year, the product of the sign, the variable and the quantity."""

    variable: str
    # The title of one of `CashModel.quantities`. Without one, the variable is the amount.
    quantity: str = ""
    sign: int = 1
    grows: bool = False


@dataclass
class CashModel:
    cash: Cash
    # Whether it holds savings against a baseline. Otherwise it holds costs.
    saves: bool
    # By the name that formulas use.
    variables: dict[str, Variable] = field(default_factory=dict)
    quantities: dict[str, Floats] = field(default_factory=dict)
    # The columns, in the order of `KINDS`. One with no terms has an input cell for each year.
    terms: dict[str, list[Term]] = field(default_factory=dict)

    @property
    def cost_sign(self) -> int:
        return -1 if self.saves else 1


def cash_model(case: Case) -> CashModel:
    cash, used = shown_cash(case)
    model, study = CashModel(cash, cash is case.appraisal.flows), case.study
    model.variables[RATE] = Variable("Discount rate", study.economics.discount_rate, "share")
    priced = [part for part in _priced(case, model) if abs(part[-1]).max() > 1e-9]
    growth = (1 + study.fuel.price_growth) ** (np.arange(len(cash.total)) - 1.0)
    for kind in KINDS:
        parts = [part[1:] for part in priced if part[0] == kind]
        amounts = sum(t.sign * v.value * q * (growth if t.grows else 1) for t, v, q in parts)
        if parts and _same(amounts, cash.of(kind)):
            model.terms[kind] = [term for term, _, _ in parts]
            for term, variable, quantity in parts:
                model.variables[term.variable] = variable
                model.quantities[term.quantity] = quantity
            if kind == "fuel":
                model.variables[GROWTH] = Variable(
                    "Fuel price growth a year", study.fuel.price_growth, "share"
                )
        elif kind == "grant" and case.has_battery and _is_share_of_project(case, cash):
            model.variables[GRANT] = Variable("Grant", study.economics.grant_share, "share")
            model.terms[kind] = [Term(GRANT)]
        elif kind in used or (kind in PROJECT and case.has_battery):
            model.terms[kind] = _amount(model, kind, study.currency)
    return model


def _same(one: Floats | float, other: Floats | float) -> bool:
    return bool(np.allclose(one, other, rtol=1e-7, atol=1e-3))


def _is_share_of_project(case: Case, cash: Cash) -> bool:
    return _same(cash.of("grant"), -case.study.economics.grant_share * cash.of(*PROJECT))


def _amount(model: CashModel, kind: str, currency: str) -> list[Term]:
    """One input, if it is paid once at the start or is the same in every year."""
    first, *later = model.cash.of(kind).tolist()
    name = KIND_NAMES[kind]
    if kind in INVESTMENT and not any(later):
        model.variables[f"{kind}_cost"] = Variable(name, model.cost_sign * first + 0, currency)
        return [Term(f"{kind}_cost", sign=model.cost_sign)]
    if kind in RUNNING and not first and _same(np.array(later), later[0]):
        # An added cost is entered as a positive number, as the investment is.
        sign = -1 if model.saves and later[0] < 0 else 1
        label = f"{name}: {'saving' if model.saves and sign > 0 else 'cost'} a year"
        model.variables[f"{kind}_a_year"] = Variable(label, sign * later[0], currency)
        return [Term(f"{kind}_a_year", sign=sign)]
    return []


def _priced(case: Case, model: CashModel) -> Iterator[tuple[str, Term, Variable, Floats]]:
    """Costs are linear in each price, so a change of the price reveals its quantity."""
    study, prices = case.study, case.prices
    money, done = study.currency, "saved" if model.saves else "used"

    def fuel_with(**fields: object) -> Case:
        return case.with_study(fuel=study.fuel.model_copy(update=fields))

    def slope(kind: str, price: float, at: Callable[[float], Case]) -> Floats:
        step = max(price, 1.0)
        low, high = (shown_cash(at(p))[0].of(kind) for p in (price, price + step))
        return (high - low) / step

    def batteries_at(per_kwh: float) -> Case:
        return case.at(replace(prices, battery_per_kwh=per_kwh))

    cell_price = Variable("Cell price", prices.battery_per_kwh, f"{money}/kWh")
    for kind in ("cells", *RENEWAL):
        sign = -model.cost_sign if kind == "salvage" else model.cost_sign
        title = (
            "Cells bought (kWh)"
            if kind == "cells"
            else f"{KIND_NAMES[kind]}, as kWh at the cell price"
        )
        kwh = sign * slope(kind, prices.battery_per_kwh, batteries_at)
        yield kind, Term("cell_price", title, sign), cell_price, kwh

    def fuel_at(place: int, per_t: float) -> Case:
        return fuel_with(price_growth=0.0).at(prices.with_fuel(place, per_t))

    for place in study.fuels_in_use:
        name, per_t = capitalised(fuel_name(study, place)), prices.fuels_per_t[place]
        tonnes = slope("fuel", per_t, partial(fuel_at, place))
        label = f"{name} price" + ", mean of the scenarios" * (len(study.fuel.prices) > 1)
        term = Term(f"fuel_price_{place + 1}", f"{name} {done} (t)", grows=True)
        yield "fuel", term, Variable(label, per_t, f"{money}/t"), tonnes

    tax = study.fuel.co2_price_per_t
    tonnes = slope("co2", tax, lambda p: fuel_with(co2_price_per_t=p))
    term = Term("co2_tax", f"CO₂ {'avoided' if model.saves else 'emitted'} (t)")
    yield "co2", term, Variable("CO₂ tax", tax, f"{money}/t"), tonnes

    if ets := study.fuel.eu_ets:
        tonnes = slope(
            "eu_ets",
            ets.price_per_t,
            lambda p: fuel_with(eu_ets=ets.model_copy(update={"price_per_t": p})),
        )
        price = Variable("EU ETS allowance price", ets.price_per_t, f"{money}/t")
        yield "eu_ets", Term("allowance_price", f"Allowances {done} (t)"), price, tonnes

    own_kwh, own_cost = (
        expected(study, [getattr(year, name) for year in case.totals])
        for name in ("shore_kwh", "shore_cost")
    )
    if own_kwh > 0 and own_cost > 0:
        # Where the modes have different prices, they all move in proportion.
        price = Variable("Shore power price, mean", own_cost / own_kwh, f"{money}/kWh")
        title = f"Shore power {'added' if model.saves else 'used'}, as kWh at the mean price"
        kwh = model.cost_sign * model.cash.of("shore") / price.value
        yield "shore", Term("shore_price", title, model.cost_sign), price, kwh
    elif own_kwh > 0:
        before = case.baseline_totals if model.saves else None
        added = own_kwh - (expected(study, [year.shore_kwh for year in before]) if before else 0)
        title = f"Shore power {'added' if model.saves else 'used'} (kWh)"
        price = Variable("Shore power price", 0.0, f"{money}/kWh")
        kwh = added * (np.arange(len(model.cash.total)) > 0)
        yield "shore", Term("shore_price", title, model.cost_sign), price, kwh
