"""The card for trying other prices, and for sizing again at those prices."""

from dash import html

from components.results.sliders import price_sliders
from components.ui import format as fmt
from components.ui.cards import card
from components.ui.icons import icon
from components.views.business import has_sensitivity
from components.views.readings import horizon, money_readings
from components.views.types import Case, Prices
from components.views.verdict import is_provisional

PREFIX = "payback"
ANSWER, RESET, SIZE, SIMULATE = (
    f"{PREFIX}-{name}" for name in ("answer", "reset", "size-again", "simulate-again")
)


def what_if_card(case: Case, simulated: bool) -> html.Section:
    buttons = [
        html.Button("Reset", id=RESET, className="kw-button quiet"),
        html.Button("Simulate again", id=SIMULATE, className="kw-button") if simulated else None,
        html.Button(
            [icon("play"), "Size again at these prices"], id=SIZE, className="kw-button primary"
        ),
    ]
    said = html.P(answer(case, case.prices), id=ANSWER, role="status")
    how = "Move a slider, or click on the map." if has_sensitivity(case) else "Move a slider."
    return card(
        "Try other prices",
        price_sliders(case, PREFIX),
        html.Div([said, html.Div(buttons)], className="kw-what-if"),
        note=f"{how} Sizing again puts these prices into the study, and pins this run to compare.",
        wide=True,
    )


def answer(case: Case, prices: Prices) -> str:
    if not case.has_project:
        return "Size again to see whether a battery pays at these prices."
    moved = case.at(prices)
    readings, npv = money_readings(moved), moved.appraisal.npv
    held = "At these prices, the same design"
    if npv is None:
        return f"{held} costs {readings['lifetime_cost'].text} {horizon(moved)}."
    if npv < 0 or moved.appraisal.payback_years is None:
        if is_provisional(case.design):
            return f"{held} has not been shown to pay so far, but the run did not finish."
        verb = "loses" if npv < 0 else "saves"
        return f"{held} {verb} {fmt.money(abs(npv), case.study.currency)} {horizon(moved)}."
    return f"{held} pays back in {readings['payback'].text} and saves {readings['npv'].text}."
