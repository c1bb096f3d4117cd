"""The study page's bar: the study's name and menu, its earlier runs, the method, and Run."""

from collections.abc import Sequence

from dash import html

from components.forms.method import ABOUT, METHODS
from components.pages.runs import (
    Run,
    date_of,
    latest_of,
    source_of,
    state_tag,
    title_of,
    verdict_of,
)
from components.ui.icons import icon
from components.ui.links import url
from components.ui.parts import Node, button, count, icon_button, menu_item, own
from components.views.form import Form
from solver.study.model import Study


def bar(
    study_id: str,
    form: Form,
    history: Sequence[Run],
    shown: Run | None,
    method: str,
    designs: int | None,
    can_sign_out: bool,
) -> list[Node]:
    name = str(form.given(("name",)) or Study.model_fields["name"].default)
    earlier = [_entry(run, run is shown, history) for run in history]
    runs = own("Menu", earlier, label=[icon("history"), count(len(history), "run")], look="quiet")
    run = [icon("play", 14), "Run"]
    return [
        icon_button("panel", "Show or hide the inputs", {"do": "fold"}),
        html.H1(name, title=name),
        _study_menu(study_id, can_sign_out),
        own("Saved"),
        html.Span(className="kw-spacer"),
        runs if history else None,
        _method_menu(method, designs) if form.given(("all_electric",)) is None else None,
        button(run, {"do": "run"}, "primary kw-run", id="run", title="Run (Ctrl+Enter)"),
    ]


def _study_menu(study_id: str, can_sign_out: bool) -> Node:
    look = "kw-button kw-menu-item"
    archive = url(f"api/studies/{study_id}/archive")
    entries = [
        menu_item("Rename", {"do": "goto", "step": "loads", "path": "name"}),
        menu_item("Duplicate", {"do": "duplicate_study"}),
        html.A("Export with its load files", href=archive, download="", className=look),
        menu_item("Delete", {"do": "delete"}),
        html.A("Sign out", href=url("logout"), className=look) if can_sign_out else None,
    ]
    return own("Menu", entries, label=icon("chevron-down"), title="This study", look="quiet square")


def _method_menu(method: str, designs: int | None) -> Node:
    entries = [
        menu_item(
            title,
            {"do": "method", "method": key},
            ABOUT[key][1],
            **{"aria-current": key == method},
        )
        for key, title in METHODS.items()
    ]
    entries.append(menu_item("Method settings…", {"do": "goto", "step": "method"}))
    label = METHODS[method] + (f", {count(designs, 'design')}" if designs else "")
    return own("Menu", entries, label=[label, icon("chevron-down", 14)], look="quiet")


def _entry(run: Run, shown: bool, history: Sequence[Run]) -> Node:
    kind = METHODS.get(run.kind, "Controller check")
    if source := source_of(run, history):
        kind += f" of run {source.number}"
    by = f" by {run.created_by}" if run.created_by else ""
    head = [
        html.Strong(title_of(run)),
        html.Span(f"{kind}, {date_of(run)}{by}", className="kw-muted"),
        state_tag(run),
    ]
    return button(
        [html.Span(head), html.Span(verdict_of(run)) if run.verdict else None],
        {"do": "show", "run": None if run is latest_of(history) else run.id},
        "kw-menu-item two-lines kw-run-entry",
        **{"aria-current": str(shown).lower()},
    )
