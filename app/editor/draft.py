"""Changes a field of a draft, and keeps the list of assumed values up to date."""

import copy
from typing import Any

from app.store.drafts import Draft
from components.views.form import Path, dotted, lookup
from solver.errors import InputError
from solver.study.complete import complete
from solver.study.library import defaults

# A block that may be left out, what is then assumed, and which part of that is a guess.
_DEFAULT_BLOCKS: tuple[tuple[Path, Path, Path], ...] = (
    (("fuel", "prices"), ("fuel", "prices"), (0, "per_t")),
    (("economics",), ("economics", "discount_rate"), ()),
)


def put(draft: Draft, path: Path, value: Any) -> None:
    """Set a field, or with None remove it. It then no longer counts as assumed."""
    if value is None and lookup(draft, path) is None:
        return
    insert_defaults(draft, path)
    parent = _parent(draft, path)
    if isinstance(parent, list) and value is None:
        parent.pop(int(path[-1]))
        shift_assumptions(draft, path, -1)
        return
    if value is None:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    here = dotted(path) + "."
    _set_assumptions(
        draft,
        {
            key: text
            for key, text in assumptions(draft).items()
            if not (here.startswith(f"{key}.") or key.startswith(here))
        },
    )


def _parent(draft: Draft, path: Path) -> Any:
    """The dict or list that holds `path`. Creates missing blocks, but not items or modes."""
    data: Any = draft
    for at, part in enumerate(path):
        missing_item = isinstance(part, int) and not (
            isinstance(data, list) and 0 <= part < len(data)
        )
        missing_mode = path[0] == "modes" and at == 1 < len(path) - 1 and part not in data
        if missing_item or missing_mode:
            raise InputError("That part of the study has been removed or renamed. Try again.")
        if at == len(path) - 1:
            break
        inner = lookup(data, [part])
        if isinstance(path[at + 1], str) and not isinstance(inner, dict):
            # A strategy may be written as its bare name.
            inner = data[part] = {"name": inner} if isinstance(part, int) and inner else {}
        data = inner
    return data


def insert_defaults(draft: Draft, path: Path) -> None:
    """Write the defaults of a missing block into the draft, before one of its fields is edited.

    Otherwise the edit would silently change other values. For example, typing a project life
    would remove the assumed discount rate.
    """
    if path[0] == "batteries" and len(path) > 1 and draft.get("batteries") is None:
        draft["batteries"] = [{"chemistry": name} for name in defaults("batteries")]
    for block, kept, assumed_field in _DEFAULT_BLOCKS:
        inside = path[: len(block)] == block and len(path) > len(block)
        # An exchange rate alone leaves the rest of its block assumed.
        given = lookup(draft, block)
        if inside and (given is None or (isinstance(given, dict) and set(given) == {"per_eur"})):
            filled = complete(draft)[0]
            _parent(draft, kept)[kept[-1]] = copy.deepcopy(lookup(filled, kept))
            if text := lookup(filled, ("assumed", dotted(kept))):
                assume(draft, (*kept, *assumed_field), text)


def list_at(draft: Draft, path: Path) -> list[Any]:
    """The list at `path`, ready to be added to, with an explicit name for each item."""
    insert_defaults(draft, (*path, 0))
    if not isinstance(lookup(draft, path), list):
        _parent(draft, path)[path[-1]] = []
    items = lookup(draft, path)
    # A default name depends on the item's position, which is about to change.
    for item, filled in zip(items, lookup(complete(draft)[0], path) or (), strict=False):
        if isinstance(item, dict) and item.get("name") is None and "name" in filled:
            item["name"] = filled["name"]
    return items


def assumptions(draft: Draft) -> dict[str, str]:
    return draft["assumed"] if isinstance(draft.get("assumed"), dict) else {}


def assume(draft: Draft, path: Path, sentence: str) -> None:
    _set_assumptions(draft, assumptions(draft) | {dotted(path): sentence})


def _set_assumptions(draft: Draft, kept: dict[str, str]) -> None:
    if kept:
        draft["assumed"] = kept
    elif assumptions(draft):
        del draft["assumed"]


def swap_assumptions(draft: Draft, one: Path, other: Path) -> None:
    """Follow two items of a list that have changed places."""
    a, b = f"{dotted(one)}.", f"{dotted(other)}."

    def moved(key: str) -> str:
        if key.startswith(a):
            return b + key.removeprefix(a)
        return a + key.removeprefix(b) if key.startswith(b) else key

    _set_assumptions(draft, {moved(key): text for key, text in assumptions(draft).items()})


def shift_assumptions(draft: Draft, item: Path, by: int) -> None:
    """Follow the items of a list, after `item` was removed (-1) or one was put after it (+1)."""
    prefix, place = dotted(item[:-1]) + ".", int(item[-1])
    moved = {}
    for key, text in assumptions(draft).items():
        index, dot, rest = key.removeprefix(prefix).partition(".")
        if not key.startswith(prefix) or not index.isdecimal() or int(index) < place:
            moved[key] = text
        elif int(index) > place:
            moved[f"{prefix}{int(index) + by}{dot}{rest}"] = text
        elif by > 0:
            moved[key] = text
    _set_assumptions(draft, moved)
