"""The shafts of the Power plant step, each followed by its main engines."""

from collections.abc import Callable

from dash import html

from components.forms import blocks, summaries
from components.ui.icons import icon
from components.ui.parts import Node, button, note
from components.views import choices
from components.views.form import Form, Path
from solver.study.shafts import Shaft, ShaftMachine

MAX_SHAFTS, MAX_MAIN_ENGINES = 2, 4


def section(form: Form, engine_card: Callable[[Form, Path], Node]) -> Node:
    """A single button until there is a shaft."""
    shafts = range(len(form.items("shafts")))
    left = dict.fromkeys(range(len(form.items("main_engines"))))
    cards = []
    for i in shafts:
        cards.append(_shaft(form, ("shafts", i)))
        for place in form.engines_of(i):
            if place in left:
                del left[place]
                cards.append(engine_card(form, ("main_engines", place)))
    cards += [engine_card(form, ("main_engines", place)) for place in left]
    rest = [
        blocks.error_of(form, ("shafts",), "Shafts"),
        blocks.error_of(form, ("main_engines",), "Main engines"),
        blocks.add_button("Add a shaft", ("shafts",)) if len(shafts) < MAX_SHAFTS else None,
    ]
    if not cards:
        why = html.Span("If a main engine drives a propeller.", className="kw-muted")
        return html.Div([*rest, why], className="kw-optional")
    return blocks.section(
        "Shafts and main engines",
        "Give each shaft's propeller power under Loads.",
        html.Div(cards, className="kw-stack"),
        _no_supply(form),
        *rest,
    )


def _no_supply(form: Form) -> Node:
    if form.items("gensets") or any("pto" in works for works in form.machine_modes()):
        return None
    text = "No engine supplies the switchboard. Add a genset, or a shaft machine with PTO."
    return note(text, tone="warn")


def _shaft(form: Form, path: Path) -> Node:
    infos, machine = Shaft.model_fields, (*path, "shaft_machine")

    def engines() -> Node:
        return blocks.field(form, (*path, "main_engines"), infos["main_engines"], action="drive")

    def band() -> Node:
        info = ShaftMachine.model_fields["pto_band_kw"]
        text = f"{info.description} Type them as in “200; 800”."
        return blocks.field(form, (*machine, "pto_band_kw"), info, help=text)

    def shaft_machine() -> Node:
        used = {
            "section": len(choices.sections(form)) > 1,
            "pto_band_kw": "pto" in form.machine_modes()[int(path[-1])],
        }
        return blocks.block(
            form,
            machine,
            infos["shaft_machine"],
            {"pto_band_kw": band},
            common=["section", "pto_band_kw", "optional"],
            skip=[n for n, on in used.items() if not on and form.given((*machine, n)) is None],
        )

    does = {"do": "add", "path": ["main_engines"], "shaft": path[-1]}
    add = button([icon("plus", 14), "Add a main engine"], does, "quiet small")
    room = len(form.items("main_engines")) < MAX_MAIN_ENGINES
    return blocks.card(
        form,
        path,
        Shaft,
        summary=summaries.shaft(form, path),
        foot=html.Div(add, className="kw-item-foot") if room else None,
        custom={"main_engines": engines, "shaft_machine": shaft_machine},
    )
