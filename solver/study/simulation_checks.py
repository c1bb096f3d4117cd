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

MAX_DESIGNS = 20_000


def count_designs(study: Study) -> int:
    """How many designs a simulation of this study gives."""
    simulation = study.simulation or Simulation()
    each = (math.prod(map(len, simulation.axes(c).values())) for c in simulation.chosen)
    return len(study.batteries) * sum(each)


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
