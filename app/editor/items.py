"""Adds, renames, duplicates and removes the items of a list, and what refers to them."""

import copy
import json

from app.editor import fuels, shafts, shores, year
from app.editor.copies import copy_item
from app.editor.draft import list_at, put
from app.editor.messages import Edit, Notice
from app.editor.names import follow_rename, forget_engine, free_name
from app.store.drafts import Draft
from components.views.choices import PRESET
from components.views.form import Form, Path, lookup
from solver.errors import InputError
from solver.study.library import library

# Other parts of the study could not be told apart if two of these had the same name.
_UNIQUE = {
    "shafts": "shaft",
    "main_engines": "main engine",
    "fuels": "fuel",
    "shores": "shore connection",
}


def add(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    choice = edit.get("choice")
    if path == ("shores",):
        shores.check_room(draft)
    if path == ("shores",) and "json" not in edit:
        shores.add_shore(draft)
    elif path == ("modes",):
        _add_mode(draft, str(choice))
    elif path == ("shafts",):
        return Notice(shafts.add_shaft(draft))
    elif path == ("main_engines",):
        shafts.add_main_engine(draft, edit["shaft"])
    elif path == ("fuels",):
        fuels.add_fuel(draft, str(choice))
    else:
        _add_item(draft, path, edit)
    return None


def _add_item(draft: Draft, path: Path, edit: Edit) -> None:
    choice = edit.get("choice")
    items = list_at(draft, path)
    taken = Form(draft).names(*path)
    new: Draft = {}
    if "json" in edit:
        new = json.loads(edit["json"])
        new["name"] = free_name(str(new.get("name") or "Typical day"), taken)
    elif path[-1] in ("gensets", "diesel_plant"):
        new = {"name": free_name("G1", taken)} | ({"engine": choice} if choice else {})
    elif path == ("batteries",):
        new = {"name": free_name(choice or "My battery", taken)}
        new |= {"chemistry": choice} if choice else {}
    elif path[-1] == "prices":
        shares = [lookup(item, ["probability"]) for item in items]
        used = sum(1 if s is None else s for s in shares if isinstance(s, int | float | None))
        new = {"probability": round(max(0, 1 - used), 9)}
    elif path[-1] == "years":
        new = {"name": free_name("Year 1", taken), "days_per_year": {}}
    elif path[-1] == "price_sets":
        prices = copy.deepcopy(Form(draft).items("fuel", "prices"))
        new = {"name": free_name("Market 1", taken), "prices": prices}
    if path == ("gensets",) and (sections := Form(draft).names(*path, key="section")):
        placed = [lookup(item, ["section"]) for item in items]
        new["section"] = min(sections, key=placed.count)
    items.append(new)


def _add_mode(draft: Draft, preset: str) -> str:
    entry = library("modes")[preset]
    name = free_name(entry.title or preset, Form(draft).names("modes"))
    put(draft, ("modes", name), {"preset": preset})
    return name


def choose_mode(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    name = edit["text"]
    if not name.startswith(PRESET) or name in Form(draft).names("modes"):
        put(draft, path, name or None)
        return None
    name = _add_mode(draft, name.removeprefix(PRESET))
    put(draft, path, name)
    return Notice(f"Added the mode “{name}”. Its rules are under Power plant.")


def rename(draft: Draft, path: Path, edit: Edit) -> None:
    before = Form(draft)
    old = str(before.effective(path))
    others = [
        str(lookup(item, ["name"]))
        for i, item in enumerate(before.items(*path[:-2]))
        if i != path[-2]
    ]
    put(draft, path, edit["text"].strip() or None)
    new = str(Form(draft).effective(path) or "")
    if path[0] in _UNIQUE and (not new or new.casefold() in map(str.casefold, others)):
        kind = _UNIQUE[str(path[0])]
        raise InputError(f"Each {kind} needs a name of its own, so this one is still “{old}”.")
    if len(path) == 3 and old not in others and new not in others:
        follow_rename(draft, str(path[0]), old, new)
        if path[0] == "shores":
            shores.follow_quay(draft, old, new)


def rename_mode(draft: Draft, path: Path, edit: Edit) -> None:
    old, new = str(path[-1]), edit["text"].strip()
    if not new or (new != old and new in Form(draft).names("modes")):
        raise InputError(f"Each mode needs a name of its own, so this one is still “{old}”.")
    follow_rename(draft, "modes", old, new)


def duplicate(draft: Draft, path: Path, _edit: Edit) -> Notice | None:
    """A shaft is copied with its main engines, and a main engine's copy joins its shaft."""
    form = Form(draft)
    if path[0] == "shafts":
        own = form.engines_of(int(path[1]))
        shafts.check_room(draft, 1, len(own))
        copy_item(draft, path)
        names = [copy_item(draft, ("main_engines", place)) for place in reversed(own)]
        put(draft, ("shafts", int(path[1]) + 1, "main_engines"), names[::-1])
        return Notice(said) if (said := shafts.shared_power(draft)) else None
    if path[0] == "profiles" and form.given((*path, "timetable")) is not None:
        return year.duplicate(draft, path)
    if path[0] == "shores":
        shores.check_room(draft)
    if path[0] == "main_engines":
        shafts.check_room(draft, 0, 1)
    name = copy_item(draft, path)
    for i in range(len(form.items("shafts"))) if path[0] == "main_engines" else ():
        if path[1] in form.engines_of(i):
            list_at(draft, ("shafts", i, "main_engines")).append(name)
    return None


def remove(draft: Draft, path: Path, _edit: Edit) -> Notice:
    before = Form(copy.deepcopy(draft))
    name = before.effective((*path, "name"))
    if isinstance(path[-1], int):
        list_at(draft, path[:-1])
    elif path[0] == "modes" and len(path) == 2:
        # A mode with no rules may be written with no value at all.
        name, draft["modes"][path[1]] = path[1], {}
    put(draft, path, None)
    also = _after_removing(before, draft, path) if len(path) == 2 and name else ""
    return Notice(f"Removed “{name}”.{also}" if name else "Removed.", undo=True)


def _after_removing(before: Form, draft: Draft, path: Path) -> str:
    """Remove what cannot stay without the item. Returns what to tell the user."""
    kind, name = str(path[0]), str(before.effective((*path, "name")))
    if not isinstance(place := path[1], int) or name in Form(draft).names(kind):
        return ""
    if kind in ("gensets", "main_engines"):
        return forget_engine(draft, kind, name)
    if kind == "shores":
        return shores.forget_shore(draft, name)
    if kind == "fuels":
        users = ", ".join(before.burners(place + 1))
        return f" It is replaced by {before.fuel_names()[0]} in {users}." if users else ""
    if kind != "shafts":
        return ""
    engines = [str(before.effective(("main_engines", i, "name"))) for i in before.engines_of(place)]
    list_at(draft, ("main_engines",))
    for i in reversed(before.engines_of(place)):
        put(draft, ("main_engines", i), None)
    said = f" {' and '.join(engines)} went with it." if engines else ""
    said += shafts.forget_shaft(draft, name)
    said += "".join(forget_engine(draft, "main_engines", engine) for engine in engines)
    for key in ("shafts", "main_engines"):
        if not draft[key]:
            put(draft, (key,), None)
    return said
