"""Impossible figures are refused, and unlikely ones give a warning in the result.

These checks are outside the study model, so that a stored result with such a figure still opens.
"""

from collections.abc import Iterator
from typing import Any

from solver.errors import InputError, Problem
from solver.study.fuels import FuelProperties
from solver.study.gensets import Genset
from solver.study.model import Study
from solver.words import figure

Path = tuple[str | int, ...]

# From blast-furnace gas to hydrogen.
HEATING_MJ_PER_KG = (2, 145)
# At the best load. The best diesels reach 55%, and fuel cells 60%.
_ENGINE_POSSIBLE, _ENGINE_LIKELY = (0.02, 0.65), (0.2, 0.56)
# Efficiency of a generator, or one way through a battery and its converter.
_MIN_POSSIBLE, _MIN_LIKELY = 0.5, 0.75
# What a tonne of pure carbon gives.
_CARBON_CO2 = 44 / 12
# In g/kWh, at the best load.
_LIKELY_SLIP = 20


def impossible(study: Study) -> Iterator[Problem]:
    for path, _, share in _efficiencies(study):
        if share < _MIN_POSSIBLE:
            yield Problem(
                f"An efficiency of {_percent(share)} cannot be true. "
                "Give the share that is not lost, such as 96% (0.96 in a study file).",
                path,
            )
    for path, fuel in _fuels(study):
        if fuel.co2_t_per_t > 3 * _CARBON_CO2:
            yield Problem(
                f"No fuel gives {figure(fuel.co2_t_per_t)} t of CO2 a tonne; gas oil gives 3.206. "
                "Check the unit.",
                (*path, "co2_t_per_t"),
            )
        if not HEATING_MJ_PER_KG[0] <= fuel.energy_mj_per_kg <= HEATING_MJ_PER_KG[1]:
            yield Problem(
                f"No fuel holds {figure(fuel.energy_mj_per_kg)} MJ/kg; gas oil holds 42.7. "
                "Check the unit.",
                (*path, "energy_mj_per_kg"),
            )


def check_engines(study: Study) -> None:
    """Checked only before a run, so that a bad fuel curve does not block the other pages."""
    problems = []
    for path, genset in engines_with_paths(study):
        if not _ENGINE_POSSIBLE[0] <= _best_efficiency(study, genset) <= _ENGINE_POSSIBLE[1]:
            form = "sfoc_g_kwh" if genset.fuel_curve.sfoc_g_kwh else "slope_kg_kwh"
            message = _engine_sentence(study, genset, "cannot be")
            problems.append(Problem(message, (*path, "fuel_curve", form)))
    if problems:
        raise InputError(*problems)


def unlikely(study: Study) -> Iterator[str]:
    for _, what, share in _efficiencies(study):
        if share < _MIN_LIKELY:
            yield f"{what} is only {_percent(share)}, where over 90% is usual. Check it."
    for _, genset in engines_with_paths(study):
        if not _ENGINE_LIKELY[0] <= _best_efficiency(study, genset) <= _ENGINE_LIKELY[1]:
            yield _engine_sentence(study, genset, "is unlikely to be")
    for b in study.batteries:
        if b.soc_max - b.soc_min < 0.05:
            window = f"{_percent(b.soc_min)} to {_percent(b.soc_max)}"
            yield f"{b.name} may only be used from {window} state of charge. Check the limits."
        if (left := b.end_of_life_capacity or 1) < 0.4:
            yield (
                f"{b.name} has only {_percent(left)} of its capacity left at end of life, "
                "where 70 to 80% is usual. Check it."
            )
        if b.standing_load_w_per_kwh > 30:
            yield (
                f"{b.name} has a standing load of {figure(b.standing_load_w_per_kwh)} W for each "
                "kWh, where a few W are usual. Check it."
            )
        for density, unit, maximum in ((b.wh_per_kg, "Wh/kg", 600), (b.wh_per_l, "Wh/L", 1200)):
            if density is not None and not 2 <= density <= maximum:
                yield f"No ship battery holds {figure(density)} {unit}, as {b.name} does. Check it."
    if 0 < (rate := study.economics.discount_rate) < 0.003 or rate > 0.4:
        yield f"A discount rate of {_percent(rate)} a year is unusual. Check it."
    yield from _unlikely_fuels(study)


