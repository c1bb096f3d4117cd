"""The sections of the report that are put together from several parts of the dashboard."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from components.export.cover import report_of, typed_blocks
from components.export.document import Block, Heading, Paragraph, Span, Table, Text
from components.export.outline import blocks_of
from components.plots.operation import operation_plot
from components.plots.sweep import sweep_plot
from components.results import compare, payback
from components.results.controllers import strategy_cards
from components.results.header import faults, start_stop_line
from components.results.operation import about_schedule, about_shafts
from components.results.packs import packs_tab
from components.results.size import size_tab
from components.ui import format as fmt
from components.ui.cards import card, cards, plot_card, stat, stats, table
from components.views.business import case_of
from components.views.ceiling import FORESIGHT, basis_sentence
from components.views.fuels import scenario_words
from components.views.key_figures import key_figures
from components.views.names import design_names, investment_label, strategy_title
from components.views.plants import alternative
from components.views.readings import without_battery
from components.views.remarks import remarks
from components.views.schedules import busiest_day, schedule_for, schedules_of
from components.views.sweep import is_rejected, ranked, standing
from components.views.verdict import sentence
from components.views.view import View

_SWEPT_ROWS = 10
# The power split of a longer log cannot be read on paper.
_WHOLE_H = 72
_UNFINISHED = {
    "interim": "The calculation had not finished.",
    "time_limit": "The calculation stopped at its time limit.",
    "cancelled": "The calculation was cancelled.",
    "failed": "The calculation failed before its end.",
}


def summary(view: View) -> list[Any]:
    report, unfinished = report_of(view), _UNFINISHED.get(view.ended)
    own, advice = typed_blocks(report.summary), typed_blocks(report.recommendation)
    warning = f"{unfinished} This is the best design found up to that point."
    return [
        own,
        Heading("Result") if own or advice else None,
        Paragraph([Span(sentence(view))], "verdict"),
        Paragraph([Span(warning)], "warning") if unfinished else None,
        faults(view),
        stats(stat(*figure) for figure in key_figures(view)),
        html.P(" ".join(_basis(view))),
        start_stop_line(view),
        [Heading("Recommendation"), advice] if advice else None,
    ]


def _basis(view: View) -> list[str]:
    """What the key figures rest on, for a reader who has not seen the dashboard."""
    summary, case, said = view.summary, case_of(view), []
    if case.has_payback:
        said.append(
            f"The comparison is with the same ship {without_battery(case)}. The net saving is a "
            "present value, after the investment."
        )
        said += filter(None, [alternative(view)])
    elif not case.has_project:
        said.append(payback.why_no_payback(case))
    if view.basis:
        said.append(basis_sentence(summary, view.optimum))
    elif view.design.simulation:
        said.append(f"The ship was simulated under {strategy_title(view.design).lower()}.")
    if view.basis == "controller":
        said.append(f"The ceiling is what the battery would save {FORESIGHT}.")
    if (
        (electric := view.design.electric)
        and view.design.topology
        and all(view.design.packs.values())
    ):
        energy, power = (pack.battery for pack in view.design.installed)
        threshold = fmt.quantity(electric.threshold_kw, "kW")
        said.append(f"{energy} serves the load up to {threshold}, and {power} the peaks above.")
    if view.place != summary.best:
        best = summary.designs[summary.best]
        name = design_names(summary)[summary.best] if best.capacity_kwh else "no battery"
        said.append(f"This is not the study’s first choice, which is {name}.")
    return said


def business_case(view: View) -> list[Any]:
    case = case_of(view)
    return [payback.cash_cards(case), payback.figure_cards(case)]


def controller(view: View) -> list[Block]:
    """Without each strategy's settings, which fill pages and are in the workbook."""

    def shorter(text: Text) -> Text:
        kept = [span for span in text if not span.quiet]
        return kept[:-1] if kept and kept[-1].text == "\n" else kept

    return [
        replace(
            block,
            rows=[[*map(shorter, row)] for row in block.rows],
            note=f"{block.note} The workbook has the settings of each strategy.".strip(),
        )
        if isinstance(block, Table)
        else block
        for block in blocks_of(strategy_cards(view))
    ]


def remarks_on(heading: str) -> Callable[[View], html.Ul]:
    return lambda view: html.Ul([*map(html.Li, remarks(view)[heading])])


def designs(view: View) -> list[Any] | None:
    count, parts = len(view.summary.designs), []
    if view.summary.method == "size":
        parts.append(size_tab(view))
    elif view.summary.method == "all_electric":
        parts.append(packs_tab(view))
    if count > 1 and view.summary.method == "simulate":
        parts.append(_sweep(view))
    elif count > 1:
        columns = compare.own_columns(view)
        note = f"{len(columns)} of the {count:,} designs; the workbook lists them all."
        parts.append(cards(compare.figures_card(columns, note * (len(columns) < count))))
    return parts or None


def _sweep(view: View) -> html.Div:
    designs, names = view.summary.designs, design_names(view.summary)
    places = ranked(designs)[:_SWEPT_ROWS]
    places += [view.place] * (view.place not in places)
    rows = [
        [
            names[place],
            standing(d, view.currency).split(". ")[0].removesuffix(".") + "."
            if is_rejected(d)
            else standing(d, view.currency),
            *(fmt.money(amount) for amount in (d.capex, d.lifetime_cost, d.npv)),
            fmt.years(d.payback_years),
            fmt.life(d.life_years),
        ]
        for place in places
        for d in [designs[place]]
    ]
    head = [
        "Design",
        "Criteria",
        investment_label(view.study),
        "Lifetime cost",
        "Net saving",
        "Payback",
        "Life",
    ]
    listed = table("The best designs", head, rows, text_columns=2, marked=places.index(view.place))
    note = f"In {view.currency}."
    if any(is_rejected(designs[place]) for place in places):
        note += " For a rejected design, only the first reason is given."
    if len(places) < len(designs):
        note += f" The workbook lists all {len(designs):,}, with their settings."
    plot = sweep_plot(view, range(len(designs)), names, "capex")
    return cards(
        plot_card("Every design", plot, wide=True),
        card("The best designs", listed, note=note, wide=True),
    )


def operation(view: View) -> html.Div:
    """Each profile at the most probable fuel price."""
    study, shown = view.study, []
    price = study.fuel.likeliest
    for profile in study.profiles:
        if (schedule := schedule_for(schedules_of(view), profile.name, price)) is None:
            continue
        load = schedule.load
        note = f"{fmt.duration(load.duration_h * 3600)} at steps of {fmt.duration(load.step_s)}"
        if schedule.price is not None and len(study.fuel.prices) > 1:
            note += f", with {scenario_words(study, study.fuel.prices[price])}"
        window_s = None
        if load.duration_h > _WHOLE_H and (day := busiest_day(schedule)):
            window_s = float(load.time_s[day][0]), float(load.time_s[day][-1] + load.step_s)
            note = f"The busiest day of {note}"
        title, plot = f"Power split: {profile.name}", operation_plot(study, schedule, window_s)
        note = " ".join(filter(None, [f"{note}.", about_schedule(view), about_shafts(study)]))
        shown.append(plot_card(title, plot, note=note, wide=True))
    return cards(*shown)
