"""A field that is one number, a table against load, or a table from the library."""

from typing import Any

from dash import html
from pydantic.fields import FieldInfo

from components.forms.fields import control
from components.ui.parts import Node, attributes, button
from components.views import choices
from components.views.form import Form, Path
from components.views.shapes import Shape

_KINDS = {"number": "One number", "table": "Table by load", "library": "From the library"}


def kind_of(form: Form, path: Path) -> str:
    given = form.given(path)
    # A table that cannot be read yet is kept as text, with a tab between its cells.
    if isinstance(given, str) and "\t" in given:
        return "table"
    if not isinstance(form.effective(path), dict):
        return "number"
    return "library" if isinstance(given, str) else "table"


def field(form: Form, path: Path, info: FieldInfo, **changes: Any) -> Node:
    kind, sets = kind_of(form, path), choices.efficiency_sets(path)
    # The buttons replace the sentence that lists the forms for a study file.
    changes.setdefault("help", (info.description or "").partition(" A number,")[0])
    if kind == "library":
        value = control(form, path, info, Shape("text"), options=sets, **changes)
    else:
        value = control(form, path, info, Shape(kind), **changes)
    buttons = [
        button(
            label,
            {"do": "by_load", "path": path, "to": key},
            **attributes({"aria-pressed": key == kind}),
        )
        for key, label in _KINDS.items()
        if sets or key != "library"
    ]
    named = attributes({"aria-label": f"How to give the {(info.title or '').lower()}"})
    kinds = html.Div(buttons, className="kw-segments small", role="group", **named)
    return html.Div([value, kinds], className="kw-by-load")
