"""The designs that a study asks for: a battery, its size, a strategy and its settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from solver.errors import InputError, Problem
from solver.plant.packs import full_converter_c
from solver.results.summary import Design
from solver.schedule import Pack
from solver.study.batteries import Battery
from solver.study.model import Study
from solver.study.propulsion import Propulsion
from solver.study.simulation import PROPULSION_FIELDS, Simulation, StartStop
from solver.study.strategies import strategies
from solver.words import figure

Settings = Mapping[str, Any]

# With no size given, the battery could stand in for the largest genset for this long.
_ASSUMED_H = 0.25
_DEFAULT = Simulation()


@dataclass(frozen=True)
class Plan:
    """All that decides one design's schedules."""

    battery: str
    packs: tuple[Pack, ...]
    strategy: str
    settings: Settings


def simulation_of(study: Study) -> Simulation:
    return study.simulation or _DEFAULT


def combinations(axes: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Every choice of one value for each setting, in the form that JSON gives back."""
    values = to_jsonable_python(list(axes.values()))
    return [dict(zip(axes, choice, strict=True)) for choice in product(*values)]


def plans(study: Study) -> list[Plan]:
    simulation = simulation_of(study)
    if simulation.packs:
        return _given_plans(study, simulation)
    return [
        Plan(battery.name, _packs(study, battery, settings), chosen.name, settings)
        for battery in study.batteries
        if simulation.battery in (None, battery.name)
        for chosen in simulation.chosen
        for settings in combinations(simulation.axes(chosen))
    ]


def _given_plans(study: Study, simulation: Simulation) -> list[Plan]:
    places = {name: place for place, name in enumerate(study.sections)}
    packs = tuple(
        Pack.model_validate(pack.model_dump() | {"section": places.get(pack.section or "", 0)})
        for pack in simulation.packs
    )
    converter = {"converter_kw": sum(pack.converter_kw for pack in packs)}
    return [
        Plan(packs[0].battery, packs, chosen.name, settings | converter)
        for chosen in simulation.chosen
        for settings in combinations(simulation.axes(chosen))
    ]


def plan_of(study: Study, design: Design) -> Plan:
    """The plan that a design came from. A converter that was left open is opened again."""
    assert design.simulation and design.strategy
    settings, battery = design.simulation.settings, study.battery(design.battery)
    full_c = full_converter_c(study, battery)
    packs = tuple(
        pack
        if "converter_kw" in settings
        else pack.model_copy(update={"converter_kw": pack.capacity_kwh * full_c})
        for pack in design.installed
    )
    return Plan(design.battery, packs, design.strategy, settings)


def _assumed_kwh(study: Study) -> float:
    if study.runs_on_battery:
        message = "Enter the capacity to simulate. For an all-electric ship, none can be assumed."
        raise InputError(Problem(message, ("simulation", "capacity_kwh")))
    return float(
        f"{_ASSUMED_H * max(genset.rated_kw for genset in study.gensets or study.engines):.2g}"
    )


def size_assumptions(study: Study) -> list[str]:
    simulation = simulation_of(study)
    if simulation.capacity_kwh or simulation.power_kw or simulation.packs:
        return []
    if all(sum(_by_section(study, b.fixed_capacity_kwh)) for b in study.batteries):
        return []
    return [
        f"No battery size was given, so {figure(_assumed_kwh(study))} kWh is simulated: "
        f"a quarter of an hour of the largest {'genset' if study.gensets else 'main engine'}."
    ]


def _by_section(study: Study, given: float | Mapping[str, float] | None) -> list[float]:
    if isinstance(given, Mapping):
        return [given.get(section, 0.0) for section in study.sections]
    return [(given or 0.0) / len(study.sections)] * len(study.sections)


def _packs(study: Study, battery: Battery, settings: dict[str, Any]) -> tuple[Pack, ...]:
    """Half in each section. With no size in `settings`, the battery's fixed sizes hold."""
    given_kwh = settings.get("capacity_kwh") or settings.get("power_kw", 0) / battery.discharge_c
    sizes_kwh = _by_section(study, given_kwh or battery.fixed_capacity_kwh)
    if not sum(sizes_kwh):
        sizes_kwh = _by_section(study, _assumed_kwh(study))
    converter = settings.get("converter_kw", battery.fixed_converter_kw)
    if converter is None:
        powers_kw = [kwh * full_converter_c(study, battery) for kwh in sizes_kwh]
    elif isinstance(converter, Mapping):
        powers_kw = _by_section(study, converter)
    else:
        powers_kw = [converter * kwh / sum(sizes_kwh) for kwh in sizes_kwh]
    if converter is not None:
        settings.setdefault("converter_kw", sum(powers_kw))
    return tuple(
        Pack(battery=battery.name, capacity_kwh=kwh, converter_kw=kw, section=section)
        for section, (kwh, kw) in enumerate(zip(sizes_kwh, powers_kw, strict=True))
        if kwh > 0
    )


def describe_settings(design: Design) -> dict[str, str]:
    """A design's controller in words, by each setting's title. Its size is left to its label."""
    if design.simulation is None or design.strategy not in strategies():
        return {}
    strategy, settings = strategies()[design.strategy], design.simulation.settings
    hidden = {"capacity_kwh", *PROPULSION_FIELDS}
    if strategy.by_mode:
        return {"Settings": "for each mode, as on the settings sheet"}
    if strategy.prices_sets and not settings.get("battery_rests_in"):
        hidden |= set(StartStop.model_fields)
    fields = strategy.settings.model_fields | StartStop.model_fields | Simulation.model_fields
    return {
        info.title or key: _in_words(settings[key], info)
        for key, info in fields.items()
        if key in settings and key not in hidden and settings[key] != []
    } | _describe_propulsion(settings)


def _describe_propulsion(settings: Settings) -> dict[str, str]:
    blocks = {"": settings.get("propulsion", {})}
    blocks |= {f" in {mode}": own for mode, own in settings.get("propulsion_by_mode", {}).items()}
    return {
        f"{info.title}{where}": _in_words(own[key], info)
        for where, own in blocks.items()
        for key, info in Propulsion.model_fields.items()
        if own.get(key) is not None
    }


def describe_start_stop(settings: Settings) -> str:
    start, stop = (_percent(load) for load in settings["start_stop_load"])
    delay_s = settings["delay_s"]
    stop_delay_s = settings.get("stop_delay_s", delay_s)
    return (
        f"a start above {start} load after {figure(delay_s)} s, "
        f"and a stop below {stop} after {figure(stop_delay_s)} s"
    )


def _percent(share: float) -> str:
    return f"{figure(100 * share)}%"


def _in_words(value: Any, info: FieldInfo) -> str:
    extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
    unit = str(extra.get("unit", "")).replace("{currency}/", "per ")
    if isinstance(value, Mapping):
        return ", ".join(f"{figure(v)} {unit} at {figure(float(k))}" for k, v in value.items())
    if isinstance(value, list | tuple):
        joint = " and " if extra.get("sweep") == "pair" else ", "
        return joint.join(_in_words(part, info) for part in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    return _percent(value) if unit == "share" else f"{figure(value)} {unit}".strip()


def connections_of(study: Study, optimum: Design) -> dict[str, float]:
    """The limits for a controller. A connection whose size costs nothing keeps its own limit."""
    sizes_kw = optimum.shore_connections_kw
    return {shore.name: sizes_kw[shore.name] for shore in study.shores if shore.has_cost}
