"""Makes a study from a load file: adds a profile, and proposes gensets for its peak load."""

import math
import re
from collections.abc import Callable, Collection
from typing import Any

from app.editor.draft import assume, assumptions, list_at
from app.editor.names import free_name
from app.store.drafts import Draft, named_files, plain_file_name, profiles_of, rename_files
from components.views.form import Form, lookup
from solver.errors import InputError
from solver.loads.profile import LoadProfile
from solver.loads.read import read_profiles
from solver.study.model import Study
from solver.words import figure

_GENSETS = 3
# Two of the three carry the peak at this share of their rating, so that one can be out of service.
_LOAD_AT_PEAK = 0.9
# What decides a profile's load, whatever the plant.
_SOURCE = ("file", "load", "read", "activities")
_MODES = ("mode", "mode_column", "mode_ranges")


def attach(draft: Draft, files: list[str], own_files: Collection[str] = ()) -> list[str]:
    """Add a profile for each file. Returns the files that a profile already had."""
    # A study file may name its loads by a path, of which an upload keeps only the last part.
    missing = {name: plain_file_name(name) for name in named_files(draft) if name not in own_files}
    rename_files(draft, {name: plain for name, plain in missing.items() if plain in files})
    known = named_files(draft)
    for file in dict.fromkeys(files):
        if file not in known:
            stem = re.sub(r"(\.[A-Za-z]\w{0,7}){1,2}$", "", file) or file
            name = free_name(stem, Form(draft).names("profiles"))
            list_at(draft, ("profiles",)).append({"name": name, "file": file})
            draft.setdefault("name", stem)
    return [file for file in files if file in known]


def sources(draft: Draft) -> list[dict[str, Any]]:
    return [{k: p[k] for k in _SOURCE if k in p} for p in profiles_of(draft).values()]


def needs_proposed_plant(draft: Draft) -> bool:
    """True while there are no gensets, or only the proposed ones, unchanged."""
    gensets = draft.get("gensets") or []
    if draft.get("all_electric") is not None or not isinstance(gensets, list):
        return False
    return len(gensets) in (0, _GENSETS) and all(
        f"gensets.{i}.rated_kw" in assumptions(draft)
        and genset == _proposed(i, lookup(genset, ["rated_kw"]))
        for i, genset in enumerate(gensets)
    )


def load_of(
    draft: Draft, profile: dict[str, Any], parse: Callable[[Draft], Study], modes: bool = False
) -> LoadProfile:
    """A profile read on its own, since the rest of the draft may be incomplete."""
    keys = (*_SOURCE, *_MODES) if modes else _SOURCE
    source = {key: profile[key] for key in keys if key in profile}
    read = source["read"] if isinstance(source.get("read"), dict) else {}
    source |= {"name": str(source.get("file", "load")), "runs_per_year": 1}
    source["read"] = {key: value for key, value in read.items() if key != "gensets"}
    no_rules: Draft = {name: {} for name in Form(draft).names("modes")}
    alone = {"profiles": [source], "gensets": [{"rated_kw": 1}], "modes": no_rules}
    return read_profiles(parse(alone))[0]


def propose_plant(draft: Draft, parse: Callable[[Draft], Study]) -> None:
    """Raises InputError while a load cannot be read."""
    if not (loads := [load_of(draft, source, parse) for source in sources(draft)]):
        raise InputError("Add a load first. The plant is proposed from its peak.")
    peak_kw = max(float(load.held_kw.sum(axis=0).max()) for load in loads)
    if peak_kw <= 0:
        raise InputError("The load is never above zero. Check which column is read.")
    needed_kw = peak_kw / (_GENSETS - 1) / _LOAD_AT_PEAK
    rounding_kw = max(1, 10 ** (math.floor(math.log10(needed_kw)) - 1))
    rated_kw = math.ceil(needed_kw / rounding_kw) * rounding_kw
    draft["gensets"] = [_proposed(i, rated_kw) for i in range(_GENSETS)]
    for i in range(_GENSETS):
        sentence = (
            f"Gensets of {figure(rated_kw)} kW are proposed from the peak load "
            f"of {figure(peak_kw)} kW."
        )
        assume(draft, ("gensets", i, "rated_kw"), sentence)


def _proposed(place: int, rated_kw: Any) -> Draft:
    return {"name": f"G{place + 1}", "rated_kw": rated_kw}
