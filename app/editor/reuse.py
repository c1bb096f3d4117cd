"""The screens that offer the batteries, gensets and shore connections entered in other studies."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

from dash import ALL, Dash, Input, html

from app.dashboard.actions import add_item, clicked
from app.dashboard.screens import add_screen, close_screen
from app.editor.draft import assumptions
from app.services import services
from app.store.studies import SavedStudy
from components.forms import summaries
from components.ui.parts import Node
from components.views.form import Form
from solver.proposal.starting import proposed
from solver.study.model import Study

_SUMMARIES = {
    "batteries": summaries.battery,
    "gensets": summaries.genset,
    "shores": summaries.shore,
}
_MAX_ITEMS = 40


def offers(kind: str, saved: SavedStudy, others: list[SavedStudy]) -> Iterator[tuple[str, Form]]:
    """Each different item that somebody entered, as a study of its own, and where it is from."""
    currency, seen = Form(saved.draft).currency, set()
    for study in others:
        items = study.draft.get(kind)
        if study.id == saved.id or not isinstance(items, list):
            continue
        # Starting values are not copied: the other study gives the item its own.
        form, filled = Form(study.draft), set(proposed(study.draft))
        for i, item in enumerate(items if form.currency == currency else ()):
            here = f"{kind}.{i}."
            guessed = any(key.startswith(here) for key in assumptions(study.draft).keys() - filled)
            if guessed or not isinstance(item, dict):
                continue
            # Its curve is for a fuel that this study may not have.
            if item.get("fuel") is not None and not _same_fuel(
                form, Form(saved.draft), item["fuel"]
            ):
                continue
            values = {
                key: value
                for key, value in item.items()
                if key not in ("name", "section") and f"{here}{key}" not in filled
            }
            text = json.dumps(values, sort_keys=True)
            if values.keys() - {"chemistry"} and text not in seen:
                seen.add(text)
                named = {"name": form.effective((kind, i, "name"))} | values
                yield study.name, Form({kind: [named], "currency": currency})


def _words(kind: str) -> str:
    return str(Study.model_fields[kind].title).lower()


def _same_fuel(one: Form, other: Form, name: object) -> bool:
    places = [form.fuel_place(name) for form in (one, other)]
    return None not in places and bool(places[0]) == bool(places[1])


def _layout(kind: str, saved: SavedStudy, _profile: int | None) -> Node:
    rows = [
        html.Button(
            [
                html.Strong(f"{form.names(kind)[0]}, from {source}"),
                html.Span(_SUMMARIES[kind](form, (kind, 0)), className="kw-muted"),
            ],
            id={"type": "reuse", "kind": kind, "item": json.dumps(form.draft[kind][0])},
            className="kw-button kw-menu-item two-lines",
        )
        for _, (source, form) in zip(
            range(_MAX_ITEMS), offers(kind, saved, services().store.search()), strict=False
        )
    ]
    text = (
        "You get a copy. Changing it does not change any other study."
        if rows
        else f"None yet. The {_words(kind)} that you enter in any study with this currency "
        "appear here."
    )
    return [html.P(text, className="kw-muted"), *rows]


def register(app: Dash) -> None:
    for kind in _SUMMARIES:
        title = f"{_words(kind).capitalize()} from your other studies"
        add_screen(app, f"reuse-{kind}", title, partial(_layout, kind), "560px")

    @app.callback(
        Input({"type": "reuse", "kind": ALL, "item": ALL}, "n_clicks"), prevent_initial_call=True
    )
    def add(_clicks: Any) -> None:
        if chosen := clicked():
            add_item(chosen["kind"], json.loads(chosen["item"]))
            close_screen()
