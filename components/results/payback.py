"""The cards of the Payback tab, which the report shows too."""

from dataclasses import replace
from typing import Any

from dash import html

from components.plots.cash import payback_figure, waterfall_figure
from components.plots.sensitivity import map_figure, tornado_figure
from components.ui import format as fmt
from components.ui.cards import card, notice, plot_card, stats, table
from components.views.readings import (
    KIND_NAMES,
    emission_readings,
    horizon,
    money_readings,
    shown_cash,
    without_battery,
)
from solver.economics import rates, sensitivity
from solver.economics.appraisal import Appraisal
from solver.economics.case import Case
from solver.economics.costs import INVESTMENT
from solver.results.verdict import is_provisional, is_undecided

HELD_FIXED = "The design and its schedules are held fixed"
UNFINISHED = (
    "The run did not finish. These figures are for the best schedules found so far, and better "
    "ones may save more."
)


def cash_cards(case: Case) -> list[Any]:
    if case.has_payback:
        return [
            *([notice(UNFINISHED, "warn")] if is_provisional(case.design) else []),
            plot_card(
                "Cumulative cash flow",
                payback_figure(case),
                note=f"Against the same ship {without_battery(case)}.",
            ),
            plot_card(
                "From investment to net saving",
                waterfall_figure(case),
                note=f"Present values {horizon(case)}.",
            ),
        ]
    figure = waterfall_figure(case, height=280)
    return [
        notice(why_no_payback(case)),
        plot_card("What it costs", figure, note=f"Present values {horizon(case)}.", wide=True),
    ]


def why_no_payback(case: Case) -> str:
    if not case.has_battery:
        return "This design has no battery, so there is nothing to pay back."
    if case.study.gensets:
        return "The plant cannot do this work without a battery, so there is no payback to state."
    return (
        "There is no payback to state. For one, give an electricity price and a diesel plant to "
        "compare against."
    )


def figure_cards(case: Case) -> list[Any]:
    groups = {"Money": money_readings(case), "Emissions": emission_readings(case)}
    return [
        html.Section(
            [html.H3(title), stats(reading.stat() for reading in readings.values())],
            className="kw-readings kw-wide",
        )
        for title, readings in groups.items()
        if readings
    ]


def has_sensitivity(case: Case) -> bool:
    """Break-even prices would present the loss of an unfinished run as a fact."""
    return case.has_payback and not is_undecided(case.design)


def sensitivity_cards(case: Case, map_id: str | None = None) -> list[Any]:
    if not has_sensitivity(case):
        return []
    currency, plane = case.study.currency, sensitivity.npv_plane(case)
    return [
        plot_card(
            "What moves the net saving",
            tornado_figure(sensitivity.swings(case), plane.npv, currency),
            note=f"One assumption at a time. {HELD_FIXED}.",
        ),
        plot_card(
            "Where it pays",
            map_figure(plane, currency),
            note=f"{_break_even_words(plane, currency)} {HELD_FIXED}.",
            id=map_id,
        ),
        _price_range_card(case),
    ]


def _break_even_words(plane: sensitivity.NpvPlane, currency: str) -> str:
    fuel, battery = plane.break_even_fuel_per_t, plane.break_even_battery_per_kwh
    ways = [
        f"{name} at {fmt.number(price)} {currency}/{unit}"
        for name, price, unit in (("fuel", fuel, "t"), ("cells", battery, "kWh"))
        if price is not None
    ]
    if not ways:
        return "Neither price alone changes the verdict."
    return f"It breaks even with {', or '.join(ways)}."


def _price_range_card(case: Case) -> html.Section:
    currency = case.study.currency
    rows: list[tuple[float, float | None, Appraisal]] = [
        (s.fuel_per_t, s.probability, s.appraisal) for s in sensitivity.price_scenarios(case)
    ]
    across = "across the study’s fuel prices"
    if len(rows) == 1 and case.prices.fuel_per_t:
        swing, now = sensitivity.PRICE_SWING, case.prices
        low, high = (
            (price, None, case.at(replace(now, fuel_per_t=price)).appraisal)
            for price in (now.fuel_per_t * (1 - swing), now.fuel_per_t * (1 + swing))
        )
        rows, across = [low, *rows, high], f"with fuel {swing:.0%} either side of the study’s price"
    head = [f"Fuel ({currency}/t)", "Probability", "Yearly saving", "Payback", "Net present value"]
    body = [
        [
            fmt.number(price),
            fmt.percent(probability),
            fmt.money(a.first_year_saving, currency),
            _payback_words(a.payback_years),
            fmt.money(a.npv, currency),
        ]
        for price, probability, a in rows
    ]
    if len(case.study.fuel.prices) == 1:
        for row in (head, *body):
            del row[1]
    times = sorted((a.payback_years for *_, a in rows), key=lambda t: (t is None, t))
    span = dict.fromkeys(_payback_words(t).lower() for t in (times[0], times[-1]))
    return card(
        "Payback by fuel price",
        table("Payback by fuel price", head, body),
        note=f"Payback is {' to '.join(span)} {across}. {HELD_FIXED}.",
        wide=True,
    )


def _payback_words(years: float | None) -> str:
    return "Never" if years is None else fmt.years(years)


def cash_table_card(case: Case) -> html.Section:
    cash, kinds = shown_cash(case)
    a = case.appraisal
    columns = {"Investment": cash.of(*INVESTMENT)} if case.has_battery else {}
    columns |= {KIND_NAMES[kind]: cash.of(kind) for kind in kinds if kind not in INVESTMENT}
    columns["Net" if case.has_payback else "Total"] = cash.total
    scale, unit = (1e3, "thousand ") if abs(cash.total).max() >= 1e5 else (1.0, "")

    def cell(value: float) -> str:
        return f"{round(value / scale):,}".replace("-", "−") if abs(value) >= 0.005 else ""

    running = cash.total.cumsum()
    rows = [
        [year, *(cell(column[i]) for column in columns.values()), cell(running[i])]
        for i, year in enumerate(year_names(case))
    ]
    rows.append(["Present value", *(cell(a.present(column)) for column in columns.values()), ""])
    title = "Cash flow by year" if case.has_payback else "Costs by year"
    sense = f"Savings against the ship {without_battery(case)} are positive. " * case.has_payback
    return card(
        title,
        table(title, ["Year", *columns, "Cumulative"], rows, marked=len(rows) - 1),
        note=f"In {unit}{case.study.currency}. {sense}Each year is paid at its end.",
        wide=True,
    )


def year_names(case: Case) -> list[str]:
    """Calendar years only where a cost depends on them."""
    dated = case.study.fuel.eu_ets or case.study.fuel.fuel_eu
    years = enumerate(rates.calendar_years(case.study), 1)
    return ["Start", *(str(year if dated else count) for count, year in years)]
