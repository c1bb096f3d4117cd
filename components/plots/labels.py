"""Names as they are shown in plots."""

from collections.abc import Iterable

from components.ui.theme import plain
from solver.schedule import Pack
from solver.study.model import Study


def short(text: str, letters: int = 22) -> str:
    """Cut in the middle, since similar names usually differ at the end."""
    if len(text) > letters:
        tail = (letters - 1) // 3
        text = f"{text[: letters - 1 - tail].rstrip()}…{text[len(text) - tail :]}"
    return plain(text)


def name_margin(names: Iterable[str], minimum: int = 0) -> int:
    """Pixels for names along an axis: a guess that saves Plotly a second pass."""
    return max([minimum, *(24 + 7 * len(name) for name in names)])


def pack_name(study: Study, pack: Pack, among: int) -> str:
    """A name that distinguishes it in a design with `among` packs."""
    if among == 1:
        return "Battery"
    if len(study.sections) > 1:
        return f"Battery, {study.sections[pack.section]}"
    return f"{pack.battery} pack"
