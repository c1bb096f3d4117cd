"""Where a plant cannot keep its rules: the profile, the time, the rule and the kW short."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.dp import transitions as tr
from solver.dp.cycle import CyclicDP, Problem, Resolution
from solver.dp.stages import store_of
from solver.errors import Problem as InputProblem
from solver.executor import Executor
from solver.plant import packs as pk
from solver.plant import ramps as rp
from solver.plant import rules as r
from solver.plant import table as tb
from solver.plant.cost_curve import FOLLOW_LOW_LOAD
from solver.plant.design_space import Packs
from solver.plant.scenarios import Scenarios
from solver.study.model import Study
from solver.study.modes import Mode
from solver.words import duration, figure

# What is short, and how to fix it: for the load, and for a rule on power or on energy.
_LOAD = (
    "the plant is {by} kW short of the load of {load} kW",
    "Add or allow more genset power, or check the load and its unit.",
)
_POWER_RULE = (
    "the plant is {by} kW short of the rule for {rule}, at a load of {load} kW",
    "Relax this rule, or add or allow more genset power.",
)
_ENERGY_RULE = (
    "the plant is {by} kWh short of the rule for {rule}",
    "Relax this rule or the mode's limits on gensets, or allow a larger battery.",
)


@dataclass(frozen=True)
class Shortfall:
    # Without its capital and full stop, to go in a sentence.
    fact: str
    remedy: str
    path: tuple[str | int, ...]
    # False where the search found no schedule, but nothing shows that there is none.
    certain: bool

    def problem(self, opening: str) -> InputProblem:
        return InputProblem(f"{opening}: {self.fact}. {self.remedy}", self.path)


def shortfall(
    scenarios: Scenarios, problems: Sequence[Problem], packs: Packs, executor: Executor
) -> Shortfall | None:
    """The first reason that these packs have no schedule, apart from their cycle life."""
    study = scenarios.study
    for problem in problems:
        if found := _on_a_shaft(study, problem):
            return found
        short, config = _short(study, problem, packs)
        if len(failing := np.flatnonzero(short.max(axis=1) > r.TOLERANCE)):
            return _at_one_step(study, problem, short, config, int(failing[0]), len(failing))

    def stuck_at(problem: Problem) -> int | None:
        dp = CyclicDP(problem, store_of(study, scenarios.plant, packs), FOLLOW_LOW_LOAD, executor)
        return None if dp.solve(0.0, Resolution(32, 4, 16, 8, 2), None) else dp.failed_at

    for problem in problems:
        if (t := stuck_at(problem)) is None:
            continue
        if (earlier := stuck_at(_relaxed(problem, min_times=True))) is not None:
            return _out_of_energy(study, problem, earlier)
        if (earlier := stuck_at(_relaxed(problem, min_times=False))) is not None:
            where, _ = _where(study, problem, earlier)
            fact = f"{where}, the gensets' minimum running and resting times do not fit the modes"
            remedy = "Shorten those times, or allow the gensets in the neighbouring modes."
            return Shortfall(fact, remedy, ("gensets",), certain=False)
        return _too_slow(study, problem, t)
    return None


def _on_a_shaft(study: Study, problem: Problem) -> Shortfall | None:
    """A propeller that its main engines and shaft machine cannot drive, whatever the battery."""
    load, plant = problem.scenario.load, problem.configurations.plant
    for shaft, peak_kw, spare_kw in zip(
        plant.shafts, load.held_propeller_kw, _spare_kw(problem), strict=True
    ):
        short_kw = shaft.taken_kw[0] - spare_kw
        if len(failing := np.flatnonzero(short_kw > r.TOLERANCE)):
            t, steps = int(failing[0]), len(failing)
            where, path = _where(study, problem, t)
            extent = f" (for {duration(steps * load.step_h)} in all)" * (steps > 1)
            return Shortfall(
                f"{where}, shaft “{shaft.name}” is {figure(short_kw[t])} kW short of its "
                f"propeller's {figure(peak_kw[t])} kW{extent}",
                "Add or allow more power from main engines or PTI, or check the load and its unit.",
                path if load.mode[t] else ("shafts", plant.shafts.index(shaft)),
                certain=True,
            )
    return None


def _spare_kw(problem: Problem) -> Floats:
    """By shaft and step: what the allowed main engines can give beyond the propeller's peak."""
    table, load = problem.configurations.table, problem.scenario.load
    max_kw = (table.allowed[..., None] * table.shaft_totals[..., tb.MAX_KW]).max(axis=1)
    return np.asarray(
        (max_kw * table.shafts[:, tb.GEARBOX_EFF])[load.mode].T - load.held_propeller_kw
    )


