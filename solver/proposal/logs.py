"""Reads a study's loads before it has a plant."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solver.loads.profile import LoadProfile
from solver.loads.read import read_files, read_profiles
from solver.logfiles.log import Reading
from solver.proposal.marks import Fields, items
from solver.study.model import Study

# Checks fields, and knows where their files are.
Parse = Callable[[Fields], Study]

# What decides a profile's load, whatever the plant.
_SOURCE = ("file", "load", "read", "activities")
_MODES = ("mode", "mode_column", "mode_ranges")


@dataclass(frozen=True, eq=False)
class Logged:
    load: LoadProfile
    # None for a load from activities.
    reading: Reading | None

    @property
    def peak_kw(self) -> float:
        return float(self.load.held_kw.sum(axis=0).max())


def sources(fields: Fields) -> list[dict[str, Any]]:
    return [{k: p[k] for k in _SOURCE if k in p} for _, p in items(fields, "profiles")]


def alone(fields: Fields, profile: Fields, parse: Parse, modes: bool = False) -> Study:
    """A study of one profile, since the other fields may be incomplete."""
    keys = (*_SOURCE, *_MODES) if modes else _SOURCE
    source = {key: profile[key] for key in keys if key in profile}
    read = source["read"] if isinstance(source.get("read"), dict) else {}
    source |= {"name": str(profile.get("name") or source.get("file", "load")), "runs_per_year": 1}
    source["read"] = {key: value for key, value in read.items() if key != "gensets"}
    names = fields["modes"] if isinstance(fields.get("modes"), dict) else ()
    no_rules: Fields = {str(name): {} for name in names}
    return parse({"profiles": [source], "gensets": [{"rated_kw": 1}], "modes": no_rules})


def load_of(fields: Fields, profile: Fields, parse: Parse, modes: bool = False) -> LoadProfile:
    return read_profiles(alone(fields, profile, parse, modes))[0]


def logged(fields: Fields, profile: Fields, parse: Parse) -> Logged:
    study = alone(fields, profile, parse)
    load, own = read_profiles(study)[0], study.profiles[0]
    return Logged(load, None if own.activities else read_files(study.folder, own))
