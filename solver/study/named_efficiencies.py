"""Efficiency tables that a study takes from the library by name."""

from collections.abc import Iterator
from typing import Any

from solver.errors import Problem
from solver.study.library import Entry, library
from solver.study.messages import unknown_name

# The converter that a library battery's charge and discharge efficiencies are taken to include.
_INCLUDED_CONVERTER = 0.98

Data = dict[str, Any]
Path = tuple[str | int, ...]

# Where a table is accepted: the list, the keys within each of its items, and the part in words.
_PLACES = (
    (("gensets",), ("generator_efficiency",), "generator"),
    (("all_electric", "diesel_plant"), ("generator_efficiency",), "generator"),
    (("main_engines",), ("generator_efficiency",), "generator"),
    (("batteries",), ("converter_efficiency",), "converter"),
    (("shafts",), ("shaft_machine", "efficiency"), "shaft machine"),
)


def write_out_tables(data: Data, assumed: Data, problems: list[Problem]) -> None:
    """Replace each name by the library's table."""
    for block, path, part in _fields(data):
        key = str(path[-1])
        # Other text is a number, or a mistyped one, which the study model reports.
        if not (isinstance(name := block.get(key), str) and name.strip()[:1].isalpha()):
            continue
        sets = {n: e.values[key] for n, e in library("efficiencies").items() if key in e.values}
        known = next((n for n in sets if n.casefold() == name.strip().casefold()), None)
        if known is None:
            problems.append(Problem(unknown_name(name, sets, "among the efficiency tables"), path))
            del block[key]
            continue
        block[key] = dict(sets[known]) if isinstance(sets[known], dict) else sets[known]
        assumed[".".join(map(str, path))] = f"{part} has the library's “{known}” efficiency table."


def _fields(data: Data) -> Iterator[tuple[Data, Path, str]]:
    for in_list, keys, part in _PLACES:
        items = _inside(data, in_list)
        for i, item in enumerate(items if isinstance(items, list) else ()):
            if isinstance(block := _inside(item, keys[:-1]), dict):
                yield block, (*in_list, i, *keys), f"The {part} of {item.get('name', i + 1)}"


def _inside(value: Any, keys: tuple[str, ...]) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def count_converter_once(battery: Data, entry: Entry, filled: list[str]) -> dict[str, str]:
    """Take the converter out of the efficiencies that were `filled` from the library.

    This applies where the study gives its own converter. Returns the assumptions, by field.
    """
    assumed: dict[str, str] = {}
    if "converter_efficiency" not in battery or "converter_efficiency" in entry.values:
        return assumed
    for way in ("charge", "discharge"):
        key = f"{way}_efficiency"
        if key in filled and isinstance(battery[key], int | float):
            battery[key] = min(1.0, round(battery[key] / _INCLUDED_CONVERTER, 3))
            assumed[key] = (
                f"{battery['name']} is {battery[key]:.1%} efficient in {way}, "
                "without its converter."
            )
    return assumed
