"""One choice of battery: its search, its incumbent, and its lower bound."""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.bound.search import Hint, lower_bound
from solver.dp.evaluation import Evaluation, Evaluator
from solver.dp.lagrangian import Effort
from solver.executor import Executor
from solver.plant.design_space import DesignSpace, Packs, sizes_of
from solver.sizing.baseline import Baseline
from solver.sizing.efforts import SHORT_STEPS
from solver.sizing.incumbent import SAME, Incumbent, audited, better, realised
from solver.sizing.search import Point, SizeSearch

log = logging.getLogger(__name__)

_LP_ROUNDS = 3
# Up to this many steps in all, branch and bound can close a gap, and so comes first.
_TINY_STEPS = 100


class BatteryOption:
    """Another thread may read it at any time."""

    def __init__(self, space: DesignSpace, baseline: Baseline, executor: Executor) -> None:
        self.space, self.baseline, self._executor = space, baseline, executor
        evaluator = Evaluator(space.scenarios, baseline.problems, space, executor)
        self.search = SizeSearch(space, evaluator, baseline.efforts, baseline.cost)
        self.incumbent: Incumbent | None = None
        self.answered = self.solver_failed = False
        # No design that keeps the minimum load costs less. It is not limited by the incumbent.
        self.bound: float | None = None
        self._multiplier = 0.0
        # With whole modules and their own converters, the LP has no size to move.
        self._uses_lp = baseline.uses_lp and not (space.module_kwh * space.full_converter).all()
        self._preview: tuple[Point, Incumbent | None] | None = None

    def solve(self) -> None:
        search = self.search
        search.scan()
        points = search.refine()[: 3 if self._uses_lp else 2]
        # A point that did not survive the final effort leaves the turn to the scanned ones.
        for batch in (points, *([point] for point in sorted(search.curve(), key=search.rank)[:3])):
            found = self._executor.map(self._finished, batch)
            ranked = sorted((one for one in found if one[0]), key=lambda one: self._rank(one[0]))
            if ranked:
                self.incumbent, evaluation = ranked[0]
                self._multiplier = max(start[0] for start in (evaluation.starts or {}).values())
                break
        self.answered = True

    def _rank(self, incumbent: Incumbent | None) -> tuple[float, ...]:
        assert incumbent
        _, loss, kwh = self.search.rank(Point(Evaluation(incumbent.packs, incumbent.cost), ()))
        return incumbent.low_load, loss, kwh

    def _finished(self, point: Point) -> tuple[Incumbent | None, Evaluation]:
        """The final effort at one size. On a short log, in turn with the LP that moves the size."""
        effort = self.baseline.efforts.final
        if not (self.space.priced_converter or self._uses_lp):
            point = self.search.smallest_free_converter(point)
        best, evaluation = self._scheduled(self.search.evaluator, point.packs, point, effort)
        if point.evaluation.exact:
            best = better(
                self._scheduled(self.search.evaluator, point.packs, point, None)[0], best, True
            )
        for _ in range(_LP_ROUNDS if self._uses_lp and best else 0):
            from solver.milp.solve import solve_dispatch

            assert best
            before, scenarios = best, self.space.scenarios
            schedules = solve_dispatch(scenarios, self.space, best.schedules, self._executor)
            new = audited(scenarios, self.space, schedules)
            # Of designs that do not pay, the LP's smaller one says less about the break-even price.
            if not new or (
                self._rank(new) > self._rank(best) and new.cost < best.cost * (1 - SAME)
            ):
                break
            best = better(best, new, or_same=True) or best
            packs = self.space.packs(*sizes_of(best.packs))
            if np.allclose(sizes_of(packs), sizes_of(before.packs), rtol=2e-3):
                break
            again = better(best, self._scheduled(self.search.evaluator, packs, point, effort)[0])
            if again is best:
                break
            best = again
        return best, evaluation

    def _scheduled(
        self, first: Evaluator, packs: Packs, near: Point, effort: Effort | None
    ) -> tuple[Incumbent | None, Evaluation]:
        """With no effort, the point's own operation is used if its units can be named."""
        at_stake = self.search.at_stake(near)

        def evaluate(by: Evaluator, last: Evaluation | None) -> Evaluation:
            if effort is None and by is first and last is None:
                return near.evaluation
            start = last or (near.evaluation if by is first else None)
            found = by.evaluate(packs, effort or self.baseline.efforts.final, at_stake, start)
            return self.search.point_of(found).evaluation

        return realised(first, evaluate)

    def best_so_far(self) -> Incumbent | None:
        """The incumbent. Until there is one, schedules for the best size scanned, made here."""
        search = self.search
        point = min(search.curve(), key=search.rank, default=None)
        if self.answered or point is None or not np.isfinite(point.cost):
            return self.incumbent
        if self._preview is None or self._preview[0] is not point:
            evaluator = Evaluator(
                self.space.scenarios, self.baseline.problems, self.space, Executor(1)
            )
            effort = replace(self.baseline.efforts.scan, exact=True, smooth=True)
            self._preview = point, self._scheduled(evaluator, point.packs, point, effort)[0]
        return self._preview[1]

    def chosen(self, best: Incumbent | None) -> Incumbent | None:
        """That design, unless no battery is better."""
        baseline_cost = self.baseline.cost
        if best is None or baseline_cost is None or self.space.fixed:
            return best
        return best if best.cost < baseline_cost * (1 - SAME) else None

    def _goal(self) -> tuple[float, float]:
        """The cost to beat, and the lower bound that would meet the study's gap."""
        chosen, baseline_cost = self.chosen(self.incumbent), self.baseline.cost
        cutoff = chosen.cost if chosen else baseline_cost or np.inf
        saving = 0.01 * cutoff if baseline_cost is None else abs(baseline_cost - cutoff)
        slack = self.space.study.sizing.gap * saving if np.isfinite(cutoff) else 0.0
        # A little inside, so that rounding cannot leave the gap above what was asked.
        return cutoff, cutoff * (1 - SAME / 2) - 0.995 * slack

    @property
    def _open(self) -> bool:
        low_load = self.incumbent and self.incumbent.low_load and self.chosen(self.incumbent)
        return not low_load and (self.bound is None or self.bound < self._goal()[1])

    def _raise_bound(self, bound: float | None) -> None:
        if bound is not None and bound > (-np.inf if self.bound is None else self.bound):
            self.bound = bound

    def bound_by_dp(self, work: float, on_share: Callable[[float], None]) -> bool:
        """Returns whether it gave a bound."""

        def report(bound: float, share: float) -> None:
            self._raise_bound(bound)
            on_share(share)

        hint = Hint(self.incumbent.packs, self._multiplier) if self.incumbent else None
        given = self.space, *self._goal(), self._executor
        bound = lower_bound(*given, hint=hint, work=work, report=report)
        self._raise_bound(bound)
        return bound is not None

    def prove(self, rival_cost: float, work: float, on_share: Callable[[float], None]) -> None:
        """`rival_cost` is the best of all options. One that cannot beat it is not branched on."""
        space, steps = self.space, self.space.scenarios.step_count
        if steps <= _TINY_STEPS:
            self._solve_milp(rival_cost)
        bounded = self._open and self.bound_by_dp(work * min(1.0, steps / SHORT_STEPS), on_share)
        if steps > _TINY_STEPS and self._open and (steps <= SHORT_STEPS or not bounded):
            self._solve_milp(rival_cost)
        best = self.incumbent
        # Against a cycle-life curve, a design may wear out early and pay for new cells.
        checked = best and not best.low_load and not any(b.cycle_curve for b in space.batteries)
        if best and checked and (self.bound or 0.0) > best.cost * (1 + 10 * SAME):
            log.error("The lower bound %r of %s is above a design's cost.", self.bound, space.name)

    def _solve_milp(self, rival_cost: float) -> None:
        from solver.milp.solve import branch_and_bound, relaxation_bound

        scenarios, space, start = self.space.scenarios, self.space, None
        if self._open:
            start = relaxation_bound(scenarios, space, *self._goal(), self._executor)
            self._raise_bound(start and start.value)
        excused = bool(self.incumbent and self.incumbent.low_load)
        may_win = (self.bound or 0.0) < rival_cost
        if scenarios.step_count <= SHORT_STEPS and (excused or (self._open and may_win)):
            chosen, (cutoff, target) = self.chosen(self.incumbent), self._goal()
            known = chosen.schedules if chosen else ()
            found = branch_and_bound(
                scenarios, space, known, cutoff, target, self._executor, start=start
            )
            if found:
                self.incumbent = better(self.incumbent, audited(scenarios, space, found.schedules))
                self._raise_bound(found.bound)

    def last_resort(self) -> None:
        """Where the search found no schedule, branch and bound may."""
        self._solve_milp(np.inf)
