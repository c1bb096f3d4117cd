"""The shore connections of the Power plant step, and the margin for missed charges."""

from dash import html

from components.forms import blocks, summaries, tariff
from components.ui.icons import icon
from components.ui.parts import Node, button, menu_item, note, own
from components.views.form import Form, Path
from components.views.plant_kind import BATTERY_ONLY, TWO_PACKS, has_timetable, kind_of
from solver.study.shores import Shore
from solver.study.sizing import Sizing

MAX_SHORES = 6
MARGIN = ("sizing", "missed_charges")

_PATH = ("shores",)
_ADD = "Add a shore connection"


def is_shown(form: Form) -> bool:
    """A ship with gensets has no such section until it has a connection."""
    needed = kind_of(form) == BATTERY_ONLY or (kind_of(form) == TWO_PACKS and has_timetable(form))
    return needed or bool(form.given(_PATH))


def first_button(form: Form) -> Node:
    """For another section to show, while this one is not."""
    does = {"do": "add", "path": _PATH}
    return None if is_shown(form) else button([icon("plus", 14), _ADD], does, "quiet small")


def section(form: Form) -> Node:
    if not is_shown(form):
        return None
    places = range(len(form.items(*_PATH)))
    margin = blocks.field(form, MARGIN, Sizing.model_fields[MARGIN[1]]) if places else None
    reuse = button("From another study…", {"do": "open", "screen": "reuse-shores"}, "quiet small")
    add = html.Div([blocks.add_button(_ADD, _PATH), reuse], className="kw-buttons")
    return blocks.section(
        "Shore connections",
        "One for each quay. The optimiser sizes them together with the battery.",
        blocks.panel(margin) if margin else None,
        html.Div([_shore(form, (*_PATH, i)) for i in places], className="kw-stack"),
        blocks.error_of(form, _PATH, "Shore connections"),
        add if len(places) < MAX_SHORES else None,
    )


def _shore(form: Form, path: Path) -> Node:
    return blocks.card(
        form,
        path,
        Shore,
        top=_unused(form, path),
        summary=summaries.shore(form, path),
        common=["co2_kg_per_kwh"],
        custom={"price_per_kwh": lambda: tariff.field(form, (*path, "price_per_kwh"))},
    )


def _unused(form: Form, path: Path) -> Node:
    """A connection that no mode names is never used, which is easily missed."""
    name = form.given((*path, "name"))
    if name is None or form.modes_at(str(name)):
        return None
    entries = [
        menu_item(mode, {"do": "choose_shore", "path": ("modes", mode, "shore"), "text": name})
        for mode in form.names("modes")
        if form.given(("modes", mode, "shore")) is None
    ]
    entries.append(menu_item("A new mode", {"do": "shore_mode", "path": path}))
    menu = own("Menu", entries, label="Choose its mode", look="kw-link")
    return note("No mode uses this connection yet. ", menu, tone="warn")
