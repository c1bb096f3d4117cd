"""The import screen. Choices are tried on a working copy, and saved by Apply."""

import json
import math
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from app.dashboard import ids
from app.dashboard.actions import Change, clicked, edit, notify
from app.dashboard.screens import add_screen, close_screen
from app.importing.choices import (
    KEYS,
    Choices,
    changed,
    choices_of,
    from_controls,
    reading_of,
)
from app.services import services
from app.store.drafts import profiles_of
from app.store.studies import SavedStudy
from components.pages.home import file_zone
from components.pages.import_controls import CONTROL, GROUPS, Plant, as_list, controls, drawn
from components.pages.import_outcome import ANSWER, PLOT, outcome
from components.ui.parts import Node
from components.views.form import Form
from components.views.optional import optional_names
from solver.errors import InputError
from solver.proposal.modes import MAX_MODES

_STATE, _SIDE, _OUTCOME, _UPLOADED = (f"import-{n}" for n in ("state", "side", "outcome", "files"))
_APPLY, _CANCEL, _RESET = "import-apply", "import-cancel", "import-reset"
_CONTROLS = {"type": CONTROL, "key": ALL}

# The profile's index and file, the working choices, and what each control was last drawn with.
Working = dict[str, Any]


def layout(saved: SavedStudy, place: int | None) -> Node:
    profile = profiles_of(saved.draft).get(-1 if place is None else place)
    if profile is None:
        raise InputError("That profile has been removed.")
    working = {"place": place, "file": profile.get("file"), "choices": choices_of(profile)}
    log = reading_of(saved.id, working["file"], choices_of(profile)).whole
    opened = ["Load", "Shafts", "Time", *(["Fuel"] if log and log.engines.meters else [])]
    working, side, result = _draw(saved.id, working, opened)
    limit_mb = services().settings.max_upload_mb
    zone = file_zone(limit_mb, saved.id, _UPLOADED, "Add to this log", "Other signals or periods")
    foot = [
        html.Button("Detect everything again", id=_RESET, className="kw-button quiet"),
        html.Span(str(working["file"]), className="kw-spacer kw-muted"),
        html.Button("Cancel", id=_CANCEL, className="kw-button"),
        html.Button("Apply", id=_APPLY, className="kw-button primary"),
    ]
    body = [
        html.Div([html.Div(side, id=_SIDE), zone], className="kw-import-side"),
        html.Div(result, id=_OUTCOME, className="kw-import-outcome"),
    ]
    return html.Div(
        [
            dcc.Store(id=_STATE, data=working),
            dcc.Store(id=_UPLOADED),
            html.Div(body, className="kw-import"),
            html.Div(foot, className="kw-screen-foot"),
        ]
    )


def _draw(study_id: str, working: Working, opened: list[str]) -> tuple[Working, Node, Node]:
    store = services().store
    form = Form(store.get(study_id).draft)
    sections = list(dict.fromkeys(form.names("gensets", key="section")))
    logged = [name for name in form.names("gensets") if name not in optional_names(form, False)]
    files = [name for name in store.files(study_id) if name != working["file"]]
    reading = reading_of(study_id, working["file"], working["choices"])
    groups = controls(
        working["choices"],
        reading,
        Plant(logged, sections, files, form.names("shafts")),
    )
    values = {control.key: control.value for group in groups.values() for control in group}
    wrong = {str(part) for problem in reading.problems for part in problem.path}
    working = working | {"shown": values, "sections": sections}
    return working, drawn(groups, wrong, opened), outcome(reading)


def _with_controls(working: Working, states: list[dict[str, Any]]) -> Choices:
    now = {state["id"]["key"]: state.get("value") for state in states}
    return from_controls(working["choices"], working["shown"], now, working["sections"])


def _crop(selected: dict[str, Any] | None) -> dict[str, float]:
    """The dragged range, to about a thousandth of its width."""
    begin, end = sorted(((selected or {}).get("range") or {}).get("x") or (0, 0))
    if end <= max(begin, 0):
        return {}
    places = max(0, 3 - math.ceil(math.log10(end - begin)))
    return {"crop_from_h": round(max(begin, 0), places), "crop_to_h": round(end, places)}


def _save(study_id: str, working: Working, choices: Choices) -> None:
    profiles = profiles_of(services().store.get(study_id).draft)
    place = working["place"]
    if profiles.get(place, {}).get("file") != working["file"]:
        notify(
            "The profile was changed elsewhere while this screen was open. Open it again.",
            error=True,
        )
        return
    if problems := reading_of(study_id, working["file"], choices).problems:
        notify(problems[0].message, error=True)
        return
    # A constant load of 0 kW is a value.
    kept = {key: choices[key] if key == "load_kw" else choices[key] or None for key in KEYS}
    changes: list[Change] = [(("profiles", place, key), value) for key, value in kept.items()]
    if column := choices["mode_column"]:
        # The editor makes a mode of each name in the column.
        log = reading_of(study_id, working["file"], choices).log
        form = Form(services().store.get(study_id).draft)
        known = {name.strip().casefold() for name in form.names("modes")}
        new = {name.casefold(): name for name in log.modes or () if name.casefold() not in known}
        if len(new) > MAX_MODES:
            notify(f"“{column}” holds {len(new)} names, too many to be modes.", error=True)
            return
        if new:
            names = ", ".join(new.values())
            notify(f"Added the modes {names}. Check their rules under Power plant.")
    edit(*changes)
    close_screen()


def register(app: Dash) -> None:
    add_screen(app, "import", "Columns and cleaning", layout, "1280px")

    @app.callback(
        Output(_STATE, "data"),
        Output(_SIDE, "children"),
        Output(_OUTCOME, "children"),
        Input(_CONTROLS, "value"),
        Input({"type": ANSWER, "place": ALL, "changes": ALL}, "n_clicks"),
        Input(PLOT, "selectedData", allow_optional=True),
        Input(_UPLOADED, "data"),
        Input(_RESET, "n_clicks"),
        State(GROUPS, "value"),
        State(_STATE, "data"),
        State(ids.STUDY, "data"),
        running=[(Output(_OUTCOME, "className"), "kw-import-outcome busy", "kw-import-outcome")],
        prevent_initial_call=True,
    )
    def try_out(*given: Any) -> tuple[Working, Node, Node]:
        _, _, selected, uploaded, _, opened, working, study_id = given
        choices, source = _with_controls(working, ctx.inputs_list[0]), clicked()
        more = as_list(choices["read"].get("more_files"))
        if source == _RESET:
            choices = changed(choices_of({}), {"more_files": more or None})
        elif source == PLOT:
            choices = changed(choices, _crop(selected))
        elif source == _UPLOADED:
            more += [n for n in uploaded["files"] if n not in (*more, working["file"])]
            choices = changed(choices, {"more_files": more or None})
        elif isinstance(source, dict) and source["type"] == ANSWER:
            choices = changed(choices, json.loads(source["changes"]))
        if choices == working["choices"]:
            raise PreventUpdate
        return _draw(study_id, working | {"choices": choices}, opened or [])

    @app.callback(
        Input(_APPLY, "n_clicks"),
        Input(_CANCEL, "n_clicks"),
        State(_CONTROLS, "value"),
        State(_STATE, "data"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def leave(_apply: Any, _cancel: Any, _controls: Any, working: Working, study_id: str) -> None:
        if clicked() == _CANCEL:
            close_screen()
        elif clicked() == _APPLY:
            _save(study_id, working, _with_controls(working, ctx.states_list[0]))
