"""The cards of the Payback tab, which the report shows too."""

import math
from typing import Any

from dash import html

from components.plots.cash import payback_plot, waterfall_plot
from components.plots.sensitivity import map_plot, tornado_plot
from components.ui import format as fmt
from components.ui.cards import card, notice, plot_card, stat, stats, table
from components.views.business import (
    Appraisal,
    Sensitivity,
    cash_columns,
    fuel_price_range,
    has_sensitivity,
    sensitivity_of,
    year_names,
)
from components.views.ceiling import FORESIGHT, basis_sentence
from components.views.fuels import fuel_name, priced_fuels
from components.views.names import capitalised
from components.views.plants import changes_plant
from components.views.readings import (
    Reading,
    emission_readings,
    horizon,
    money_readings,
    shown_cash,
    without_battery,
)
from components.views.types import Case
from components.views.verdict import is_provisional
from components.views.view import View

HELD_FIXED = "The design and its schedules are held fixed"
UNFINISHED = (
    "The run did not finish. These figures are for the best operation found so far. A finished "
    "run may show a larger saving."
)


def basis_notice(view: View) -> html.Div | None:
    """Says so where the figures below it are the optimiser's own."""
    if view.basis in ("", "controller"):
        return None
    return notice(basis_sentence(view.summary, view.optimum), "warn")


def break_even_card(case: Case) -> html.Section | None:
    reading = money_readings(case).get("break_even")
    if reading is None or reading.value is None:
        return None
    assumed = fmt.money(case.appraisal.project_cost, case.study.currency)
    grant = ", before the grant" * bool(case.study.economics.grant_share)
    subject = "the project" if changes_plant(case.design) else "the battery"
    parts_of_job = "cells, converter and installation"
    if case.appraisal.costs.of("connections")[0]:
        parts_of_job = "cells, converter, installation and shore connections"
    text = (
        f"This is the most that the whole job may cost: {parts_of_job}{grant}. "
        f"Above it, {subject} loses money {horizon(case)}. The study counts {assumed}."
    )
    if (limit := case.battery_break_even) is not None:
        when = f"Above {fmt.money(limit, case.study.currency)}" if limit > 0 else "At any cost"
        text += f" {when}, the best plant without a battery saves more."
    parts = [html.H3([f"{reading.label}: ", html.Strong(reading.text)]), html.P(text)]
    return html.Section(parts, className="kw-break-even kw-wide")


def cash_cards(case: Case) -> list[Any]:
    if case.has_payback:
        return [
            *([notice(UNFINISHED, "warn")] if is_provisional(case.design) else []),
            break_even_card(case),
            plot_card(
                "Cumulative cash flow",
                payback_plot(case),
                note=f"Against the same ship {without_battery(case)}.",
            ),
            plot_card(
                "From investment to net saving",
                waterfall_plot(case),
                note=f"Present values {horizon(case)}.",
            ),
        ]
    plot = waterfall_plot(case, height=280)
    return [
        notice(why_no_payback(case)),
        plot_card("What it costs", plot, note=f"Present values {horizon(case)}.", wide=True),
    ]


def why_no_payback(case: Case) -> str:
    if changes_plant(case.design):
        return (
            "Today’s plant cannot do this work without a battery, so there is no payback to state."
        )
    if not case.has_battery:
        said = "This design has no battery, so there is nothing to pay back."
        nearest, currency = case.design.sizing and case.design.sizing.nearest, case.study.currency
        if not nearest or nearest.break_even_project_cost <= 0:
            return said
        return (
            f"{said} The size nearest to paying is {fmt.quantity(nearest.capacity_kwh, 'kWh')}. "
            f"The whole job would cost {fmt.money(nearest.project_cost, currency)}, and it may "
            f"cost at most {fmt.money(nearest.break_even_project_cost, currency)}, {FORESIGHT}."
        )
    if case.study.battery_only and case.study.gensets:
        return (
            "The diesel ship cannot keep the rules of the modes, so there is no payback to state."
        )
    if case.study.engines:
        return "The plant cannot do this work without a battery, so there is no payback to state."
    if not case.study.recharges_between_jobs:
        return "There is no payback to state. To get one, enter the gensets of a diesel ship."
    return (
        "There is no payback to state. To get one, enter an electricity price and a diesel plant "
        "to compare with."
    )


