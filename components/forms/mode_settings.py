"""The form for a strategy that has power management settings for each mode."""

import json
from collections.abc import Callable

from dash import html

from components.forms import blocks
from components.forms.fields import control
from components.ui.parts import Node, button
from components.views.form import Form, Path
from components.views.shapes import Shape
from solver.study.power_management import ModeSettings

# Draws the settings at a path, under a title.
Settings = Callable[[Form, Path, str], list[Node]]

_ORDER = (
    "The sets that run as the load rises, as in “none; G1; G1 + G2”. "
    "Left out, one more at a time, as listed."
)


def custom(form: Form, strategy: Path) -> blocks.Custom:
    other = (*strategy, "other_modes")
    title = "Settings at other times" if form.names("modes") else "Settings"
    return {
        "modes": lambda: by_mode(form, (*strategy, "modes"), other, _fields),
        "other_modes": lambda: blocks.fold(form, title, lambda: _fields(form, other, title)),
    }


def by_mode(form: Form, path: Path, usual: Path, settings: Settings) -> Node:
    """A fold for each mode. One with no settings at `path` has those at `usual`."""
    given = form.given(path)
    # A mode that the study no longer has is still shown, so that it can be removed.
    names = dict.fromkeys([*form.names("modes"), *(given if isinstance(given, dict) else ())])
    folds = [_mode(form, (*path, name), usual, settings) for name in names]
    error = blocks.error_of(form, path, "Settings by mode")
    return html.Div([*folds, error]) if folds or error else None


def _mode(form: Form, path: Path, usual: Path, settings: Settings) -> Node:
    title = f"Mode “{path[-1]}”"
    own = form.given(path) is not None

    def draw() -> list[Node]:
        if own:
            remove = button("Remove these settings", {"do": "remove", "path": path}, "small kw-add")
            return [*settings(form, path, title), remove]
        # It starts from the settings that it has now, so that adding it changes nothing.
        now = json.dumps(form.given(usual) or {})
        add = {"do": "put", "path": path, "json": now}
        return [button("Give it its own settings", add, "small kw-add")]

    return blocks.fold(form, title, draw, "own settings" if own else "as at other times")


def _fields(form: Form, path: Path, title: str) -> list[Node]:
    def order() -> Node:
        info, shape = ModeSettings.model_fields["sequence"], Shape("name_sets")
        return control(form, (*path, "sequence"), info, shape, help=_ORDER, placeholder="As listed")

    with form.within(title):
        error = blocks.error_of(form, path)
        every = ModeSettings.model_fields
        return [
            error,
            *blocks.fields(form, path, ModeSettings, common=every, custom={"sequence": order}),
        ]