def _unlikely_fuels(study: Study) -> Iterator[str]:
    for place, (name, fuel) in enumerate(zip(study.fuel_names, study.all_fuels, strict=True)):
        if fuel.co2_t_per_t > _CARBON_CO2:
            yield (
                f"The CO2 factor of {figure(fuel.co2_t_per_t)} t/t for {name} is more than pure "
                "carbon gives. Check it. Methane and N2O are counted separately."
            )
        in_blend = any(name in (other.blend or ()) for other in study.all_fuels)
        if place and place not in study.fuels_in_use and not in_blend:
            yield f"No engine burns {name}. Choose it as an engine's fuel, or remove it."
    for _, engine in engines_with_paths(study):
        slip = engine.methane_slip_g_kwh
        if (lowest := min(slip.values()) if isinstance(slip, dict) else slip or 0) > _LIKELY_SLIP:
            yield (
                f"{engine.name} slips at least {figure(lowest)} g/kWh of methane, where 3 to 10 "
                "are usual. Check it."
            )


def _percent(share: float) -> str:
    return f"{figure(100 * share, 2)}%"


def engines_with_paths(study: Study) -> Iterator[tuple[Path, Genset]]:
    lists: dict[Path, tuple[Genset, ...]] = {
        ("gensets",): study.gensets,
        ("main_engines",): study.main_engines,
        ("all_electric", "diesel_plant"): study.baseline_gensets if study.all_electric else (),
    }
    return (((*path, i), engine) for path, own in lists.items() for i, engine in enumerate(own))


def _fuels(study: Study) -> list[tuple[Path, FuelProperties]]:
    return [(("fuel",), study.fuel), *((("fuels", i), fuel) for i, fuel in enumerate(study.fuels))]


def _fuel_of(study: Study, name: str | None) -> FuelProperties:
    return study.all_fuels[study.fuel_place(name)]


def _efficiencies(study: Study) -> Iterator[tuple[Path, str, float]]:
    for path, genset in engines_with_paths(study):
        what = f"The generator efficiency of {genset.name}"
        yield (*path, "generator_efficiency"), what, _highest(genset.generator_efficiency)
    blocks: list[tuple[Path, str, Any]] = [
        *((("batteries", i), b.name, b) for i, b in enumerate(study.batteries)),
        *((("modes", name), f"mode “{name}”", mode) for name, mode in study.modes.items()),
    ]
    for path, name, block in blocks:
        for key in ("charge_efficiency", "discharge_efficiency", "converter_efficiency"):
            if (share := getattr(block, key, None)) is not None:
                yield (*path, key), f"The {key.replace('_', ' ')} of {name}", _highest(share)


def _highest(efficiency: float | dict[float, float]) -> float:
    """A table may well be poor at a very low load."""
    return max(efficiency.values()) if isinstance(efficiency, dict) else efficiency


def _best_efficiency(study: Study, genset: Genset) -> float:
    curve = genset.fuel_curve
    if curve.sfoc_g_kwh:
        kg_kwh = min(curve.sfoc_g_kwh.values()) / 1000
    else:
        kg_kwh = (curve.slope_kg_kwh or 0.0) + (curve.idle_kg_h or 0.0) / genset.rated_kw
    mj_kwh = kg_kwh * _fuel_of(study, genset.fuel).energy_mj_per_kg
    if pilot := genset.pilot:
        mj_kwh += pilot.g_kwh / 1000 * _fuel_of(study, pilot.fuel).energy_mj_per_kg
    return 3.6 / mj_kwh


def _engine_sentence(study: Study, genset: Genset, judgement: str) -> str:
    fuel = _fuel_of(study, genset.fuel)
    return (
        f"By its fuel curve, {genset.name} is {_percent(_best_efficiency(study, genset))} "
        f"efficient on {fuel.type} at {figure(fuel.energy_mj_per_kg)} MJ/kg, which {judgement} "
        "true. "
        f"Check the rating and the curve's units: an engine burns about "
        f"{figure(round(3600 / 0.42 / fuel.energy_mj_per_kg, -1))} g of this fuel per kWh."
    )
