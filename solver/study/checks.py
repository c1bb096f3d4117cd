"""Checks that span several blocks of a study."""

from collections.abc import Iterator, Sequence

from solver.errors import Problem
from solver.study.fuel_checks import fuel_problems
from solver.study.messages import unknown_name
from solver.study.model import Study
from solver.study.plants import optional_problems
from solver.study.plausible import impossible
from solver.study.shaft_checks import shaft_problems
from solver.study.shore_checks import shore_problems
from solver.study.simulation_checks import simulation_problems
from solver.study.timetable import Timetable

# These begin the other columns of a schedule file.
_RESERVED_NAMES = {"load", "battery", "shore", "unserved"}


def cross_check(study: Study) -> list[Problem]:
    checks = (
        _names,
        _plant,
        _modes,
        _profiles,
        _batteries,
        impossible,
        fuel_problems,
        shaft_problems,
        shore_problems,
        optional_problems,
        simulation_problems,
    )
    return [problem for check in checks for problem in check(study)]


def _names(study: Study) -> Iterator[Problem]:
    for key in ("gensets", "batteries", "profiles", "shores"):
        names = [item.name for item in getattr(study, key)]
        for i, name in enumerate(names):
            if name in names[:i]:
                yield Problem(f"“{name}” is used twice. Give each its own name.", (key, i, "name"))
    taken = _RESERVED_NAMES | {f"{s}_{n}" for s in study.sections for n in _RESERVED_NAMES}
    taken |= {f"{s.name}_{n}" for s in study.shafts for n in ("load", "machine", "unserved")}
    for key in ("gensets", "main_engines"):
        for i, engine in enumerate(getattr(study, key)):
            if engine.name in taken:
                message = f"“{engine.name}” is reserved for a column of the schedule file."
                yield Problem(f"{message} Choose another name.", (key, i, "name"))


def _plant(study: Study) -> Iterator[Problem]:
    if study.gensets and study.all_electric is not None:
        yield Problem(
            "An all-electric study has no gensets. Remove the gensets or the all-electric "
            "settings.",
            ("all_electric",),
        )
    if len(study.sections) == 1:
        return
    unplaced = [i for i, genset in enumerate(study.gensets) if not genset.section]
    for i in unplaced:
        yield Problem(
            "Other gensets have a section. Give this one a section too.", ("gensets", i, "section")
        )
    if len(study.sections) > 2 and not unplaced:
        yield Problem(
            f"There are more than two sections: {', '.join(study.sections)}. Check the spelling.",
            ("gensets",),
        )


def _modes(study: Study) -> Iterator[Problem]:
    gensets = study.all_electric.diesel_plant if study.all_electric else study.gensets
    sections = {genset.section or "" for genset in gensets}
    sections = sections if len(sections) > 1 else {""}
    names = [genset.name for genset in gensets]
    for name, mode in study.modes.items():
        yield from _known(mode.gensets or (), names, "among the gensets", "modes", name, "gensets")
        allowed = [g for g in gensets if mode.gensets is None or g.name in mode.gensets]
        if mode.min_gensets > len(allowed):
            yield Problem(
                f"Only {len(allowed)} gensets may run in this mode. Lower this number.",
                ("modes", name, "min_gensets"),
            )
        fewest = min(sum(s in ("", g.section) for g in allowed) for s in sections)
        if mode.min_gensets_per_section > fewest:
            yield Problem(
                f"One section has only {fewest} gensets that may run. Lower this number.",
                ("modes", name, "min_gensets_per_section"),
            )
        if mode.reserve and mode.reserve.loss_of == "other_section" and len(sections) == 1:
            yield Problem(
                "This needs two sections. Give each genset its section.",
                ("modes", name, "reserve", "loss_of"),
            )


def _profiles(study: Study) -> Iterator[Problem]:
    for i, profile in enumerate(study.profiles):
        here = ("profiles", i)
        modes = list(study.modes)
        yield from _known([profile.mode], modes, "among the modes", *here, "mode")
        for j, span in enumerate(profile.mode_ranges):
            yield from _known(
                [span.mode], modes, "among the modes", *here, "mode_ranges", j, "mode"
            )
        if timetable := profile.timetable:
            yield from _timetable_modes(timetable, modes, *here, "timetable")
        for key, value in (("load", profile.load), ("section_shares", profile.section_shares)):
            if isinstance(value, dict) and len(study.sections) > 1:
                yield from _known(list(value), study.sections, "among the sections", *here, key)
        for battery in study.batteries if profile.soc_start is not None else ():
            if not battery.soc_min <= (profile.soc_start or 0) <= battery.soc_max:
                yield Problem(
                    f"Must be within the state of charge limits of {battery.name}, "
                    f"{battery.soc_min:.0%} to {battery.soc_max:.0%}.",
                    (*here, "soc_start"),
                )
    days = sum(profile.days_per_year or 0 for profile in study.profiles)
    if days > 366.01:
        yield Problem(
            f"The profiles add up to {days:g} days a year. Lower them to 366 or fewer.",
            ("profiles",),
        )
    if not any(p.days_per_year or p.runs_per_year for p in study.profiles):
        yield Problem(
            "No profile has any days or runs a year. Enter them for at least one.", ("profiles",)
        )
    names = [profile.name for profile in study.profiles]
    for i, year in enumerate(study.sizing.cases.years if study.sizing.cases else ()):
        yield from _known(
            list(year.days_per_year),
            names,
            "among the profiles",
            "sizing",
            "cases",
            "years",
            i,
            "days_per_year",
        )


def _timetable_modes(
    timetable: Timetable, modes: Sequence[str], *path: str | int
) -> Iterator[Problem]:
    where = "among the modes"
    for j, activity in enumerate(timetable.trip):
        yield from _known([activity.mode or None], modes, where, *path, "trip", j, "mode")
    yield from _known([timetable.lay_up.mode], modes, where, *path, "lay_up", "mode")


def _batteries(study: Study) -> Iterator[Problem]:
    sizing = study.sizing
    for i, battery in enumerate(study.batteries):
        needs = (
            ("wh_per_kg", sizing.max_weight_t is not None, "The weight limit"),
            ("wh_per_l", sizing.max_volume_m3 is not None, "The volume limit"),
            ("end_of_life_capacity", sizing.worn, "Sizing for end of life"),
            ("end_of_life_capacity", battery.calendar_model == "fade", "Calendar fade"),
            ("calendar_fade", battery.calendar_model == "fade", "Calendar fade"),
        )
        for key, needed, by in needs:
            if needed and getattr(battery, key) is None:
                yield Problem(f"{by} needs this. Fill it in.", ("batteries", i, key))
        for key in ("fixed_capacity_kwh", "fixed_converter_kw"):
            if isinstance(value := getattr(battery, key), dict):
                sections = [s for s in study.sections if s]
                yield from _known(list(value), sections, "among the sections", "batteries", i, key)
    names = [battery.name for battery in study.batteries]
    for key in ("energy_battery", "power_battery") if study.all_electric else ():
        yield from _known(
            [getattr(study.all_electric, key)], names, "among the batteries", "all_electric", key
        )


def _known(
    names: Sequence[str | None], known: Sequence[str], where: str, *path: str | int
) -> Iterator[Problem]:
    for name in names:
        if name is not None and name not in known:
            yield Problem(unknown_name(name, known, where), path)
