"""All the inputs of a study, in five steps."""

from collections.abc import Callable
from typing import Any

from dash import html

from components.forms import batteries, blocks, loads, method, plant, prices
from components.ui.parts import Node, button, note, own
from components.views.form import Form, Place, dotted
from solver.errors import Problem
from solver.study.model import Study

STEPS = {
    "loads": "Loads",
    "plant": "Power plant",
    "batteries": "Batteries",
    "prices": "Prices",
    "method": "Method",
}
_STEP_OF = {
    "name": "loads",
    "profiles": "loads",
    "gensets": "plant",
    "main_engines": "plant",
    "shafts": "plant",
    "load_sharing": "plant",
    "shores": "plant",
    "battery_only": "plant",
    "modes": "plant",
    "all_electric": "plant",
    "batteries": "batteries",
    "currency": "prices",
    "fuel": "prices",
    "fuels": "prices",
    "economics": "prices",
    "sizing": "method",
    "simulation": "method",
}
# Keelwatt writes these itself.
_KEPT = ("format", "assumed")


def inputs(form: Form, chosen_method: str, designs: int | None, drop_zone: Node) -> Node:
    """Afterwards, `form.errors` holds every problem with its place."""
    drawers: dict[str, Callable[[], list[Node]]] = {
        "loads": lambda: loads.step(form, drop_zone),
        "plant": lambda: plant.step(form),
        "batteries": lambda: batteries.step(form),
        "prices": lambda: prices.step(form),
        "method": lambda: [*method.step(form, chosen_method, designs), _other_fields(form)],
    }
    drawn = {}
    for form.step, draw in drawers.items():
        drawn[form.step] = draw()
    strays = {key: [_stray(form, p) for p in form.unclaimed if _step_of(p) == key] for key in STEPS}
    steps = [
        {"key": key, "title": title, "problems": sum(place.step == key for place, _ in form.errors)}
        for key, title in STEPS.items()
    ]
    return own("Steps", [[strays[key], *drawn[key]] for key in STEPS], steps=steps)


def _other_fields(form: Form) -> Node:
    others = blocks.fields(form, (), Study, skip=[*_STEP_OF, *_KEPT])
    return blocks.panel(*others) if others else None


def _step_of(problem: Problem) -> str:
    return _STEP_OF.get(str(problem.path[0]), "method") if problem.path else "loads"


def _stray(form: Form, problem: Problem) -> Node:
    """A problem with no field of its own, such as an unknown field of an imported study."""
    form.errors.append((Place(_step_of(problem), dotted(problem.path), ""), problem.message))
    there = problem.path and form.given(problem.path) is not None
    remove = button("Remove it", {"do": "remove", "path": problem.path}, "small")
    return note(html.P(str(problem)), remove if there else None, tone="bad")


def differing(one: dict[str, Any], other: dict[str, Any]) -> list[str]:
    """The titles of the steps in which two drafts differ."""
    found = {step for key, step in _STEP_OF.items() if one.get(key) != other.get(key)}
    return [title for step, title in STEPS.items() if step in found]
