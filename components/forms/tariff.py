"""A shore connection's electricity price: one number, or a table by the time of day."""

from typing import Any

from dash import html
from pydantic import ValidationError

from components.forms import blocks
from components.forms.fields import control
from components.plots.day_sketches import tariff_sketch
from components.ui.parts import Node
from components.views.form import Form, Path
from components.views.shapes import Shape
from solver.study.shores import Shore


def is_hourly(form: Form, path: Path) -> bool:
    given = form.given(path)
    # A table that cannot be read yet is kept as text, with a tab between its cells.
    return isinstance(given, dict) or (isinstance(given, str) and "\t" in given)


def any_hourly(form: Form) -> bool:
    places = range(len(form.items("shores")))
    return any(is_hourly(form, ("shores", i, "price_per_kwh")) for i in places)


def priced(price_per_kwh: Any) -> Shore | None:
    """A connection that has only this price, if the price is valid."""
    try:
        return Shore.model_validate({"name": "any", "max_kw": 0, "price_per_kwh": price_per_kwh})
    except ValidationError:
        return None


def field(form: Form, path: Path) -> Node:
    hourly, info = is_hourly(form, path), Shore.model_fields["price_per_kwh"]
    text = "Each price holds until the next." if hourly else "With grid fees and taxes."
    value = control(form, path, info, Shape("tariff" if hourly else "number"), help=text)
    shore = priced(form.given(path)) if hourly else None
    does = {"do": "tariff", "path": path}
    kinds = blocks.segments(
        "How to give the electricity price",
        ("One price", does | {"hourly": False}, not hourly),
        ("By time of day", does | {"hourly": True}, hourly),
        look="small",
    )
    sketch = tariff_sketch(shore.tariff) if shore else None
    return html.Div([value, sketch, kinds], className="kw-by-load kw-tariff")
