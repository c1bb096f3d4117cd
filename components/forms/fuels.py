"""The fuels of a study: the other fuels' cards, blends, and what an engine burns."""

from dash import html

from components.forms import blocks, summaries
from components.forms.fields import control
from components.ui.parts import Node, button
from components.views import choices
from components.views.form import Form, Path
from components.views.shapes import Shape
from solver.study.fuels import FuelProperties, OtherFuel
from solver.study.gensets import Genset
from solver.study.library import library

OF_ENGINE = ("fuel", "pilot", "methane_slip_g_kwh", "engine_class")


def section(form: Form) -> Node:
    """A single button until there is another fuel."""
    path = ("fuels",)
    cards = [_card(form, (*path, i)) for i in range(len(form.items(*path)))]
    offered = [
        blocks.add_choice(entry.title or key, path, key) for key, entry in library("fuels").items()
    ]
    rest = [blocks.error_of(form, path, "Other fuels"), blocks.add_menu("Add a fuel", offered)]
    if not cards:
        return html.Div(rest, className="kw-optional")
    text = "Choose each engine's fuel on its card under Power plant."
    return blocks.section("Other fuels", text, html.Div(cards, className="kw-stack"), *rest)


def _card(form: Form, path: Path) -> Node:
    users = form.burners(int(path[-1]) + 1)
    goto = button("Choose it under Power plant", {"do": "goto", "step": "plant"}, "kw-link")
    used: Node = [f"Burnt by {', '.join(users)}."] if users else ["No engine burns it yet. ", goto]
    return blocks.card(
        form,
        path,
        OtherFuel,
        top=html.P(used, className="kw-source"),
        summary=summaries.fuel(form, path),
        custom=custom(form, path),
        more="Blend and emission factors",
    )


def custom(form: Form, fuel: Path) -> blocks.Custom:
    """A fuel has a type or a blend, so that entering one removes the other."""
    info = FuelProperties.model_fields["type"]
    return {
        "type": lambda: blocks.field(form, (*fuel, "type"), info, action="fuel_type"),
        "blend": lambda: _blend(form, (*fuel, "blend")),
    }


def _blend(form: Form, path: Path) -> Node:
    info, given = FuelProperties.model_fields["blend"], form.given(path)
    given = given if isinstance(given, dict) else {}
    pure = [
        str(form.effective(("fuels", i, "name")))
        for i in range(len(form.items("fuels")))
        if path[:2] != ("fuels", i) and not form.given(("fuels", i, "blend"))
    ]

    def draw() -> list[Node]:
        with form.within("Blend"):
            parts = [
                control(
                    form,
                    (*path, name),
                    info,
                    Shape("number"),
                    label=name,
                    help="",
                    action="blend",
                    placeholder="0",
                )
                for name in dict.fromkeys([*library("fuels"), *pure, *given])
            ]
        return [
            html.P("Each part's share by mass. They must add up to 100%.", className="kw-source"),
            html.Div(parts, className="kw-cells kw-blend"),
            blocks.error_of(form, path, "Blend"),
        ]

    return blocks.fold(form, "Blend", draw, " + ".join(map(str, given)))


def engine_fields(form: Form, engine: Path) -> tuple[list[str], list[str]]:
    """The fields of `OF_ENGINE` to show outside the fold, and those to leave out."""
    given = [name for name in OF_ENGINE if form.given((*engine, name)) is not None]
    place = form.fuel_place(form.given((*engine, "fuel")))
    fuel = ("fuels", place - 1) if place else ("fuel",)
    shown = [*given, *(["fuel"] if form.items("fuels") else [])]
    if form.effective((*fuel, "slip_share")) is not None:
        return [*shown, "pilot", "methane_slip_g_kwh"], []
    return shown, [name for name in ("methane_slip_g_kwh", "engine_class") if name not in given]


def engine_custom(form: Form, engine: Path) -> blocks.Custom:
    pilot, infos = (*engine, "pilot"), Genset.model_fields

    def choice(path: Path, model: blocks.Model, text: str) -> Node:
        given, options = form.given(path), choices.fuels(form)
        place = form.fuel_place(given)
        value = str(given) if place is None else form.fuel_names()[place] if place else ""
        info = model.model_fields["fuel"]
        return blocks.field(
            form, path, info, options=options, value=value, help=text, action="choose_fuel"
        )

    def pilot_fuel() -> Node:
        return choice((*pilot, "fuel"), blocks.model_of(infos["pilot"]), "It must be an oil.")

    return {
        "fuel": lambda: choice((*engine, "fuel"), Genset, "Its price is under Prices."),
        "pilot": lambda: blocks.block(form, pilot, infos["pilot"], {"fuel": pilot_fuel}),
    }
