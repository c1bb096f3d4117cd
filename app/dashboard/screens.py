"""Screens that open over the study page, such as the one that reads a load file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, set_props

from app.dashboard import ids
from app.services import services
from app.store.studies import SavedStudy
from components.ui.parts import Node, note
from solver.errors import InputError

_WANTED, _DIALOG = "screen-wanted", "screen"

# From the saved study and the index of the profile that it was opened for, if any.
Layout = Callable[[SavedStudy, int | None], Node]


@dataclass(frozen=True)
class _Screen:
    title: str
    layout: Layout
    width: str


def add_screen(app: Dash, name: str, title: str, layout: Layout, width: str = "1180px") -> None:
    """A button of the forms opens it with the edit {"do": "open", "screen": name}."""
    _screens(app)[name] = _Screen(title, layout, width)


def close_screen() -> None:
    """For a screen's own callbacks."""
    set_props(_DIALOG, {"opened": False})


def holder() -> Node:
    return html.Div([dcc.Store(id=_WANTED), html.Div(id="screen-holder")])


def _screens(app: Dash) -> dict[str, _Screen]:
    screens: dict[str, _Screen] = app.server.extensions.setdefault("keelwatt.screens", {})
    return screens


def _dialog(screen: _Screen, study_id: str, profile: int | None) -> Node:
    try:
        body = screen.layout(services().store.get(study_id), profile)
    except InputError as error:
        body = note(str(error), tone="bad")
    return dmc.Modal(
        body,
        id=_DIALOG,
        title=screen.title,
        opened=True,
        size=screen.width,
        # A stray click must not throw away what was entered.
        closeOnClickOutside=False,
        yOffset="3vh",
        xOffset="2vw",
        classNames={"content": "kw-screen"},
    )


def register(app: Dash) -> None:
    @app.callback(
        Output("screen-holder", "children"),
        Input(_WANTED, "data"),
        State(ids.STUDY, "data"),
        prevent_initial_call=True,
    )
    def draw(wanted: dict[str, Any], study_id: str) -> Node:
        return _dialog(_screens(app)[wanted["screen"]], study_id, wanted.get("profile"))
