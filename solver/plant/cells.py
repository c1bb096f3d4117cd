"""The cell model: an open-circuit voltage behind one resistance (Bitar 2024, section 4.2.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.study.batteries import Battery
from solver.study.library import library

# The converter needs at least 650 V minus 10%.
MIN_PACK_V = 585.0


@dataclass(frozen=True)
class Cell:
    capacity_ah: float
    energy_kwh: float
    discharge_c: float
    charge_ohm: float
    discharge_ohm: float
    charge_volts: Sequence[float]
    discharge_volts: Sequence[float]


def cell_of(battery: Battery) -> Cell:
    try:
        return Cell(**library("cells")[battery.cell or ""].values)
    except (KeyError, TypeError) as error:
        raise InputError(
            f"The library's cell “{battery.cell}” is missing or incomplete. Give it these values: "
            f"{', '.join(Cell.__dataclass_fields__)}."
        ) from error


def open_circuit_v(c: Sequence[float], soc: Floats | float) -> Floats:
    """A cell's open-circuit voltage in V, at the state of charge s (0 to 1).

    V(s) = c1 + c2 s + c3 tanh(c4 (s + c5)) + c6 exp(c7 s)

    Charge and discharge each have their own coefficients `c`. Source: Bitar 2024, section 4.2.3.
    """
    return np.asarray(
        c[0] + c[1] * soc + c[2] * np.tanh(c[3] * (soc + c[4])) + c[5] * np.exp(c[6] * soc)
    )


def cell_layout(battery: Battery, capacity_kwh: float) -> tuple[int, int]:
    """The number of cells in series, and the number of parallel strings.

    series = ceil(585 V / (V(soc_min) - I R)), at the maximum discharge current I in A
    strings = ceil(capacity_kwh / (series * kWh of one cell))

    Source: Bitar 2024.
    """
    cell = cell_of(battery)
    amperes = cell.capacity_ah * min(battery.discharge_c, cell.discharge_c)
    lowest_v = open_circuit_v(cell.discharge_volts, battery.soc_min) - amperes * cell.discharge_ohm
    series = math.ceil(MIN_PACK_V / float(lowest_v))
    return series, math.ceil(capacity_kwh / (series * cell.energy_kwh) - 1e-9)


def loss_per_kw(battery: Battery, capacity_kwh: float, soc: Floats) -> Floats:
    """The factor k of the ohmic loss, in 1/kW: a row for charge, and one for discharge.

    loss_kw = k Q², with k = 1000 R / (N V(soc)²)

    This is I² R in each of the N cells, with R in ohm. Q is the rate of change of stored energy,
    in kW.
    """
    cell, cells = cell_of(battery), math.prod(cell_layout(battery, capacity_kwh))
    sides = ((cell.charge_ohm, cell.charge_volts), (cell.discharge_ohm, cell.discharge_volts))
    return np.array([1000 * ohm / (cells * open_circuit_v(c, soc) ** 2) for ohm, c in sides])
