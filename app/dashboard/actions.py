"""What any callback may ask of the page that called it."""

import json
import uuid
from collections.abc import Sequence
from typing import Any

from dash import set_props

from app.dashboard import ids


def edit(*changes: tuple[Sequence[str | int], Any], run: str | None = None) -> None:
    """Set fields of the study (None removes one), then run it by the method `run`, if given.

    The changes queue behind what the user has typed, so neither overwrites the other.
    """
    # As text, because JavaScript would reorder a table's numeric keys.
    edits: list[dict[str, Any]] = [
        {"do": "put", "path": list(path), "json": json.dumps(value)} for path, value in changes
    ]
    _send(ids.REQUEST, edits=edits + ([{"do": "run", "method": run}] if run else []))


def add_profile(profile: dict[str, Any]) -> None:
    """Put one more at the end. Its name is numbered if it is taken."""
    _send(ids.REQUEST, edits=[{"do": "add", "path": ["profiles"], "json": json.dumps(profile)}])


def show_run(run_id: str) -> None:
    """Follow this run of the study: its progress, then its results."""
    _send(ids.REQUEST, edits=[{"do": "show", "run": run_id}])


def notify(text: str, *, error: bool = False) -> None:
    _send(ids.NOTICE, text=text, error=error)


def _send(store: str, **data: Any) -> None:
    # The same request twice must still count as a change.
    set_props(store, {"data": data | {"once": uuid.uuid4().hex}})
