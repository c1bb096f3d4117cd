"""A design's business case: its cash flows, and how it changes with the prices."""

from dataclasses import dataclass, replace

from components.views.fuels import fuel_name, priced_fuels
from components.views.readings import KIND_NAMES, shown_cash
from components.views.view import View
from solver.arrays import Floats
from solver.economics import rates, sensitivity
from solver.economics.appraisal import Appraisal
from solver.economics.case import Case, business_case
from solver.economics.costs import PROJECT
from solver.results.verdict import is_undecided

__all__ = ["Appraisal"]

_MAX_PRICE_RATIO = 10


def case_of(view: View) -> Case:
    return business_case(view.result, view.place)


def ceiling_npv(view: View, case: Case) -> float | None:
    """The optimiser's saving at the case's prices."""
    return replace(case, design=view.optimum, totals=view.optimum.totals).appraisal.npv


def repriced(view: View, case: Case) -> View:
    """The view at the case's prices. All-electric designs are compared, so all are repriced."""
    designs = list(view.summary.designs)
    for place in range(len(designs)) if view.design.electric else [view.place]:
        designs[place] = replace(business_case(view.result, place), study=case.study).priced_design
    summary = view.summary.model_copy(update={"designs": designs})
    return replace(view, result=replace(view.result, summary=summary))


def cash_columns(case: Case) -> dict[str, Floats]:
    """The cash-flow table by column title, with the investment as one column and no total."""
    cash, kinds = shown_cash(case)
    columns = {"Investment": cash.of(*PROJECT)} if case.has_battery else {}
    return columns | {KIND_NAMES[kind]: cash.of(kind) for kind in kinds if kind not in PROJECT}


def year_names(case: Case) -> list[str]:
    """Calendar years only where a cost depends on them."""
    dated = case.study.fuel.eu_ets or case.study.fuel.fuel_eu
    years = enumerate(rates.calendar_years(case.study), 1)
    return ["Start", *(str(year if dated else count) for count, year in years)]


def has_sensitivity(case: Case) -> bool:
    """Break-even prices would present the loss of an unfinished run as a fact."""
    return case.has_battery and case.has_payback and not is_undecided(case.design)


@dataclass(frozen=True)
class Sensitivity:
    swings: list[sensitivity.Swing]
    # Its fuel is the first of `priced_fuels`.
    plane: sensitivity.NpvPlane
    scenarios: list[sensitivity.PriceScenario]
    # By the places of `priced_fuels`, in their order. Every other price stays as it is.
    break_even_per_t: dict[int, float | None]


def sensitivity_of(case: Case) -> Sensitivity:
    """For a case that `has_sensitivity`."""
    plane, places = sensitivity.npv_plane(case), priced_fuels(case)
    mapped = replace(
        plane,
        prices=replace(plane.prices, fuel_per_t=plane.prices.fuels_per_t[places[0]]),
        per_fuel_price=(plane.per_fuel_price, *plane.per_other_price)[places[0]],
    )
    break_even = {place: _break_even_per_t(plane, place) for place in places}
    return Sensitivity(
        sensitivity.swings(case), mapped, sensitivity.price_scenarios(case), break_even
    )


def _break_even_per_t(plane: sensitivity.NpvPlane | None, place: int) -> float | None:
    """One of several fuels, such as pilot oil, may break even only at a price that is absurd."""
    if plane is None:
        return None
    per_t = (plane.break_even_fuel_per_t, *plane.break_even_others_per_t)[place]
    prices = plane.prices.fuels_per_t
    return None if per_t and len(prices) > 1 and per_t > _MAX_PRICE_RATIO * max(prices) else per_t


def scenario_prices(case: Case, scenario: sensitivity.PriceScenario) -> list[float]:
    """For each of `priced_fuels`."""
    return [(scenario.fuel_per_t, *scenario.others_per_t)[place] for place in priced_fuels(case)]


def fuel_price_range(
    case: Case, found: Sensitivity
) -> tuple[list[tuple[list[float], float | None, Appraisal]], str]:
    """Rows of `scenario_prices`, probability and appraisal, and words for their range.

    If the study has only one price, a lower and a higher one are added for the main fuel.
    """
    rows: list[tuple[list[float], float | None, Appraisal]] = [
        (scenario_prices(case, s), s.probability, s.appraisal) for s in found.scenarios
    ]
    (now, *others), place, swing = rows[0][0], priced_fuels(case)[0], sensitivity.PRICE_SWING
    if len(rows) > 1 or not now:
        return rows, "across the study’s fuel prices"
    low, high = (
        ([price, *others], None, case.at(case.prices.with_fuel(place, price)).appraisal)
        for price in (now * (1 - swing), now * (1 + swing))
    )
    name = fuel_name(case.study, place)
    return [low, *rows, high], f"with {name} {swing:.0%} either side of the study’s price"


def slider_prices(case: Case) -> list[tuple[float, float | None]]:
    """For each of `priced_fuels`, battery and CO2: a typical price, and any break-even price."""
    now = case.prices
    plane = sensitivity.npv_plane(case) if case.has_payback else None
    return [
        *((now.fuels_per_t[i], _break_even_per_t(plane, i)) for i in priced_fuels(case)),
        (now.battery_per_kwh, plane.break_even_battery_per_kwh if plane else None),
        (max(now.co2_per_t, 2 * sensitivity.trial_co2(now)), None),
    ]
