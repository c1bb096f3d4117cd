"""From an uploaded price history to the study's fuel prices."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from app.builders.conversion import Choices, conversion, origin, percentiles, period
from app.dashboard import ids
from app.dashboard.actions import edit, notify
from app.dashboard.screens import add_screen, close_screen
from app.services import services
from app.store.studies import SavedStudy
from components.pages import price_history as view
from components.ui.parts import Node, count, note
from components.views.form import Form, lookup
from solver.errors import InputError
from solver.logfiles.prices import History, cut, read_history

_READING, _CHOICES = ({"type": kind, "name": ALL} for kind in (view.READING, view.CHOICE))
# These describe one column, so they do not carry over to another.
_OF_COLUMN = ("unit", "rate")


def _by_name(group: list[dict[str, Any]]) -> Choices:
    return {item["id"]["name"]: item.get("value") for item in group}


def _read(study_id: str, file: str, reading: Choices) -> tuple[History, str]:
    store = services().store
    currency = str(store.get(study_id).draft.get("currency") or "EUR")[:8]
    return read_history(store.file_path(study_id, file), **reading), currency


def _message_of(error: InputError) -> str:
    return " ".join(problem.message for problem in error.problems)


def scenarios(history: History, choices: Choices, currency: str) -> tuple[list[Any], Any]:
    """Returns the preview, and the prices for the study, or None if a choice is invalid."""
    try:
        prices = history.between(*period(choices))
        parts = cut(prices, percentiles(choices))
    except InputError as error:
        return [note(_message_of(error), tone="bad")], None
    try:
        how = conversion(choices, currency)
        per_t = [how.per_t(part.median) for part in parts]
        if per_t[0] < 0:
            raise InputError(
                "The discount is more than the fuel costs. Change the amount that is added."
            )
    except InputError as error:
        return view.preview(
            history, prices, parts, None, currency, [("", _message_of(error))]
        ), None
    shares = [round(part.share, 6) for part in parts]
    found = {
        "prices": [{"per_t": p, "probability": s} for p, s in zip(per_t, shares, strict=True)],
        "origin": origin(history, choices, how),
    }
    remarks = [("good", str(found["origin"]))]
    if currency in ("EUR", "USD", "GBP") and not 150 <= per_t[len(per_t) // 2] <= 4000:
        warning = (
            "That is far from any usual price for a tonne of fuel. Check the unit and the rate."
        )
        remarks.insert(0, ("warn", warning))
    return view.preview(history, prices, parts, per_t, currency, remarks), found


def layout(saved: SavedStudy, _profile: int | None) -> Node:
    return view.screen(saved.id, services().settings.max_upload_mb)


def register(app: Dash) -> None:
    add_screen(app, "price-history", "Fuel prices from a price history", layout, "1080px")

    @app.callback(
        Output(view.FORM, "children"),
        Input(view.UPLOADED, "data"),
        Input(_READING, "value"),
        State(_CHOICES, "value"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def draw_form(uploaded: dict[str, Any] | None, _: Any, __: Any, study_id: str) -> Any:
        if not uploaded or ctx.triggered_id is None:
            raise PreventUpdate
        if len(uploaded["files"]) > 1:
            return note("Drop one price history at a time.", tone="bad")
        reading, kept = {}, {}
        if ctx.triggered_id != view.UPLOADED:
            reading, kept = _by_name(ctx.inputs_list[1]), _by_name(ctx.states_list[0])
            changed = ctx.triggered_id["name"]
            reading = {"sheet": reading["sheet"]} if changed == "sheet" else reading
            stale = _OF_COLUMN if changed == "column" else ("first", "last")
            kept = {} if changed == "sheet" else {k: v for k, v in kept.items() if k not in stale}
        try:
            return view.form(*_read(study_id, uploaded["files"][0], reading), kept)
        except InputError as error:
            if reading:
                # The form stays, so that the choice can be changed back.
                notify(_message_of(error), error=True)
                raise PreventUpdate from None
            return note(_message_of(error), tone="bad")

    @app.callback(
        Output(view.PREVIEW, "children"),
        Output(view.SCENARIOS, "data"),
        Output(view.USE, "disabled"),
        Input(_CHOICES, "value"),
        Input(_READING, "value"),
        State(view.UPLOADED, "data"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def draw_preview(given: list[Any], _: Any, uploaded: Any, study_id: str) -> tuple[Any, ...]:
        if not given or not uploaded:
            return [], None, True
        reading = _by_name(ctx.inputs_list[1])
        try:
            history, currency = _read(study_id, uploaded["files"][0], reading)
        except InputError as error:
            return note(_message_of(error), tone="bad"), None, True
        preview, found = scenarios(history, _by_name(ctx.inputs_list[0]), currency)
        return preview, found, found is None

    @app.callback(
        Input(view.USE, "n_clicks"),
        Input(view.CANCEL, "n_clicks"),
        State(view.SCENARIOS, "data"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def leave(
        uses: int | None, cancels: int | None, found: dict[str, Any] | None, study_id: str
    ) -> None:
        if cancels:
            close_screen()
        elif uses and found:
            prices = found["prices"]
            old = Form(services().store.get(study_id).draft).items("fuel", "prices")
            lost = any(lookup(price, ["fuels"]) for price in old)
            also = " The other fuels now have their own price in every scenario." if lost else ""
            # Editing a price by hand removes the sentence.
            edit((("fuel", "prices"), prices), (("assumed", "fuel.prices"), found["origin"]))
            notify(f"The study now has {count(len(prices), 'fuel price')} from the history.{also}")
            close_screen()
