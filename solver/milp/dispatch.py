"""The fixed-commitment LP: for given running units, the best power and size."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.ageing.life import service_years
from solver.arrays import Bools, Floats
from solver.evaluate.tally import tally
from solver.executor import Executor
from solver.loads.profile import LoadProfile
from solver.milp.errors import Infeasible
from solver.milp.highs import DEVEX, Highs
from solver.milp.linear import Linear, add_up
from solver.milp.model import NOISE, Model, Solution
from solver.milp.options import Commitment, Options
from solver.milp.snapshots import Snapshots
from solver.plant.design_space import DesignSpace
from solver.plant.min_times import keeps_min_times, min_steps
from solver.plant.scenarios import Scenarios
from solver.schedule import Schedule
from solver.study.model import Study

# A curve that is not convex is made so around the last solution, at most this often.
_PASSES = 3
# In smoothing, a kW through the battery counts as this much of a kW of change in a unit's power.
_CYCLING = 1e-3
# A price for free modules, as a share of the running cost, so that none is bought without use.
_TINY_PRICE = 1e-8
_LOW_LOAD_KW = 1e-3
_NUDGE_KW = 1e-8


def solve_dispatch(
    scenarios: Scenarios,
    space: DesignSpace | None,
    schedules: Sequence[Schedule],
    executor: Executor,
) -> list[Schedule] | None:
    """The best size and power for the units that run in `schedules`; None if there is none.

    Cells or a converter that cost nothing are the smallest sufficient, and the units' power changes
    as little as it can at that cost. A unit may be below its minimum load only at the steps where
    one is in `schedules`. The capacity may come out as 0.
    """
    snapshots = Snapshots(scenarios)
    low_load = low_load_steps(snapshots, space, schedules)
    solution = dispatch(snapshots, space, schedules, executor, low_load)
    return solution.schedules(snapshots) if solution else None


def solve_without_engines(
    scenarios: Scenarios, space: DesignSpace, executor: Executor
) -> list[Schedule] | None:
    """The best sizes and power if no unit ever runs; None if the rules cannot be kept so."""

    def stopped(load: LoadProfile) -> Schedule:
        none, kw = np.zeros((0, load.steps)), np.zeros((len(scenarios.plant.units), load.steps))
        by_bus = np.zeros_like(load.section_kw)
        return Schedule(load, (), kw > 0, kw, none, none, np.zeros(0), by_bus, by_bus, True)

    return solve_dispatch(scenarios, space, [stopped(s.load) for s in scenarios.all], executor)


def dispatch(
    snapshots: Snapshots,
    space: DesignSpace | None,
    schedules: Sequence[Schedule],
    executor: Executor,
    low_load: Bools | bool,
) -> Solution | None:
    """None if these running units cannot keep the rules."""
    if not all(_keeps_min_times(snapshots, schedule) for schedule in schedules):
        return None
    on = np.hstack([schedule.genset_on for schedule in schedules])
    unit_kw = np.hstack([schedule.genset_kw for schedule in schedules])
    machine_kw = np.hstack([_machine_kw(schedule) for schedule in schedules])
    battery_kw: Floats = np.zeros((len(space.names) if space else 0, snapshots.count))
    for schedule, steps in zip(schedules, snapshots.slices, strict=True):
        for pack, kw in zip(schedule.packs, schedule.battery_kw, strict=True) if space else ():
            battery_kw[pack.section, steps] += kw
    cycles = _cycles_per_year(snapshots, schedules)
    options = Options(np.inf, low_load=low_load, best_case_ageing=False, cycles_per_year=cycles)
    study, best = snapshots.scenarios.study, None
    if study.shores and on.any():
        # With running units, choosing among the quays as well takes ten times as long.
        shore_kw = np.hstack([schedule.shore_kw for schedule in schedules]).sum(axis=0)
        quays = snapshots.quay[shore_kw > NOISE]
        options = replace(options, built=np.isin(np.arange(len(study.shores)), quays))
    if merges_steps(study):
        low_load = np.broadcast_to(low_load, snapshots.count)
        snapshots = snapshots.merged(np.vstack([on, low_load]))
        on, options = on[:, snapshots.first], replace(options, low_load=low_load[snapshots.first])
        unit_kw, machine_kw, battery_kw = map(snapshots.mean, (unit_kw, machine_kw, battery_kw))
    for passes_left in reversed(range(_PASSES)):
        options = replace(options, commitment=Commitment(on, unit_kw, machine_kw))
        try:
            found = _solve(Model(snapshots, space, options), executor, not passes_left)
            if found.simultaneous:
                # It wastes power in two directions at once, so fix each step's direction as it was.
                # A machine at a corner of its curve takes the side to which it has just moved.
                side_kw = machine_kw + _NUDGE_KW * np.sign(found.machine_kw - machine_kw)
                given = Commitment(on, unit_kw, side_kw)
                one_way = replace(options, commitment=given, discharging=battery_kw > NOISE)
                found = _solve(Model(snapshots, space, one_way), executor, not passes_left)
        except Infeasible:
            break
        best, unit_kw, battery_kw = found, found.unit_kw, found.battery_kw
        machine_kw = found.machine_kw
        if _on_true_curves(found):
            break
    return best and best.by_step(snapshots)


def merges_steps(study: Study) -> bool:
    """A log seldom has equal steps, and its schedules are smoothed one step at a time."""
    return bool(study.shores or study.runs_on_battery or any(p.timetable for p in study.profiles))


def snapshots_without_engines(scenarios: Scenarios) -> int:
    """The size of the LP in `solve_without_engines`."""
    snapshots = Snapshots(scenarios)
    return snapshots.merged(np.zeros((0, snapshots.count), np.bool_)).count


def low_load_steps(
    snapshots: Snapshots, space: DesignSpace | None, schedules: Sequence[Schedule]
) -> Bools | bool:
    """Where units may run below their minimum: where these do, or anywhere in the baseline."""
    if space is None or not schedules:
        return space is None
    min_kw = np.array([unit.min_kw for unit in snapshots.plant.units])[:, None] - _LOW_LOAD_KW
    return np.concatenate([(s.genset_on & (s.genset_kw < min_kw)).any(axis=0) for s in schedules])


def _machine_kw(schedule: Schedule) -> Floats:
    given = schedule.machine_kw
    return np.zeros_like(schedule.load.propeller_kw) if given is None else given


def _on_true_curves(solution: Solution) -> bool:
    return solution.overstated <= 1e-8 * solution.cost + 1e-9


def _solve(model: Model, executor: Executor, last_pass: bool) -> Solution:
    ties = [tie for tie in _unpriced(model) if len(tie.columns)]
    roughness = _roughness(model)
    highs = Highs(model.program, executor, DEVEX)
    values, cost = highs.solve()
    if len(integers := highs.integers):
        values = _fewest_free_modules(model, executor, values, cost)
        # Again as an LP: that is exact to rounding, and has duals.
        highs.fix(integers, values[integers].round())
        values, _ = highs.solve()
    # Rounding can make the set of optima seem empty. The last optimum is then kept.
    with suppress(Infeasible):
        for tie in ties:
            values = highs.break_ties(tie)
        if last_pass or _on_true_curves(model.solution(values)):
            values = highs.break_ties(roughness)
    return model.solution(values)


def _fewest_free_modules(model: Model, executor: Executor, values: Floats, cost: float) -> Floats:
    """Integers have no duals to break ties with, so modules that cost nothing get a tiny price."""
    if not model.sizes:
        return values
    free = model.sizes.modules * np.array([not c.per_kwh for c in model.sizes.costs])
    if not len(free.columns):
        return values
    del model.program.pyomo.lifetime_cost
    model.program.minimise(model.cost + free.total() * (_TINY_PRICE * max(cost, 1.0)))
    return Highs(model.program, executor, DEVEX).solve()[0]


def _unpriced(model: Model) -> Iterator[Linear]:
    """What the objective ignores, to be minimised in this order among its optima."""
    yield model.step_cost * (model.snapshots.weight == 0)
    if sizes := model.sizes:
        yield sizes.capacity_kwh * np.array([not cost.per_kwh for cost in sizes.costs])
        free = np.array([not cost.per_kw for cost in sizes.costs])
        yield sizes.converter_kw * (free & ~sizes.space.full_converter)
    if connections := model.connections:
        yield connections.size_kw * (connections.per_kw == 0)


def _roughness(model: Model) -> Linear:
    """sum_t |p[t] - p[t-1]| over units that run in both steps, and a little for battery use.

    The losses of the shaft machines count as battery use does.
    """
    snapshots, program, given = model.snapshots, model.program, model.units.options.commitment
    assert given
    terms = [pack.discharge_kw * _CYCLING for pack in model.packs]
    if not given.on.any():
        # At the same cost, an all-electric ship charges early and stays full.
        empty_kwh = (p.capacity_kwh * p.space.window[p.bus] - p.energy_kwh for p in model.packs)
        terms += empty_kwh
    machines = zip(model.shafts.taken_kw, model.shafts.machine_kw, strict=True)
    terms += [(taken_kw - kw) * _CYCLING for taken_kw, kw in machines]
    for u, kw in enumerate(model.units.unit_kw):
        index, both = {"u": u, **snapshots.index}, given.on[u] & given.on[u, snapshots.previous]
        rise_kw = program.variables("rise_kw", index, where=both)
        fall_kw = program.variables("fall_kw", index, where=both)
        change_kw = kw - kw[snapshots.previous]
        program.equate("power_change", index, change_kw - rise_kw + fall_kw, both)
        terms.append(rise_kw + fall_kw)
    total = add_up(terms, snapshots.count).total()
    if (sizes := model.sizes) and len(model.packs) > 1:
        # Where it makes no difference to the cost, the buses get equal packs.
        largest_kwh = program.variables("largest_pack_kwh", {})
        body = largest_kwh.repeat(0, len(model.packs)) - sizes.capacity_kwh
        program.constrain("largest_pack", sizes.index, body, lb=0.0)
        total += largest_kwh
    return total


def _keeps_min_times(snapshots: Snapshots, schedule: Schedule) -> bool:
    step_s = schedule.load.step_s
    return all(
        keeps_min_times(on, min_steps(u.min_up_min, step_s), min_steps(u.min_down_min, step_s))
        for u, on in zip(snapshots.plant.units, schedule.genset_on, strict=True)
    )


def _cycles_per_year(snapshots: Snapshots, schedules: Sequence[Schedule]) -> dict[int, float]:
    """By bus, where cycle life depends on depth: the limit for cycles as deep as in these."""
    study, cycles = snapshots.scenarios.study, {}
    packs = list(enumerate(schedules[0].packs))
    curved = [(p, pack) for p, pack in packs if study.battery(pack.battery).cycle_curve]
    totals = [tally(study, schedule) for schedule in schedules] if curved else []
    weights = np.array([study.fuel.probabilities[s.price] for s in snapshots.scenarios.all])
    for p, pack in curved:
        if damage := (weights * [total.cycle_damage[p] for total in totals]).sum():
            kwh = (weights * [total.discharged_kwh[p] for total in totals]).sum()
            years = service_years(study.battery(pack.battery), study.economics.life_years)
            cycles[pack.section] = float(kwh / pack.capacity_kwh / damage / years)
    return cycles
