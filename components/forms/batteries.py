"""The Batteries step: the types to compare."""

from dash import html

from components.forms import blocks, summaries
from components.forms.plant import PACKS
from components.forms.prices import unconverted
from components.ui.parts import Node
from components.views.form import Form, Path
from solver.study.batteries import Battery
from solver.study.electric import AllElectric
from solver.study.library import Entry, library
from solver.study.sources import source_text

_HEADINGS = {
    "Size": (
        "fixed_capacity_kwh",
        "fixed_converter_kw",
        "module_kwh",
        "min_capacity_kwh",
        "wh_per_kg",
        "wh_per_l",
    ),
    "Short-time rating": ("peak_discharge_c", "peak_duration_min"),
    "Converter and other costs": (
        "converter",
        "converter_cost_per_kw",
        "installation_cost",
        "installation_cost_per_kwh",
        "upkeep_per_kwh_year",
    ),
    "Losses and usable window": (
        "charge_efficiency",
        "discharge_efficiency",
        "converter_efficiency",
        "standing_load_w_per_kwh",
        "soc_min",
        "soc_max",
        "cell",
    ),
    "Ageing": (
        "planned_life_years",
        "cycle_curve",
        "end_of_life_capacity",
        "calendar_life_years",
        "calendar_model",
        "calendar_fade",
        "temperature_c",
    ),
}


def step(form: Form) -> list[Node]:
    path = ("batteries",)
    cards = [_battery(form, (*path, i)) for i in range(len(form.items(*path)))]
    offered = [
        *(_from_library(form, name, entry) for name, entry in library("batteries").items()),
        blocks.add_choice("My own", path, "", "From a supplier's data sheet"),
        blocks.reuse_choice("batteries"),
    ]
    return [
        blocks.section(
            "Batteries",
            "Each is sized separately, and the results compare them. You can replace any library "
            "value with a supplier's value.",
            unconverted(form, "cost_per_kwh", [(*path, i) for i in range(len(cards))]),
            html.Div(cards, className="kw-stack"),
            blocks.error_of(form, path, "Batteries", "" if cards else "Add a battery."),
            blocks.add_menu("Add a battery", offered),
        ),
        _pair(form) if form.given(("all_electric",)) is not None else None,
    ]


def _from_library(form: Form, name: str, entry: Entry) -> Node:
    alone = Form({"batteries": [{"chemistry": name}], "currency": form.currency})
    figures = summaries.battery(alone, ("batteries", 0))
    if sure := entry.confidence_of.get("cost_per_kwh", entry.confidence):
        figures += f" · price {sure}"
    return blocks.add_choice(entry.title or name, ("batteries",), name, figures)


def _battery(form: Form, path: Path) -> Node:
    entry = library("batteries").get(str(form.effective((*path, "chemistry"))))
    source = source_text("batteries", entry) if entry else ""

    def chemistry() -> Node:
        choice = blocks.field(form, (*path, "chemistry"), Battery.model_fields["chemistry"])
        return [choice, html.P(source, className="kw-source") if source else None]

    return blocks.card(
        form,
        path,
        Battery,
        summary=summaries.battery(form, path),
        common=["charge_c", "discharge_c"],
        custom={"chemistry": chemistry},
        more="Size, converter, losses and ageing",
        headings=_HEADINGS,
    )


def _pair(form: Form) -> Node:
    infos = AllElectric.model_fields
    return blocks.section(
        "Two packs together",
        "Choose both to compare an energy pack plus a power pack with each battery alone.",
        blocks.panel(*(blocks.field(form, ("all_electric", name), infos[name]) for name in PACKS)),
    )
