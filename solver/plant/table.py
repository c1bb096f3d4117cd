"""The plant's configurations as the arrays that compiled code reads."""

from typing import NamedTuple

from solver.arrays import Bools, Floats, Ints

# Last axis of `PlantTable.totals`, over the units that run in an island.
COUNT, RATED_KW, LARGEST_KW, MIN_KW, MAX_KW = range(5)
# Columns of `PlantTable.shafts`.
BUS, GEARBOX_EFF, BAND_LOW_KW, BAND_HIGH_KW, MACHINE_POINTS = range(5)
# Rows of `PlantTable.machines`: see `solver.plant.model.Shaft`.
MACHINE_KW, TAKEN_KW = range(2)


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
    # By shaft. `totals` counts the gensets alone, and `shaft_totals` is the same for the main
    # engines, by configuration and shaft.
    shafts: Floats
    machines: Floats
    shaft_totals: Floats


class CurveTable(NamedTuple):
    """By configuration and island: the running gensets' cost against their power, from 0 kW.

    After the islands come the shafts, with the same for their main engines.
    """

    points: Ints
    kw: Floats
    cost_per_h: Floats
