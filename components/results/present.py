"""The Present view: one screen that tells a shipowner whether it pays, and why."""

import re
from dataclasses import replace
from typing import Any

from dash import dcc, html

from components.plots.cash import payback_plot, waterfall_plot
from components.plots.present import MARGIN, hours_plot, split_plot
from components.plots.size import size_plot
from components.results.header import alternative_line, faults, start_stop_line
from components.results.payback import reading_stat
from components.results.sliders import price_sliders
from components.ui import format as fmt
from components.ui import theme
from components.ui.cards import plot_card, stat
from components.ui.icons import icon
from components.ui.parts import count
from components.views.business import (
    case_of,
    ceiling_npv,
    repriced,
)
from components.views.ceiling import basis_sentence, ceiling_only, ceiling_sentence
from components.views.key_figures import key_figures
from components.views.names import strategy_title
from components.views.readings import emission_readings, horizon, money_readings
from components.views.schedules import (
    busiest_day,
    shown_schedules,
)
from components.views.types import Case, Prices
from components.views.verdict import (
    is_provisional,
    is_undecided,
    repriced_sentence,
    sentence,
)
from components.views.view import View

PREFIX = "present"
SHOWN, VERDICT, BASIS, FIGURES, CURVE, SPLIT, NEXT, RESET = (
    f"{PREFIX}-{name}"
    for name in ("shown", "verdict", "basis", "figures", "curve", "split", "next", "reset")
)
# A verdict longer than this is set smaller, on two lines.
_ONE_LINE = 64


def present_page(view: View, back: str) -> html.Main:
    case = case_of(view)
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
    long = len(verdict) > _ONE_LINE or view.design.electric
    banner = [
        html.Header(top),
        html.H1(verdict, id=VERDICT, className="kw-long" if long else ""),
        html.P(basis, id=BASIS),
        html.Dl(figures, id=FIGURES, className="kw-present-figures"),
    ]
    stage = [
        html.Div(banner, className="kw-present-banner"),
        *faults(view),
        alternative_line(view, " This is at the study’s prices." * case.has_battery),
        start_stop_line(view),
        html.H2("Plots", className="kw-hidden"),
        html.Div(_plots(view, case, curve), className="kw-present-plots"),
        _controls(case),
        dcc.Store(id=SHOWN, data={"run": view.run_id, "place": view.place}),
    ]
    return html.Main(html.Div(stage, className="kw-stage"), className="kw-present")


def _data(name: str, value: str) -> dict[str, Any]:
    return {f"data-{name}": value}


def at_prices(view: View, own: Case, prices: Prices) -> tuple[str, str, list[html.Div], theme.Plot]:
    """Everything that a slider changes: the verdict, the line under it, the figures, the plot."""
    moved = prices != own.prices
    case = own.at(prices) if moved else own
    if not moved:
        verdict, basis = sentence(view), f"At the study’s prices, {horizon(case)}."
    else:
        verdict = repriced_sentence(view, case)
        basis = "At the prices below, with the battery’s size and its schedules held fixed."
    basis = " ".join([basis, *_ceiling(view, case), *_caveats(view)])
    if case.has_payback:
        curve = payback_plot(case, reference=own)
        curve["layout"] |= {"margin": MARGIN}
    elif case.has_project or not (view.design.sizing and view.design.sizing.scan):
        curve = waterfall_plot(case)
    else:
        curve = size_plot(view)
    # A sum of money is not split over two lines.
    verdict = re.sub(r"(?<=\d) ([kM]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", verdict)
    return verdict, basis, _figures(view, case), curve


def _ceiling(view: View, case: Case) -> list[str]:
    if view.basis != "controller":
        return [basis_sentence(view.summary, view.optimum)] * bool(view.basis)
    under = f"Under {strategy_title(view.design).lower()}."
    return [under, ceiling_sentence(ceiling_npv(view, case), view.currency)]


def _caveats(view: View) -> list[str]:
    """What the audience should know, in a few words. The report has the rest."""
    summary = view.summary
    synthetic = any("synthetic" in text for text in summary.assumptions)
    assumed = sum("synthetic" not in text for text in summary.assumptions)
    running = summary.ended == "interim"
    standing = view.optimum.sizing and not is_provisional(view.optimum)
    said = {
        "The best so far: the run has not finished.": running and not standing,
        "The answer is still being checked.": running and standing,
        "The run stopped at its time limit.": summary.ended == "time_limit",
        "The run was cancelled.": view.ended == "cancelled",
        "The run failed: this is the best design found so far.": view.failed,
        "Synthetic load.": synthetic,
        f"{count(assumed, 'assumption')}.": assumed,
        f"{count(len(summary.warnings), 'warning')}.": summary.warnings,
    }
    return [text for text, applies in said.items() if applies]


def _figures(view: View, case: Case) -> list[html.Div]:
    """All at one size, which the style sheet sets so that the longest fits its column."""
    figures = _stats(view, case)
    letters = max((len(figure.children[1].children) for figure in figures), default=1)
    return [
        html.Div(f.children, className="kw-stat", style={"--letters": letters}) for f in figures
    ]


def _stats(view: View, case: Case) -> list[Any]:
    money = money_readings(case)
    if not case.has_payback or is_undecided(case.priced_design):
        return [stat(*figure) for figure in key_figures(repriced(view, case))[:4]]
    payback, npv, a = money["payback"], money["npv"], case.appraisal
    if payback.tone == "plain" and a.invests:
        payback = replace(payback, note=f"it saves {money['saving'].text} a year")
    pays = (a.npv or 0) >= 0
    net = replace(
        npv,
        label="Net saving" if pays else "Net loss",
        value=abs(a.npv or 0),
        note=f"a return of {fmt.percent(a.irr)} a year" if pays and a.irr else npv.note,
        tone="good" if pays else "bad",
    )
    emissions = emission_readings(case)
    last = emissions.get("co2_avoided", money["lifetime_cost"])
    if co2e := emissions.get("co2e_avoided"):
        last = replace(co2e, label="CO₂e avoided", note="a year, including methane")
    limit = [replace(money["break_even"], label="Break-even cost")] if case.has_battery else []
    returns = [payback, net, *limit, last]
    if ceiling_only(view.basis):
        returns = [replace(reading, label=f"{reading.label}, at best") for reading in returns]
    return [reading_stat(reading) for reading in (money["capex"], *returns)]


def _plots(view: View, case: Case, curve: theme.Plot) -> list[html.Section]:
    scanned = not case.has_project and view.design.sizing and view.design.sizing.scan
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
    if view.study.engines or case.has_payback:
        plots.append(plot_card("Engine hours a year", hours_plot(view)))
    return plots


def split_card(view: View, turn: int) -> html.Section:
    schedules = shown_schedules(view)
    schedule = schedules[turn % len(schedules)]
    day = busiest_day(schedule)
    title = f"Power split: {schedule.load.name}{', busiest day' if day else ''}"
    return plot_card(title, split_plot(view.study, schedule, day))


def _controls(case: Case) -> html.Footer | None:
    if not case.has_battery:
        return None
    reset = html.Button([icon("refresh"), "Reset"], id=RESET, className="kw-button quiet small")
    return html.Footer([price_sliders(case, PREFIX), reset])
