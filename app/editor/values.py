"""Edits of one field: typed text, a switch, or the form in which a value is given."""

import json

from app.editor import shafts
from app.editor.draft import list_at, put
from app.editor.messages import Edit, Notice
from app.store.drafts import Draft
from components.forms import by_load, typed
from components.forms.questions import RATE
from components.views.choices import efficiency_sets
from components.views.form import Form, Path, is_number, lookup
from solver.study.currency import code
from solver.words import figure

_TABLE_LOADS = ("25", "50", "75", "100")


def type_text(draft: Draft, path: Path, edit: Edit) -> Notice | None:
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


def type_part(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    """One section's or one profile's part of a field."""
    notice = type_text(draft, path, edit)
    if lookup(draft, path[:-1]) == {} and path[-2] != "days_per_year":
        put(draft, path[:-1], None)
    return notice


def put_json(draft: Draft, path: Path, edit: Edit) -> None:
    put(draft, path, json.loads(edit["json"]))


def restore(draft: Draft, _path: Path, edit: Edit) -> None:
    draft.clear()
    draft.update(json.loads(edit["json"]))


def switch(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    """Add or remove a whole block."""
    had = lookup(draft, path)
    put(draft, path, {} if edit["text"] else None)
    if path[-1] == "shaft_machine":
        shafts.connect_machines(draft)
    return (
        Notice("Switched off, with its settings.", undo=True) if had and not edit["text"] else None
    )


def change_by_load(draft: Draft, path: Path, edit: Edit) -> Notice | None:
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
        return change_by_load(draft, path, edit)
    else:
        # Text of a table whose values are still to be typed.
        put(draft, path, "\n".join(f"{load}\t" for load in _TABLE_LOADS))
    lost = had is not None and edit["to"] != "table"
    return Notice("Replaced the earlier value.", undo=True) if lost else None


def drive(draft: Draft, path: Path, edit: Edit) -> None:
    type_text(draft, path, edit)
    shafts.drive_only(draft, int(path[1]))


def tick_strategy(draft: Draft, _path: Path, edit: Edit) -> Notice | None:
    items = list_at(draft, ("simulation", "strategies"))
    same = [item for item in items if edit["name"] in (item, lookup(item, ["name"]))]
    if edit["on"]:
        items += [] if same else [{"name": edit["name"]}]
        return None
    items[:] = [item for item in items if item not in same]
    had_settings = any(isinstance(item, dict) and len(item) > 1 for item in same)
    return Notice("Removed the strategy, with its settings.", undo=True) if had_settings else None
