"""The dialog for the report's cover, text and sections. `assets/report-dialog.js` saves it."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.ui.parts import Node, attributes, note
from solver.study.report import MAX_LINE, MAX_TEXT, Report

DONE = "report-done"


def report_dialog(
    fields: Mapping[str, Any], logo: str, sections: Mapping[str, str], problem: str = ""
) -> Node:
    """`fields` are as saved, valid or not. `sections` has the titles of those that are optional."""

    def typed(name: str, limit: int) -> dict[str, Any]:
        return {
            "label": Report.model_fields[name].title,
            "value": str(fields.get(name) if fields.get(name) is not None else ""),
            "inputProps": {"maxLength": limit},
            "data-report-field": name,
        }

    lines = [
        dmc.TextInput(**typed(name, MAX_LINE))
        for name in ("client", "project_number", "author", "revision")
    ]
    texts = [
        dmc.Textarea(
            description=f"{Report.model_fields[name].description} Up to {MAX_TEXT:,} characters.",
            autosize=True,
            minRows=3,
            maxRows=12,
            **typed(name, MAX_TEXT),
        )
        for name in ("summary", "recommendation")
    ]
    left_out = fields["leave_out"] if isinstance(fields.get("leave_out"), list) else []
    boxes = [
        dmc.Checkbox(
            label=title, checked=key not in left_out, **attributes({"data-report-section": key})
        )
        for key, title in sections.items()
    ]
    always = "The summary, the warnings and the limitations are always included. A section that "
    always += "does not apply to a result is left out."
    foot = [
        html.Span("Saved with the study as you type. No new run is needed.", className="kw-muted"),
        html.Button("Done", id=DONE, className="kw-button primary"),
    ]
    return html.Div(
        [
            note(problem, tone="bad") if problem else None,
            html.Div(lines, className="kw-report-lines"),
            _logo(logo),
            *texts,
            html.Fieldset(
                [html.Legend("Sections"), html.P(always, className="kw-muted"), html.Div(boxes)]
            ),
            html.Div(foot, className="kw-screen-foot"),
        ],
        className="kw-report-dialog",
    )


def _logo(logo: str) -> html.Div:
    def button(text: str, does: str) -> html.Button:
        return html.Button(text, className="kw-button", **attributes({"data-report-logo": does}))

    return html.Div(
        [
            html.Img(src=logo or None, alt="Your logo"),
            button("Choose a logo", "choose"),
            button("Remove the logo", "remove"),
            html.Span(role="alert"),
        ],
        className="kw-report-logo",
    )
