"""The best operation of one design, over all scenarios.

Packs that act as one are one store. Packs that do not are scheduled in turn, each with the
others' schedules fixed (block coordinate descent).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from solver.ageing.cycles import damage_per_cycle, full_cycles
from solver.ageing.rainflow import count_cycles
from solver.arrays import Floats, Ints
from solver.dp.cycle import CyclicDP, Problem
from solver.dp.lagrangian import Effort, Goal, solve_dual
from solver.dp.paths import Path, previous
from solver.dp.recovery import Pool
from solver.dp.selection import useful_configurations
from solver.dp.smoothing import smoothed
from solver.dp.stages import Store, bus_per_cell_kw, store_of
from solver.executor import Executor
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant import table as tb
from solver.plant.configurations import Configurations, every_configuration, single_units
from solver.plant.cost_curve import FOLLOW_LOW_LOAD, HOLD_MINIMUM
from solver.plant.design_space import DesignSpace, Packs
from solver.plant.ramps import ramp_limited
from solver.plant.scenarios import Scenarios
from solver.plant.sharing import Policy
from solver.schedule import Pack
from solver.study.batteries import Battery

MAX_CONFIGURATIONS = 20
_ROUNDING = 1 + 1e-9
# The buses of the packs in one store.
Buses = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Operation:
    """One scenario's configurations, and each pack's power and energy, by bus and step."""

    problem: Problem
    minimum: int
    config: Ints
    battery_kw: Floats
    stored_kwh: Floats
    low_load: bool = False
    low_load_per_kwh: float = 0.0


@dataclass(frozen=True, eq=False)
class Evaluation:
    packs: Packs
    # Over the project's life; infinite where no schedule was found.
    cost: float
    # One for each scenario. Unless `exact`, they may break the throughput limit, and the cost is
    # an estimate.
    operations: Sequence[Operation] = ()
    exact: bool = False
    # By store: where the next evaluation can start.
    starts: dict[Buses, tuple[float, list[Path]]] | None = None

    @property
    def low_load(self) -> int:
        """The scenarios in which a unit runs below its minimum load."""
        return sum(operation.low_load for operation in self.operations)


def problems_of(
    scenarios: Scenarios,
    units: Literal["counted", "in order", "named"] = "counted",
    limit: int = MAX_CONFIGURATIONS,
) -> list[Problem]:
    """Identical units are "counted", or start "in order", or are all told apart: "named"."""
    plant, known, problems = scenarios.plant, {}, []
    groups = plant.identical_units if units == "counted" else single_units(plant)
    on = every_configuration(plant, groups if units == "named" else plant.identical_units)
    for scenario in scenarios.all:
        # A least-fuel split can jump with the load, which ramp limits do not allow.
        ramped = ramp_limited(plant, scenario.load.step_s).any()
        policy: Policy = "by_rating" if ramped else scenarios.study.load_sharing
        if policy not in known:
            known[policy] = Configurations(plant, policy, groups, on)
        useful = useful_configurations(known[policy], scenario, limit)
        problems.append(Problem(Configurations(plant, policy, groups, useful), scenario))
    return problems


class Evaluator:
    """With no `space`, it evaluates the plant without a battery."""

    def __init__(
        self,
        scenarios: Scenarios,
        problems: Sequence[Problem],
        space: DesignSpace | None,
        executor: Executor,
    ) -> None:
        self.scenarios, self.problems, self.space = scenarios, problems, space
        self.executor = executor

    def evaluate(
        self,
        packs: Packs,
        effort: Effort,
        cost_scale: float,
        near: Evaluation | None = None,
        cutoff: float = np.inf,
    ) -> Evaluation:
        """`near` is an evaluation of a similar design, for a good start.

        Once the dual function shows a cost above `cutoff`, that is returned with no operations.
        """
        starts = dict(near.starts or {}) if near else {}
        buses = tuple(pack.section for pack in packs if pack.capacity_kwh)
        step = partial(self._schedule, packs, cost_scale, starts)
        if self.space is None or not self.space.separate or len(buses) < 2:
            return step(buses, None, effort, cutoff)
        effort, found = replace(effort, exact=True), []
        if (
            self.space.one_type
            and self.scenarios.plant.operated[self.scenarios.modes_used, -1].any()
        ):
            found.append(step(buses, None, effort))
        given = found[0].operations if found and found[0].operations else self._forced(packs)
        if self.space.losses_by_load and not _equally_loaded([packs[bus] for bus in buses]):
            # Their losses differ, so the schedule of one store is only a first guess.
            found.clear()
        turns = buses * effort.sweeps
        for turn, bus in enumerate(turns):
            one = step(
                (bus,), given, effort, cutoff if turn == len(turns) - 1 and not found else np.inf
            )
            # Until every pack has been scheduled, the others' power is only a guess.
            if (found and found[0].operations) or turn >= len(buses) - 1:
                found.append(one)
                one = min(reversed(found), key=_rank)
            if not (given := one.operations):
                return one
        return min(found, key=_rank)

    def _schedule(
        self,
        packs: Packs,
        cost_scale: float,
        starts: dict[Buses, tuple[float, list[Path]]],
        buses: Buses,
        given: Sequence[Operation] | None,
        effort: Effort,
        cutoff: float = np.inf,
    ) -> Evaluation:
        """Schedule the packs on these buses as one store. Any others follow `given`."""
        space, own = self.space, [packs[bus] for bus in buses]
        stores = [
            self.store(packs, buses, given[s] if given else None) for s in range(len(self.problems))
        ]
        kwh, budget_kwh, battery = sum(pack.capacity_kwh for pack in own), np.inf, None
        if space and buses:
            budget_kwh, battery = kwh * space.cycles_per_year[buses[0]], space.batteries[buses[0]]
        multiplier, paths = starts.get(buses, (0.0, []))
        has_minimum = any(unit.min_kw for unit in self.scenarios.plant.units)

        def pool(s: int, minimum: int) -> Pool:
            dp = CyclicDP(self.problems[s], stores[s], minimum, self.executor)
            found = Pool(dp, partial(_wear_kwh, battery, kwh))
            found.add(*dp.solve(multiplier, effort.resolution, paths[s] if paths else None))
            if not found.paths and minimum == HOLD_MINIMUM and has_minimum:
                return pool(s, FOLLOW_LOW_LOAD)
            return found

        # The minimum load is relaxed if no path meets it, or none that meets the throughput limit.
        annuity, price = self.scenarios.annuity, space.price(packs) if space else 0.0
        price += self.scenarios.connection_cost
        goal = Goal(
            budget_kwh * _ROUNDING,
            effort.tolerance * cost_scale / annuity,
            (cutoff - price) / annuity,
        )
        for minimum in (HOLD_MINIMUM, FOLLOW_LOW_LOAD)[not buses : 1 + (has_minimum or not buses)]:
            pools = self.executor.map(partial(pool, minimum=minimum), range(len(stores)))
            if not all(one.paths for one in pools):
                break
            dual = solve_dual(pools, goal, multiplier, effort, self.executor)
            if dual and not dual.paths:
                return Evaluation(packs, max(cutoff, dual.cost * annuity + price) * (1 + 1e-12))
            if dual:
                starts[buses] = dual.multiplier, dual.paths
                paths = dual.paths
                if effort.smooth:
                    paths = [smoothed(one.dp, p) for one, p in zip(pools, paths, strict=True)]
                operations = [
                    operation_of(one.dp, path, packs, buses, given[s] if given else None)
                    for s, (one, path) in enumerate(zip(pools, paths, strict=True))
                ]
                cost = dual.cost * annuity + price
                return Evaluation(packs, cost, operations, dual.exact, starts)
        return Evaluation(packs, np.inf, starts=starts)

    def store(self, packs: Packs, buses: Buses, given: Operation | None) -> Store:
        study, plant = self.scenarios.study, self.scenarios.plant
        store = store_of(study, plant, [packs[bus] for bus in buses])
        others = [pack for pack in packs if pack.capacity_kwh and pack.section not in buses]
        if not others or given is None:
            return store
        kw, rules = np.zeros_like(given.battery_kw), given.problem.configurations.table.rules
        provides = np.zeros((*kw.shape, r.UNMET + 1))
        for pack, limits in zip(others, pk.pack_table(study, others), strict=True):
            bus, mode = pack.section, given.problem.scenario.steps.mode
            kw[bus] = given.battery_kw[bus]
            provides[bus] = pk.provided_table(limits, rules, mode, given.stored_kwh[bus])
        by_island = np.ascontiguousarray(plant.by_island(provides).transpose(0, 2, 1))
        return store._replace(other_kw=plant.by_island(kw), other_provides=by_island)

    def _forced(self, packs: Packs) -> list[Operation]:
        """A first guess: each pack is full, and covers its share of the load above the supply."""
        plant, guesses = self.scenarios.plant, []
        limits = pk.pack_table(self.scenarios.study, packs)
        for problem in self.problems:
            steps, configurations = problem.scenario.steps, problem.configurations
            max_kw = (
                configurations.permitted[..., None] * configurations.table.totals[..., tb.MAX_KW]
            )
            lack_kw = steps.load_kw - max_kw.max(axis=1)[steps.mode] - steps.shore_share_kw
            lack_kw = np.maximum(0.0, lack_kw) * plant.operated[steps.mode]
            can_kw = limits[:, steps.mode, pk.DISCHARGE_KW]
            share = np.minimum(1.0, lack_kw / np.maximum(plant.by_island(can_kw), 1e-9))
            kw = can_kw * (plant.members.T[:, None] * share).sum(axis=2)
            full_kwh = np.repeat(limits[:, :1, pk.HIGH_KWH], len(steps.mode), axis=1)
            guesses.append(Operation(problem, HOLD_MINIMUM, steps.mode[:0], kw, full_kwh))
        return guesses


def operation_of(
    dp: CyclicDP, path: Path, packs: Packs, buses: Buses, given: Operation | None
) -> Operation:
    store, shape = dp.store, (len(packs), len(path.config))
    kw, kwh = np.array([given.battery_kw, given.stored_kwh]) if given else np.zeros((2, *shape))
    cells_kw = (previous(path.kwh) - path.kwh) / dp.problem.scenario.steps.step_h
    per_kw = bus_per_cell_kw(store, dp.problem.scenario.steps.mode, cells_kw)
    for bus in buses:
        kw[bus] = store.share[bus] * cells_kw * per_kw
        kwh[bus] = store.share[bus] * (path.kwh + store.limits[0, pk.LOW_KWH])
    low_load = bool(path.below_min_kwh.any()), dp.low_load_per_kwh
    return Operation(dp.problem, dp.minimum, path.config, kw, kwh, *low_load)


def _equally_loaded(packs: Sequence[Pack]) -> bool:
    """Whether the converters are, when the packs share the power by capacity."""
    rates_c = [pack.converter_kw / pack.capacity_kwh for pack in packs]
    return max(rates_c) <= min(rates_c) * _ROUNDING


def _rank(evaluation: Evaluation) -> tuple[bool, int, float]:
    return not evaluation.operations, evaluation.low_load, float(f"{evaluation.cost:.10g}")


def _wear_kwh(battery: Battery | None, capacity_kwh: float, path: Path) -> float:
    """Throughput at the cells. With a cycle-life curve: the full-cycle kWh of equal wear."""
    if battery is None or battery.cycle_curve is None:
        return float(path.drawn_kwh.sum())
    depths, counts = count_cycles((np.r_[path.kwh[-1], path.kwh] / capacity_kwh).round(9), True)
    damage = (counts * damage_per_cycle(battery, depths)).sum()
    return float(damage * capacity_kwh * (full_cycles(battery) or 0.0))
