"""Checks of the `simulation` block against the rest of the study."""

import math
from collections.abc import Iterator
from typing import Any

from solver.errors import Problem
from solver.study.batteries import UNLIMITED_C
from solver.study.library import library
from solver.study.messages import unknown_name
from solver.study.model import Study
from solver.study.simulation import Simulation
from solver.study.strategies import ByMode

MAX_DESIGNS = 20_000


def count_designs(study: Study) -> int:
    """How many designs a simulation of this study gives."""
    simulation = study.simulation or Simulation()
    each = (math.prod(map(len, simulation.axes(c).values())) for c in simulation.chosen)
    return (1 if simulation.battery or simulation.packs else len(study.batteries)) * sum(each)


def simulation_problems(study: Study) -> Iterator[Problem]:
    for i, battery in enumerate(study.batteries):
        if battery.cell is not None and battery.cell not in (cells := library("cells")):
            yield Problem(
                unknown_name(battery.cell, cells, "among the cells"), ("batteries", i, "cell")
            )
    if (simulation := study.simulation) is None:
        return
    for name in dict.fromkeys(name for names in simulation.battery_rests_in for name in names):
        if name not in study.modes:
            message = unknown_name(name, study.modes, "among the modes")
            yield Problem(message, ("simulation", "battery_rests_in"))
    for name in simulation.shore_connections_kw:
        if name not in (shores := [shore.name for shore in study.shores]):
            message = unknown_name(name, shores, "among the shore connections")
            yield Problem(message, ("simulation", "shore_connections_kw"))
    for name in simulation.propulsion_by_mode:
        if name not in study.modes:
            message = unknown_name(name, study.modes, "among the modes")
            yield Problem(message, ("simulation", "propulsion_by_mode", name))
    for key in () if study.shafts else simulation.propulsion_axes:
        yield Problem("The study has no shafts. Remove these settings.", ("simulation", key))
    yield from _pack_problems(study, simulation)
    for i, chosen in enumerate(simulation.strategies):
        if isinstance(chosen, ByMode):
            yield from _mode_problems(study, chosen, ("simulation", "strategies", i))
    targets: dict[tuple[str | int, ...], Any] = {(): simulation.soc_target}
    targets |= {("strategies", i): c.soc_target for i, c in enumerate(simulation.strategies)}
    for battery in study.batteries:
        for path, values in targets.items():
            if values and not battery.soc_min <= min(values) <= max(values) <= battery.soc_max:
                window = f"{battery.soc_min:.0%} to {battery.soc_max:.0%}"
                yield Problem(
                    f"Must lie in the window of {battery.name}, {window}.",
                    ("simulation", *path, "soc_target"),
                )
        if simulation.power_kw and battery.discharge_c == UNLIMITED_C:
            yield Problem(
                f"{battery.name} has no discharge rate, so its capacity does not follow from a "
                "power. Give it one, or give the capacity here.",
                ("simulation", "power_kw"),
            )
    if (count := count_designs(study)) > MAX_DESIGNS:
        yield Problem(
            f"These lists make {count:,} designs. Shorten them to {MAX_DESIGNS:,} or fewer.",
            ("simulation",),
        )


def _pack_problems(study: Study, simulation: Simulation) -> Iterator[Problem]:
    names = [battery.name for battery in study.batteries]
    if simulation.battery is not None and simulation.battery not in names:
        message = unknown_name(simulation.battery, names, "among the batteries")
        yield Problem(message, ("simulation", "battery"))
    sections = [pack.section or study.sections[0] for pack in simulation.packs]
    for i, (pack, section) in enumerate(zip(simulation.packs, sections, strict=True)):
        path = "simulation", "packs", i
        if pack.battery not in names:
            message = unknown_name(pack.battery, names, "among the batteries")
            yield Problem(message, (*path, "battery"))
        if len(study.sections) > 1 and section not in study.sections:
            message = unknown_name(section, study.sections, "among the sections")
            yield Problem(message, (*path, "section"))
        elif section in sections[:i] or i >= len(study.sections):
            yield Problem("A section holds one pack. Remove this one.", (*path, "section"))


def _mode_problems(study: Study, chosen: ByMode, path: tuple[str | int, ...]) -> Iterator[Problem]:
    gensets = [genset.name for genset in study.gensets]
    blocks = {("modes", name): block for name, block in chosen.modes.items()}
    for at, block in (*blocks.items(), (("other_modes",), chosen.other_modes)):
        mode = study.modes.get(at[-1]) if at[0] == "modes" else None
        if at[0] == "modes" and mode is None:
            yield Problem(unknown_name(at[-1], study.modes, "among the modes"), (*path, *at))
        for name in dict.fromkeys(name for names in block.sequence or () for name in names):
            if name not in gensets:
                message = unknown_name(name, gensets, "among the gensets")
            elif mode and mode.gensets is not None and name not in mode.gensets:
                message = f"{name} may not run in this mode. Take it out of the order."
            else:
                continue
            yield Problem(message, (*path, *at, "sequence"))
