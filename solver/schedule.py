"""What every method returns: the packs it chose, and power per source at each step."""

from dataclasses import dataclass

import numpy as np
from pydantic import BaseModel, ConfigDict

from solver.arrays import Bools, Floats
from solver.loads.profile import LoadProfile


class Pack(BaseModel):
    """One installed battery with its converter."""

    model_config = ConfigDict(frozen=True)

    battery: str
    capacity_kwh: float
    converter_kw: float
    # Place in `Study.sections`.
    section: int = 0
    # The share of capacity counted on for energy; below 1 when sized for end of life.
    # C-rates and lifetime throughput stay on nominal capacity.
    health: float = 1.0

    @property
    def working_kwh(self) -> float:
        """The capacity that state of charge is a fraction of."""
        return self.capacity_kwh * self.health


@dataclass(frozen=True, eq=False)
class Schedule:
    """One run through a profile. Powers are at the bus; arrays are C-contiguous, time last."""

    # As the method saw it: the optimiser averages a fine log first.
    load: LoadProfile
    # None at all in a baseline.
    packs: tuple[Pack, ...]
    # A row for each of `Study.engines`. A main engine's power is at its flange.
    genset_on: Bools
    genset_kw: Floats
    # A row for each pack. Power is positive when discharging; energy is at the step's end, and
    # includes what lies below the lowest state of charge.
    battery_kw: Floats
    stored_kwh: Floats
    stored_start_kwh: Floats
    # A row for each section. Regenerated power that nothing takes is burnt off, and has no row.
    shore_kw: Floats
    unserved_kw: Floats
    # The last step leads back to the first: energy, starts, ramps and minimum times wrap round.
    looped: bool
    # Place in `Study.fuel.prices`; None where one schedule serves every price.
    price: int | None = None
    # A row for each pack: the stored power that is lost on top of the constant efficiencies, in a
    # cell model and in a converter that works below its best efficiency.
    cell_loss_kw: Floats | None = None
    # A row for each shaft, in a ship that has any. The shaft machine's power is at the switchboard,
    # and positive when it generates. Propeller power that nothing gives is None if there is none.
    machine_kw: Floats | None = None
    shaft_unserved_kw: Floats | None = None
    # For each of `Study.shores`, where a margin needs a larger connection than the schedule uses.
    connections_kw: tuple[float, ...] = ()

    @property
    def soc(self) -> Floats:
        """A row for each pack, from 0 to 1; 0 for a pack with no capacity."""
        working_kwh = np.array([pack.working_kwh or np.inf for pack in self.packs])
        return self.stored_kwh / working_kwh.reshape(-1, 1)
