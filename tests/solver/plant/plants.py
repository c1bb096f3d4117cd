"""Plants with more buses than a study can describe."""

from dataclasses import replace

from solver.plant.model import Link, Plant


def in_a_row(plant, unit_buses, ties_kw):
    """The same units and modes, on buses in a row. `ties_kw` is by tie and mode."""
    buses, free = tuple(range(len(ties_kw) + 1)), (0.0,) * len(plant.modes)
    ties = [Link("tie", b, (b + 1,), tuple(kw), free) for b, kw in enumerate(ties_kw)]
    units = (replace(unit, bus=int(b)) for unit, b in zip(plant.units, unit_buses, strict=True))
    links = replace(plant.shore, targets=buses), *ties
    return Plant(tuple(map(str, buses)), tuple(units), links, plant.modes)
