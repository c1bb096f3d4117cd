"""Changes between a hybrid ship, an all-electric one, and the sizing of two packs."""

from app.editor.draft import assumptions, put
from app.editor.messages import Edit, Notice
from app.store.drafts import Draft
from components.views.form import Form, Path, lookup
from components.views.plant_kind import BATTERY_ONLY, HYBRID, TWO_PACKS, kind_of
from solver.errors import InputError

_OWN, _COMPARED = "gensets", "all_electric.diesel_plant"


def choose(draft: Draft, _path: Path, edit: Edit) -> Notice | None:
    old, new = kind_of(Form(draft)), edit["kind"]
    if new == old:
        return None
    if new != HYBRID and draft.get("shafts"):
        raise InputError(
            "An all-electric ship has no main engines. Remove the shafts first, and add the "
            "propellers' power to the load."
        )
    put(draft, ("battery_only",), True if new == BATTERY_ONLY else None)
    if new == TWO_PACKS:
        return _to_two_packs(draft)
    return _from_two_packs(draft) if old == TWO_PACKS else None


def _to_two_packs(draft: Draft) -> Notice | None:
    gensets = draft.pop("gensets", None)
    draft["all_electric"] = {"diesel_plant": gensets} if gensets else {}
    _move_assumptions(draft, _OWN, _COMPARED)
    text = "The gensets are now the diesel plant to compare with."
    return Notice(text, undo=True) if gensets else None


def _from_two_packs(draft: Draft) -> Notice | None:
    settings = draft.pop("all_electric")
    draft["gensets"] = draft.get("gensets") or lookup(settings, ["diesel_plant"]) or []
    _move_assumptions(draft, _COMPARED, _OWN)
    lost = not isinstance(settings, dict) or settings.keys() - {"diesel_plant"}
    return Notice("The settings for two packs are removed.", undo=True) if lost else None


def _move_assumptions(draft: Draft, old: str, new: str) -> None:
    if assumptions(draft):
        draft["assumed"] = {
            new + key.removeprefix(old) if key.startswith(f"{old}.") else key: sentence
            for key, sentence in assumptions(draft).items()
        }
