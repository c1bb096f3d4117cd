"""Reads a study's loads before it has a plant."""

from collections.abc import Callable, Sequence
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
_SOURCE = ("file", "load", "load_kw", "shaft_load", "read", "activities", "timetable")
_MODES = ("mode", "mode_column", "mode_ranges")


@dataclass(frozen=True, eq=False)
class Logged:
    load: LoadProfile
    # None for a load from activities or a timetable.
    reading: Reading | None

    @property
    def peak_kw(self) -> float:
        return float(self.load.held_kw.sum(axis=0).max())


def sources(fields: Fields) -> list[dict[str, Any]]:
    """What decides each profile's load."""
    return [_source(profile, _SOURCE) for _, profile in items(fields, "profiles")]


def _source(profile: Fields, keys: Sequence[str]) -> Fields:
    read = profile["read"] if isinstance(profile.get("read"), dict) else {}
    source = {key: profile[key] for key in keys if key in profile}
    return source | {"read": {key: value for key, value in read.items() if key != "gensets"}}


def alone(fields: Fields, profile: Fields, parse: Parse, modes: bool = False) -> Study:
    """A study of one profile, since the other fields may be incomplete."""
    source = _source(profile, (*_SOURCE, *_MODES) if modes else _SOURCE)
    source |= {"name": str(profile.get("name") or source.get("file", "load")), "runs_per_year": 1}
    names = fields["modes"] if isinstance(fields.get("modes"), dict) else ()
    no_rules: Fields = {str(name): {} for name in names}
    plant = {"gensets": [{"rated_kw": 1}], **_bare_shafts(fields)}
    return parse({"profiles": [source], "modes": no_rules, **plant})


def _bare_shafts(fields: Fields) -> Fields:
    """Only the names of the shafts and their engines decide which columns are read."""
    shafts, engines = [], list[str]()
    for _, shaft in items(fields, "shafts"):
        given = shaft["main_engines"] if isinstance(shaft.get("main_engines"), list) else []
        own = [name for name in dict.fromkeys(map(str, given)) if name not in engines]
        engines += own
        machine = {"rated_kw": 1} if shaft.get("shaft_machine") or not own else None
        shafts.append({"name": shaft.get("name"), "main_engines": own, "shaft_machine": machine})
    return {"shafts": shafts, "main_engines": [{"name": n, "rated_kw": 1} for n in engines]}


def reading_of(profile: Fields, parse: Parse) -> Reading:
    """Of a profile's files, as for a ship without shafts."""
    own = {key: value for key, value in profile.items() if key not in ("shaft_load", "load_kw")}
    study = alone({}, own, parse)
    return read_files(study.folder, study.profiles[0])


def load_of(fields: Fields, profile: Fields, parse: Parse, modes: bool = False) -> LoadProfile:
    return read_profiles(alone(fields, profile, parse, modes))[0]


def logged(fields: Fields, profile: Fields, parse: Parse) -> Logged:
    study = alone(fields, profile, parse)
    load, own = read_profiles(study)[0], study.profiles[0]
    return Logged(
        load, None if own.typed_activities else read_files(study.folder, own, study.shafts)
    )
