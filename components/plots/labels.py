"""Names as they stand in plots."""

from collections.abc import Iterable

from components.ui.theme import plain
from solver.schedule import Pack
from solver.study.model import Study


def short(text: str, letters: int = 22) -> str:
    """Cut in the middle, since names that are alike mostly differ at the end."""
    if len(text) > letters:
        tail = (letters - 1) // 3
        text = f"{text[: letters - 1 - tail].rstrip()}…{text[len(text) - tail :]}"
    return plain(text)


def name_margin(names: Iterable[str], least: int = 0) -> int:
    """Pixels for names along an axis: a guess that saves Plotly a second pass."""
    return max([least, *(24 + 7 * len(name) for name in names)])


def pack_name(study: Study, pack: Pack, among: int) -> str:
    """What tells it from the others of its design, when there are `among` in all."""
    if among == 1:
        return "Battery"
    if len(study.sections) > 1:
        return f"Battery, {study.sections[pack.section]}"
    return f"{pack.battery} pack"
