"""The Compare tab's list of runs, where they are pinned and named."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.ui.icons import icon
from components.ui.parts import Node, attributes

LIST, PIN, RENAME = "compare-pins", "compare-pin", "compare-rename"
STUDY, RUN = "compare-study", "compare-run"
DIALOG, NAME, SAVE, RENAMING = (f"{RENAME}-{part}" for part in ("dialog", "name", "save", "run"))


def pin(run_id: str, title: str, label: str, about: Node, pinned: bool) -> html.Div:
    box = dmc.Checkbox(
        id={"type": PIN, "run": run_id}, checked=pinned, label=label, description=about
    )
    rename = html.Button(
        icon("edit"),
        id={"type": RENAME, "run": run_id},
        className="kw-button quiet square small",
        title="Name this run",
        **attributes({"aria-label": f"Name {title}"}),
    )
    return html.Div([box, rename], className="kw-pin")


def other_study_picker(studies: Sequence[dict[str, str]]) -> html.Div:
    """The second list is filled once a study is chosen in the first."""
    shared: dict[str, Any] = {"size": "xs", "searchable": True, "limit": 60}
    study = dmc.Select(
        id=STUDY,
        label="Compare with another study",
        placeholder="Choose a study" if studies else "No other study has a result",
        nothingFoundMessage="No such study",
        data=list(studies),
        disabled=not studies,
        **shared,
    )
    run = dmc.Select(
        id=RUN,
        label="Its run",
        placeholder="Choose a run",
        nothingFoundMessage="No such run",
        data=[],
        disabled=True,
        **shared,
    )
    return html.Div([study, run], className="kw-pin-adding")


def rename_dialog() -> dmc.Modal:
    # With `debounce`, the text goes with the Enter, and not a moment after it.
    name = dmc.TextInput(
        id=NAME,
        label="Name",
        description="For example, “Three gensets”. Leave it empty to remove the name.",
        debounce=True,
        **attributes({"data-autofocus": True}),
    )
    save = html.Button("Save", id=SAVE, className="kw-button primary")
    return dmc.Modal(
        [name, dmc.Group(save, justify="flex-end", mt="lg"), dcc.Store(id=RENAMING)],
        id=DIALOG,
        title="Name the run",
        centered=True,
        closeButtonProps={"aria-label": "Close"},
    )
