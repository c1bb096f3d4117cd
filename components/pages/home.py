"""The home page: a place to drop a log, the saved studies and the examples."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.plots.sketches import load_sketch
from components.ui.icons import icon
from components.ui.links import url
from components.ui.parts import Node, ago, attributes, own, tag


def drop_zone(limit_mb: float, study_id: str | None = None) -> Node:
    """Adds load files to a study or, with none given, creates a study."""
    if study_id:
        title, text = "Add load logs", "Drop files here, or browse"
    else:
        title = "Drop a load log here, or browse"
        text = "CSV, Excel or Parquet as the ship exports it, or an exported study."
    look = "kw-drop-zone" if study_id else "kw-drop-zone large"
    return _zone(limit_mb, title, text, study=study_id, className=look)


def file_zone(limit_mb: float, study_id: str, store_id: str, title: str, text: str) -> Node:
    """Uploads to a study, then sets the dcc.Store `store_id` to {"files": their names}."""
    return _zone(limit_mb, title, text, study=study_id, store=store_id, className="kw-drop-zone")


def _zone(limit_mb: float, title: str, text: str, **props: Any) -> Node:
    words = html.Span([html.Strong(title), html.Span(text)])
    picture = html.Span(icon("upload", 20), className="kw-drop-icon")
    return own("DropZone", [picture, words], limit_mb=limit_mb, label=title, **props)


def welcome(limit_mb: float) -> Node:
    words = [
        html.H1("Will a battery pay on this ship?"),
        html.P(
            "Start from a log of the electrical load. Keelwatt finds the size that saves most, "
            "and shows the power split, the engine hours and the payback."
        ),
        html.Button(
            ["Start without a log", icon("arrow-right", 14)],
            id="home-new",
            className="kw-button kw-link",
        ),
        html.Button(
            ["Ferry on a timetable", icon("arrow-right", 14)],
            id="home-ferry",
            className="kw-button kw-link",
        ),
    ]
    return html.Section([html.Div(words), drop_zone(limit_mb)], className="kw-welcome")


def first_start(share: float | None) -> Node:
    """The progress of compiling the kernels, while that goes on."""
    if share is None:
        return None
    percent = round(100 * share)
    words: list[Node] = [
        html.Strong("First start: Keelwatt is preparing its calculations"),
        "This takes a minute or two. You can begin now, and a run will wait for it.",
    ]
    bar = html.Div(
        html.Div(style={"width": f"{percent}%"}),
        className="kw-progress",
        role="progressbar",
        **attributes({"aria-label": "Progress of the first start", "aria-valuenow": percent}),
    )
    return html.Div([html.Span(words), bar, html.Span(f"{percent}%")], className="kw-first-start")


def sketch(shape: Sequence[float]) -> Node:
    """The picture on an example's card."""
    return load_sketch(shape)


def example_card(key: str, name: str, text: str, method: str) -> Node:
    return html.Button(
        [
            html.Span(id={"type": "home-sketch", "key": key}, className="kw-sketch"),
            html.Strong(name),
            html.Span(text, className="kw-muted"),
            html.Span(
                [tag(method), tag("Synthetic load"), icon("arrow-right")],
                className="kw-example-foot",
            ),
        ],
        id={"type": "home-example", "key": key},
        className="kw-example",
    )


def _act(action: str, study_id: str) -> dict[str, str]:
    return {"type": "home-action", "action": action, "study": study_id}


def study_row(study: Any, verdict: str) -> Node:
    by = f" by {study.updated_by}" if study.updated_by else ""
    words = [html.Strong(study.name), html.Span(verdict or "Not run yet", className="kw-muted")]
    archive = url(f"api/studies/{study.id}/archive")

    def labelled(verb: str) -> dict[str, Any]:
        label = f"{verb} {study.name}"
        return {"className": "kw-button quiet square", "title": verb, "aria-label": label}

    actions = [
        html.Button(icon("edit"), id=_act("rename", study.id), **labelled("Rename")),
        html.Button(icon("copy"), id=_act("duplicate", study.id), **labelled("Duplicate")),
        html.A(icon("download"), href=archive, download="", **labelled("Export")),
        html.Button(icon("trash"), id=_act("delete", study.id), **labelled("Delete")),
    ]
    return html.Li(
        [
            dcc.Link(words, href=url(f"study/{study.id}")),
            html.Span(f"{ago(study.updated_at)}{by}", className="kw-when"),
            html.Span(actions),
        ]
    )


def deleted_row(study: Any, label: str) -> Node:
    text = html.Span(["Deleted ", html.Strong(study.name)], className="kw-deleted", role="status")
    restore = html.Button(label, id=_act("restore", study.id), className="kw-button small")
    return html.Li([text, restore])


def studies(rows: Node) -> Node:
    search = dmc.TextInput(
        id="home-search",
        placeholder="Search",
        leftSection=icon("search"),
        debounce=200,
        w=240,
        **{"aria-label": "Search the studies"},
    )
    head = html.Div([html.H2("Your studies"), search], className="kw-home-head")
    return html.Section([head, html.Div(rows, id="home-studies")], className="kw-saved-studies")


def examples(cards: list[Node]) -> Node:
    text = html.P("One click shows the results. Change anything, and it becomes your own study.")
    head = html.Div([html.H2("Examples"), text], className="kw-home-head")
    return html.Section([head, html.Div(cards, className="kw-examples")])


def rename_dialog() -> Node:
    # With `debounce`, the text goes with the Enter, and not a moment after it.
    name = dmc.TextInput(id="home-name", label="Name", debounce=True, **{"data-autofocus": True})
    save = html.Button("Rename", id="home-rename", className="kw-button primary")
    return dmc.Modal(
        [name, dmc.Group(save, justify="flex-end", mt="lg"), dcc.Store(id="home-renaming")],
        id="home-rename-dialog",
        title="Rename the study",
        centered=True,
    )
