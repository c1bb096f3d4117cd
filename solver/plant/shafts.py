"""A shaft at one step: what its machine can give to the switchboard, or must take from it."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.compiled import helper
from solver.plant import table as tb
from solver.plant.model import Shaft
from solver.plant.table import PlantTable


def shaft_tables(shafts: Sequence[Shaft]) -> tuple[Floats, Floats]:
    """`PlantTable.shafts` and `PlantTable.machines`."""
    rows = np.zeros((len(shafts), tb.MACHINE_POINTS + 1))
    machines = np.zeros((len(shafts), 2, max((len(s.machine_kw) for s in shafts), default=1)))
    for row, curve, shaft in zip(rows, machines, shafts, strict=True):
        count = len(shaft.machine_kw)
        row[:] = shaft.bus, shaft.gearbox_efficiency, *shaft.pto_band_kw, count
        curve[:, :count] = shaft.machine_kw, shaft.taken_kw
    return rows, machines


@helper
def _along(table: PlantTable, s: int, given: int, kw: float) -> float:
    """From one row of the machine's curve to the other. Beyond its ends, the end's value."""
    curve, last = table.machines, int(table.shafts[s, tb.MACHINE_POINTS]) - 1
    if kw <= curve[s, given, 0]:
        return curve[s, 1 - given, 0]
    for n in range(1, last + 1):
        if kw < curve[s, given, n]:
            part = (kw - curve[s, given, n - 1]) / (curve[s, given, n] - curve[s, given, n - 1])
            before = curve[s, 1 - given, n - 1]
            return before + part * (curve[s, 1 - given, n] - before)
    return curve[s, 1 - given, last]


@helper
def taken_kw(table: PlantTable, s: int, machine_kw: float) -> float:
    """What the machine takes from the shaft when it gives this to the switchboard."""
    return _along(table, s, tb.MACHINE_KW, machine_kw)


@helper
def machine_kw_for(table: PlantTable, s: int, taken: float) -> float:
    """The inverse of `taken_kw`, within the machine's rating."""
    return _along(table, s, tb.TAKEN_KW, taken)


@helper
def max_taken_kw(table: PlantTable, k: int, s: int, propeller_kw: float) -> float:
    """The most that the machine may take from the shaft. Negative where PTI is needed.

    It is limited by the running main engines, the machine's rating and the PTO band.
    """
    shaft = table.shafts
    spare_kw = shaft[s, tb.GEARBOX_EFF] * table.shaft_totals[k, s, tb.MAX_KW] - propeller_kw
    if not shaft[s, tb.BAND_LOW_KW] <= propeller_kw <= shaft[s, tb.BAND_HIGH_KW]:
        return min(spare_kw, 0.0)
    return min(spare_kw, table.machines[s, tb.TAKEN_KW, int(shaft[s, tb.MACHINE_POINTS]) - 1])


@helper
def shaft_short_kw(table: PlantTable, k: int, s: int, propeller_kw: float) -> float:
    """The propeller power that the running main engines and full PTI together cannot give."""
    return max(0.0, table.machines[s, tb.TAKEN_KW, 0] - max_taken_kw(table, k, s, propeller_kw))
