"""The Present button, and the page that it leads to."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from app.dashboard.routing import add_page
from app.dashboard.selection import Action, Selection, view_of
from app.services import services
from app.store.errors import NotFound
from components.pages.frame import not_found
from components.results import present, sliders
from components.ui.icons import icon
from components.ui.links import url
from components.views.view import View
from solver.economics.case import business_case


def button(view: View) -> dcc.Link:
    return dcc.Link(
        [icon("present"), "Present"],
        href=url(f"present/{view.run_id}/{view.place + 1}"),
        className="kw-button small kw-enter",
    )


def page(run_id: str, design: str | None) -> html.Main | html.Div:
    try:
        run, result = services().runs.status(run_id), services().runs.result(run_id)
    except NotFound:
        return not_found("There is no such run. Its study may have been deleted.")
    if result is None:
        return not_found("This run has no result to present.")
    view = view_of({"run": run_id, "place": int(design) - 1 if design else None})
    return present.present_page(view, back=url(f"study/{run.study_id}?run={run_id}"))


def register(app: Dash) -> None:
    add_page(app, r"present/(?P<run_id>[\w-]+)(?:/(?P<design>[0-9]{1,6}))?", page)
    values = sliders.slider_ids(present.PREFIX)

    @app.callback(
        Output(present.VERDICT, "children"),
        Output(present.BASIS, "children"),
        Output(present.FIGURES, "children"),
        Output(present.CURVE, "figure"),
        *(Output(readout, "children") for readout in sliders.readout_ids(present.PREFIX)),
        *(Input(slider, "value") for slider in values),
        State(present.SHOWN, "data"),
        prevent_initial_call=True,
    )
    def slide(
        fuel: Any, battery: Any, co2: Any, further: list[Any], selection: Selection
    ) -> tuple[Any, ...]:
        view = view_of(selection)
        case = business_case(view.result, view.place)
        prices = sliders.chosen_prices(case, fuel, battery, co2, further)
        return *present.at_prices(view, case, prices), *sliders.readouts(case, prices)

    @app.callback(
        *(Output(slider, "value") for slider in values),
        Input(present.RESET, "n_clicks"),
        State(present.SHOWN, "data"),
        prevent_initial_call=True,
    )
    def reset(_: int, selection: Selection) -> tuple[Any, ...]:
        view = view_of(selection)
        case = business_case(view.result, view.place)
        return sliders.slider_values(case, case.prices)

    @app.callback(
        Output(present.SPLIT, "children"),
        Input(present.NEXT, "n_clicks"),
        State(present.SHOWN, "data"),
        prevent_initial_call=True,
    )
    def next_profile(turn: int | None, selection: Selection) -> html.Section:
        return present.split_card(view_of(selection), turn or 0)


ACTION = Action(order=20, render=button, register=register)
