"""Asks for the ratings that a log cannot give."""

from dash import html

from components.ui.parts import Node, button, note
from components.views.form import Form, dotted
from components.views.plant_kind import BATTERY_ONLY, kind_of
from solver.words import figure

_SISTERS = "For identical gensets, enter one rating and choose “Copy its figures to…”."


def question(form: Form, link: bool = False) -> Node:
    """With `link`, a button leads to the first estimated rating."""
    if not (places := form.estimated_ratings()):
        return None
    by_rating: dict[float, list[str]] = {}
    for engine in places:
        name, rated_kw = (form.effective((*engine, key)) for key in ("name", "rated_kw"))
        by_rating.setdefault(rated_kw, []).append(str(name))
    estimates = "; ".join(f"{', '.join(names)}: {figure(kw)} kW" for kw, names in by_rating.items())
    goto = {"do": "goto", "step": "plant", "path": dotted((*places[0], "rated_kw"))}
    whose = "gensets" if all(place[0] == "gensets" for place in places) else "engines"
    compared = " on the diesel ship to compare with" if kind_of(form) == BATTERY_ONLY else ""
    return note(
        html.Strong(f"What are the {whose}' ratings{compared}? "),
        f"Until you enter them, they are estimated from the load ({estimates}). ",
        button("Enter the ratings", goto, "kw-link")
        if link or places[0][0] != "gensets"
        else _SISTERS,
        tone="warn",
    )
