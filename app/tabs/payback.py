"""The Payback tab, and sizing again at other prices."""

from typing import Any

from dash import Dash, Input, Output, Patch, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from app.dashboard.actions import edit, notify
from app.dashboard.selection import SELECTION, Selection, Tab, view_of
from app.services import services
from components.plots.sensitivity import CHOSEN_TRACE
from components.results import payback, sliders, what_if
from components.ui.cards import cards, later
from components.views.view import View
from solver.economics.case import business_case
from solver.errors import InputError

MAP = "payback-map"


def render(view: View) -> html.Div:
    case = business_case(view.result, view.place)
    sensitivity = payback.sensitivity_cards(case, MAP)
    return cards(
        payback.basis_notice(view),
        *payback.cash_cards(case),
        *payback.figure_cards(case),
        later(
            *sensitivity[:2],
            what_if.what_if_card(case, simulated=view.summary.method == "simulate"),
            *sensitivity[2:],
            payback.cash_table_card(case),
        ),
    )


def register(app: Dash) -> None:
    values = sliders.slider_ids(what_if.PREFIX)

    @app.callback(
        Output(what_if.ANSWER, "children"),
        *(Output(readout, "children") for readout in sliders.readout_ids(what_if.PREFIX)),
        *(Input(slider, "value") for slider in values),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def slide(
        fuel: Any, battery: Any, co2: Any, further: list[Any], selection: Selection
    ) -> tuple[Any, ...]:
        view = view_of(selection)
        case = business_case(view.result, view.place)
        prices = sliders.chosen_prices(case, fuel, battery, co2, further)
        return what_if.answer(case, prices), *sliders.readouts(case, prices)

    @app.callback(
        Output(MAP, "figure"),
        *(Input(slider, "value") for slider in values[:2]),
        prevent_initial_call=True,
    )
    def mark(fuel: Any, battery: Any) -> Patch:
        figure = Patch()
        figure["data"][CHOSEN_TRACE].update({"x": [fuel], "y": [battery]})
        return figure

    @app.callback(
        *(Output(slider, "value") for slider in values),
        Input(MAP, "clickData", allow_optional=True),
        Input(what_if.RESET, "n_clicks"),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def choose(click: Any, resets: int | None, selection: Selection) -> tuple[Any, ...]:
        if ctx.triggered_id == MAP and click:
            point, further = click["points"][0], [no_update] * len(ctx.outputs_list[-1])
            return point["x"], point["y"], no_update, further
        if not resets:
            raise PreventUpdate
        view = view_of(selection)
        case = business_case(view.result, view.place)
        return sliders.slider_values(case, case.prices)

    @app.callback(
        Input(what_if.SIZE, "n_clicks"),
        Input(what_if.SIMULATE, "n_clicks", allow_optional=True),
        *(State(slider, "value") for slider in values),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def run_again(sizes: Any, simulates: Any, *states: Any) -> None:
        *chosen, selection = states
        if not (sizes or simulates):
            return
        view = view_of(selection)
        case = business_case(view.result, view.place)
        try:
            run = services().runs.status(view.run_id)
            draft = services().store.get(run.study_id).draft
            services().runs.pin(run.id)
        except InputError as error:
            notify(str(error), error=True)
            return
        prices = sliders.chosen_prices(case, *chosen)
        method = "simulate" if ctx.triggered_id == what_if.SIMULATE else "size"
        edit(*case.edits_at(draft, prices, edited=run.out_of_date), run=method)
        notify(f"The study has these prices now. Run {run.number} is pinned under Compare.")


TAB = Tab("payback", "Payback", order=30, render=render, register=register)
