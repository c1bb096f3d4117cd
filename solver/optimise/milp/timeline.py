"""Every profile at every fuel price, laid end to end, so that each family is built once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.economics.rates import annuity, fuel_cost_per_t
from solver.loads.profile import LoadProfile
from solver.plant.rules import SHORE_KW, SHORE_PRICE, TIE_OPEN, rule_table
from solver.schedule import Schedule
from solver.study.model import Study


@dataclass(frozen=True)
class Loop:
    """One profile at one price."""

    load: LoadProfile
    price: int
    steps: slice


class Timeline:
    """Arrays have the step last. With the tie closed, bus 0 is the whole ship and bus 1 is idle."""

    def __init__(self, study: Study, loads: Sequence[LoadProfile]) -> None:
        self.study = study
        self.loops: list[Loop] = []
        self.steps = 0
        for load in loads:
            for price in range(len(study.fuel.prices)):
                self.loops.append(Loop(load, price, slice(self.steps, self.steps + load.steps)))
                self.steps += load.steps
        loops = self.loops
        self.mode = np.concatenate([loop.load.mode for loop in loops]).astype(np.int64)
        self.step_h = self.by_loop([loop.load.step_h for loop in loops])
        self.first = self.by_loop([loop.steps.start for loop in loops]).astype(np.int64)
        self.length = self.by_loop([loop.load.steps for loop in loops]).astype(np.int64)
        self.before = self.back(np.arange(self.steps), 1)

        # How often a step comes in a year, and what 1 spent at it comes to over the project.
        self.per_year = self.by_loop(
            [
                study.profile(loop.load.name).repeats_per_year(loop.load.duration_h)
                * study.fuel.probabilities[loop.price]
                for loop in loops
            ]
        )
        self.worth = self.per_year * annuity(study)
        self.fuel_per_kg = self.by_loop(
            [fuel_cost_per_t(study, study.fuel.prices[loop.price].per_t) / 1000 for loop in loops]
        )

        self.rules = rule_table(study)
        self.tie_open = self.rules[self.mode, TIE_OPEN] > 0
        self.shore_kw = self.rules[self.mode, SHORE_KW]
        self.shore_per_kwh = self.rules[self.mode, SHORE_PRICE]
        self.buses = 2 if self.tie_open.any() else 1
        self.section_held_kw = np.hstack([loop.load.held_kw for loop in loops])
        self.held_kw = self.by_bus(self.section_held_kw)
        section_kw = np.hstack([loop.load.section_kw for loop in loops])
        self.load_kw = self.by_bus(section_kw)
        # Regenerated power, which may be burnt off.
        self.spill_kw = self.by_bus(np.maximum(-section_kw, 0.0))

    def by_loop(self, values: Sequence[float]) -> Floats:
        return np.repeat(np.array(values, dtype=float), [loop.load.steps for loop in self.loops])

    def by_bus(self, section_kw: Floats) -> Floats:
        if self.buses == 1:
            return section_kw.sum(axis=0, keepdims=True)
        return np.where(self.tie_open, section_kw, np.outer([1, 0], section_kw.sum(axis=0)))

    def bus_of(self, section: int) -> Ints:
        return self.tie_open * section

    def back(self, step: Ints, by: Ints | int) -> Ints:
        """The step `by` earlier, across the loop's seam."""
        return np.asarray(self.first[step] + (step - self.first[step] - by) % self.length[step])

    def lined_up(self, schedules: Sequence[Schedule]) -> list[Schedule]:
        """The schedule of each loop."""
        return [
            next(
                s
                for s in schedules
                if s.load.name == loop.load.name and s.price in (None, loop.price)
            )
            for loop in self.loops
        ]
