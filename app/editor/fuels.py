"""Edits of fuels. Engines, price scenarios and blends refer to a fuel by its name or its type."""

import copy
from collections.abc import Callable

from app.editor.draft import list_at, put
from app.editor.messages import Edit, Notice
from app.editor.names import free_name, matching_paths
from app.editor.values import type_text
from app.store.drafts import Draft
from components.views.choices import NEW_FUEL
from components.views.form import ENGINE_LISTS, Form, Path, dotted, is_number, lookup
from solver.study.library import library

_NAMED = [f"{dotted(at)}.*.{key}" for at in ENGINE_LISTS for key in ("fuel", "pilot.fuel")]
_PRICED = ("fuel.prices.*.fuels", "sizing.cases.price_sets.*.prices.*.fuels")
_BLENDS = ("fuel.blend", "fuels.*.blend")


def add_fuel(draft: Draft, kind: str) -> str:
    before = Form(copy.deepcopy(draft))
    name = free_name(kind, before.fuel_names())
    list_at(draft, ("fuels",)).append({"name": name, "type": kind})
    follow_fuels(before, draft, lambda place: place)
    return name


def type_or_blend(draft: Draft, fuel: Path, part: str) -> None:
    """After the share of `part` was typed: a blend replaces the type, and an empty one does not."""
    if lookup(draft, (*fuel, "blend")):
        put(draft, (*fuel, "type"), None)
    elif lookup(draft, (*fuel, "blend")) is not None:
        put(draft, (*fuel, "blend"), None)
        place = Form(draft).fuel_place(part)
        kind = Form(draft).effective(("fuels", place - 1, "type")) if place else part
        put(draft, (*fuel, "type"), kind if kind in library("fuels") else None)


def follow_fuels(before: Form, draft: Draft, moved: Callable[[int], int | None]) -> None:
    """Keep each reference with its fuel. `moved` gives a fuel's new place, if it has one."""
    now = Form(draft)

    def renamed(name: object) -> object:
        """None for the study's own fuel, and for one that is gone."""
        if (old := before.fuel_place(name)) is None:
            return name
        if (new := moved(old)) is not None and now.fuel_place(name) == new:
            return name
        return now.fuel_names()[new] if new else None

    for path in (path for pattern in _NAMED for path in matching_paths(draft, pattern)):
        if (new := renamed(lookup(draft, path))) != lookup(draft, path):
            put(draft, path, new)
    for path in (path for pattern in _PRICED for path in matching_paths(draft, pattern)):
        if isinstance(prices := lookup(draft, path), dict):
            kept = {name: per_t for old, per_t in prices.items() if (name := renamed(old))}
            if kept != prices:
                put(draft, path, kept or None)
    # A blend keeps a removed part as that part's type.
    parts = {
        name.casefold(): now.fuel_names()[place]
        if (place := moved(i))
        else str(before.effective(("fuels", i - 1, "type")))
        for i, name in enumerate(before.fuel_names())
        if i and not before.given(("fuels", i - 1, "blend"))
    }
    for path in (path for pattern in _BLENDS for path in matching_paths(draft, pattern)):
        if isinstance(blend := lookup(draft, path), dict):
            for old in list(blend):
                if (part := parts.get(str(old).casefold(), old)).casefold() != str(old).casefold():
                    share, other = blend.pop(old), blend.get(part, 0)
                    blend[part] = share + other if is_number(share) and is_number(other) else share


def choose_fuel(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    name, said = edit["text"], []
    if name.startswith(NEW_FUEL) and name not in Form(draft).fuel_names():
        name = add_fuel(draft, name.removeprefix(NEW_FUEL))
        said.append(f"Added the fuel “{name}”. Enter its price under Prices.")
    put(draft, path, name or None)
    if lookup(draft, (*path[:-1], "fuel_curve")) is not None:
        said.append("The engine's own fuel curve is not converted. Check that it is for this fuel.")
    return Notice(" ".join(said)) if said else None


def choose_type(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    blend = (*path[:-1], "blend")
    had = lookup(draft, blend)
    put(draft, blend, None)
    put(draft, path, edit["text"] or None)
    return Notice("The fuel type replaces the blend.", undo=True) if had else None


def type_share(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    notice = type_text(draft, path, edit)
    if lookup(draft, path) == 0:
        put(draft, path, None)
    type_or_blend(draft, path[:-2], str(path[-1]))
    return notice