def _needed_pti(problem: Problem, t: int) -> str:
    """For the end of a sentence about the electrical load."""
    shafts, parts = problem.configurations.plant.shafts, []
    for shaft, spare_kw in zip(shafts, _spare_kw(problem)[:, t], strict=True):
        if (kw := -float(np.interp(spare_kw, shaft.taken_kw, shaft.machine_kw))) > r.TOLERANCE:
            parts.append(f"{figure(kw)} kW of PTI for shaft “{shaft.name}”")
    return f" plus {' and '.join(parts)}" if parts else ""


def _relaxed(problem: Problem, min_times: bool) -> Problem:
    """Without ramp limits, and perhaps without minimum times."""
    other, given = copy(problem), problem.transitions
    other.ramped, groups = False, given.groups.copy()
    if min_times:
        groups[:, [tr.UP_STEPS, tr.DOWN_STEPS]] = 1
        other.transitions = given._replace(
            groups=groups, start_cost=0.0 * given.start_cost, hold_steps=0 * given.hold_steps
        )
    return other


def _short(study: Study, problem: Problem, packs: Packs) -> tuple[Floats, Ints]:
    """By step: the best configuration's shortfall in each column with full packs, and its place."""
    configurations, steps = problem.configurations, problem.scenario.steps
    table, every = configurations.table, np.arange(len(steps.mode))
    provides = np.zeros((len(every), len(table.members), r.UNMET + 1))
    for pack, limits in zip(packs, pk.pack_table(study, packs), strict=True):
        full = pk.provided_table(limits, table.rules, steps.mode, limits[steps.mode, pk.HIGH_KWH])
        provides += full[:, None] * table.members[:, pack.section, None]
    best = np.full((len(every), r.UNMET + 1), np.inf)
    config = np.zeros_like(every)
    for k in range(len(configurations)):
        need = r.requirement_table(
            table,
            steps.mode,
            steps.held_kw,
            steps.shaft_held_kw,
            steps.shore_kw,
            every,
            every * 0 + k,
        )
        short = (need - provides).max(axis=1)
        # Of two that miss a rule by the same amount, prefer the one that carries the load.
        worst, so_far = short.max(axis=1), best.max(axis=1)
        carries_more = short[:, r.DISCHARGE] < best[:, r.DISCHARGE]
        nearer = (worst < so_far) | ((worst == so_far) & carries_more)
        nearer &= configurations.permitted[steps.mode, k]
        best[nearer], config[nearer] = short[nearer], k
    return best, config


def _where(study: Study, problem: Problem, t: int) -> tuple[str, tuple[str | int, ...]]:
    load = problem.scenario.load
    if not load.mode[t]:
        return f"at {load.moment(t)}", ("gensets",)
    mode = list(study.modes)[load.mode[t] - 1]
    return f"at {load.moment(t)}, in mode “{mode}”", ("modes", mode)


