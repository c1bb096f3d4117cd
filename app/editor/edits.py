"""What each control of the study page does to the draft."""

import copy
from collections.abc import Callable

from app.editor import (
    candidates,
    copies,
    fuels,
    gensets,
    items,
    plant_kind,
    shores,
    timetables,
    values,
    year,
)
from app.editor.messages import Edit, Notice
from app.store.drafts import Draft
from components.views.form import Form, Path, lookup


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
    if edit["do"] == "timetable":
        return ("profiles", len(draft["profiles"]) - 1, "timetable")
    if edit["do"] == "weekend":
        return ("profiles", path[1] + 1, "timetable")
    if edit["do"] not in ("add", "duplicate") or "json" in edit:
        return None
    if path[0] == "modes":
        return ("modes", list(draft["modes"])[-1])
    if edit["do"] == "add" and path == ("shafts",):
        return ("main_engines", len(draft["main_engines"]) - 1)
    if edit["do"] == "add":
        return (*path, len(lookup(draft, path)) - 1)
    return (*path[:-1], path[-1] + 1)


def _candidate(draft: Draft, _path: Path, edit: Edit) -> Notice:
    return Notice(candidates.add_candidate(draft, str(edit["choice"])))


_EDITS: dict[str, Callable[[Draft, Path, Edit], Notice | None]] = {
    "type": values.type_text,
    "type_part": values.type_part,
    "put": values.put_json,
    "restore": values.restore,
    "switch": values.switch,
    "rename": items.rename,
    "rename_mode": items.rename_mode,
    "add": items.add,
    "candidate": _candidate,
    "duplicate": items.duplicate,
    "copy_to": copies.copy_to,
    "sections": gensets.split_sections,
    "remove": items.remove,
    "choose_mode": items.choose_mode,
    "choose_fuel": fuels.choose_fuel,
    "fuel_type": fuels.choose_type,
    "blend": fuels.type_share,
    "by_load": values.change_by_load,
    "drive": values.drive,
    "choose_curve": gensets.choose_curve,
    "measured": gensets.measured,
    "plant": plant_kind.choose,
    "choose_shore": shores.choose_shore,
    "shore_mode": shores.add_mode,
    "tariff": shores.change_tariff,
    "timetable": timetables.add_timetable,
    "weekend": year.add_weekend,
    "estimate": timetables.switch_estimate,
    "move": timetables.move_activity,
    "strategy": values.tick_strategy,
}
