"""The report: one HTML file with live plots, that needs no network and prints on A4."""

import datetime
from importlib.resources import files
from itertools import groupby
from typing import Any

from dash import html
from jinja2 import Environment
from markupsafe import Markup
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from components.export.static import static_html
from components.plots.operation import operation_plot
from components.plots.sweep import sweep_plot
from components.results import compare, payback
from components.results.battery import battery_tab
from components.results.controllers import strategy_cards
from components.results.engines import engines_tab
from components.results.header import header
from components.results.operation import about_schedule, about_shafts
from components.results.packs import packs_tab
from components.results.plants import ranking_cards
from components.results.settings_sheet import sheet_cards
from components.results.size import size_tab
from components.ui import format as fmt
from components.ui import theme
from components.ui.cards import card, cards, plot_card, table
from components.views.business import case_of
from components.views.fuels import scenario_words
from components.views.inputs import METHOD_NAMES, Input, inputs, load_facts
from components.views.names import design_names, investment_label
from components.views.remarks import remarks
from components.views.schedules import schedule_for, schedules_of
from components.views.sweep import ranked, standing
from components.views.view import View

_COLUMNS_ON_A_PAGE = 4
_SWEPT_ROWS = 10


def report_html(view: View) -> str:
    plots: list[theme.Plot] = []
    body = static_html(_chapters(view), plots)
    here, today = files(__package__), datetime.date.today()
    template = Environment(autoescape=True).from_string((here / "report.html").read_text("utf-8"))
    return template.render(
        name=view.summary.name,
        version=view.summary.version,
        method=METHOD_NAMES[view.summary.method],
        date=f"{today.day} {today:%B %Y}",
        body=body,
        style=Markup((here / "report.css").read_text("utf-8")),
        plotly=Markup(get_plotlyjs()),
        # Plotly's encoder escapes the angle brackets that could end the script.
        plots=Markup(to_json_plotly({"figures": plots, "config": theme.GRAPH_CONFIG})),
    )


def _chapters(view: View) -> list[Any]:
    case = case_of(view)
    sensitivity = payback.sensitivity_cards(case)
    chapters: dict[str, Any] = {
        "Sensitivity": cards(*sensitivity) if sensitivity else None,
        "Cash flow" if case.has_payback else "Costs": cards(payback.cash_table_card(case)),
        "Plants": cards(*ranking_cards(view)) if view.summary.plants else None,
        "Designs": _designs(view),
        "Controller": cards(*strategies) if (strategies := strategy_cards(view)) else None,
        "Operation": _operation(view),
        "Engines": engines_tab(view) if view.study.engines else None,
        "Battery": battery_tab(view) if case.has_battery else None,
        "Power management": cards(*sheet) if (sheet := sheet_cards(view)) else None,
        "Inputs": _inputs(view),
        **{title: html.Ul([*map(html.Li, said)]) for title, said in remarks(view).items()},
    }
    opening = [*header(view), cards(*payback.cash_cards(case), *payback.figure_cards(case))]
    return [
        html.Section(opening, className="opening"),
        *(
            html.Section([html.H2(title), part])
            for title, part in chapters.items()
            if part is not None
        ),
    ]


def _designs(view: View) -> list[Any] | None:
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
            standing(d, view.currency),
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
    if len(places) < len(designs):
        note += f" The workbook lists all {len(designs):,}, with their settings."
    plot = sweep_plot(view, range(len(designs)), names, "capex")
    return cards(
        plot_card("Every design", plot, wide=True),
        card("The best designs", listed, note=note, wide=True),
    )


def _operation(view: View) -> html.Div:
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
        title, plot = f"Power split: {profile.name}", operation_plot(study, schedule)
        note = " ".join(filter(None, [f"{note}.", about_schedule(view), about_shafts(study)]))
        shown.append(plot_card(title, plot, note=note, wide=True))
    return cards(*shown)


def _inputs(view: View) -> html.Div:
    listed = [*inputs(view.result), *load_facts(view.result)]
    order = list(dict.fromkeys(entry.group for entry in listed))
    tables, lists = [], []
    for group, found in groupby(
        sorted(listed, key=lambda e: order.index(e.group)), lambda e: e.group
    ):
        entries = [entry for entry in found if not entry.idle]
        if entries and entries[0].item:
            tables += _by_item(group, entries)
        elif entries:
            rows = [(entry.label, entry.text) for entry in entries]
            lists.append(card(group, table(group, ["Input", "Value"], rows, text_columns=2)))
    return cards(*lists, *tables)


def _by_item(group: str, entries: list[Input]) -> list[html.Section]:
    items, shown = list(dict.fromkeys(entry.item for entry in entries)), []
    texts = {(entry.item, entry.label): entry.text for entry in entries}
    for first in range(0, len(items), _COLUMNS_ON_A_PAGE):
        some = items[first : first + _COLUMNS_ON_A_PAGE]
        labels = dict.fromkeys(entry.label for entry in entries if entry.item in some)
        rows = [[label, *(texts.get((i, label), fmt.NOTHING) for i in some)] for label in labels]
        listed = table(group, ["Name", *some], rows, text_columns=len(some) + 1)
        shown.append(card(f"{group}, continued" if first else group, listed, wide=True))
    return shown
