"""Edits of shafts and main engines, which must stay consistent with each other and the loads."""

from app.editor.draft import list_at, put
from app.editor.names import ACTIVITIES, free_name, matching_paths
from app.store.drafts import Draft
from components.forms.shafts import MAX_MAIN_ENGINES, MAX_SHAFTS
from components.views import choices
from components.views.form import Form, Path, is_number, lookup
from solver.errors import InputError

_PROPELLER = tuple(f"{activity}.shaft_load_kw" for activity in ACTIVITIES)
# What has no meaning without a shaft.
_OF_SHAFTS = {
    "the propeller power": (*_PROPELLER, "profiles.*.shaft_load"),
    "the constant electrical load": ("profiles.*.load_kw",),
    "the modes' rules for main engines": ("modes.*.main_engines", "modes.*.min_main_engines"),
    "the propulsion control": ("simulation.propulsion", "simulation.propulsion_by_mode"),
}


def check_room(draft: Draft, shafts: int, engines: int) -> None:
    form = Form(draft)
    if len(form.items("shafts")) + shafts > MAX_SHAFTS:
        raise InputError(f"A study can have {MAX_SHAFTS} shafts.")
    if len(form.items("main_engines")) + engines > MAX_MAIN_ENGINES:
        raise InputError(f"A study can have {MAX_MAIN_ENGINES} main engines.")


def add_shaft(draft: Draft) -> str:
    """With a main engine. Returns what to tell the user."""
    check_room(draft, 1, 1)
    name, shafts = free_name("Shaft 1", Form(draft).names("shafts")), list_at(draft, ("shafts",))
    shafts.append({"name": name})
    add_main_engine(draft, len(shafts) - 1)
    return shared_power(draft) or f"Added “{name}”. Give its propeller power under Loads."


def shared_power(draft: Draft) -> str:
    """After a second shaft was added."""
    return "The two shafts now share each activity's propeller power." if _totals(draft) else ""


def _totals(draft: Draft) -> bool:
    given = (lookup(draft, path) for at in _PROPELLER for path in matching_paths(draft, at))
    return any(is_number(kw) and kw > 0 for kw in given)


def add_main_engine(draft: Draft, shaft: int) -> None:
    check_room(draft, 0, 1)
    form = Form(draft)
    name = free_name("ME1", [*form.names("main_engines"), *form.names("gensets")])
    list_at(draft, ("main_engines",)).append({"name": name})
    list_at(draft, ("shafts", shaft, "main_engines")).append(name)


def drive_only(draft: Draft, shaft: int) -> None:
    """An engine drives one shaft, so the others give up those of this shaft."""
    own = Form(draft).items("shafts", shaft, "main_engines")
    for path in matching_paths(draft, "shafts.*.main_engines"):
        if path[1] != shaft and isinstance(names := lookup(draft, path), list):
            names[:] = [name for name in names if name not in own]


def connect_machines(draft: Draft) -> None:
    """Give each shaft machine a section where there are two, and none on one bus."""
    sections = choices.sections(Form(draft))
    for path in matching_paths(draft, "shafts.*.shaft_machine"):
        if isinstance(machine := lookup(draft, path), dict):
            if len(sections) < 2:
                machine.pop("section", None)
            elif machine.get("section") not in sections:
                machine["section"] = sections[min(int(path[1]), 1)]


def forget_shaft(draft: Draft, name: str) -> str:
    """Remove what referred to a shaft that is gone. Returns what to tell the user."""
    if draft.get("shafts"):
        loads = ("profiles.*.shaft_load.*", *(f"{at}.*" for at in _PROPELLER))
        own = [p for pattern in loads for p in matching_paths(draft, pattern) if p[-1] == name]
        second = [
            path
            for block in ("simulation.propulsion.*", "simulation.propulsion_by_mode.*.*")
            for path in matching_paths(draft, block)
            if str(path[-1]).startswith("second_")
        ]
        found = {"its propeller power": own, "the control settings for a second shaft": second}
    else:
        found = {
            what: [path for pattern in patterns for path in matching_paths(draft, pattern)]
            for what, patterns in _OF_SHAFTS.items()
        }
    lost = [what for what, paths in found.items() if _remove_all(draft, paths)]
    said = f" Also removed: {', '.join(lost)}." if lost else ""
    if _totals(draft):
        said += " The other shaft now has the activities' whole propeller power."
    return said


def _remove_all(draft: Draft, paths: list[Path]) -> bool:
    had = any(lookup(draft, path) for path in paths)
    for path in paths:
        put(draft, path, None)
    return had
