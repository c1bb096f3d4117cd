"""A profile's timetable: its day as a picture, the activities of one trip, and the lay-up."""

from typing import Any

from dash import html

from components.forms import blocks
from components.forms.fields import control
from components.plots.day_sketches import day_sketch
from components.ui import format as fmt
from components.ui.icons import icon
from components.ui.parts import Node, button, menu_item, own, tag
from components.views import choices
from components.views.day import day_of, estimate_of
from components.views.form import Form, Path, dotted
from components.views.shapes import Shape
from solver.study.reading import Activity, Crossing
from solver.study.timetable import LayUp, Timetable
from solver.words import figure

WEEKEND = "Weekend"

_INFOS = Timetable.model_fields
_USUAL_VARIATION = "0.1"


def editor(form: Form, profile: Path, days: Node) -> Node:
    """`days` has the fields that say how much of the year it stands for."""
    path = (*profile, "timetable")
    first = control(form, (*path, "first_departure"), _INFOS["first_departure"], Shape("clock"))
    text = "A trip is the whole list below: there and back is one trip."
    trips = blocks.field(form, (*path, "trips"), _INFOS["trips"], help=text)
    trip = (*path, "trip")
    rows = [_activity(form, (*trip, i)) for i in range(len(form.items(*trip)))]
    return html.Div(
        [
            _picture(form, profile),
            html.Div([first, trips, days], className="kw-fields"),
            html.H3(["One trip", _dots(form, path)], className="kw-heading"),
            html.Div(rows, className="kw-stack kw-trip"),
            blocks.error_of(form, trip, "One trip", "" if rows else "Add an activity."),
            blocks.add_button("Add an activity", trip),
            html.H3("Lay-up, for the rest of the day", className="kw-heading"),
            _lay_up(form, (*path, "lay_up")),
            blocks.error_of(form, path, "Timetable"),
        ],
        className="kw-timetable",
    )


def _dots(form: Form, path: Path) -> Node:
    """Explains the dot that stands for the word “assumed” in a narrow cell."""
    marks = form.given(("assumed",))
    cells = (f"{dotted(path)}.trip.", f"{dotted(path)}.lay_up.")
    used = isinstance(marks, dict) and any(str(key).startswith(cells) for key in marks)
    return html.Span("assumed", className="kw-dot-note") if used else None


def weekend_button(form: Form, profile: Path) -> Node:
    if WEEKEND in form.names("profiles"):
        return None
    label = [icon("copy", 14), "Copy for the weekend"]
    copy = button(label, {"do": "weekend", "path": profile}, "quiet small")
    return html.Div(copy, className="kw-item-foot")


def summary(form: Form, profile: Path) -> str:
    trips = form.given((*profile, "timetable", "trips"))
    return f"Trips a day: {trips}" if isinstance(trips, int) else "Timetable"


def _picture(form: Form, profile: Path) -> Node:
    if (day := day_of(form, profile)) is None:
        waiting = html.P("The day is drawn here when its fields are complete.")
        return html.Figure(waiting, className="kw-day-figure waiting")
    figures = {
        "One trip": f"{figure(day.trip_min)} min",
        "Last trip ends": day.last_trip_ends,
        "Energy a day": fmt.quantity(day.energy_kwh, "kWh"),
        "Peak": fmt.quantity(float(day.load_kw.max()), "kW"),
    }
    listed = html.Dl([html.Div([html.Dt(k), html.Dd(v)]) for k, v in figures.items()])
    return html.Figure([listed, *day_sketch(day, form.names("modes"))], className="kw-day-figure")


def _activity(form: Form, path: Path) -> Node:
    name = str(form.given((*path, "name")) or f"Activity {int(path[-1]) + 1}")
    estimated = form.given((*path, "crossing")) is not None

    def cell(key: str, **changes: Any) -> Node:
        return blocks.field(form, (*path, key), Activity.model_fields[key], **changes)

    with form.within(name):
        title = cell("name", look="title", placeholder=name)
        cells = [
            cell("duration_min", help=""),
            cell("load_kw", help="", label="Other load" if estimated else "Load"),
            _mode(form, (*path, "mode"), Activity),
        ]
        varies = form.given((*path, "variation")) is not None
        driven = form.items("shafts") or form.given((*path, "shaft_load_kw")) is not None
        parts = [
            html.Div([title, _menu(form, path, name)], className="kw-activity-head"),
            html.Div(cells, className="kw-cells"),
            _estimate(form, path) if estimated else None,
            cell("variation") if varies else None,
            cell("shaft_load_kw") if driven else None,
            blocks.error_of(form, path),
        ]
    return html.Div(parts, className="kw-activity")


def _mode(form: Form, path: Path, model: blocks.Model) -> Node:
    usual = form.given((*path[:2], "mode"))
    options = [("", "As the profile" if usual else "No rules"), *choices.modes(form)]
    info = model.model_fields["mode"]
    return blocks.field(form, path, info, options=options, label="Mode", help="")


def _estimate(form: Form, activity: Path) -> Node:
    path = (*activity, "crossing")
    cells = [
        blocks.field(form, (*path, key), info, help="")
        for key, info in Crossing.model_fields.items()
    ]
    said: list[Node] = ["Propulsion follows from the distance, and one known speed and power."]
    if known := estimate_of(form.effective(activity)):
        power = html.Strong(f"{figure(known.propulsion_kw)} kW")
        said = [power, f" of propulsion at {known.speed_kn:.1f} kn, by the cube of the speed."]
    return [
        html.Div(cells, className="kw-cells"),
        html.P([tag("estimate", "warn"), " ", *said], className="kw-estimate"),
        blocks.error_of(form, path, "Estimate from speed"),
    ]


def _menu(form: Form, path: Path, name: str) -> Node:
    place, last = int(path[-1]), len(form.items(*path[:-1])) - 1
    estimated = form.given((*path, "crossing")) is not None
    vary = {"do": "put", "path": (*path, "variation"), "json": _USUAL_VARIATION}
    entries = [
        menu_item(
            "Remove the estimate" if estimated else "Estimate the load from speed",
            {"do": "estimate", "path": path, "on": not estimated},
        ),
        menu_item("Let the load vary", vary) if form.given((*path, "variation")) is None else None,
        menu_item("Move up", {"do": "move", "path": path, "by": -1}) if place else None,
        menu_item("Move down", {"do": "move", "path": path, "by": 1}) if place < last else None,
        menu_item("Duplicate", {"do": "duplicate", "path": path}),
        menu_item("Remove", {"do": "remove", "path": path}),
    ]
    return own("Menu", entries, label=icon("more", 24), title=f"Change {name}", look="quiet square")


def _lay_up(form: Form, path: Path) -> Node:
    with form.within("Lay-up"):
        info = LayUp.model_fields["load_kw"]
        cells = [
            blocks.field(form, (*path, "load_kw"), info, label="Load", help=""),
            _mode(form, (*path, "mode"), LayUp),
            blocks.error_of(form, path),
        ]
    return html.Div(cells, className="kw-cells kw-lay-up")