def reading_stat(reading: Reading) -> html.Div:
    return stat(reading.label, reading.text, reading.note, reading.tone)


def figure_cards(case: Case) -> list[Any]:
    # The break-even project cost has a card of its own.
    money = {key: reading for key, reading in money_readings(case).items() if key != "break_even"}
    groups = {"Money": money, "Emissions": emission_readings(case)}
    return [
        html.Section(
            [html.H3(title), stats(map(reading_stat, readings.values()))],
            className="kw-readings kw-wide",
        )
        for title, readings in groups.items()
        if readings
    ]


def sensitivity_cards(case: Case, map_id: str | None = None) -> list[Any]:
    if not has_sensitivity(case):
        return []
    found = sensitivity_of(case)
    currency, plane = case.study.currency, found.plane
    return [
        plot_card(
            "What changes the net saving",
            tornado_plot(found.swings, plane.npv, currency),
            note=f"One assumption is changed at a time. {HELD_FIXED}.",
        ),
        plot_card(
            "Prices at which it pays",
            map_plot(plane, currency, fuel_name(case.study, priced_fuels(case)[0])),
            note=f"{_break_even_words(case, found)} {HELD_FIXED}.",
            id=map_id,
        ),
        _price_range_card(case, found),
    ]


def _break_even_words(case: Case, found: Sensitivity) -> str:
    study, currency = case.study, case.study.currency
    fuels = [(fuel_name(study, i), price, "t") for i, price in found.break_even_per_t.items()]
    ways = [
        f"{name} at {fmt.number(price)} {currency}/{unit}"
        for name, price, unit in (*fuels, ("cells", found.plane.break_even_battery_per_kwh, "kWh"))
        if price is not None
    ]
    if not ways:
        return f"{'No' if len(fuels) > 1 else 'Neither'} price alone changes the verdict."
    return f"It breaks even with {', or '.join(ways)}."


def price_titles(case: Case) -> list[str]:
    names = (fuel_name(case.study, place) for place in priced_fuels(case))
    return [f"{capitalised(name)} ({case.study.currency}/t)" for name in names]


def _price_range_card(case: Case, found: Sensitivity) -> html.Section:
    currency = case.study.currency
    rows, across = fuel_price_range(case, found)
    fuels = price_titles(case)
    head = [*fuels, "Probability", "Yearly saving", "Payback", "Net present value"]
    body = [
        [
            *map(fmt.number, prices),
            fmt.percent(probability),
            fmt.money(a.first_year_saving, currency),
            _payback_words(a),
            fmt.money(a.npv, currency),
        ]
        for prices, probability, a in rows
    ]
    if len(case.study.fuel.prices) == 1:
        for row in (head, *body):
            del row[len(fuels)]
    ranked = sorted((a for *_, a in rows), key=_payback_rank)
    span = dict.fromkeys(_payback_words(a).lower() for a in (ranked[0], ranked[-1]))
    return card(
        "Payback by fuel price",
        table("Payback by fuel price", head, body),
        note=f"Payback is {' to '.join(span)} {across}. {HELD_FIXED}.",
        wide=True,
    )


def _payback_rank(a: Appraisal) -> float:
    if not a.invests and (a.npv or 0) > 0:
        return 0.0
    return math.inf if a.payback_years is None else a.payback_years


def _payback_words(a: Appraisal) -> str:
    years = _payback_rank(a)
    return {0.0: "Immediate", math.inf: "Never"}.get(years) or fmt.years(years)


def cash_table_card(case: Case) -> html.Section:
    cash, _ = shown_cash(case)
    a, columns = case.appraisal, cash_columns(case)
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
        note=f"In {unit}{case.study.currency}. {sense}Payments are at the end of each year.",
        wide=True,
    )
