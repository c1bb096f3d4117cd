"""A study's year as the search sees it: each profile at each fuel price, with its weight."""

from collections.abc import Sequence

import numpy as np

from solver.economics.rates import annuity, fuel_cost_per_t
from solver.loads.profile import LoadProfile
from solver.loads.resample import averaged
from solver.optimise.search.course import Course, Lap
from solver.optimise.search.tables import Sets, trip_of
from solver.plant.fuel import fuel_points
from solver.plant.rules import SHORE_KW, SHORE_PRICE
from solver.plant.sets import running_sets
from solver.schedule import Pack, Schedule
from solver.study.model import Study

FINEST_STEP_S, AVERAGED_STEP_S = 30.0, 60.0


def as_optimised(load: LoadProfile) -> LoadProfile:
    return averaged(load, AVERAGED_STEP_S) if load.step_s < FINEST_STEP_S - 1e-6 else load


class Year:
    def __init__(self, study: Study, loads: Sequence[LoadProfile]) -> None:
        self.study, self.loads = study, [as_optimised(load) for load in loads]
        self.annuity = annuity(study)
        self.sets = Sets(study, running_sets(study))
        self.courses: list[Course] = []
        self._prices: list[int] = []
        runs = []
        for load in self.loads:
            plant = self.sets.plant(load)
            repeats = study.profile(load.name).repeats_per_year(load.duration_h)
            for place, price in enumerate(study.fuel.prices):
                trip = trip_of(load, fuel_cost_per_t(study, price.per_t) / 1000)
                self.courses.append(Course(self.sets, plant, load, trip))
                self._prices.append(place)
                runs.append(repeats * study.fuel.probabilities[place])
        # How often each course is expected in a year.
        self.runs = np.array(runs)
        self.steps = sum(course.load.steps for course in self.courses)
        self.peak_kw = max(float(np.abs(load.held_kw).sum(axis=0).max()) for load in self.loads)

    def schedules(self, packs: Sequence[Pack], laps: Sequence[Lap]) -> list[Schedule]:
        found = zip(self.courses, laps, self._prices, strict=True)
        return [course.schedule(packs, lap, price) for course, lap, price in found]

    def running_cost(self, laps: Sequence[Lap]) -> float:
        """Over the project's life."""
        return float(self.runs @ [lap.cost for lap in laps]) * self.annuity

    def least_running_cost(self) -> float:
        """With every kWh from the cheapest source at its best point."""
        cost = 0.0
        for course, runs in zip(self.courses, self.runs, strict=True):
            rules = course.plant.rules[course.modes]
            prices = rules[rules[:, SHORE_KW] > 0, SHORE_PRICE].tolist()
            for genset in self.study.gensets:
                kw, kg_h = fuel_points(genset)
                per_h = kg_h * course.trip.fuel_per_kg + genset.maintenance_per_h
                prices += (per_h[1:] / kw[1:]).tolist()
            cost += runs * max(0.0, course.load.load_kw.sum()) * course.load.step_h * min(prices)
        return cost * self.annuity
