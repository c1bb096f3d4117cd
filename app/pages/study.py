"""The study page: inputs at the left, results at the right."""

import contextlib
from functools import partial
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from flask import jsonify, request
from flask.typing import ResponseReturnValue

from app import importing
from app.dashboard import ids, screens
from app.dashboard.routing import add_page, query
from app.editor import reuse
from app.editor.session import EditSession
from app.editor.view import view_of
from app.pages.results import results_panel
from app.services import services
from app.store.drafts import Draft, profiles_of
from app.store.errors import NotFound, StoreError
from components.pages import overview
from components.pages.frame import header, not_found
from components.results.fuel_fit import study_fuel_fit_card
from components.ui.parts import Node, attributes, note, own
from components.views.form import Form
from solver.errors import InputError
from solver.loads.read import read_profiles
from solver.proposal.curves import plant_only
from solver.proposal.logs import load_of
from solver.proposal.marks import marks


def layout(study_id: str) -> Node:
    asked = query()
    try:
        view = view_of(EditSession(study_id, {k: asked.get(k) for k in ("run", "method")}), {})
    except (NotFound, StoreError) as error:
        return not_found(str(error))
    results = html.Div(_results(view["results"]), id="study-results")
    page = [
        header(own("Part", name="bar")),
        html.Main(
            [
                html.Section(
                    own("Part", name="inputs"),
                    className="kw-inputs",
                    **attributes({"aria-label": "Inputs"}),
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
                    **attributes({"aria-label": "Results"}),
                ),
            ]
        ),
        html.Div(_previews(study_id, view["previews"]), id="study-previews"),
        html.Div(id="study-overview"),
        screens.holder(),
    ]
    return html.Div(
        [
            dcc.Store(id=ids.STUDY, data=study_id),
            dcc.Store(id="results-wanted", data=view["results"]),
            dcc.Store(id="previews-wanted", data=view["previews"]),
            dcc.Store(id="overview-wanted", data=view["overview"]),
            own("Editor", page, key=study_id, view=view, step=asked.get("step", "loads")),
        ]
    )


def _results(run_id: str | None) -> Node:
    attributes_of_run: dict[str, Any] = {"data-run": run_id}
    return html.Div(results_panel(run_id), **attributes_of_run) if run_id else None


def _previews(study_id: str, wanted: list[int]) -> list[Node]:
    return [
        own("Placed", importing.preview(study_id, i), name=f"preview-{i}")
        for i in range(len(wanted))
    ]


def _overview(wanted: dict[str, Any] | None, study_id: str) -> Node:
    if not wanted:
        return None
    draft = services().store.get(study_id).draft
    cards = [_load_card(study_id, draft, i, wanted) for i in profiles_of(draft)]
    return own("Placed", [*cards, _fuel_card(study_id, draft)], name="overview")


def _fuel_card(study_id: str, draft: Draft) -> Node:
    try:
        study = services().store.parse(study_id, plant_only(draft) | {"assumed": marks(draft)})
        return study_fuel_fit_card(study, read_profiles(study))
    except InputError:
        # The form, or the load's own card, shows what is wrong.
        return None


def _load_card(study_id: str, draft: Draft, place: int, wanted: dict[str, Any]) -> Node:
    form, profile = Form(draft), profiles_of(draft)[place]
    name = str(form.effective(("profiles", place, "name")))
    read = partial(load_of, draft, profile, partial(services().store.parse, study_id))
    try:
        load = read()
    except InputError as error:
        reason = " ".join(problem.message for problem in error.problems)
        if profile.get("timetable") is not None:
            # The form has each error beside its field, and the page lists them above.
            return note(f"“{name}” is drawn here when its timetable is complete.")
        screen = "activities" if profile.get("activities") else "import"
        return overview.unreadable(name, place, reason, screen)
    # An incomplete range of modes has its error in the form, and must not hide the load.
    with contextlib.suppress(InputError):
        load = read(modes=True)
    modes, shafts = form.names("modes"), form.names("shafts")
    return overview.load_card(name, load, wanted["ratings_kw"], modes, shafts, wanted["pto_kw"])


def exchange(study_id: str) -> ResponseReturnValue:
    """Takes a tab's queued edits and answers with what it should now show.

    This is a route and not a callback, because edits must arrive in order and be acknowledged.
    """
    sent: dict[str, Any] = request.get_json()
    try:
        session = EditSession(study_id, sent.get("state", {}), sent.get("editor", ""))
        session.apply_edits(sent.get("edits", []))
        return jsonify(view_of(session, sent.get("seen", {})))
    except (NotFound, StoreError) as error:
        return jsonify(error=str(error)), 404 if isinstance(error, NotFound) else 503


def register(app: Dash) -> None:
    add_page(app, r"study/(?P<study_id>[^/]+)", layout)
    screens.register(app)
    reuse.register(app)
    app.server.add_url_rule("/api/studies/<study_id>/page", view_func=exchange, methods=["POST"])
    app.clientside_callback(ClientsideFunction("study", "request"), Input(ids.REQUEST, "data"))
    app.callback(
        Output("study-results", "children"),
        Input("results-wanted", "data"),
        prevent_initial_call=True,
    )(_results)
    app.callback(
        Output("study-overview", "children"),
        Input("overview-wanted", "data"),
        State(ids.STUDY, "data"),
    )(_overview)

    @app.callback(
        Output("study-previews", "children"),
        Input("previews-wanted", "data"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def draw_previews(wanted: list[int], study_id: str) -> list[Node]:
        return _previews(study_id, wanted)
