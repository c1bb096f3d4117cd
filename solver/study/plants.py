"""The plants that a study's optional equipment allows, and the study of each one."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import product

from pydantic import PrivateAttr

from solver.errors import InputError, Problem
from solver.study.gensets import Genset
from solver.study.messages import unknown_name
from solver.study.model import Study
from solver.study.optional import OptionalUnit
from solver.study.shafts import Shaft

MAX_PLANTS = 64


@dataclass(frozen=True)
class PlantChoice:
    """A plant, as its changes to today's. The names are in the study's order."""

    fitted: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()


TODAY = PlantChoice()


def machine_name(shaft: str) -> str:
    """A shaft machine has no name of its own."""
    return f"{shaft} machine" if shaft.casefold().endswith("shaft") else f"{shaft} shaft machine"


def optional_units(study: Study) -> dict[str, OptionalUnit]:
    """By name: gensets, then main engines, then shaft machines."""
    units = {engine.name: engine.optional for engine in study.engines}
    units |= {
        machine_name(s.name): s.shaft_machine.optional for s in study.shafts if s.shaft_machine
    }
    return {name: unit for name, unit in units.items() if unit}


def absent(study: Study, plant: PlantChoice) -> set[str]:
    """The names of the study's units that this plant does not have."""
    candidates = {name for name, unit in optional_units(study).items() if not unit.today}
    return (candidates - set(plant.fitted)) | set(plant.removed)


def equipment_cost(study: Study, plant: PlantChoice) -> float:
    """The cost of what is added, less the cost of what is removed."""
    units = optional_units(study)
    added, removed = (sum(units[n].cost for n in names) for names in (plant.fitted, plant.removed))
    return float(added - removed)


def simulated_plant(study: Study) -> PlantChoice:
    """Today's, unless the `simulation` block changes it."""
    if (given := study.simulation) is None:
        return TODAY
    return _choice(study, absent(study, PlantChoice(given.fitted, given.removed)))


def _choice(study: Study, without: set[str]) -> PlantChoice:
    units = optional_units(study).items()
    return PlantChoice(
        tuple(name for name, unit in units if not unit.today and name not in without),
        tuple(name for name, unit in units if unit.today and name in without),
    )


def _identical(study: Study) -> list[list[str]]:
    """The optional units in groups that operate alike, each with its cheapest unit first."""
    units, groups = optional_units(study), dict[Hashable, list[str]]()
    engines = {engine.name: engine for engine in study.engines}
    for name in sorted(units, key=lambda name: (units[name].cost, not units[name].today)):
        key = _operation(study, engines[name]) if name in engines else name
        groups.setdefault(key, []).append(name)
    return list(groups.values())


def _operation(study: Study, engine: Genset) -> Hashable:
    """All that decides how an engine can be run, and what that costs."""
    shaft = next((s.name for s in study.shafts if engine.name in s.main_engines), None)
    lists = (m.gensets if shaft is None else m.main_engines for m in study.modes.values())
    allowed = tuple(names is None or engine.name in names for names in lists)
    return engine.model_dump_json(exclude={"name", "optional", "engine"}), shaft, allowed


def distinct_plants(study: Study) -> list[PlantChoice]:
    """Today's plant, and then the others by rising cost of equipment.

    Of plants that differ only in which of some identical units they have, the cheapest is listed.
    """
    if problems := list(_too_many(study)):
        raise InputError(*problems)
    tails = ([group[kept:] for kept in range(len(group) + 1)] for group in _identical(study))
    plants = [_choice(study, {n for names in own for n in names}) for own in product(*tails)]
    others = (plant for plant in plants if plant != TODAY)
    return [TODAY, *sorted(others, key=lambda plant: equipment_cost(study, plant))]


class _OnePlant(Study):
    """Its sections stay as they are, even if one has lost its gensets."""

    _sections: tuple[str, ...] = PrivateAttr(("",))

    @property
    def sections(self) -> tuple[str, ...]:
        return self._sections


