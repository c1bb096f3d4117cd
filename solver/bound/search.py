"""Best-first branch and bound over the size of the battery. See docs/lower-bound.md."""

import math
from bisect import insort
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.bound.boxes import Box, Evaluation, Sizes
from solver.bound.cycle import PAIR_WORK, Cycle, Run, max_price_per_kwh, starts_of
from solver.dp.stages import store_of
from solver.executor import Executor
from solver.plant.configurations import Configurations
from solver.plant.converter import NO_CURVE
from solver.plant.cost_curve import HOLD_MINIMUM, NO_MINIMUM
from solver.plant.design_space import DesignSpace, Packs, capacity_kwh
from solver.plant.scenarios import Scenario
from solver.schedule import Pack

_WORK_LIMIT = 7e9
# With room for fewer evaluations than this, the bound would be of no use.
_MIN_EVALUATIONS, _MAX_CONFIGURATIONS = 10, 1000
# Boxes evaluated together. It must not depend on the number of cores.
_BATCH = 4
# The search ends when it can gain no more than these shares: of the gap, or of the bound.
_GAP_SHARE, _BOUND_SHARE = 0.03, 1e-5
# The share of a box's error that simplification of the value functions may add.
_LOSS_SHARE = 0.15
# Few steps lose their whole tolerance, so its sum may be this many times the loss allowed.
_MAX_TOLERANCE = 30
# Far more than the rounding errors of a pass.
_ROUNDING = 1e-9


class Hint(NamedTuple):
    """The incumbent. It changes only where the search begins."""

    packs: Packs
    # Money per kWh out of the cells, in one run, not discounted.
    multiplier: float


def lower_bound(
    space: DesignSpace,
    cutoff: float,
    target: float,
    executor: Executor,
    *,
    hint: Hint | None = None,
    work: float = 1.0,
    report: Callable[[float, float], None] | None = None,
) -> float | None:
    """No design that has a battery and keeps the minimum load has a lower lifetime cost.

    None if the packs cannot act as one, or the problem is too large. It may be infinite if no
    design keeps the rules. `cutoff`, the incumbent's cost, only says which sizes to look at first
    and how much precision is of use. `work` scales the work limit. The search stops at `target`,
    and calls `report` with each higher bound and the share of the work done.
    """
    limit = work * _WORK_LIMIT
    if not _in_reach(space, limit):
        return None
    program = _Program(space, hint, executor)
    boxes, bound, done = Sizes(space, cutoff, program.price_per_kwh).boxes, -np.inf, 0.0
    # The study's limits may leave no room for the smallest system.
    if not boxes:
        return np.inf
    while True:
        executor.check()
        boxes.sort(key=lambda box: box.bound)
        if (proved := boxes[0].bound * (1 - _ROUNDING)) > bound:
            bound = proved
            if report:
                report(bound, min(1.0, done / limit))
        missing = min(cutoff, target) - bound
        precision = max(_BOUND_SHARE * abs(bound), _GAP_SHARE * missing if missing < np.inf else 0)
        batch = _next_batch(boxes, cutoff, target, precision, limit - done)
        if not batch and boxes[0].bound * (1 - _ROUNDING) <= bound:
            return bound
        for box, new in zip(batch, executor.map(program.evaluate, batch), strict=True):
            boxes.append(replace(box, evaluations=(*box.evaluations, new)))
            done += new.work


def _in_reach(space: DesignSpace, limit: float) -> bool:
    units, groups = space.scenarios.plant.units, space.scenarios.plant.identical_units
    count = math.prod(len(group) + 1 for group in groups)
    # Typical of a coarse pass. Each group with a start cost adds minima between states.
    pair_work = PAIR_WORK * (4 + 8 * sum(units[group[0]].start_cost > 0 for group in groups))
    too_large = _MIN_EVALUATIONS * space.scenarios.step_count * count * pair_work > limit
    # Where more power costs less, wasting energy pays, and the relaxed pack cannot do so.
    falling = _can_waste_energy(space) and any(
        (np.diff(unit.cost_per_h(np.array(unit.curve_kw), prices)) < 0).any()
        for prices in {scenario.fuel_per_kg for scenario in space.scenarios.all}
        for unit in units
    )
    return not (space.separate or falling or too_large or count > _MAX_CONFIGURATIONS)


