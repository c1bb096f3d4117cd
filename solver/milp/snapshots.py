"""The steps of every scenario, end to end, so that each family is built once."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.milp.linear import ranges
from solver.milp.program import Index
from solver.plant.min_times import min_steps
from solver.plant.ramps import ramp_limited
from solver.plant.scenarios import Scenarios
from solver.plant.shore import connected_share, quay_at


class Snapshots:
    """A snapshot is one step of one scenario. It is the first axis, and the island the second."""

    def __init__(self, scenarios: Scenarios, begins: Bools | None = None) -> None:
        """With `begins`, a snapshot lasts from each step that it marks until the next."""
        self.scenarios, self.plant = scenarios, scenarios.plant
        all_steps = np.array([scenario.load.steps for scenario in scenarios.all])
        self.first_steps = all_steps.cumsum() - all_steps
        begins = np.ones(all_steps.sum(), np.bool_) if begins is None else begins
        # Each snapshot's first step among those of all scenarios, and how many it has.
        self.first = first = np.flatnonzero(begins)
        self.steps_each = np.diff(first, append=len(begins))
        lengths = np.add.reduceat(begins.astype(np.int64), self.first_steps)
        self.count = int(lengths.sum())
        self.scenario, self.step = np.repeat(np.arange(len(lengths)), lengths), ranges(lengths)
        self.index: Index = {"s": self.scenario, "t": self.step}
        self.slices = [
            slice(end - n, end) for n, end in zip(lengths, lengths.cumsum(), strict=True)
        ]
        self.length = lengths[self.scenario]
        self.previous = self.earlier(np.arange(self.count), 1)

        steps = [scenario.steps for scenario in scenarios.all]
        self.mode = np.concatenate([s.mode for s in steps])[first]
        self.load_kw = np.concatenate([s.load_kw for s in steps])[first]
        self.held_kw = np.concatenate([s.held_kw for s in steps])[first]
        self.shaft_kw = np.concatenate([s.shaft_kw for s in steps])[first]
        self.shaft_held_kw = np.concatenate([s.shaft_held_kw for s in steps])[first]
        self.spill_kw = np.concatenate([s.spill_kw for s in steps])[first]
        self.shore_kw = np.concatenate([s.shore_kw for s in steps])[first]
        self.shore_per_kwh = np.concatenate([s.shore_per_kwh for s in steps])[first]
        loads = [scenario.load for scenario in scenarios.all]
        self.quay = np.concatenate([quay_at(self.plant, load) for load in loads])[first]
        self.connected = np.concatenate([connected_share(self.plant, load) for load in loads])[
            first
        ]
        self.step_h: Floats = np.array([s.step_h for s in steps])[self.scenario] * self.steps_each
        self.runs_per_year = np.array([s.runs_per_year for s in scenarios.all])[self.scenario]
        # The weight in the objective: the present value of a cost of 1 at this snapshot.
        self.weight: Floats = self.runs_per_year * scenarios.annuity

        self.operated = self.plant.operated[self.mode]
        self.islands: list[int] = np.flatnonzero(self.operated.any(axis=0)).tolist()

        # The *places* of power are the islands' gensets, each shaft's main engines, and then each
        # shaft's machine. The first two kinds are numbered as in `Configurations`.
        islands, shafts = len(self.plant.islands), self.plant.shafts
        self.engine_places = range(islands, islands + len(shafts))
        self.machine_places = range(islands + len(shafts), islands + 2 * len(shafts))
        # By place with units: what they give when the shaft machines and the packs are idle.
        gearbox = np.array([shaft.gearbox_efficiency for shaft in shafts])
        self.own_load_kw = np.hstack((self.load_kw, self.shaft_kw / gearbox))

    def merged(self, given: Bools) -> "Snapshots":
        """With one snapshot for each run of steps that have the same inputs and rows of `given`.

        For given running units, the mean power of such a run is as good as any other. A timetable
        then has about a tenth of the snapshots.
        """
        plant, loads = self.plant, self.scenarios.loads
        if any(ramp_limited(plant, load.step_s).any() for load in loads):
            return self
        columns = (self.scenario, self.mode, self.load_kw, self.held_kw, self.spill_kw, given.T)
        shore = self.shore_kw, self.shore_per_kwh, self.connected
        inputs = np.column_stack([*columns, *shore, self.shaft_kw, self.shaft_held_kw])
        begins = np.r_[True, (inputs[1:] != inputs[:-1]).any(axis=1)]
        # A rule on stored energy holds at the end of each step, and so at the end of the first.
        stores = np.array([bool(mode.reserve or mode.min_stored_kwh) for mode in plant.modes])
        begins[1:] |= (begins & stores[self.mode])[:-1]
        return Snapshots(self.scenarios, begins)

    def mean(self, by_step: Floats) -> Floats:
        """By snapshot, of rows that have a column for each step."""
        if self.count == by_step.shape[1]:
            return by_step
        return np.asarray(np.add.reduceat(by_step, self.first, axis=1) / self.steps_each)

    def machines_in(self, island: int) -> list[int]:
        """The shafts that have a machine in this island."""
        buses, shafts = self.plant.islands[island], enumerate(self.plant.shafts)
        return [s for s, shaft in shafts if shaft.bus in buses and len(shaft.machine_kw) > 1]

    def index_at(self, snapshot: Ints) -> dict[str, Ints]:
        return {"s": self.scenario[snapshot], "t": self.step[snapshot]}

    def earlier(self, snapshot: Ints, steps: Ints | int) -> Ints:
        """A scenario is a cycle: its last step comes before its first."""
        step = self.step[snapshot]
        return np.asarray(snapshot - step + (step - steps) % self.length[snapshot])

    def steps_in(self, minutes: float) -> Ints:
        """A minimum time longer than the cycle forbids every change, as one of its length does."""
        steps = [min_steps(minutes, scenario.load.step_s) for scenario in self.scenarios.all]
        return np.minimum(np.array(steps)[self.scenario], self.length)