def _at_one_step(
    study: Study, problem: Problem, short: Floats, config: Ints, t: int, steps: int
) -> Shortfall:
    (where, path), load = _where(study, problem, t), problem.scenario.load
    if np.isinf(short[t]).any():
        fact = f"{where}, no combination of running gensets meets all the rules of the mode"
        return Shortfall(fact, "Relax one of these rules.", path, certain=True)
    (fact, remedy), column, title = _LOAD, r.DISCHARGE, ""
    if short[t, r.DISCHARGE] <= r.TOLERANCE:
        column = int(short[t].argmax())
        fact, remedy = _ENERGY_RULE if column == r.STORED else _POWER_RULE
        rule = _strictest_rule(problem, t, int(config[t]), column)
        path, title = (*path, rule), str(Mode.model_fields[rule].title).lower()
    load_kw = load.held_kw[:, t].sum()
    fact = fact.format(by=figure(short[t, column]), load=figure(load_kw), rule=title)
    fact += _needed_pti(problem, t) if column != r.STORED else ""
    extent = f" (for {duration(steps * load.step_h)} in all)" * (steps > 1)
    return Shortfall(f"{where}, {fact}{extent}", remedy, path, certain=True)


def _strictest_rule(problem: Problem, t: int, k: int, column: int) -> str:
    """The field of the step's mode that, on its own, requires most in this column."""
    plant, steps = problem.configurations.plant, problem.scenario.steps
    mode = plant.modes[steps.mode[t]]

    def required(field: str) -> float:
        alone = Mode().model_copy(update={field: getattr(mode, field)})
        rules = r.rules_of(replace(plant, modes=(alone,) * len(plant.modes)))
        table = problem.configurations.table._replace(rules=rules)
        at = np.array([t]), np.array([k])
        need = r.requirement_table(
            table, steps.mode, steps.held_kw, steps.shaft_held_kw, steps.shore_kw, *at
        )
        return float(need[0, :, column].max())

    return max(Mode.model_fields, key=required)


def _out_of_energy(study: Study, problem: Problem, t: int) -> Shortfall:
    configurations, steps = problem.configurations, problem.scenario.steps
    max_kw = configurations.permitted[..., None] * configurations.table.totals[..., tb.MAX_KW]
    lack_kw = steps.load_kw - max_kw.max(axis=1)[steps.mode] - steps.shore_kw[:, None]
    lack_kw = np.where(configurations.table.operated[steps.mode], lack_kw, -np.inf).max(axis=1)
    if study.shafts:
        lack_kw = _short(study, problem, ())[0][:, r.DISCHARGE]
    cannot = "cannot be charged enough to cover the difference"
    if lack_kw.max() > 0:
        t = t if lack_kw[t] > 0 else int(lack_kw.argmax())
        where, path = _where(study, problem, t)
        sources = "the shore power is" if study.runs_on_battery else "gensets and shore power are"
        fact = f"{sources} {figure(lack_kw[t])} kW short of the load"
        fact += _needed_pti(problem, t)
        remedy = "Add or allow more genset or shore power, or allow a larger battery."
        certain = bool(lack_kw.sum() > 0) and not study.shafts
        return Shortfall(f"{where}, {fact}, and the battery {cannot}", remedy, path, certain)
    short, config = _short(study, problem, ())
    t = t if short[t].max() > r.TOLERANCE else int(short.max(axis=1).argmax())
    found = _at_one_step(study, problem, short, config, t, 1)
    return replace(found, fact=f"{found.fact} without the battery, which {cannot}", certain=False)


def _too_slow(study: Study, problem: Problem, t: int) -> Shortfall:
    transitions, load_kw = problem.transitions, problem.scenario.load.load_kw
    change_kw = load_kw - np.roll(load_kw, 1)
    if abs(change_kw[t]) < 1e-6:
        t = int(np.abs(change_kw).argmax())
    where, rising = _where(study, problem, t)[0], change_kw[t] > 0
    ramp_kw = transitions.ramps[:, rp.UP_KW if rising else rp.DOWN_KW]
    short_kw = abs(change_kw[t]) - np.minimum(ramp_kw, transitions.rated_kw).max()
    short = f"{figure(short_kw)} kW more than the fastest genset's" if short_kw > 0 else "over the"
    wrap = " from the profile's end back to its start" * (t == 0)
    return Shortfall(
        f"{where}, the load {'rises' if rising else 'falls'} by {figure(abs(change_kw[t]))} kW "
        f"in one step{wrap}, {short} ramp limit",
        "Raise the ramp limits, or check the load there.",
        ("gensets",),
        certain=False,
    )
