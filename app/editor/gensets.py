"""Edits of the gensets' sections and fuel curves."""

import json

from app.editor import shafts
from app.editor.draft import assume, assumptions, list_at, put
from app.editor.messages import Edit, Notice
from app.store.drafts import Draft
from components.forms import by_load
from components.forms.plant import OWN_LINE, OWN_TABLE
from components.forms.questions import EFFICIENCY_OF_LIBRARY, efficiency_unconfirmed
from components.views.form import Form, Path, dotted, is_number, lookup
from solver.errors import InputError

_USUAL_GENERATOR_EFFICIENCY = 0.96


def split_sections(draft: Draft, _path: Path, edit: Edit) -> Notice | None:
    if edit["split"] == bool(Form(draft).names("gensets", key="section")):
        return None
    gensets = list_at(draft, ("gensets",))
    if edit["split"] and len(gensets) < 2:
        raise InputError("Each section needs a genset. Add a second one first.")
    for i in range(len(gensets)):
        side = "port" if 2 * i < len(gensets) else "starboard"
        # A section must not have the name of a shaft.
        side += " bus" if {"port", "starboard"} & set(Form(draft).names("shafts")) else ""
        put(draft, ("gensets", i, "section"), side if edit["split"] else None)
    shafts.connect_machines(draft)
    if edit["split"]:
        return Notice("The gensets are split in their order. Each card now has its section.")
    return Notice("All gensets are now on one bus.", undo=True)


def choose_curve(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    genset, choice = path[:-1], edit["text"]
    curve, efficiency = (*genset, "fuel_curve"), (*genset, "generator_efficiency")
    had, rated_kw = lookup(draft, curve), Form(draft).effective((*genset, "rated_kw"))
    assumed = dotted(efficiency) in assumptions(draft)
    if had is not None and (assumed or (choice != OWN_LINE and lookup(draft, efficiency) == 1)):
        # It went with the curve that is being replaced.
        put(draft, efficiency, None)
    if choice == OWN_TABLE:
        # Start from the library's table, which is at the shaft and so needs its efficiency.
        put(draft, curve, None)
        form = Form(draft)
        if form.given(efficiency) is None and genset[0] != "main_engines":
            put(draft, efficiency, form.effective(efficiency) or 1)
            assume(draft, efficiency, EFFICIENCY_OF_LIBRARY)
        put(draft, curve, json.loads(json.dumps(form.effective(curve) or {})))
        if text := form.effective(("assumed", dotted(curve))):
            assume(draft, curve, text)
    else:
        put(draft, curve, {} if choice == OWN_LINE else None)
    # A library engine also supplies the rating, which must be kept when the engine is removed.
    if rated_kw is not None and choice in ("", OWN_TABLE, OWN_LINE):
        lookup(draft, genset).setdefault("rated_kw", rated_kw)
    put(draft, path, choice if choice not in ("", OWN_TABLE, OWN_LINE) else None)
    return Notice("Replaced the fuel curve.", undo=True) if had else None


def measured(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    """Whether a genset's own fuel curve is per kWh at the shaft, or electrical."""
    efficiency = (*path, "generator_efficiency")
    had, unconfirmed = lookup(draft, efficiency), efficiency_unconfirmed(Form(draft), path)
    at_shaft = (
        had < 1
        if is_number(had)
        else by_load.kind_of(Form(draft), efficiency) != "number" and had is not None
    )
    if not edit["shaft"]:
        put(draft, efficiency, None)
        lost = at_shaft and not unconfirmed
        return Notice("The generator efficiency is now 100%.", undo=True) if lost else None
    if unconfirmed or not at_shaft:
        value = had if at_shaft else _USUAL_GENERATOR_EFFICIENCY
        put(draft, efficiency, value)
        what = f"of {value * 100:g}%" if is_number(value) else "table"
        assume(draft, efficiency, f"A generator efficiency {what} is assumed.")
    return None
