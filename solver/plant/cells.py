"""The cell model: an open-circuit voltage behind one resistance (Bitar 2024, section 4.2.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.study.batteries import Battery
from solver.study.library import library

# The converter takes 650 V less 10%.
LOWEST_PACK_V = 585.0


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
    """c1 + c2 s + c3 tanh(c4 (s + c5)) + c6 exp(c7 s), for one direction's coefficients."""
    return np.asarray(
        c[0] + c[1] * soc + c[2] * np.tanh(c[3] * (soc + c[4])) + c[5] * np.exp(c[6] * soc)
    )


def cell_layout(battery: Battery, capacity_kwh: float) -> tuple[int, int]:
    """Cells in series, to hold the voltage when emptiest and at full current, and strings."""
    cell = cell_of(battery)
    amperes = cell.capacity_ah * min(battery.discharge_c, cell.discharge_c)
    lowest_v = open_circuit_v(cell.discharge_volts, battery.soc_min) - amperes * cell.discharge_ohm
    series = math.ceil(LOWEST_PACK_V / float(lowest_v))
    return series, math.ceil(capacity_kwh / (series * cell.energy_kwh) - 1e-9)


def loss_per_kw(battery: Battery, capacity_kwh: float, soc: Floats) -> Floats:
    """Rows for charge and discharge of k = R / (cells V²): moving Q kW in store loses k Q²."""
    cell, cells = cell_of(battery), math.prod(cell_layout(battery, capacity_kwh))
    sides = ((cell.charge_ohm, cell.charge_volts), (cell.discharge_ohm, cell.discharge_volts))
    return np.array([1000 * ohm / (cells * open_circuit_v(c, soc) ** 2) for ohm, c in sides])
