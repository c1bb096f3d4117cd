"""The Plants tab: the ranking of the plants that the optional equipment allows."""

from typing import Any

from dash import html

from components.plots.plants import battery_words, plants_plot
from components.results.plant_diagram import plant_diagram
from components.ui import format as fmt
from components.ui.cards import card, cards, later, plot_card, table
from components.views.ceiling import FORESIGHT
from components.views.names import investment_label
from components.views.plants import PlantFigures, PlantRow, drawn_sections
from components.views.view import View

STATUS = {"ruled_out": "Cannot be the best", "fails": "Fails", "not_sized": "Not sized"}


def plants_tab(view: View) -> html.Div:
    return cards(*ranking_cards(view), later(_diagrams(view)))


def ranking_cards(view: View) -> list[html.Section]:
    """They need no style sheet of the dashboard's, so the report can show them too."""
    note = (
        "The numbers are those of the table. Below and to the left of a line, a plant costs less."
    )
    return [
        _ranking(view),
        plot_card("Investment against yearly cost", plants_plot(view), note=note, wide=True),
        *_reasons(view),
    ]


def _ranking(view: View) -> html.Section:
    currency, saves = view.currency, view.summary.baseline is not None

    def amount(own: PlantFigures) -> str:
        return fmt.money(own.npv if saves else own.lifetime_cost, currency)

    def cells(row: PlantRow) -> list[str]:
        free = amount(row.without_battery) if row.without_battery else fmt.NOTHING
        if row.reason:
            free = "Fails"
        if (best := row.best) is None:
            return [_status(view, row), *[fmt.NOTHING] * (3 + saves), free]
        return [
            battery_words(best.battery, best.capacity_kwh) + ", so far" * row.provisional,
            fmt.money(best.capex, currency),
            fmt.money(best.yearly_cost, currency),
            amount(best),
            *[_payback(best)] * saves,
            free,
        ]

    measure = "Net saving" if saves else "Lifetime cost"
    head = [
        *("No.", "Plant", "Best battery", investment_label(view.study), "Yearly cost", measure),
        *["Payback"] * saves,
        f"{measure} with no battery",
    ]
    rows = [[str(n), row.label, *cells(row)] for n, row in enumerate(view.summary.plants, 1)]
    note = "Savings are counted from today’s plant with no battery. " * saves + (
        "The investment includes the units that are added, less those that are removed. "
        f"All figures are {FORESIGHT}, so a real controller saves less."
    )
    title = "The plants, from the best to the worst"
    return card(title, table(title, head, rows, text_columns=3, marked=0), note=note, wide=True)


def _status(view: View, row: PlantRow) -> str:
    waiting = row.status == "not_sized" and view.ended == "interim"
    return "Being sized" if waiting else STATUS[row.status]


def _payback(own: PlantFigures) -> str:
    if abs(own.npv or 0) < 0.5:
        return fmt.NOTHING
    if (own.npv or 0) < 0:
        return "Does not pay"
    return "Immediate" if own.capex <= 0 else fmt.years(own.payback_years)


def _reasons(view: View) -> list[html.Section]:
    rows = [
        [str(number), row.label, _reason(view, row)]
        for number, row in enumerate(view.summary.plants, 1)
        if row.reason or row.status == "ruled_out"
    ]
    title = "Why a plant fails, or needs a battery"
    listed = table(title, ["No.", "Plant", "Reason"], rows, text_columns=3)
    return [card(title, listed, wide=True)] if rows else []


def _reason(view: View, row: PlantRow) -> str:
    if row.lifetime_cost_bound is None:
        return row.reason
    best = view.summary.plants[0].best
    more = fmt.money(row.lifetime_cost_bound - (best.lifetime_cost if best else 0), view.currency)
    return f"With any battery, it costs at least {more} more than the best plant. {row.reason}"


def _diagrams(view: View) -> html.Section:
    def figure(number: int, row: PlantRow) -> Any:
        if (best := row.best) is None:
            said = _status(view, row)
        else:
            said = battery_words(best.battery, best.capacity_kwh)
            if best.npv is not None and abs(best.npv) >= 0.5:
                verb = "saves" if best.npv > 0 else "loses"
                said += f": {verb} {fmt.money(abs(best.npv), view.currency)}"
        caption = html.Figcaption([html.B(f"{number}. {row.label}"), said])
        drawn = plant_diagram(drawn_sections(view.study, row))
        return html.Figure([caption, drawn], className="kw-plant" + " kw-chosen" * (number == 1))

    figures = [figure(number, row) for number, row in enumerate(view.summary.plants, 1)]
    wide = len(view.study.sections) > 1 or len(view.study.engines) > 5
    grid = html.Div(figures, className="kw-plants" + " wide" * wide)
    return card("Single-line diagrams", grid, wide=True)