def _can_waste_energy(space: DesignSpace) -> bool:
    """By two packs that charge each other, or by a converter at a poor efficiency."""
    return len(space.names) > 1 or space.losses_by_load


def _next_batch(
    boxes: list[Box], cutoff: float, target: float, precision: float, work_left: float
) -> list[Box]:
    """Take from the sorted `boxes` the lowest that need an evaluation, and split the others."""
    batch: list[Box] = []
    while boxes and len(batch) < _BATCH and boxes[0].bound * (1 - _ROUNDING) < target:
        box = boxes[0]
        gain, error = box.proposal[1] if box.own else np.inf, sum(box.errors)
        # A box above the cutoff waits until it is the lowest, which it seldom becomes.
        if gain + error <= precision or (batch and box.bound > cutoff):
            break
        if gain > error / 2:
            work_left -= box.evaluations[-1].work if box.evaluations else 0
            if work_left < 0:
                break
            batch.append(boxes.pop(0))
        else:
            for half in boxes.pop(0).halves():
                insort(boxes, half, key=lambda box: box.bound)
    return batch


class _Program:
    """The dynamic program over all scenarios."""

    def __init__(self, space: DesignSpace, hint: Hint | None, executor: Executor) -> None:
        self._space, self._hint, self._executor = space, hint, executor
        scenarios, by_rating = space.scenarios, space.study.load_sharing == "by_rating"
        self._configs = Configurations(
            scenarios.plant, "by_rating" if by_rating else "lower_envelope"
        )
        self._starts = starts_of(self._configs)
        # Wasting energy can keep a minimum load, and the relaxed pack cannot do so.
        self._minimum = NO_MINIMUM if _can_waste_energy(space) else HOLD_MINIMUM
        self._weights = [scenarios.annuity * s.runs_per_year for s in scenarios.all]
        self._steps = sum(scenarios.annuity * s.runs_per_year * s.load.steps for s in scenarios.all)
        self.price_per_kwh = max(max_price_per_kwh(self._configs, s) for s in scenarios.all)

    def evaluate(self, box: Box) -> Evaluation:
        space, kwh, kw = self._space, box.high_kwh, box.high_kw
        multiplier, gain = box.proposal if box.evaluations else (0.0, 0.0)
        # A narrow box has inherited a multiplier that suits the relaxation better than the hint.
        hint = self._hint if box.sizes.limited and not box.own else None
        wide = kwh > 1.25 * box.low_kwh
        if hint and (
            not box.evaluations or (wide and box.low_kwh <= capacity_kwh(hint.packs) <= kwh)
        ):
            multiplier = max(0.0, hint.multiplier)
        allowed_loss = _LOSS_SHARE * (sum(box.errors) + gain)
        tolerance = self._tolerance(box, allowed_loss)
        health = float(space.health[0])
        pack = Pack(battery=space.names[0], capacity_kwh=kwh, converter_kw=kw, health=health)
        # At its best efficiency throughout, a larger converter is never worse.
        store = store_of(space.study, space.scenarios.plant, [pack])._replace(converter=NO_CURVE)

        def run(scenario: Scenario) -> Run:
            fixed = self._configs, self._starts, self._minimum
            cycle = Cycle(*fixed, scenario, store, multiplier, tolerance, self._executor)
            return cycle.bound(allowed_loss / self._steps * scenario.load.steps)

        runs = self._executor.map(run, space.scenarios.all)
        pairs = [(w, r) for w, r in zip(self._weights, runs, strict=True) if w]
        cost, out_kwh, loss = (math.fsum(w * r[column] for w, r in pairs) for column in range(3))
        work = sum(r.work for r in runs)
        return Evaluation(kwh, kw, multiplier, tolerance, box.width, cost, out_kwh, loss, work)

    def _tolerance(self, box: Box, allowed_loss: float) -> float:
        if not box.evaluations:
            return (allowed_loss or 1e-3 * box.bound) / self._steps
        # The loss grows faster than the tolerance, so the correction is damped.
        last = box.evaluations[-1]
        factor = min(2.0, math.sqrt(allowed_loss / last.loss)) if last.loss else 2.0
        wanted = min(factor * last.tolerance, _MAX_TOLERANCE * allowed_loss / self._steps)
        return max(wanted, last.tolerance / 4)
