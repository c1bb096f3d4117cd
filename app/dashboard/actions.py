"""Requests that a callback can send to its page: edit the study, show a run or a message."""

import json
import uuid
from collections.abc import Sequence
from typing import Any

from dash import ctx, set_props

from app.dashboard import ids

# A field's path and its new value. None removes it.
Change = tuple[Sequence[str | int], Any]


def edit(*changes: Change, run: str | None = None) -> None:
    """Set fields of the study, then run it by the method `run`, if given.

    The changes queue behind what the user has typed, so neither overwrites the other.
    """
    _send(ids.REQUEST, edits=_puts(changes) + ([{"do": "run", "method": run}] if run else []))


def add_item(kind: str, item: dict[str, Any], *changes: Change) -> None:
    """Make the changes, and put an item at the end of a list. A name that is taken is numbered."""
    add = {"do": "add", "path": [kind], "json": json.dumps(item)}
    _send(ids.REQUEST, edits=[*_puts(changes), add])


def add_profile(profile: dict[str, Any], *changes: Change) -> None:
    add_item("profiles", profile, *changes)


def _puts(changes: Sequence[Change]) -> list[dict[str, Any]]:
    # As text, because JavaScript would reorder a table's numeric keys.
    return [{"do": "put", "path": list(path), "json": json.dumps(value)} for path, value in changes]


def open_in_simulator(fields: dict[str, Any], said: str) -> None:
    """Replace the study's `simulation` block and choose that method. The message offers Undo."""
    text = json.dumps(fields, ensure_ascii=False)
    block = {"do": "type", "path": ["simulation"], "kind": "yaml", "text": text, "said": said}
    goto = {"do": "goto", "step": "method"}
    _send(ids.REQUEST, edits=[block, {"do": "method", "method": "simulate"}], goto=goto)


def show_run(run_id: str) -> None:
    """Follow this run of the study: its progress, then its results."""
    _send(ids.REQUEST, edits=[{"do": "show", "run": run_id}])


def notify(text: str, *, error: bool = False) -> None:
    _send(ids.NOTICE, text=text, error=error)


def clicked() -> Any:
    """The id of what was clicked. Buttons that have only just appeared also trigger a callback."""
    return ctx.triggered_id if ctx.triggered_id and ctx.triggered[0]["value"] else None


def _send(store: str, **data: Any) -> None:
    # The same request twice must still count as a change.
    set_props(store, {"data": data | {"once": uuid.uuid4().hex}})
