"""Checks of the shafts and main engines against the rest of the study."""

from collections.abc import Iterator

from solver.errors import Problem
from solver.study.messages import unknown_name
from solver.study.model import Study

# The number of configurations doubles with each engine.
MAX_ENGINES = 12


def shaft_problems(study: Study) -> Iterator[Problem]:
    yield from _engines(study)
    yield from _shafts(study)
    yield from _modes(study)
    yield from _profiles(study)


def _engines(study: Study) -> Iterator[Problem]:
    if len(study.engines) > MAX_ENGINES:
        message = f"The plant has over {MAX_ENGINES} gensets and main engines. Remove some."
        yield Problem(message, ("main_engines",))
    if study.shafts and study.all_electric:
        message = "An all-electric study has no shafts. Add the propellers' power to the load."
        yield Problem(message, ("shafts",))
    driving = [name for shaft in study.shafts for name in shaft.main_engines]
    for i, engine in enumerate(study.main_engines):
        here = "main_engines", i
        if engine.name in [other.name for other in study.engines[: len(study.gensets) + i]]:
            yield Problem(
                f"“{engine.name}” is used twice. Give each its own name.", (*here, "name")
            )
        elif driving.count(engine.name) != 1:
            yield Problem(f"Name {engine.name} among the main engines of one shaft.", here)
        if engine.section is not None:
            yield Problem("Give the section to the shaft machine instead.", (*here, "section"))
        if engine.generator_efficiency != 1:
            message = "A main engine has no generator. Give the shaft machine's efficiency instead."
            yield Problem(message, (*here, "generator_efficiency"))


def _shafts(study: Study) -> Iterator[Problem]:
    names = [engine.name for engine in study.main_engines]
    for i, shaft in enumerate(study.shafts):
        here, machine = ("shafts", i), shaft.shaft_machine
        if shaft.name in [other.name for other in study.shafts[:i]]:
            yield Problem(f"“{shaft.name}” is used twice. Give each its own name.", (*here, "name"))
        if shaft.name in study.sections:
            message = f"“{shaft.name}” is also a switchboard section. Call it “{shaft.name} shaft”."
            yield Problem(message, (*here, "name"))
        for name in shaft.main_engines:
            if name not in names:
                message = unknown_name(name, names, "among the main engines")
                yield Problem(message, (*here, "main_engines"))
        if not shaft.main_engines and not (machine and "pti" in machine.modes):
            message = "Nothing drives this shaft. Give it a main engine, or a machine with PTI."
            yield Problem(message, (*here, "main_engines"))
        if machine and len(study.sections) > 1 and machine.section not in study.sections:
            message = f"Choose the section that it is connected to: {', '.join(study.sections)}."
            yield Problem(message, (*here, "shaft_machine", "section"))


def _modes(study: Study) -> Iterator[Problem]:
    names = [engine.name for engine in study.main_engines]
    for name, mode in study.modes.items():
        for engine in mode.main_engines or ():
            if engine not in names:
                message = unknown_name(engine, names, "among the main engines")
                yield Problem(message, ("modes", name, "main_engines"))
        allowed = set(names if mode.main_engines is None else mode.main_engines)
        fewest = min((len(allowed & set(s.main_engines)) for s in study.shafts), default=0)
        if mode.min_main_engines > fewest:
            message = f"A shaft has only {fewest} main engines that may run. Lower this number."
            yield Problem(message, ("modes", name, "min_main_engines"))


def _profiles(study: Study) -> Iterator[Problem]:
    names = [shaft.name for shaft in study.shafts]
    for i, profile in enumerate(study.profiles):
        given: dict[tuple[str | int, ...], object] = {("shaft_load",): profile.shaft_load}
        for j, activity in enumerate(profile.typed_activities):
            given[*profile.activities_path, j, "shaft_load_kw"] = activity.shaft_load_kw
        for path, value in given.items():
            if value and not names:
                message = "The study has no shafts. Add one, or make this part of the load."
                yield Problem(message, ("profiles", i, *path))
            for name in value if isinstance(value, dict) and names else ():
                if name not in names:
                    message = unknown_name(name, names, "among the shafts")
                    yield Problem(message, ("profiles", i, *path))
        if profile.load_kw is not None and not names:
            message = "A constant load is for a log of shaft power. Add a shaft, or remove this."
            yield Problem(message, ("profiles", i, "load_kw"))
        if profile.shaft_load and profile.typed_activities:
            message = "This profile has no file. Give each activity its propeller power instead."
            yield Problem(message, ("profiles", i, "shaft_load"))