def with_plant(study: Study, plant: PlantChoice = TODAY) -> Study:
    """The study of one plant, in which nothing is optional. It is never written to a file."""
    if not optional_units(study):
        return study
    without = absent(study, plant)

    def names(given: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return given and tuple(name for name in given if name not in without)

    def engines(given: tuple[Genset, ...]) -> tuple[Genset, ...]:
        kept = (engine for engine in given if engine.name not in without)
        return tuple(engine.model_copy(update={"optional": None}) for engine in kept)

    def shaft(given: Shaft) -> Shaft:
        machine = None if machine_name(given.name) in without else given.shaft_machine
        machine = machine and machine.model_copy(update={"optional": None})
        own = {"main_engines": names(given.main_engines), "shaft_machine": machine}
        return given.model_copy(update=own)

    changes: dict[str, object] = {
        "gensets": engines(study.gensets),
        "main_engines": engines(study.main_engines),
        "shafts": tuple(map(shaft, study.shafts)),
        "modes": {
            name: mode.model_copy(
                update={"gensets": names(mode.gensets), "main_engines": names(mode.main_engines)}
            )
            for name, mode in study.modes.items()
        },
    }
    if plant != TODAY:
        # The ship's fuel records say nothing of another plant.
        no_fuel = {"fuel_used_t": None}
        changes["profiles"] = tuple(one.model_copy(update=no_fuel) for one in study.profiles)
    one = _OnePlant.model_construct(None, **dict(study) | changes)
    one._folder, one._sections = study.folder, study.sections
    return one


def why_impossible(one: Study) -> Problem | None:
    """For a study from `with_plant`: a rule that it has too few units for, whatever the load."""
    for i, shaft in enumerate(one.shafts):
        machine = shaft.shaft_machine
        if not shaft.main_engines and not (machine and "pti" in machine.modes):
            return Problem(f"Nothing drives shaft “{shaft.name}”.", ("shafts", i))
    for name, mode in one.modes.items():
        gensets = [g for g in one.gensets if mode.gensets is None or g.name in mode.gensets]
        counts = [("min_gensets", "genset", "", len(gensets))]
        for section in one.sections:
            here = sum(section in ("", genset.section) for genset in gensets)
            where = f" in section “{section}”" * bool(section)
            counts.append(("min_gensets_per_section", "genset", where, here))
        for shaft in one.shafts:
            here = sum(
                mode.main_engines is None or n in mode.main_engines for n in shaft.main_engines
            )
            counts.append(("min_main_engines", "main engine", f" on shaft “{shaft.name}”", here))
        for rule, unit, where, count in counts:
            if (needed := getattr(mode, rule)) > count:
                return Problem(
                    f"Mode “{name}” needs {needed} {unit}{'s' * (needed > 1)} running{where}, and "
                    f"this plant has {f'only {count}' if count else 'none'} that may run.",
                    ("modes", name, rule),
                )
    return None


def optional_problems(study: Study) -> Iterator[Problem]:
    for i, genset in enumerate(study.all_electric.diesel_plant if study.all_electric else ()):
        if genset.optional:
            yield Problem(
                "The diesel plant is only for comparison, so its gensets cannot be optional. "
                "Remove this.",
                ("all_electric", "diesel_plant", i, "optional"),
            )
    if not (units := optional_units(study)) and study.simulation is None:
        return
    for i, shaft in enumerate(study.shafts if units else ()):
        if (name := machine_name(shaft.name)) in [engine.name for engine in study.engines]:
            message = f"Results call its machine “{name}”, which is also an engine. Rename one."
            yield Problem(message, ("shafts", i, "name"))
    if units and study.battery_only:
        yield Problem(
            "An all-electric ship has no gensets to choose from. Switch this off, or make no "
            "genset optional.",
            ("battery_only",),
        )
    yield from _too_many(study)
    for i, profile in enumerate(study.profiles):
        for name in sorted(absent(study, TODAY) & set(profile.read.gensets.values())):
            yield Problem(
                f"{name} is not fitted today, so the log has no column for it. Choose another "
                "genset, or mark this one as fitted today.",
                ("profiles", i, "read", "gensets"),
            )
    for key, today, among in (
        ("fitted", False, "among the optional units that are not fitted today"),
        ("removed", True, "among the optional units that are fitted today"),
    ):
        known = [name for name, unit in units.items() if unit.today == today]
        for name in getattr(study.simulation, key, ()):
            if name not in known:
                yield Problem(unknown_name(name, known, among), ("simulation", key))


def _too_many(study: Study) -> Iterator[Problem]:
    if (count := math.prod(len(group) + 1 for group in _identical(study))) > MAX_PLANTS:
        yield Problem(
            f"The optional equipment allows {count:,} different plants, and at most {MAX_PLANTS} "
            "can be compared. Make fewer units optional.",
            ("gensets",),
        )
