"""Where a library entry comes from and how sure it is, in words."""

from solver.study.batteries import Battery
from solver.study.fields import Block
from solver.study.gensets import Genset
from solver.study.library import Entry, LibraryKind
from solver.study.modes import Mode
from solver.study.money import Fuel

_BLOCKS: dict[LibraryKind, type[Block]] = {
    "batteries": Battery,
    "engines": Genset,
    "fuels": Fuel,
    "modes": Mode,
}


def _title(kind: LibraryKind, name: str) -> str:
    if (kind, name) == ("efficiencies", "efficiency"):
        return "Shaft machine"
    info = _BLOCKS.get(kind, Block).model_fields.get(name)
    return info.title if info and info.title else name.replace("_", " ").capitalize()


def confidence_text(kind: LibraryKind, entry: Entry) -> str:
    """Such as "Assumed: generator efficiency. Other values: second-hand." Empty if not stated."""
    sentences = []
    for level, names in entry.by_confidence().items():
        titles = (_title(kind, name) for name in names)
        listed = ", ".join(title[0].lower() + title[1:] for title in titles)
        sentences.append(f"{level.capitalize()}: {listed}.")
    if entry.confidence:
        sentences.append(f"{'Other' if sentences else 'All'} values: {entry.confidence}.")
    return " ".join(sentences)


def source_text(kind: LibraryKind, entry: Entry) -> str:
    return f"{entry.source} {confidence_text(kind, entry)}".strip()
