"""One choice of battery: its search, its incumbent, and its lower bound."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from solver.bound.search import Hint, lower_bound
from solver.dp.evaluation import Evaluation, Evaluator, problems_of
from solver.dp.lagrangian import Effort
from solver.dp.schedules import schedule_of
from solver.evaluate.assess import design_from, outcome_from
from solver.executor import Executor
from solver.plant.design_space import DesignSpace, Packs, capacity_kwh, sizes_of
from solver.plant.missed import margin_applies
from solver.results.summary import Design, Outcome
from solver.schedule import Schedule
from solver.sizing.baseline import MAX_LP_STEPS, Baseline
from solver.sizing.connections import Connected, priced
from solver.sizing.efforts import SHORT_STEPS, TINY_STEPS, efforts_for
from solver.sizing.fitted import FittedDesigns
from solver.sizing.incumbent import SAME, Incumbent, audited, better, evaluate_and_audit
from solver.sizing.no_engines import design_without_engines, engines_never_run
from solver.sizing.objective import Objective, Point, without_paths
from solver.sizing.pattern import refine, smallest_free_converter
from solver.sizing.scan import Scan

log = logging.getLogger(__name__)

_LP_ROUNDS = 2
# Factors on capacity and converter; as many are tried as make this many steps in all.
_NEIGHBOURS = ((1.1, 1.2), (0.9, 0.9), (1.1, 1.05), (1.0, 1.2), (1.2, 1.2), (0.8, 0.9), (1.04, 1.1))
_NEIGHBOUR_STEPS = 800
# Up to this many steps in all, branch and bound can close a gap, and so comes first.
_MILP_FIRST_STEPS = 100


class BatteryOption:
    """Another thread may read it at any time."""

    def __init__(self, space: DesignSpace, baseline: Baseline, executor: Executor) -> None:
        self.space, self.baseline, self._executor = space, baseline, executor
        scenarios, own = space.scenarios, space.scenarios is not baseline.scenarios
        # With every shore connection at its limit.
        self.problems = problems_of(scenarios) if own else baseline.problems
        self.efforts = efforts_for(self.problems) if own else baseline.efforts
        # An all-electric ship cannot go without its battery, whatever the diesel ship costs.
        self.battery_needed = space.study.battery_only
        rival_cost = None if self.battery_needed else baseline.cost
        self.connected = Connected(space, rival_cost, executor)
        self.objective = Objective(
            space, Evaluator(scenarios, self.problems, space, executor), rival_cost
        )
        self.scan = Scan(self.objective, self.efforts)
        self._fitted = FittedDesigns(space, executor)
        self.incumbent: Incumbent | None = None
        self.without_engines: Incumbent | None = None
        self.answered = self.proving = self.solver_failed = False
        # No design that keeps the minimum load costs less. It is not limited by the incumbent.
        self.bound: float | None = None
        self._multiplier = 0.0
        # Only the LP finds the smallest free converter exactly. With whole modules and their own
        # converters, it has no size to move.
        free = not (space.priced_converter or space.full_converter.all())
        short = baseline.uses_lp or (free and space.scenarios.step_count <= MAX_LP_STEPS)
        no_size = (space.module_kwh * space.full_converter).all()
        self._uses_lp = short and not (no_size or space.losses_by_load)
        # Only the LP keeps the margin for missed charges, and sizes a shore connection exactly.
        if margin_applies(space.study, scenarios.loads) or (baseline.uses_lp and priced(scenarios)):
            self._uses_lp = not space.losses_by_load
        self._preview: tuple[Point, Incumbent | None] | None = None

    def solve(self, near: Incumbent | None = None, with_scan: bool = True) -> None:
        """`near` is a design from whose sizes the search for the shore connections can start.

        Without `with_scan`, the Size plot is left out where the answer does not need it.
        """
        space, scenarios = self.space, self.space.scenarios
        electric = self.without_engines = design_without_engines(space, self._executor)
        exact = electric and engines_never_run(scenarios)
        if exact and electric:
            self._scan_at(electric.connections_kw)
        elif priced(scenarios):
            near = electric or near
            starts = [(*near.connections_kw, capacity_kwh(near.packs))] if near else []
            self._scan_at(self.connected.search(starts, self.efforts.scan, self._uses_lp))
        exact = exact and not any(battery.cycle_curve for battery in space.batteries)
        if with_scan or not exact:
            self.scan.run()
        if exact and electric:
            self.incumbent = electric
            self.bound = electric.cost if space.min_costs == space.costs else None
        else:
            self._search()
            self._follow_connections()
            if electric and (
                not self.incumbent or self._rank(electric) < self._rank(self.incumbent)
            ):
                self.incumbent = electric
            if scenarios.step_count <= TINY_STEPS:
                self.branch(np.inf, gap=0.0)
        self.answered = True

    def _scan_at(self, connections_kw: Sequence[float]) -> None:
        self.objective = self.connected.objective(connections_kw)
        self.scan = Scan(self.objective, self.efforts)

    def _follow_connections(self) -> None:
        """Where the LP has changed the connections, other units may be better to run."""
        last_kw = self.objective.space.scenarios.connections_kw
        for _ in range(_LP_ROUNDS if self._uses_lp and priced(self.space.scenarios) else 0):
            if not (best := self.incumbent):
                return
            objective = self.connected.objective(best.connections_kw)
            if np.allclose(kw := objective.space.scenarios.connections_kw, last_kw, rtol=0.01):
                return
            near, last_kw = Point(Evaluation(best.packs, best.cost), best.packs), kw
            again, _ = self._scheduled(objective.evaluator, best.packs, near, self.efforts.final)
            again = self._after_lp(again, again.schedules if again else None)
            if not again or self._rank(again) >= self._rank(best):
                return
            self.incumbent = again

    def _search(self) -> None:
        """From the best points of the scan to the incumbent."""
        curve, efforts = self.scan.curve(), self.efforts
        continuous = self._uses_lp and not (self.space.all_fixed or self.space.module_kwh.any())
        # Where the LP can fit the capacity to the paths, the smoother estimate is the better guide.
        effort = (
            efforts.refine if continuous or self.space.separate else efforts.plot or efforts.refine
        )
        points = refine(self.objective, curve, effort, continuous and efforts.plot is not None)[:2]
        if points and self.space.scenarios.step_count <= _NEIGHBOUR_STEPS / 2:
            points = list(dict.fromkeys([*points, self.objective.best(*curve)]))
        # If none of these gives a schedule, try the best points of the scan.
        others = ([point] for point in sorted(curve, key=self.objective.rank)[:3])
        for batch in (points, *others):
            found = self._executor.map(self._finished, batch)
            ranked = sorted((one for one in found if one[0]), key=lambda one: self._rank(one[0]))
            if ranked:
                self.incumbent, evaluation = ranked[0]
                self._multiplier = max(start[0] for start in (evaluation.starts or {}).values())
                break
        if self.incumbent and continuous:
            self._try_neighbours(self.incumbent, Point(evaluation, ()), effort)

    def _try_neighbours(self, best: Incumbent, near: Point, effort: Effort) -> None:
        """On a very short log the saving has many small peaks. The LP finds the nearby ones."""
        space, (kwh, kw) = self.space, sizes_of(best.packs)

        def schedules(factors: tuple[float, float]) -> list[Schedule]:
            packs = space.packs(
                kwh * factors[0], kw * factors[1] if space.priced_converter else None
            )
            point = self.objective.evaluate(packs, effort, near, self.objective.cost_scale(near))
            return self._own_schedules(point)

        starts = map(schedules, _NEIGHBOURS[: _NEIGHBOUR_STEPS // space.scenarios.step_count])
        for start in starts:
            self.incumbent = self._after_lp(self.incumbent, start)

    def _own_schedules(self, point: Point) -> list[Schedule]:
        own = [schedule_of(self.space.study, point.packs, o) for o in point.evaluation.operations]
        return list(filter(None, own)) if all(own) else []

    def against_baseline(self, found: Incumbent) -> tuple[Design, Outcome | None]:
        """A design's figures, and those of the baseline that its saving is counted from."""
        study, baseline = self.space.study, self.baseline.incumbent
        before = outcome_from(study, "", baseline.measured) if baseline else None
        return design_from(study, self.space.name, found.packs, found.measured, before), before

    def rank(self) -> tuple[float, ...]:
        """Of its incumbent. Lower is better."""
        return self._rank(self.incumbent)

    def _rank(self, incumbent: Incumbent | None) -> tuple[float, ...]:
        assert incumbent
        return self.objective.rank_of(
            incumbent.low_load, incumbent.cost, capacity_kwh(incumbent.packs)
        )

    def _finished(self, point: Point) -> tuple[Incumbent | None, Evaluation]:
        """Final schedules at one size. On a short log, alternate with the LP that changes it."""
        objective, efforts = self.objective, self.efforts
        if not (self.space.priced_converter or self._uses_lp):
            point = smallest_free_converter(objective, point, efforts.refine)
        best, evaluation = self._scheduled(objective.evaluator, point.packs, point, efforts.final)
        own_schedules = self._own_schedules(point)
        if point.evaluation.exact:
            best = better(audited(self.space.scenarios, self.space, own_schedules), best, True)
        if not self._uses_lp:
            return best, evaluation
        # The point's own paths may break the throughput limit. The LP then gives them more cells.
        best = self._after_lp(self._after_lp(best, best.schedules if best else None), own_schedules)
        for _ in range(_LP_ROUNDS):
            if not best or np.allclose(sizes_of(best.packs), sizes_of(point.packs), rtol=2e-3):
                break
            packs = self.space.packs(*sizes_of(best.packs))
            again, found = self._scheduled(objective.evaluator, packs, point, efforts.final)
            if better(best, again) is best:
                break
            best, point = (
                self._after_lp(again, again.schedules if again else None),
                Point(found, packs),
            )
        return best, evaluation

    def _after_lp(
        self, best: Incumbent | None, start: Sequence[Schedule] | None
    ) -> Incumbent | None:
        new = self._fitted.to(start)
        # Of designs that do not pay, a smaller one can cost less and yet be further from paying.
        if (
            best
            and new
            and self._rank(new) > self._rank(best)
            and new.cost < best.cost * (1 - SAME)
        ):
            return best
        return better(best, new, or_same=True)

    def _scheduled(
        self, first: Evaluator, packs: Packs, near: Point, effort: Effort
    ) -> tuple[Incumbent | None, Evaluation]:
        cost_scale = self.objective.cost_scale(near)

        def evaluate(by: Evaluator) -> Evaluation:
            if by is first:
                found = by.evaluate(packs, effort, cost_scale, near.evaluation)
            else:
                # Paths of one set of configurations cannot start a search on another, either way.
                start = without_paths(near.evaluation)
                found = without_paths(by.evaluate(packs, effort, cost_scale, start))
            return self.objective.point_of(found).evaluation

        return evaluate_and_audit(first, evaluate)

    def best_so_far(self) -> Incumbent | None:
        """The incumbent. Until there is one, this schedules the best size scanned so far."""
        point = min(self.scan.curve(), key=self.objective.rank, default=None)
        if self.answered or point is None or not np.isfinite(point.cost):
            return self.incumbent
        if self._preview is None or self._preview[0] is not point:
            own = self.objective.evaluator
            evaluator = Evaluator(own.scenarios, own.problems, own.space, Executor(1))
            effort = replace(self.efforts.scan, exact=True, smooth=True)
            self._preview = point, self._scheduled(evaluator, point.packs, point, effort)[0]
        return self._preview[1]

    def chosen(self, best: Incumbent | None) -> Incumbent | None:
        """That design, unless no battery is better."""
        baseline_cost = self.baseline.cost
        if best is None or baseline_cost is None or self.space.fixed or self.battery_needed:
            return best
        return best if best.cost < baseline_cost * (1 - SAME) else None

    def _goal(self, gap: float | None = None) -> tuple[float, float]:
        """The cost to beat, and the lower bound that would meet the study's gap."""
        chosen, baseline_cost = self.chosen(self.incumbent), self.baseline.cost
        cutoff = chosen.cost if chosen else baseline_cost or np.inf
        saving = 0.01 * cutoff if baseline_cost is None else abs(baseline_cost - cutoff)
        gap = self.space.study.sizing.gap if gap is None else gap
        slack = gap * saving if np.isfinite(cutoff) else 0.0
        # Slightly tighter, so that rounding cannot leave the gap above what was asked.
        return cutoff, cutoff * (1 - SAME / 2) - 0.995 * slack

    def _open(self, gap: float | None = None) -> bool:
        low_load = self.incumbent and self.incumbent.low_load and self.chosen(self.incumbent)
        return not low_load and (self.bound is None or self.bound < self._goal(gap)[1])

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

    def prove(self, best_cost: float, work: float, on_share: Callable[[float], None]) -> None:
        """`best_cost` is the best of all options. One that cannot beat it is not branched on."""
        space, steps = self.space, self.space.scenarios.step_count
        self.proving = True
        if TINY_STEPS < steps <= _MILP_FIRST_STEPS:
            self.branch(best_cost)
        bounded = self._open() and self.bound_by_dp(
            work * min(1.0, steps / SHORT_STEPS) / 2, on_share
        )
        if steps > _MILP_FIRST_STEPS and self._open() and (steps <= SHORT_STEPS or not bounded):
            self.branch(best_cost)
        best = self.incumbent
        # Against a cycle-life curve, a design may wear out early and pay for new cells.
        checked = best and not best.low_load and not any(b.cycle_curve for b in space.batteries)
        if best and checked and (self.bound or 0.0) > best.cost * (1 + 10 * SAME):
            log.error("The lower bound %r of %s is above a design's cost.", self.bound, space.name)

    def branch(self, best_cost: float = np.inf, gap: float | None = None) -> None:
        """The LP relaxation, and then branch and bound if this option may still win."""
        from solver.milp.solve import branch_and_bound, relaxation_bound

        # The MILP has constant efficiencies. With ramps or minimum loads, that is no relaxation.
        if self.space.losses_by_load:
            return
        scenarios, space, chosen = self.space.scenarios, self.space, self.chosen(self.incumbent)
        start = None
        if self._open(gap):
            start = relaxation_bound(scenarios, space, *self._goal(gap), self._executor)
            self._raise_bound(start.value if start else None)
        may_win = self._open(gap) and (self.bound or 0.0) < best_cost
        if scenarios.step_count <= SHORT_STEPS and (may_win or (chosen and chosen.low_load)):
            known = chosen.schedules if chosen else ()
            given = scenarios, space, known, *self._goal(gap), self._executor
            if found := branch_and_bound(*given, start=start):
                self.incumbent = better(self.incumbent, audited(scenarios, space, found.schedules))
                self._raise_bound(found.bound)
