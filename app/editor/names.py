"""Finds unused names, and updates references to an item that is renamed or removed."""

import re
from collections.abc import Collection
from typing import Any

from app.editor.draft import assumptions, put
from app.store.drafts import Draft
from components.views.form import Path, lookup

ACTIVITIES = ("profiles.*.activities.*", "profiles.*.timetable.trip.*")
_ORDERS = (
    "simulation.strategies.*.modes.*.sequence",
    "simulation.strategies.*.other_modes.sequence",
)

_SIMULATED = ("simulation.fitted.*", "simulation.removed.*")

# Where each kind is named, with * for every item of a list or dict.
_REFERENCES = {
    "gensets": (
        "modes.*.gensets.*",
        "profiles.*.read.gensets.*",
        *(f"{order}.*.*" for order in _ORDERS),
        *_SIMULATED,
    ),
    "main_engines": ("modes.*.main_engines.*", "shafts.*.main_engines.*", *_SIMULATED),
    "batteries": ("all_electric.energy_battery", "all_electric.power_battery"),
    "modes": (
        "profiles.*.mode",
        "profiles.*.mode_ranges.*.mode",
        *(f"{activity}.mode" for activity in ACTIVITIES),
        "profiles.*.timetable.lay_up.mode",
        "simulation.battery_rests_in.*",
        "simulation.battery_rests_in.*.*",
    ),
    "shores": ("modes.*.shore",),
}
_AS_KEYS = {
    "profiles": ("sizing.cases.years.*.days_per_year",),
    "modes": ("modes", "simulation.strategies.*.modes", "simulation.propulsion_by_mode"),
    "shafts": ("profiles.*.shaft_load", *(f"{activity}.shaft_load_kw" for activity in ACTIVITIES)),
    "shores": ("simulation.shore_connections_kw",),
}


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
        for path in matching_paths(draft, pattern):
            if lookup(draft, path) == old:
                lookup(draft, path[:-1])[path[-1]] = new
    if kind == "modes" and f"modes.{old}" in (assumed := assumptions(draft)):
        sentence = str(assumed.pop(f"modes.{old}"))
        assumed[f"modes.{new}"] = sentence.replace(f"“{old}”", f"“{new}”", 1)
    for pattern in _AS_KEYS.get(kind, ()):
        for path in matching_paths(draft, pattern):
            if isinstance(named := lookup(draft, path), dict):
                renamed = {new if k == old else k: v for k, v in named.items()}
                lookup(draft, path[:-1])[path[-1]] = renamed


def forget_engine(draft: Draft, kind: str, name: str) -> str:
    """Remove the references to an engine that is gone. Returns what to tell the user."""
    found = [path for pattern in _REFERENCES[kind] for path in matching_paths(draft, pattern)]
    own = [path for path in found if lookup(draft, path) == name]
    for path in reversed(own):
        del lookup(draft, path[:-1])[path[-1]]
    said = [
        f" Mode “{path[1]}” now allows no {kind.replace('_', ' ')}."
        for path in own
        if path[0] == "modes" and not lookup(draft, path[:-1])
    ]
    for order in dict.fromkeys(
        path[:-2] for path in own if path[1] == "strategies" and path[0] == "simulation"
    ):
        sets = lookup(draft, order)
        if isinstance(sets, list):
            put(draft, order, [one for i, one in enumerate(sets) if one not in sets[:i]])
        said.append(f" {name} is taken out of the simulator's genset order.")
    return "".join(dict.fromkeys(said))


def matching_paths(data: Any, pattern: str) -> list[Path]:
    """The paths in `data` that a dotted pattern fits."""
    first, _, rest = pattern.partition(".")
    keys: Any = (
        range(len(data)) if isinstance(data, list) else data if isinstance(data, dict) else ()
    )
    return [
        (key, *inner)
        for key in keys
        if first in ("*", key)
        for inner in (matching_paths(data[key], rest) if rest else [()])
    ]
