"""The simulator's settings for the main engines and shaft machines."""

from components.forms import blocks, mode_settings
from components.ui.parts import Node
from components.views.form import Form, Path
from solver.study.propulsion import Propulsion
from solver.study.simulation import Simulation

_USUAL, _BY_MODE = ("simulation", "propulsion"), ("simulation", "propulsion_by_mode")


def section(form: Form) -> Node:
    if not form.items("shafts") and form.given(_USUAL) is None and form.given(_BY_MODE) is None:
        return None
    info = Simulation.model_fields["propulsion"]
    return blocks.section(
        info.title or "",
        "When the ship uses mechanical drive, PTO, PTI and boost. Each setting takes one value.",
        blocks.panel(
            *_fields(form, _USUAL, info.title or ""),
            mode_settings.by_mode(form, _BY_MODE, _USUAL, _fields),
        ),
    )


def _fields(form: Form, path: Path, title: str) -> list[Node]:
    second = [name for name in Propulsion.model_fields if name.startswith("second_")]
    unused = [n for n in second if len(form.items("shafts")) < 2 and form.given((*path, n)) is None]
    with form.within(title):
        return [blocks.error_of(form, path), *blocks.fields(form, path, Propulsion, skip=unused)]
