"""From a typed table of activities to a synthetic profile of the study."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate
from pydantic import ValidationError

from app.dashboard import ids
from app.dashboard.actions import add_profile, clicked, edit
from app.dashboard.screens import add_screen, close_screen
from app.editor.names import free_name
from app.services import services
from app.store.studies import SavedStudy
from components.forms import typed
from components.pages import activities as view
from components.pages.activities import SHAFT, Row
from components.ui.parts import Node, note
from components.views import choices
from components.views.form import Form, is_number, lookup
from solver.errors import InputError
from solver.loads.synthetic import from_activities
from solver.study.library import library
from solver.study.reading import Activity

_CELLS = {"type": view.CELL, "row": ALL, "name": ALL}
_NUMBERS = {
    "duration_min": "a duration from 0.1 minute to a year",
    "load_kw": "a mean load from 0 to 1,000,000 kW",
    "shaft_load_kw": "a propeller power from 0 to 1,000,000 kW",
    "variation": "a variation from 0 to 50%",
    "crossing": "a distance, a known speed and its power, or none of the three. The distance and "
    "duration may need at most twice the known speed",
}
_UNITS = {"duration_min": "min", "load_kw": "kW"}
_UNITS |= {"distance_nm": "nm", "speed_kn": "kn", "power_kw": "kW"}
_EXAMPLE = [
    {"name": "Harbour", "duration_min": 240, "load_kw": 200, "variation": 0.1},
    {"name": "Transit", "duration_min": 180, "load_kw": 1400, "variation": 0.05},
    {"name": "Working", "duration_min": 300, "load_kw": 700, "variation": 0.25},
]
_EXAMPLE_WITH_SHAFTS = [
    example | {"load_kw": load_kw, "shaft_load_kw": shaft_kw}
    for example, load_kw, shaft_kw in zip(_EXAMPLE, (40, 60, 120), (0, 600, 300), strict=True)
]


def layout(saved: SavedStudy, profile: int | None) -> Node:
    form = Form(saved.draft)
    example = _EXAMPLE_WITH_SHAFTS if form.items("shafts") else _EXAMPLE
    given = example if profile is None else form.items("profiles", profile, "activities")
    # An imported study may have the power of a shaft that it lacks. Saving must not drop it.
    powers = [kw for item in given if (kw := lookup(item, ["shaft_load_kw"]))]
    named = [str(name) for kw in powers if isinstance(kw, dict) for name in kw]
    shafts = list(dict.fromkeys([*form.names("shafts"), *named])) or ["total"] * bool(powers)
    rows = [as_row(item, shafts) for item in given]
    body = view.screen(rows, shafts, choices.modes(form), new=profile is None)
    return html.Div([dcc.Store(id=view.TARGET, data=profile), *body], className="kw-builder")


def as_row(activity: Any, shafts: list[str]) -> Row:
    row = {key: _as_text(key, lookup(activity, [key])) for key in view.COLUMNS}
    if (crossing := lookup(activity, ["crossing"])) is not None:
        row |= {key: typed.write(lookup(crossing, [key]), "number") for key in view.CROSSING}
    kw = lookup(activity, ["shaft_load_kw"])
    for name in shafts:
        own = kw.get(name) if isinstance(kw, dict) else kw / len(shafts) if is_number(kw) else kw
        row[SHAFT + name] = typed.write(own, "number")
    return row


def _shafts(rows: list[Row]) -> list[str]:
    keys = dict.fromkeys(key for row in rows for key in row if key.startswith(SHAFT))
    return [key.removeprefix(SHAFT) for key in keys]


def _propeller_kw(row: Row, shafts: list[str]) -> Any:
    """The total where the shafts share it equally, else the power of each."""
    each = {s: typed.read(row.get(SHAFT + s, ""), "number", unit="kW") or 0 for s in shafts}
    return each if len(set(each.values())) > 1 else sum(each.values())


def _as_text(key: str, value: Any) -> str:
    return typed.write(value, "number" if key in _NUMBERS else "text", key == "variation", key)


def read_rows(rows: list[Row]) -> list[Activity]:
    """Blank rows are skipped."""
    activities, shafts = [], _shafts(rows)
    for number, row in enumerate(rows, 1):
        given = {key: text.strip() for key, text in row.items() if text.strip()}
        try:
            numbers = {
                key: typed.read(text, "number", key == "variation", _UNITS.get(key, ""), key)
                for key, text in given.items()
                if key in _NUMBERS or key in view.CROSSING
            }
            crossing = {key: numbers.pop(key) for key in view.CROSSING if key in numbers}
            numbers["crossing"] = crossing or None
            words = {key: text for key, text in given.items() if key in view.COLUMNS}
            numbers["shaft_load_kw"] = _propeller_kw(row, shafts)
            activities += [Activity.model_validate(words | numbers)] if given else []
        except typed.Unreadable as error:
            raise InputError(f"Row {number}: {error}") from None
        except ValidationError as error:
            # Only the check of the speed is about the activity as a whole.
            wrong = (str(one["loc"][0]) if one["loc"] else "crossing" for one in error.errors())
            needs = dict.fromkeys(_NUMBERS[key] for key in wrong)
            raise InputError(f"Row {number} needs {', and '.join(needs)}.") from None
    if not activities:
        raise InputError("Give at least one activity, with its duration and load.")
    return activities


def with_modes(activities: list[Activity], form: Form) -> tuple[list[Any], dict[str, Any]]:
    """The activities as the study holds them, and a new mode for each preset that they name."""
    names = {a.mode: a.mode for a in activities}
    added: dict[str, Any] = {}
    for key, entry in library("modes").items():
        if choices.PRESET + key in names:
            name = free_name(entry.title or key, [*form.names("modes"), *added])
            names[choices.PRESET + key], added[name] = name, {"preset": key}
    named = [a.model_copy(update={"mode": names[a.mode]}) for a in activities]
    return [activity.model_dump(exclude_defaults=True) for activity in named], added


def _rows(cells: list[dict[str, Any]]) -> list[Row]:
    rows: dict[int, Row] = {}
    for cell in cells:
        rows.setdefault(cell["id"]["row"], {})[cell["id"]["name"]] = str(cell.get("value") or "")
    return [rows[place] for place in sorted(rows)]


def register(app: Dash) -> None:
    add_screen(app, "activities", "A load from activities", layout, "980px")

    @app.callback(
        Output(view.ROWS, "children"),
        Input(view.ADD, "n_clicks"),
        Input({"type": view.REMOVE, "row": ALL}, "n_clicks"),
        State(_CELLS, "value"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def add_or_remove(_add: Any, _remove: Any, _cells: Any, study_id: str) -> Node:
        if not ctx.triggered[0]["value"]:
            raise PreventUpdate
        rows = _rows(ctx.states_list[0])
        form = Form(services().store.get(study_id).draft)
        shafts = _shafts(rows) or form.names("shafts")
        if ctx.triggered_id == view.ADD:
            rows.append({})
        else:
            del rows[ctx.triggered_id["row"]]
        return view.table(rows, shafts, choices.modes(form))

    @app.callback(
        Output(view.PREVIEW, "children"), Output(view.SAVE, "disabled"), Input(_CELLS, "value")
    )
    def draw(_cells: Any) -> tuple[Any, bool]:
        try:
            rows = _rows(ctx.inputs_list[0])
            activities, shafts = read_rows(rows), _shafts(rows)
            step_s, load_kw, by_shaft, at, _ = from_activities(activities, shafts)
            shaft_kw = dict(zip(shafts, () if by_shaft is None else by_shaft, strict=True))
            return view.preview(activities, step_s, load_kw, at, shaft_kw), False
        except InputError as error:
            return note(error.problems[0].message, tone="warn"), True

    @app.callback(Input(view.TIMETABLE | {"row": ALL}, "n_clicks"), prevent_initial_call=True)
    def leave_for_timetable(_clicks: Any) -> None:
        if clicked():
            close_screen()

    @app.callback(
        Input(view.SAVE, "n_clicks"),
        Input(view.CANCEL, "n_clicks"),
        State(_CELLS, "value"),
        State(view.TARGET, "data"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def leave(saves: Any, cancels: Any, _cells: Any, profile: int | None, study_id: str) -> None:
        if cancels:
            close_screen()
        if cancels or not saves:
            return
        try:
            activities = read_rows(_rows(ctx.states_list[0]))
        except InputError:
            # The preview shows the error.
            return
        kept, modes = with_modes(activities, Form(services().store.get(study_id).draft))
        changes = [(("modes", name), mode) for name, mode in modes.items()]
        if profile is None:
            add_profile({"name": "Typical day", "activities": kept}, *changes)
        else:
            edit(*changes, (("profiles", profile, "activities"), kept))
        close_screen()
