"""The plant's configurations as the arrays that compiled code reads."""

from typing import NamedTuple

from solver.arrays import Bools, Floats, Ints

# Last axis of `PlantTable.totals`, over the units that run in an island.
COUNT, RATED_KW, LARGEST_KW, MIN_KW, MAX_KW = range(5)


class PlantTable(NamedTuple):
    # By mode: see `solver.plant.rules`.
    rules: Floats
    # As in `Plant`.
    members: Bools
    operated: Bools
    # By configuration and island.
    totals: Floats
    # By mode and configuration: no unit runs that the mode forbids; how many more must run.
    allowed: Bools
    missing: Ints


class CurveTable(NamedTuple):
    """By configuration and island: the running units' cost against their power, from 0 kW."""

    points: Ints
    kw: Floats
    cost_per_h: Floats
