"""Branch and bound. It starts with a small relaxation of the rules, and adds only what it needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.executor import Executor
from solver.milp.dispatch import dispatch, low_load_steps
from solver.milp.errors import Infeasible, TooLarge
from solver.milp.highs import Highs, Tree
from solver.milp.identical import named_units, separated
from solver.milp.model import Model, Solution
from solver.milp.options import Options
from solver.milp.relaxation import Bound, affordable_kwh
from solver.milp.snapshots import Snapshots
from solver.plant.configurations import Groups
from solver.plant.design_space import DesignSpace
from solver.schedule import Schedule

# Costs this close, as a share, are the same.
_SAME = 1e-7
# At an effort of 1.
_MAX_COLUMNS = 6_000
# Nodes times the size of the matrix.
_MAX_WORK = 7.5e6
_NODE_OVERHEAD = 200
# How many of a tree's best solutions are tried, if the best breaks a rule that it left out.
_TRIES = 3


@dataclass(frozen=True)
class Branched:
    # On the designs that keep the minimum load. The search proves nothing above the cutoff.
    bound: float | None
    # None unless they cost less than the cutoff.
    schedules: list[Schedule] | None
    # No design costs less than these schedules, or than the cutoff if there are none.
    optimal: bool


class Search:
    def __init__(
        self,
        snapshots: Snapshots,
        space: DesignSpace | None,
        incumbent: Sequence[Schedule],
        cutoff: float,
        executor: Executor,
    ) -> None:
        self._snapshots, self._space, self._executor = snapshots, space, executor
        self._incumbent, self._cost = incumbent, cutoff
        self._low_load = low_load_steps(snapshots, space, incumbent)
        self._best: Solution | None = None

    def run(self, target: float, effort: float, start: Bound | None) -> Branched:
        """Raises `TooLarge` if even the first model is beyond the limits."""
        options = Options(
            _MAX_COLUMNS * max(effort, 1.0),
            integer=True,
            groups=self._snapshots.plant.identical_units,
            max_kwh=affordable_kwh(self._space, self._cost),
            low_load=self._low_load,
        )
        if start and start.cutoff >= self._cost:
            max_kwh = min(start.max_kwh, options.max_kwh)
            options = replace(options, min_kwh=min(start.min_kwh, max_kwh), max_kwh=max_kwh)
        bound, work, first = start.value if start else -np.inf, _MAX_WORK * effort, True
        while bound < target and not self._closed(bound) and work > 0:
            try:
                model = Model(self._snapshots, self._space, options)
                highs = Highs(model.program, self._executor)
            except Infeasible:
                bound = max(bound, self._cost)
                break
            except TooLarge:
                if first:
                    raise
                break
            size = highs.nonzeros + _NODE_OVERHEAD
            tree = self._branch(model, highs, target, int(work / size) + 1)
            bound, work = max(bound, tree.bound), work - tree.nodes * size
            found = [model.solution(values) for values in tree.solutions[:_TRIES]]
            groups = model.units.candidates.configurations.groups
            for solution in found:
                self._accept(solution, groups)
            if not (tree.finished and found and (tighter := self._tighter(options, found[0]))):
                break
            options, first = tighter, False
        # A design that had to run at low load was allowed to only at those steps.
        proves = bound > -np.inf and (self._space is None or not np.any(self._low_load))
        return Branched(
            bound=float(bound) if proves else None,
            schedules=self._best.schedules(self._snapshots) if self._best else None,
            optimal=bool(proves and self._closed(bound)),
        )

    def _closed(self, bound: float) -> bool:
        return bound >= self._cost * (1 - 10 * _SAME)

    def _branch(self, model: Model, highs: Highs, target: float, max_nodes: int) -> Tree:
        start = self._completed(model, max_nodes // 4 + 1) if self._incumbent else None
        cutoff = self._cost * (1 + _SAME)
        tree = highs.branch(cutoff=cutoff, target=target, max_nodes=max_nodes, start=start)
        return replace(tree, bound=min(tree.bound, self._cost))

    def _completed(self, model: Model, max_nodes: int) -> Floats | None:
        """The incumbent's configurations, as a solution of this model."""
        candidates = model.units.candidates
        on, same = np.hstack([s.genset_on for s in self._incumbent]), np.ones(len(model.units.on))
        for g, group in enumerate(candidates.configurations.groups):
            counts = candidates.configurations.counts[candidates.configuration, g]
            same *= counts == on[list(group)].sum(axis=0)[candidates.snapshot]
        highs = Highs(model.program, self._executor)
        highs.fix(model.units.on.columns, same)
        tree = highs.branch(cutoff=np.inf, target=np.inf, max_nodes=max_nodes)
        return tree.solutions[0] if tree.solutions else None

    def _accept(self, solution: Solution, groups: Groups) -> None:
        """Name the units, solve the dispatch under every rule, and keep it if it is the best."""
        snapshots = self._snapshots
        named, failed = named_units(snapshots, solution, groups)
        if failed or solution.cost >= self._cost * (1 - _SAME):
            return
        schedules = named.schedules(snapshots)
        found = dispatch(snapshots, self._space, schedules, self._executor, True, self._low_load)
        if found and found.cost < self._cost * (1 - _SAME):
            self._best, self._cost = found, found.cost

    def _tighter(self, options: Options, optimum: Solution) -> Options | None:
        """With the rules that the last model left out and its optimum may break. None if none."""
        assert options.groups is not None
        _, failed = named_units(self._snapshots, optimum, options.groups)
        groups = separated(self._snapshots, options.groups, failed)
        one_direction = options.one_direction or bool(optimum.simultaneous.any())
        if (groups, one_direction) == (options.groups, options.one_direction):
            return None
        return replace(options, groups=groups, one_direction=one_direction)
