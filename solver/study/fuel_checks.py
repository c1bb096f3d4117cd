"""Checks of the fuels against the engines and the price scenarios."""

from collections.abc import Iterator

from solver.errors import Problem
from solver.study.fuels import fuel_place
from solver.study.model import Study
from solver.study.plausible import Path, engines_with_paths


def fuel_problems(study: Study) -> Iterator[Problem]:
    names = [fuel.name.strip().casefold() for fuel in study.fuels]
    for i, name in enumerate(names):
        if name in names[:i]:
            message = f"“{study.fuels[i].name}” is used twice. Give each its own name."
            yield Problem(message, ("fuels", i, "name"))
    yield from _engines(study)
    yield from _scenarios(study)


def _place(study: Study, name: str | None) -> int | None:
    return fuel_place(name, study.fuel.type, [(fuel.name, fuel.type) for fuel in study.fuels])


def _unknown(study: Study, name: str | None, path: Path) -> Problem:
    return Problem(
        f"The study has no fuel named “{name}”. Choose one of {', '.join(study.fuel_names)}, or "
        "add it to the other fuels with its price.",
        path,
    )


def _engines(study: Study) -> Iterator[Problem]:
    for path, engine in engines_with_paths(study):
        if (own := _place(study, engine.fuel)) is None:
            yield _unknown(study, engine.fuel, (*path, "fuel"))
        elif study.all_fuels[own].slip_share is None:
            for key in ("methane_slip_g_kwh", "engine_class"):
                if getattr(engine, key):
                    yield Problem(
                        f"{engine.name} burns {study.fuel_names[own]}, which has no methane slip. "
                        "Choose a gas as its fuel, or remove this.",
                        (*path, key),
                    )
        if engine.pilot is None:
            continue
        if (pilot := _place(study, engine.pilot.fuel)) is None:
            yield _unknown(study, engine.pilot.fuel, (*path, "pilot", "fuel"))
        elif pilot == own or study.all_fuels[pilot].slip_share is not None:
            yield Problem(
                f"The pilot fuel of {engine.name} is {study.fuel_names[pilot]}. It must be an oil, "
                "and differ from the engine's main fuel. Add one, such as MGO, to the other fuels "
                "and name it here.",
                (*path, "pilot", "fuel"),
            )


def _scenarios(study: Study) -> Iterator[Problem]:
    sets = study.sizing.cases.price_sets if study.sizing.cases else ()
    lists = [(("fuel",), study.fuel.prices)] + [
        (("sizing", "cases", "price_sets", i), one.prices) for i, one in enumerate(sets)
    ]
    for path, prices in lists:
        for i, price in enumerate(prices):
            here: Path = (*path, "prices", i, "fuels")
            places = [_place(study, name) for name in price.fuels]
            for at, (name, place) in enumerate(zip(price.fuels, places, strict=True)):
                if place is None:
                    yield _unknown(study, name, here)
                elif place == 0 or place in places[:at]:
                    message = f"This scenario already has a price for {name}. Remove this one."
                    yield Problem(message, here)
