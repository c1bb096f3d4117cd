"""The Batteries step: the types to compare."""

from dash import html

from components.forms import blocks
from components.forms.form import Form, Path
from components.forms.plant import PACKS
from components.shell.parts import Node
from solver.study.batteries import Battery
from solver.study.electric import AllElectric
from solver.study.library import library


def step(form: Form) -> list[Node]:
    path = ("batteries",)
    cards = [_battery(form, (*path, i)) for i in range(len(form.items(*path)))]
    options = [*((name, name) for name in library("batteries")), ("", "My own")]
    return [
        blocks.section(
            "Batteries",
            "Each is sized on its own, and the results compare them. Type over a library value "
            "to use a supplier's.",
            html.Div(cards, className="kw-stack"),
            blocks.error_of(form, path, "Batteries", "" if cards else "Add a battery."),
            blocks.add_menu("Add a battery", path, options),
        ),
        _pair(form) if form.given(("all_electric",)) is not None else None,
    ]


def _battery(form: Form, path: Path) -> Node:
    entry = library("batteries").get(str(form.given((*path, "chemistry"))))
    source = html.P(f"Library values. {entry.source}", className="kw-source") if entry else None
    last = list(Battery.model_fields)[-1]

    def last_then_source() -> Node:
        return [blocks.field(form, (*path, last), Battery.model_fields[last]), source]

    return blocks.card(
        form,
        path,
        Battery,
        common=["charge_c", "discharge_c"] if entry is None else [],
        custom={last: last_then_source},
    )


def _pair(form: Form) -> Node:
    infos = AllElectric.model_fields
    return blocks.section(
        "Two packs together",
        "Name both to try an energy pack with a power pack, beside each battery alone.",
        blocks.panel(*(blocks.field(form, ("all_electric", name), infos[name]) for name in PACKS)),
    )
