"""The steps of every scenario, end to end, so that each family is built once."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.milp.linear import ranges
from solver.milp.program import Index
from solver.plant.min_times import min_steps
from solver.plant.scenarios import Scenarios


class Snapshots:
    """A snapshot is one step of one scenario. It is the first axis, and the island the second."""

    def __init__(self, scenarios: Scenarios) -> None:
        self.scenarios, self.plant = scenarios, scenarios.plant
        lengths = np.array([scenario.load.steps for scenario in scenarios.all])
        self.count = int(lengths.sum())
        self.scenario, self.step = np.repeat(np.arange(len(lengths)), lengths), ranges(lengths)
        self.index: Index = {"s": self.scenario, "t": self.step}
        self.slices = [
            slice(end - n, end) for n, end in zip(lengths, lengths.cumsum(), strict=True)
        ]
        self.length = lengths[self.scenario]
        self.previous = self.earlier(np.arange(self.count), 1)

        steps = [scenario.steps for scenario in scenarios.all]
        self.mode = np.concatenate([s.mode for s in steps])
        self.load_kw = np.concatenate([s.load_kw for s in steps])
        self.held_kw = np.concatenate([s.held_kw for s in steps])
        self.shaft_kw = np.concatenate([s.shaft_kw for s in steps])
        self.shaft_held_kw = np.concatenate([s.shaft_held_kw for s in steps])
        self.spill_kw = np.concatenate([s.spill_kw for s in steps])
        self.shore_kw = np.concatenate([s.shore_kw for s in steps])
        self.shore_per_kwh = np.concatenate([s.shore_per_kwh for s in steps])
        self.step_h: Floats = np.array([s.step_h for s in steps])[self.scenario]
        self.runs_per_year = np.array([s.runs_per_year for s in scenarios.all])[self.scenario]
        # The weight in the objective: the present value of a cost of 1 at this snapshot.
        self.weight: Floats = self.runs_per_year * scenarios.annuity

        self.operated = self.plant.operated[self.mode]
        self.islands: list[int] = np.flatnonzero(self.operated.any(axis=0)).tolist()

        # The *places* of power are the islands' gensets, each shaft's main engines, and then each
        # shaft's machine. The first two kinds are numbered as in `Configurations`.
        first, shafts = len(self.plant.islands), self.plant.shafts
        self.engine_places = range(first, first + len(shafts))
        self.machine_places = range(first + len(shafts), first + 2 * len(shafts))
        # By place with units: what they give when the shaft machines and the packs are idle.
        gearbox = np.array([shaft.gearbox_efficiency for shaft in shafts])
        self.own_load_kw = np.hstack((self.load_kw, self.shaft_kw / gearbox))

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
