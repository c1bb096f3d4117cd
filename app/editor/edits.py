"""What each control of the study page does to the draft."""

import copy
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from app.editor import candidates, fuels, shafts
from app.editor.draft import assume, assumptions, list_at, put, shift_assumptions
from app.editor.names import follow_rename, forget_engine, free_name
from app.store.drafts import Draft
from components.forms import by_load, typed
from components.forms.plant import INDIVIDUAL, OWN_LINE, OWN_TABLE
from components.forms.questions import EFFICIENCY_OF_LIBRARY, RATE, efficiency_unconfirmed
from components.views.choices import NEW_FUEL, PRESET, efficiency_sets
from components.views.form import Form, Path, dotted, is_number, lookup
from solver.errors import InputError
from solver.study.currency import code
from solver.study.library import library
from solver.words import figure

Edit = dict[str, Any]

_USUAL_GENERATOR_EFFICIENCY = 0.96
_TABLE_LOADS = ("25", "50", "75", "100")
# Other parts of the study could not be told apart if two of these had the same name.
_UNIQUE = {"shafts": "shaft", "main_engines": "main engine", "fuels": "fuel"}


@dataclass(frozen=True)
class Notice:
    text: str
    error: bool = False
    # Something was taken away, so Undo is offered.
    undo: bool = False


def apply(draft: Draft, edit: Edit) -> Notice | None:
    path = tuple(edit.get("path", ()))
    before = Form(copy.deepcopy(draft)) if _changes_fuels(path, edit) else None
    notice = _EDITS[edit["do"]](draft, path, edit)
    if before:
        shift = {"remove": -1, "duplicate": 1}.get(edit["do"], 0) if len(path) == 2 else 0
        at = int(path[1]) + 1 if shift else 0
        fuels.follow_fuels(
            before, draft, lambda i: None if shift < 0 and i == at else i + shift * (i > at)
        )
    return notice


def _changes_fuels(path: Path, edit: Edit) -> bool:
    """Whether an edit may change what the name of a fuel refers to."""
    if edit["do"] in ("fuel_type", "blend"):
        return True
    of_item = len(path) > 1 and isinstance(path[1], int)
    return path[:1] == ("fuels",) and of_item and edit["do"] in ("duplicate", "remove", "rename")


def added_item(draft: Draft, edit: Edit) -> Path | None:
    """The item that an edit has just added for the user to fill in, if it has."""
    path = tuple(edit.get("path", ()))
    if edit["do"] == "candidate":
        return ("gensets", len(draft["gensets"]) - 1, "optional", "cost")
    if edit["do"] not in ("add", "duplicate") or "json" in edit:
        return None
    if path[0] == "modes":
        return ("modes", list(draft["modes"])[-1])
    if edit["do"] == "add" and path == ("shafts",):
        return ("main_engines", len(draft["main_engines"]) - 1)
    if edit["do"] == "add":
        return (*path, len(lookup(draft, path)) - 1)
    return (*path[:-1], path[-1] + 1)


