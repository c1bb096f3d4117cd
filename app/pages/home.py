"""The home page's callbacks: open an example, and find, rename, duplicate or delete a study."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props

from app.dashboard import ids
from app.dashboard.actions import clicked, notify
from app.dashboard.routing import add_page
from app.editor.proposal import new_draft, new_ferry
from app.examples import Example, examples, open_example
from app.services import services
from components.forms.method import METHODS
from components.pages import home
from components.pages.frame import header
from components.ui.links import url
from components.ui.parts import Node, count
from solver.errors import InputError
from solver.loads.read import read_profiles
from solver.study.parse import read_study

_MAX_LISTED = 8
_SKETCH_POINTS = 120
_SKETCH_STEPS = 15_000


def layout() -> Node:
    settings = services().settings
    cards = [home.example_card(e.key, e.name, e.text, METHODS[e.kind]) for e in examples()]
    sign_out = html.A("Sign out", href=url("logout"), className="kw-button quiet")
    spacer = html.Span(className="kw-spacer")
    first_start = html.Div(home.first_start(services().compiled_share), id="home-first-start")
    body = [
        home.welcome(settings.max_upload_mb),
        home.studies(_rows("")),
        home.examples(cards),
        home.rename_dialog(),
        html.Div(id="home-ahead", hidden=True),
        dcc.Interval(id="home-poll", interval=1000, disabled=not services().loading_kernels),
    ]
    return html.Div(
        [
            header(spacer, first_start, sign_out if settings.password else None),
            html.Main(body, className="kw-home"),
        ]
    )


@cache
def _shape(example: Example) -> list[float]:
    """The example's first load, coarsely, for its card."""
    study = read_study(example.folder / "study.yaml")
    first = study.model_copy(update={"profiles": study.profiles[:1]})
    load_kw = read_profiles(first)[0].load_kw[:_SKETCH_STEPS]
    places = np.linspace(0, len(load_kw) - 1, _SKETCH_POINTS).astype(int)
    # A steady load would fill the picture, so the scale leaves room above the mean.
    return (load_kw[places] / max(load_kw.max(), 1.6 * load_kw.mean())).clip(0).tolist()


def _rows(search: str, just_deleted: str = "", everything: bool = False) -> Node:
    store = services().store
    found, verdicts = store.search(search), services().runs.verdicts()
    deleted = store.search(search, deleted=True)
    undo = [home.deleted_row(study, "Undo") for study in deleted if study.id == just_deleted]
    listed = found if everything else found[:_MAX_LISTED]
    rows = [*undo, *(home.study_row(study, verdicts.get(study.id, "")) for study in listed)]
    if not rows and (search or deleted):
        nothing = f"No study matches “{search}”." if search else "There are no studies."
        rows = [html.Li(nothing, className="kw-muted")]
    older = [home.deleted_row(study, "Restore") for study in deleted if study.id != just_deleted]
    deleted_list = [
        html.Summary(f"{count(len(older), 'deleted study', 'deleted studies')}"),
        html.Ul(older, className="kw-studies"),
    ]
    show_all = html.Button(
        f"Show all {len(found):,}",
        id={"type": "home-action", "action": "all", "study": ""},
        className="kw-button small",
    )
    return [
        html.Ul(rows, className="kw-studies") if rows else None,
        show_all if len(listed) < len(found) else None,
        html.Details(deleted_list, className="kw-bin") if older else None,
    ]


def _show_error(error: Exception) -> None:
    if not isinstance(error, InputError):
        raise error
    notify(str(error), error=True)


def register(app: Dash) -> None:
    add_page(app, "", layout)

    @app.callback(
        Output("home-first-start", "children"),
        Output("home-poll", "disabled"),
        Input("home-poll", "n_intervals"),
        prevent_initial_call=True,
    )
    def follow_first_start(_polls: int) -> tuple[Node, bool]:
        # In this order, so that the last answer never leaves a bar on the page.
        done = not services().loading_kernels
        return None if done else home.first_start(services().compiled_share), done

    # Drawn after the page is up, since a new server must first read the examples' loads.
    @app.callback(
        Output({"type": "home-sketch", "key": ALL}, "children"),
        Output("home-ahead", "children"),
        Input("home-new", "id"),
    )
    def sketch(_trigger: str) -> tuple[list[Node], Node]:
        # A hidden plot makes the browser load Plotly now, and not after the click.
        return [home.sketch(_shape(example)) for example in examples()], dcc.Graph(figure={})

    @app.callback(
        Input({"type": "home-example", "key": ALL}, "n_clicks"),
        Input("home-new", "n_clicks"),
        Input("home-ferry", "n_clicks"),
        prevent_initial_call=True,
        on_error=_show_error,
    )
    def open_study(*_clicks: Any) -> None:
        if (chosen := clicked()) is None:
            return
        if chosen in ("home-new", "home-ferry"):
            draft = new_draft() if chosen == "home-new" else new_ferry()
            study = services().store.create(draft, listed=False)
        else:
            study = open_example(services().store, services().runs, chosen["key"])
        set_props(ids.LOCATION, {"href": url(f"study/{study.id}")})

    @app.callback(
        Output("home-studies", "children"),
        Input("home-search", "value"),
        Input({"type": "home-action", "action": ALL, "study": ALL}, "n_clicks"),
        Input("home-rename", "n_clicks"),
        Input("home-name", "n_submit"),
        State("home-name", "value"),
        State("home-renaming", "data"),
        prevent_initial_call=True,
        on_error=_show_error,
    )
    def manage(search: str, _clicks: Any, _ok: int, _enter: int, name: str, renaming: str) -> Node:
        store, chosen, search = services().store, clicked(), search or ""
        if ctx.triggered_id == "home-search":
            return _rows(search)
        if chosen in ("home-rename", "home-name"):
            if not name.strip():
                set_props("home-name", {"error": "Give the study a name."})
                return no_update
            store.rename(renaming, name.strip())
            set_props("home-rename-dialog", {"opened": False})
            return _rows(search)
        if chosen is None:
            return no_update
        action, study_id = chosen["action"], chosen["study"]
        if action == "rename":
            set_props("home-name", {"value": store.get(study_id).name, "error": None})
            set_props("home-renaming", {"data": study_id})
            set_props("home-rename-dialog", {"opened": True})
            return no_update
        acts: dict[str, Callable[[str], object]] = {
            "duplicate": store.duplicate,
            "delete": store.delete,
            "restore": store.undelete,
        }
        if action in acts:
            acts[action](study_id)
        return _rows(search, study_id if action == "delete" else "", everything=action == "all")
