"""A design's business case: its cash flows, and how it changes with the prices."""

from dataclasses import dataclass, replace

from components.views.readings import KIND_NAMES, shown_cash
from components.views.view import View
from solver.arrays import Floats
from solver.economics import rates, sensitivity
from solver.economics.appraisal import Appraisal
from solver.economics.case import Case, business_case
from solver.economics.costs import PROJECT
from solver.results.verdict import is_undecided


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
    return case.has_payback and not is_undecided(case.design)


@dataclass(frozen=True)
class Sensitivity:
    swings: list[sensitivity.Swing]
    plane: sensitivity.NpvPlane
    scenarios: list[sensitivity.PriceScenario]


def sensitivity_of(case: Case) -> Sensitivity:
    """For a case that `has_sensitivity`."""
    return Sensitivity(
        sensitivity.swings(case), sensitivity.npv_plane(case), sensitivity.price_scenarios(case)
    )


def fuel_price_range(
    case: Case, found: Sensitivity
) -> tuple[list[tuple[float, float | None, Appraisal]], str]:
    """Rows of fuel price, probability and appraisal, and words for the range that they cover.

    If the study has only one price, a lower and a higher one are added.
    """
    rows: list[tuple[float, float | None, Appraisal]] = [
        (s.fuel_per_t, s.probability, s.appraisal) for s in found.scenarios
    ]
    if len(rows) > 1 or not case.prices.fuel_per_t:
        return rows, "across the study’s fuel prices"
    swing, now = sensitivity.PRICE_SWING, case.prices
    low, high = (
        (price, None, case.at(replace(now, fuel_per_t=price)).appraisal)
        for price in (now.fuel_per_t * (1 - swing), now.fuel_per_t * (1 + swing))
    )
    return [low, *rows, high], f"with fuel {swing:.0%} either side of the study’s price"


def slider_prices(case: Case) -> list[tuple[float, float | None]]:
    """For fuel, battery and CO2: a typical price, and the break-even price if there is one."""
    now = case.prices
    plane = sensitivity.npv_plane(case) if case.has_payback else None
    return [
        (now.fuel_per_t, plane.break_even_fuel_per_t if plane else None),
        (now.battery_per_kwh, plane.break_even_battery_per_kwh if plane else None),
        (max(now.co2_per_t, 2 * sensitivity.trial_co2(now)), None),
    ]
