"""The choice between a hybrid ship, an all-electric one, and the sizing of two packs."""

from dash import html

from components.forms import blocks, shores
from components.ui.parts import Node
from components.views.form import Form
from components.views.plant_kind import BATTERY_ONLY, HYBRID, TWO_PACKS, between_jobs, kind_of
from solver.study.electric import AllElectric

_ABOUT = {
    BATTERY_ONLY: "The battery is the only source on board. The gensets are kept as the diesel "
    "ship to compare with.",
    TWO_PACKS: "All-electric, with each battery type alone, or an energy pack and a power pack "
    "together. It can also size for jobs with a full recharge between them.",
}


def choice(form: Form) -> Node:
    kind, driven = kind_of(form), form.items("shafts") or form.items("main_engines")
    hybrid = "Engines and shafts" if driven else "Diesel-electric"
    about = _ABOUT.get(kind)
    if form.items("shores") and not driven:
        hybrid = "Plug-in hybrid"
        about = about or (
            "The ship has gensets and a battery, and can take power at the quay."
            if form.items("gensets")
            else "With no gensets, the ship is sized as all-electric."
        )
    labels = {HYBRID: hybrid, BATTERY_ONLY: "All-electric", TWO_PACKS: "Electric, two packs"}
    options = [(label, {"do": "plant", "kind": key}, key == kind) for key, label in labels.items()]
    parts = [
        blocks.segments("Kind of plant", *options),
        html.P(about) if about else None,
        blocks.error_of(form, ("battery_only",), "Kind of plant"),
    ]
    return html.Div(parts, className="kw-plant-kind")


def gensets_title(form: Form) -> str:
    return "Diesel ship to compare with" if kind_of(form) == BATTERY_ONLY else "Gensets"


def charging(form: Form) -> Node:
    """For two packs. With shore connections or a timetable, these settings are not used."""
    path = ("all_electric",)
    error = blocks.error_of(form, path, "All-electric")
    if not between_jobs(form):
        return error
    others = AllElectric.model_fields.keys() - {"recharge_kw", "turnaround_min"}
    return blocks.section(
        "Charging",
        "Each load profile is a job, and the battery is recharged between jobs.",
        error,
        blocks.panel(*blocks.fields(form, path, AllElectric, skip=others)),
        None if form.names("modes") else html.Div(shores.first_button(form)),
    )
