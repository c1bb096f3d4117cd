"""The panel that shows one run. While the run goes on, the panel follows its best result."""

import logging
from typing import Any

import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Dash,
    Input,
    Output,
    State,
    ctx,
    dcc,
    html,
    no_update,
    set_props,
)
from dash.exceptions import PreventUpdate

from app.dashboard.selection import (
    CHOICES,
    PICKER,
    SELECTION,
    TABS,
    Selection,
    Tab,
    view_of,
)
from app.pages.discovery import all_actions, all_tabs
from app.services import services
from app.store.errors import NotFound
from app.tabs.designs import own_criteria_notice
from components.results.header import header
from components.ui.cards import empty
from components.views.names import design_options
from components.views.view import View

_HEAD, _ACTIONS, _TAB_LIST = "results-head", "results-actions", "results-tab-list"
_BODY, _POLL = "results-body", "results-poll"

log = logging.getLogger(__name__)


def results_panel(run_id: str) -> html.Div:
    """The header and the first tab are drawn here, so that one request shows them."""
    run = services().runs.status(run_id)
    if not run.has_result:
        return empty("There is no result yet")
    selection = {"run": run_id, "version": run.result_version}
    view = view_of(selection)
    tabs = _tabs(view)
    design_picker = dmc.Select(
        id=PICKER,
        size="xs",
        allowDeselect=False,
        leftSection="Design",
        leftSectionWidth=60,
        leftSectionPointerEvents="none",
        limit=60,
        nothingFoundMessage="No such design",
        comboboxProps={"width": "max-content", "position": "bottom-start"},
        className="kw-results-picker",
        **{"aria-label": "Design shown", **_picker_properties(view)},
    )
    actions = html.Div(_actions(view), id=_ACTIONS, className="kw-results-actions")
    return html.Div(
        [
            dcc.Store(id=SELECTION, data=selection | {"place": view.place}),
            dcc.Store(id=CHOICES, data={}),
            dcc.Interval(id=_POLL, interval=700, disabled=not run.active),
            html.Div([design_picker, actions], className="kw-results-bar"),
            html.Div(header(view), id=_HEAD, className="kw-results-head"),
            dmc.Tabs(
                [
                    dmc.TabsList(_tab_list(tabs), id=_TAB_LIST, **{"aria-label": "Results"}),
                    *(dmc.TabsPanel([], value=t.key, **{"aria-owns": _BODY}) for t in all_tabs()),
                ],
                id=TABS,
                value=tabs[0].key,
            ),
            # Outside dmc.Tabs, which would redraw the old tab's plots at each click.
            html.Div(_body(tabs[0], view), id=_BODY),
        ],
        id="results-panel",
        className="kw-results",
    )


def _picker_properties(view: View) -> dict[str, Any]:
    options = design_options(view.summary)
    return {
        "data": options,
        "value": str(view.place),
        "searchable": len(options) > 12,
        "display": "block" if len(options) > 1 else "none",
    }


def _actions(view: View) -> list[Any]:
    return [action.render(view) for action in all_actions()]


def _tabs(view: View) -> list[Tab]:
    return [tab for tab in all_tabs() if tab.shows(view.result)]


def _tab_list(tabs: list[Tab]) -> list[Any]:
    return [dmc.TabsTab(tab.label, value=tab.key) for tab in tabs]


def _body(tab: Tab, view: View) -> html.Div:
    try:
        content = tab.render(view)
    except Exception:
        # The verdict and the other tabs are still worth having.
        log.exception("The %s tab of run %s could not be drawn", tab.label, view.run_id)
        content = empty("This tab could not be drawn", "The server's log has the cause.")
    attributes: dict[str, Any] = {"data-tab": tab.key, "data-design": view.place}
    # The key keeps one tab's plots from being turned into the next one's.
    return html.Div(content, key=tab.key, **attributes)


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("results", "picked"), Input(PICKER, "value"), prevent_initial_call=True
    )

    @app.callback(
        Output(_HEAD, "children"),
        Output(_ACTIONS, "children"),
        Input(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def draw_header(selection: Selection) -> tuple[Any, Any]:
        view = view_of(selection)
        return [*header(view), own_criteria_notice(selection)], _actions(view)

    @app.callback(
        Output(_BODY, "children"),
        Input(TABS, "value"),
        Input(SELECTION, "data"),
        State(CHOICES, "data"),
        prevent_initial_call=True,
    )
    def draw_tab(key: str, selection: Selection, choices: dict[str, Any]) -> Any:
        view = view_of(selection, choices)
        tabs = _tabs(view)
        tab = next((tab for tab in tabs if tab.key == key), tabs[0])
        if not tab.redrawn and TABS not in ctx.triggered_prop_ids.values():
            raise PreventUpdate
        return _body(tab, view)

    @app.callback(
        Output(_POLL, "disabled"),
        Output(SELECTION, "data"),
        Output(_TAB_LIST, "children"),
        Input(_POLL, "n_intervals"),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def follow(_: int, selection: Selection) -> tuple[Any, ...]:
        try:
            run = services().runs.status(selection["run"])
        except NotFound:
            return True, no_update, no_update
        if run.result_version == selection["version"]:
            return no_update if run.active else True, no_update, no_update
        view = view_of(selection if selection.get("picked") else selection | {"place": None})
        set_props(PICKER, _picker_properties(view))
        latest = selection | {"version": run.result_version, "place": view.place}
        return not run.active, latest, _tab_list(_tabs(view))

    for part in all_tabs():
        part.register(app)
    for action in all_actions():
        action.register(app)
