"""Copies an item, or its values, together with the marks of what is assumed."""

import copy

from app.editor.draft import assume, assumptions, list_at, put, shift_assumptions
from app.editor.messages import Edit, Notice
from app.editor.names import free_name
from app.store.drafts import Draft
from components.forms.plant import INDIVIDUAL
from components.views.form import Form, Path, dotted, lookup
from solver.errors import InputError


def copy_item(draft: Draft, path: Path) -> str:
    """Returns the name of the copy."""
    if path[0] == "modes":
        name = free_name(str(path[-1]), Form(draft).names("modes"))
        put(draft, ("modes", name), copy.deepcopy(lookup(draft, path)) or {})
        return name
    items = list_at(draft, path[:-1])
    if not isinstance(duplicate := copy.deepcopy(lookup(draft, path)), dict):
        return ""
    duplicate["name"] = free_name(str(duplicate.get("name", "Copy")), Form(draft).names(*path[:-1]))
    place = int(path[-1]) + 1
    items.insert(place, duplicate)
    shift_assumptions(draft, path, +1)
    _copy_assumptions(draft, path, (*path[:-1], place))
    return str(duplicate["name"])


def _copy_assumptions(draft: Draft, source: Path, target: Path) -> None:
    for key, text in list(assumptions(draft).items()):
        if key.startswith(f"{dotted(source)}."):
            assume(draft, (*target, key.removeprefix(f"{dotted(source)}.")), text)


def copy_to(draft: Draft, path: Path, edit: Edit) -> Notice:
    """Copy this genset's data to other gensets."""
    list_at(draft, path[:-1])
    source, names = lookup(draft, path), []
    for place in edit["to"]:
        target = (*path[:-1], place)
        if not isinstance(source, dict) or not isinstance(old := lookup(draft, target), dict):
            raise InputError("That genset has been removed. Try again.")
        shared = {key: value for key, value in source.items() if key not in INDIVIDUAL}
        put(draft, target, {k: old[k] for k in INDIVIDUAL if k in old} | copy.deepcopy(shared))
        _copy_assumptions(draft, path, target)
        names.append(str(old["name"]))
    return Notice(f"Copied the figures of {source['name']} to {', '.join(names)}.", undo=True)