def _type(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    text, kind, name = edit["text"], edit["kind"], str(path[-1])
    rating = Form(draft).effective((*path[:-1], "rated_kw")) if name in typed.OF_RATING else None
    rated_kw = rating if is_number(rating) else None
    try:
        value = typed.read(
            text, kind, edit.get("share", False), edit.get("unit", ""), name, rated_kw
        )
    except typed.Unreadable:
        value = typed.kept(text)
    if path == ("currency",):
        return _currency(draft, value)
    put(draft, path, value)
    doubt = typed.doubt(text, kind)
    if "said" in edit:
        # Rows were pasted or removed, which the browser's own undo does not know of.
        return Notice(f"{edit['said']} {doubt}".strip(), undo=True)
    if rated_kw and is_number(value) and "%" in text:
        return Notice(
            f"{text.strip()} of {figure(rated_kw)} kW is {figure(value)} kW. "
            "This value stays the same if the rating changes."
        )
    return Notice(doubt) if doubt else None


def _currency(draft: Draft, new: str | None) -> Notice | None:
    old, had_rate = Form(draft).currency, lookup(draft, RATE) is not None
    put(draft, ("currency",), new)
    if code(old) == code(new or "EUR"):
        return None
    # The old currency's rate would silently convert the library's prices wrongly.
    put(draft, RATE, None)
    cleared = f" The exchange rate for {old} is cleared." if had_rate else ""
    text = f"Prices that you entered are not converted: they now count as {new or 'EUR'}.{cleared}"
    return Notice(text, undo=True)


def _type_part(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    """One section's or one profile's part of a field."""
    notice = _type(draft, path, edit)
    if lookup(draft, path[:-1]) == {} and path[-2] != "days_per_year":
        put(draft, path[:-1], None)
    return notice


def _put(draft: Draft, path: Path, edit: Edit) -> None:
    put(draft, path, json.loads(edit["json"]))


def _restore(draft: Draft, _path: Path, edit: Edit) -> None:
    draft.clear()
    draft.update(json.loads(edit["json"]))


def _switch(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    """Add or remove a whole block."""
    had = lookup(draft, path)
    put(draft, path, {} if edit["text"] else None)
    if path[-1] == "shaft_machine":
        shafts.connect_machines(draft)
    return (
        Notice("Switched off, with its settings.", undo=True) if had and not edit["text"] else None
    )


def _rename(draft: Draft, path: Path, edit: Edit) -> None:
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


def _rename_mode(draft: Draft, path: Path, edit: Edit) -> None:
    old, new = str(path[-1]), edit["text"].strip()
    if not new or (new != old and new in Form(draft).names("modes")):
        raise InputError(f"Each mode needs a name of its own, so this one is still “{old}”.")
    follow_rename(draft, "modes", old, new)


def _add(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    choice = edit.get("choice")
    if path == ("modes",):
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


def _candidate(draft: Draft, _path: Path, edit: Edit) -> Notice:
    return Notice(candidates.add_candidate(draft, str(edit["choice"])))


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


def _choose_mode(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    name = edit["text"]
    if not name.startswith(PRESET) or name in Form(draft).names("modes"):
        put(draft, path, name or None)
        return None
    name = _add_mode(draft, name.removeprefix(PRESET))
    put(draft, path, name)
    return Notice(f"Added the mode “{name}”. Its rules are under Power plant.")


def _choose_fuel(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    name, said = edit["text"], []
    if name.startswith(NEW_FUEL) and name not in Form(draft).fuel_names():
        name = fuels.add_fuel(draft, name.removeprefix(NEW_FUEL))
        said.append(f"Added the fuel “{name}”. Enter its price under Prices.")
    put(draft, path, name or None)
    if lookup(draft, (*path[:-1], "fuel_curve")) is not None:
        said.append("The engine's own fuel curve is not converted. Check that it is for this fuel.")
    return Notice(" ".join(said)) if said else None


def _fuel_type(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    blend = (*path[:-1], "blend")
    had = lookup(draft, blend)
    put(draft, blend, None)
    put(draft, path, edit["text"] or None)
    return Notice("The fuel type replaces the blend.", undo=True) if had else None


def _blend(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    notice = _type(draft, path, edit)
    if lookup(draft, path) == 0:
        put(draft, path, None)
    fuels.type_or_blend(draft, path[:-2], str(path[-1]))
    return notice


def _by_load(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    """Change between one number, a table and the library's table."""
    form = Form(draft)
    if edit["to"] == by_load.kind_of(form, path):
        return None
    had, now, sets = form.given(path), form.effective(path), efficiency_sets(path)
    if edit["to"] == "library":
        put(draft, path, sets[0][0])
    elif isinstance(now, dict):
        table = {str(load): value for load, value in now.items()}
        put(draft, path, table if edit["to"] == "table" else next(reversed(table.values()), None))
    elif edit["to"] == "number":
        put(draft, path, None)
    elif is_number(now):
        put(draft, path, dict.fromkeys(_TABLE_LOADS, now))
    elif sets:
        put(draft, path, sets[0][0])
        return _by_load(draft, path, edit)
    else:
        # Text of a table whose values are still to be typed.
        put(draft, path, "\n".join(f"{load}\t" for load in _TABLE_LOADS))
    lost = had is not None and edit["to"] != "table"
    return Notice("Replaced the earlier value.", undo=True) if lost else None


def _drive(draft: Draft, path: Path, edit: Edit) -> None:
    _type(draft, path, edit)
    shafts.drive_only(draft, int(path[1]))


def _duplicate(draft: Draft, path: Path, _edit: Edit) -> Notice | None:
    """A shaft is copied with its main engines, and a main engine's copy joins its shaft."""
    form = Form(draft)
    if path[0] == "shafts":
        own = form.engines_of(int(path[1]))
        shafts.check_room(draft, 1, len(own))
        _copy_item(draft, path)
        names = [_copy_item(draft, ("main_engines", place)) for place in reversed(own)]
        put(draft, ("shafts", int(path[1]) + 1, "main_engines"), names[::-1])
        return Notice(said) if (said := shafts.shared_power(draft)) else None
    if path[0] == "main_engines":
        shafts.check_room(draft, 0, 1)
    name = _copy_item(draft, path)
    for i in range(len(form.items("shafts"))) if path[0] == "main_engines" else ():
        if path[1] in form.engines_of(i):
            list_at(draft, ("shafts", i, "main_engines")).append(name)
    return None


def _copy_item(draft: Draft, path: Path) -> str:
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


def _copy_to(draft: Draft, path: Path, edit: Edit) -> Notice:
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


def _sections(draft: Draft, _path: Path, edit: Edit) -> Notice | None:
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


def _remove(draft: Draft, path: Path, _edit: Edit) -> Notice:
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


def _choose_curve(draft: Draft, path: Path, edit: Edit) -> Notice | None:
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


def _measured(draft: Draft, path: Path, edit: Edit) -> Notice | None:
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


def _plant(draft: Draft, _path: Path, edit: Edit) -> Notice | None:
    """The gensets move between the ship's own plant and the one it is compared with."""
    electric = draft.get("all_electric")
    if edit["electric"] == (electric is not None):
        return None
    if edit["electric"] and draft.get("shafts"):
        raise InputError(
            "An all-electric ship has no main engines. Remove the shafts first, and add the "
            "propellers' power to the load."
        )
    own, compared = "gensets", "all_electric.diesel_plant"
    if edit["electric"]:
        gensets = draft.pop("gensets", None)
        draft["all_electric"] = {"diesel_plant": gensets} if gensets else {}
        old, new = own, compared
        text = "The gensets are now the diesel plant to compare with." if gensets else ""
    else:
        draft["gensets"] = draft.get("gensets") or lookup(electric, ["diesel_plant"]) or []
        del draft["all_electric"]
        old, new, text = compared, own, "The all-electric settings are removed."
    if assumptions(draft):
        draft["assumed"] = {
            new + key.removeprefix(old) if key.startswith(f"{old}.") else key: sentence
            for key, sentence in assumptions(draft).items()
        }
    return Notice(text, undo=True) if text else None


def _strategy(draft: Draft, _path: Path, edit: Edit) -> Notice | None:
    items = list_at(draft, ("simulation", "strategies"))
    same = [item for item in items if edit["name"] in (item, lookup(item, ["name"]))]
    if edit["on"]:
        items += [] if same else [{"name": edit["name"]}]
        return None
    items[:] = [item for item in items if item not in same]
    had_settings = any(isinstance(item, dict) and len(item) > 1 for item in same)
    return Notice("Removed the strategy, with its settings.", undo=True) if had_settings else None


_EDITS: dict[str, Callable[[Draft, Path, Edit], Notice | None]] = {
    "type": _type,
    "type_part": _type_part,
    "put": _put,
    "restore": _restore,
    "switch": _switch,
    "rename": _rename,
    "rename_mode": _rename_mode,
    "add": _add,
    "candidate": _candidate,
    "duplicate": _duplicate,
    "copy_to": _copy_to,
    "sections": _sections,
    "remove": _remove,
    "choose_mode": _choose_mode,
    "choose_fuel": _choose_fuel,
    "fuel_type": _fuel_type,
    "blend": _blend,
    "by_load": _by_load,
    "drive": _drive,
    "choose_curve": _choose_curve,
    "measured": _measured,
    "plant": _plant,
    "strategy": _strategy,
}
