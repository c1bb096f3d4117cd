"""A study's year: each profile at each fuel price, with its weight."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.economics.costs import connection_rates
from solver.economics.rates import annuity
from solver.loads.profile import LoadProfile
from solver.loads.resample import averaged
from solver.plant.model import Plant, plant_of
from solver.plant.prices import flow_prices, with_fuel_eu
from solver.plant.sharing import Prices
from solver.plant.shore import shore_limit_kw, shore_price_per_kwh
from solver.study.model import Study

FINEST_STEP_S, AVERAGED_STEP_S = 30.0, 60.0


class Steps(NamedTuple):
    """The inputs at each step. The first axis is time, and the second, if any, is the island."""

    mode: Ints
    load_kw: Floats
    # The peak within the step, which the running capacity and the reserve must cover.
    held_kw: Floats
    # Regenerated power, which may be dissipated.
    spill_kw: Floats
    # The whole connection, and an island's part of it under `shore_shares_kw`.
    shore_kw: Floats
    shore_share_kw: Floats
    shore_per_kwh: Floats
    step_h: float
    # The second axis is the shaft: the propeller's power, and its peak within the step.
    shaft_kw: Floats
    shaft_held_kw: Floats


@dataclass(frozen=True, eq=False)
class Scenario:
    """One profile at one fuel price. It is a cycle: the last step comes before the first."""

    load: LoadProfile
    steps: Steps
    # Place in `Study.fuel.prices`.
    price: int
    fuel_per_kg: Prices
    # The profile's runs a year, times the price's probability.
    runs_per_year: float
    soc_start: float | None


class Scenarios:
    """A log that is finer than 30 s is averaged to a minute."""

    def __init__(self, study: Study, loads: Sequence[LoadProfile]) -> None:
        self.study, self.annuity = study, annuity(study)
        self.plant = with_fuel_eu(study, plant_of(study), loads)
        self.loads = [averaged(load, optimised_step_s(load)) for load in loads]
        # Profile by profile, and within each by price.
        self.all: list[Scenario] = []
        for load in self.loads:
            profile, steps = study.profile(load.name), steps_of(self.plant, load)
            for place, price in enumerate(study.fuel.prices):
                runs = profile.repeats_per_year(load.duration_h) * study.fuel.probabilities[place]
                per_kg = flow_prices(study, self.plant, price)
                self.all.append(Scenario(load, steps, place, per_kg, runs, profile.soc_start))
        self.step_count = sum(scenario.load.steps for scenario in self.all)
        self.peak_kw = max(float(np.abs(load.held_kw).sum(axis=0).max()) for load in self.loads)
        # A battery may also feed the shaft machines.
        self.peak_kw -= sum(shaft.machine_kw[0] for shaft in self.plant.shafts)
        self.modes_used = np.unique(np.concatenate([np.unique(load.mode) for load in self.loads]))
        # The size of each shore connection, and their present cost. Unless `connected` has chosen
        # the sizes, they are the limits, and a method that sizes them adds the cost itself.
        self.connections_kw = tuple(shore.max_kw for shore in study.shores)
        self.connection_cost = 0.0

    def connected(self, sizes_kw: Sequence[float]) -> "Scenarios":
        """The same year with shore connections of these sizes, which are then paid for."""
        new, link = copy(self), self.plant.shore
        new.connections_kw = tuple(map(float, sizes_kw))
        pairs = zip(link.quay, link.max_kw, strict=True)
        sized = replace(link, max_kw=tuple(kw if q < 0 else float(sizes_kw[q]) for q, kw in pairs))
        new.plant = replace(self.plant, links=(sized, *self.plant.links[1:]))
        steps = {load: steps_of(new.plant, load) for load in self.loads}
        new.all = [replace(scenario, steps=steps[scenario.load]) for scenario in self.all]
        (fixed, per_kw), kw = connection_rates(self.study), np.array(sizes_kw)
        new.connection_cost = float(fixed @ (kw > 0) + per_kw @ kw)
        return new

    def min_running_cost(self) -> float:
        """A lower bound over the project: every kWh from the cheapest source at its best point."""
        cost = 0.0
        for scenario in self.all:
            steps = scenario.steps
            prices = np.unique(steps.shore_per_kwh[steps.shore_kw > 0]).tolist()
            for unit in self.plant.units:
                kw = np.array(unit.curve_kw[1:])
                prices += (unit.cost_per_h(kw, scenario.fuel_per_kg) / kw).tolist()
            kwh = max(0.0, steps.load_kw[:, -1].sum() + steps.shaft_kw.sum()) * steps.step_h
            cost += scenario.runs_per_year * kwh * min(prices, default=0.0)
        return cost * self.annuity


def optimised_step_s(load: LoadProfile) -> float:
    return AVERAGED_STEP_S if load.step_s < FINEST_STEP_S - 1e-6 else load.step_s


def steps_of(plant: Plant, load: LoadProfile) -> Steps:
    mode = load.mode.astype(np.int64)
    shore_kw = shore_limit_kw(plant, load)
    load_kw = plant.by_island(load.section_kw)
    return Steps(
        mode=mode,
        load_kw=load_kw,
        held_kw=load_kw if load.peak_kw is None else plant.by_island(load.peak_kw),
        spill_kw=plant.by_island(np.maximum(-load.section_kw, 0.0)),
        shore_kw=shore_kw,
        shore_share_kw=plant.by_island(shore_shares_kw(load.section_kw, shore_kw)),
        shore_per_kwh=shore_price_per_kwh(plant, load),
        step_h=float(load.step_h),
        shaft_kw=np.ascontiguousarray(load.propeller_kw.T),
        shaft_held_kw=np.ascontiguousarray(load.held_propeller_kw.T),
    )


def shore_shares_kw(bus_kw: Floats, shore_kw: Floats) -> Floats:
    """By bus: the connection is shared in proportion to load, and what is left over equally."""
    load_kw = np.maximum(bus_kw, 0.0)
    total_kw = load_kw.sum(axis=0)
    used_kw = np.minimum(shore_kw, total_kw)
    return load_kw * (used_kw / np.maximum(total_kw, 1e-12)) + (shore_kw - used_kw) / len(bus_kw)
