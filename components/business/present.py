"""The Present view: one screen that tells a shipowner whether it pays, and why."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import dcc, html

from components import format as fmt
from components import theme
from components.business.cash_plots import payback_figure, waterfall_figure
from components.business.readings import emission_readings, horizon, money_readings
from components.business.sliders import price_sliders
from components.cards import plot_card, stat
from components.figures.engines import hours_figure
from components.figures.operation import operation_figure
from components.figures.size import size_figure
from components.results.engines import compared
from components.results.header import faults, sentence
from components.results.key_figures import key_figures
from components.results.schedules import runs_per_year, schedule_for, schedules_of
from components.results.view import View
from components.shell.icons import icon
from solver.economics.case import Case, Prices, business_case
from solver.results.verdict import design_sentence
from solver.schedule import Schedule

PREFIX = "present"
SHOWN, VERDICT, BASIS, FIGURES, CURVE, SPLIT, NEXT, RESET = (
    f"{PREFIX}-{name}"
    for name in ("shown", "verdict", "basis", "figures", "curve", "split", "next", "reset")
)
_DAY_S = 86_400.0


def present_page(view: View, back: str) -> html.Main:
    case = business_case(view.result, view.place)
    verdict, basis, figures, curve = at_prices(view, case, case.prices)
    top = [
        html.P(view.summary.name, className="kw-present-vessel"),
        html.Button(
            [icon("expand"), "Full screen"],
            className="kw-button quiet small",
            **_data("fullscreen", "toggle"),
        ),
        dcc.Link([icon("close"), "Close"], href=back, className="kw-button quiet small kw-leave"),
    ]
    stage = [
        html.Header(top),
        html.Div([html.H1(verdict, id=VERDICT), html.P(basis, id=BASIS)]),
        *faults(view),
        html.Dl(figures, id=FIGURES, className="kw-present-figures"),
        html.H2("Plots", className="kw-hidden"),
        html.Div(_plots(view, case, curve), className="kw-present-plots"),
        _controls(case),
        dcc.Store(id=SHOWN, data={"run": view.run_id, "place": view.place}),
    ]
    return html.Main(html.Div(stage, className="kw-stage"), className="kw-present")


def _data(name: str, value: str) -> dict[str, Any]:
    return {f"data-{name}": value}


def at_prices(
    view: View, own: Case, prices: Prices
) -> tuple[str, str, list[html.Div], theme.Figure]:
    """All that a slider changes: the verdict, the line under it, the figures and the curve."""
    moved = prices != own.prices
    case = own.at(prices) if moved else own
    if not moved:
        verdict, basis = sentence(view), f"At the study’s prices, {horizon(case)}."
    else:
        verdict = design_sentence(case.study, case.priced_design)
        basis = "At the prices below, with the battery’s size and its schedules held fixed."
    if view.summary.ended == "interim":
        basis += " The best design so far: the run has not finished."
    if case.has_payback:
        curve = payback_figure(case, ghost=own)
    elif case.has_battery or not (view.design.sizing and view.design.sizing.scan):
        curve = waterfall_figure(case)
    else:
        curve = size_figure(view)
    return verdict, basis, _figures(view, case), curve


def _figures(view: View, case: Case) -> list[html.Div]:
    money = money_readings(case)
    if not case.has_payback:
        priced = {reading.label: reading.stat() for reading in money.values()}
        return [priced.get(f.label) or stat(*f) for f in key_figures(view)][:4]
    payback, npv, a = money["payback"], money["npv"], case.appraisal
    if payback.tone == "plain":
        payback = replace(payback, note=f"it saves {money['saving'].text} a year")
    pays = (a.npv or 0) >= 0
    net = replace(
        npv,
        label="Net saving" if pays else "Net loss",
        value=abs(a.npv or 0),
        note=f"a return of {fmt.percent(a.irr)} a year" if pays and a.irr else npv.note,
        tone="good" if pays else "bad",
    )
    last = emission_readings(case).get("co2_avoided", money["lifetime_cost"])
    return [reading.stat() for reading in (money["capex"], payback, net, last)]


def _plots(view: View, case: Case, curve: theme.Figure) -> list[html.Section]:
    scanned = not case.has_battery and view.design.sizing and view.design.sizing.scan
    title = "Payback" if case.has_payback else "Net saving by size" if scanned else "What it costs"
    plots = [plot_card(title, curve, id=CURVE)]
    if schedules := shown_schedules(view):
        turn = html.Button(
            ["Next", icon("chevron-right", 14)],
            id=NEXT,
            className="kw-button quiet small",
            title="Show the next load profile",
        )
        split = html.Div(split_card(view, 0), id=SPLIT)
        plots.append(html.Section([split, turn if len(schedules) > 1 else None]))
    if view.study.gensets:
        plots.append(plot_card("Engine hours", hours_figure(view.study, compared(view))))
    return plots


def shown_schedules(view: View) -> list[Schedule]:
    """One for each profile, at the likeliest fuel price; where the battery works most first."""
    study, schedules = view.study, schedules_of(view)
    found = [schedule_for(schedules, p.name, study.fuel.likeliest) for p in study.profiles]

    def work(schedule: Schedule) -> float:
        energy = float(np.abs(schedule.battery_kw).sum()) * schedule.load.step_h
        return energy * runs_per_year(study, schedule)

    return sorted(filter(None, found), key=work, reverse=True)


def split_card(view: View, turn: int) -> html.Section:
    schedules = shown_schedules(view)
    schedule = schedules[turn % len(schedules)]
    window = _busiest_day(schedule)
    figure = operation_figure(view.study, schedule, window, strips=False)
    day = ", busiest day" if window else ""
    return plot_card(f"Power split: {schedule.load.name}{day}", figure)


def _busiest_day(schedule: Schedule) -> tuple[float, float] | None:
    """A log of weeks is a smear on a projector."""
    load = schedule.load
    if load.duration_h <= 72:
        return None
    work = np.abs(schedule.battery_kw).sum(axis=0) if schedule.battery_kw.any() else load.load_kw
    days = ((load.time_s - load.time_s[0]) // _DAY_S).astype(int)
    start_s = float(load.time_s[0]) + _DAY_S * int(np.bincount(days, work).argmax())
    return start_s, start_s + _DAY_S


def _controls(case: Case) -> html.Footer | None:
    if not case.has_battery:
        return None
    reset = html.Button([icon("refresh"), "Reset"], id=RESET, className="kw-button quiet small")
    return html.Footer([price_sliders(case, PREFIX), reset])
