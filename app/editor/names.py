"""Finds unused names, and updates references to a renamed genset, battery, profile or mode."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from app.editor.draft import assumptions
from app.store.drafts import Draft

# Where each kind is named, with * for every item of a list or dict.
_REFERENCES = {
    "gensets": ("modes.*.gensets.*", "profiles.*.read.gensets.*"),
    "batteries": ("all_electric.energy_battery", "all_electric.power_battery"),
    "modes": (
        "profiles.*.mode",
        "profiles.*.mode_ranges.*.mode",
        "profiles.*.activities.*.mode",
        "simulation.battery_rests_in.*",
        "simulation.battery_rests_in.*.*",
    ),
}
_AS_KEYS = {"profiles": ("sizing.cases.years.*.days_per_year",), "modes": ("modes",)}


def free_name(name: str, taken: Collection[str]) -> str:
    """`name` if it is free, else the next in its series: G2 after G1, "NMC 2" after "NMC"."""
    series = re.fullmatch(r"(.*?)(\d{1,2})", name)
    stem, number = (series[1], int(series[2])) if series else (f"{name} ", 1)
    while name in taken:
        number += 1
        name = f"{stem}{number}"
    return name


def follow_rename(draft: Draft, kind: str, old: str, new: str) -> None:
    for pattern in _REFERENCES.get(kind, ()):
        for holder, key in _matches(draft, pattern.split(".")):
            if holder[key] == old:
                holder[key] = new
    if kind == "modes" and f"modes.{old}" in (assumed := assumptions(draft)):
        sentence = str(assumed.pop(f"modes.{old}"))
        assumed[f"modes.{new}"] = sentence.replace(f"“{old}”", f"“{new}”", 1)
    for pattern in _AS_KEYS.get(kind, ()):
        for holder, key in _matches(draft, pattern.split(".")):
            if isinstance(holder[key], dict):
                holder[key] = {new if k == old else k: v for k, v in holder[key].items()}


def _matches(data: Any, pattern: list[str]) -> Iterator[tuple[Any, Any]]:
    keys: Any = (
        range(len(data)) if isinstance(data, list) else data if isinstance(data, dict) else ()
    )
    for key in [key for key in keys if pattern[0] in ("*", key)]:
        if len(pattern) == 1:
            yield data, key
        else:
            yield from _matches(data[key], pattern[1:])
