"""The study page: inputs at the left, results at the right."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from flask import jsonify, request
from flask.typing import ResponseReturnValue

from app.dashboard import ids
from app.dashboard.pages import add_page, query
from app.dashboard.results.panel import results_panel
from app.dashboard.study import screens
from app.dashboard.study.sitting import Sitting
from app.dashboard.study.view import view_of
from app.store.errors import NotFound, StoreError
from components.shell.frame import header, not_found
from components.shell.parts import Node, own


def layout(study_id: str) -> Node:
    asked = query()
    try:
        view = view_of(Sitting(study_id, {k: asked.get(k) for k in ("run", "method")}), {})
    except (NotFound, StoreError) as error:
        return not_found(str(error))
    results = html.Div(_results(view["results"]), id="study-results")
    page = [
        header(own("Part", name="bar")),
        html.Main(
            [
                html.Section(
                    own("Part", name="inputs"), className="kw-inputs", **{"aria-label": "Inputs"}
                ),
                html.Section(
                    [
                        html.Div(
                            [own("Trouble"), own("Part", name="status")], className="kw-status"
                        ),
                        results,
                    ],
                    className="kw-output",
                    tabIndex=0,
                    **{"aria-label": "Results"},
                ),
            ]
        ),
        html.Div(_previews(study_id, view["previews"]), id="study-previews"),
        screens.holder(),
    ]
    return html.Div(
        [
            dcc.Store(id=ids.STUDY, data=study_id),
            dcc.Store(id="results-wanted", data=view["results"]),
            dcc.Store(id="previews-wanted", data=view["previews"]),
            own("Editor", page, key=study_id, view=view, step=asked.get("step", "loads")),
        ]
    )


def _results(run_id: str | None) -> Node:
    marks: dict[str, Any] = {"data-run": run_id}
    return html.Div(results_panel(run_id), **marks) if run_id else None


def _previews(study_id: str, wanted: list[int]) -> list[Node]:
    return [own("Placed", None, name=f"preview-{i}") for i in range(len(wanted))]


def exchange(study_id: str) -> ResponseReturnValue:
    """Takes a tab's queued edits and answers with what it should now show.

    This is a route and not a callback, because edits must arrive in order and be acknowledged.
    """
    sent: dict[str, Any] = request.get_json()
    try:
        sitting = Sitting(study_id, sent.get("state", {}), sent.get("editor", ""))
        sitting.take(sent.get("edits", []))
        return jsonify(view_of(sitting, sent.get("seen", {})))
    except (NotFound, StoreError) as error:
        return jsonify(error=str(error)), 404 if isinstance(error, NotFound) else 503


def register(app: Dash) -> None:
    add_page(app, r"study/(?P<study_id>[^/]+)", layout)
    screens.register(app)
    app.server.add_url_rule("/api/studies/<study_id>/page", view_func=exchange, methods=["POST"])
    app.clientside_callback(ClientsideFunction("study", "request"), Input(ids.REQUEST, "data"))
    app.callback(
        Output("study-results", "children"),
        Input("results-wanted", "data"),
        prevent_initial_call=True,
    )(_results)

    @app.callback(
        Output("study-previews", "children"),
        Input("previews-wanted", "data"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def draw_previews(wanted: list[int], study_id: str) -> list[Node]:
        return _previews(study_id, wanted)
