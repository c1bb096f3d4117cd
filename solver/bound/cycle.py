"""A lower bound on the cost of one run of one scenario, for one size and one multiplier."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bound import bellman
from solver.bound.bellman import Starts, Terms, Values
from solver.bound.piecewise import MAX_POINTS, ROW_POINTS, X
from solver.dp.stages import Stages, Store, build_stages
from solver.executor import Executor
from solver.plant.configurations import Configurations
from solver.plant.scenarios import Scenario

# Work is counted in breakpoints processed. These stand for the time of everything else: one
# configuration at one step, and one call of the kernels.
PAIR_WORK, CALL_WORK = 40, 15_000
# Limits on memory: pairs of step and configuration in one set of stages; points in the history.
_SEGMENT_PAIRS, _HISTORY_POINTS = 60_000, 1_500_000
_WARM_UP_STEPS = 400
# A short profile is repeated, up to either of these limits. With fewer than the minimum, the
# forward pass would estimate the throughput badly.
_MAX_LAPS, _MAX_REPEATED_STEPS = 64, 6_000
_MIN_LAPS, _MIN_REPEATED_STEPS = 8, 800
# The penalty per kWh of error in the energy balance, as a multiple of the highest energy price.
_PENALTY_RATIO = 1e4


class Run(NamedTuple):
    # The lower bound, with the multiplier's charge. Infinite if a step has no configuration.
    cost: float
    # Estimates: the kWh out of the cells, and what a finer pass would add to the bound.
    throughput_kwh: float
    loss: float
    work: int


def starts_of(configurations: Configurations) -> Starts:
    units = configurations.plant.units
    cost = np.array([units[group[0]].start_cost for group in configurations.groups], dtype=float)
    rows = [tuple(row) for row in configurations.counts[:, cost > 0].tolist()]
    place = {counts: s for s, counts in enumerate(sorted(set(rows)))}
    cost, arcs, arc_cost = cost[cost > 0], [], []
    for g, start_cost in enumerate(cost):
        more = ((s, (*c[:g], c[g] + 1, *c[g + 1 :])) for c, s in place.items())
        up = [(s, place[counts]) for s, counts in more if counts in place]
        arcs += [*reversed(up), *((to, s) for s, to in up)]
        arc_cost += [start_cost] * len(up) + [0.0] * len(up)
    return Starts(
        np.array([place[row] for row in rows], dtype=np.int64),
        np.array(list(place), dtype=np.int64).reshape(len(place), len(cost)),
        cost,
        np.array(arcs, dtype=np.int64).reshape(-1, 2),
        np.array(arc_cost, dtype=float),
    )


def max_price_per_kwh(configurations: Configurations, scenario: Scenario) -> float:
    """The highest cost of a kWh from the shore, or from a unit at its rating."""
    units, per_kg = configurations.plant.units, scenario.fuel_per_kg
    prices = [float(unit.cost_per_h(unit.rated_kw, per_kg)) / unit.rated_kw for unit in units]
    return max(
        [
            1e-6,
            float(scenario.steps.shore_per_kwh.max()),
            *configurations.plant.shore.price_per_kwh,
            *prices,
        ]
    )


class Cycle:
    """Value iteration round one scenario. `tolerance` is money per step."""

    def __init__(
        self, configurations: Configurations, starts: Starts, minimum: int, scenario: Scenario,
        store: Store, multiplier: float, tolerance: float, executor: Executor,
    ) -> None:  # fmt: skip
        self._inputs, self._minimum = (configurations, scenario, store), minimum
        self._starts, self._executor, self._steps = starts, executor, scenario.load.steps
        penalty = _PENALTY_RATIO * (max_price_per_kwh(configurations, scenario) + multiplier)
        self._terms = Terms(store.window_kwh, float(multiplier), penalty, float(tolerance))
        self._segment = min(self._steps, max(1, _SEGMENT_PAIRS // len(configurations)))
        self._built: tuple[int, Stages] | None = None
        self._states = states = len(starts.counts)
        room = min((self._segment + 2) * states * MAX_POINTS, _HISTORY_POINTS)
        self._values = values = Values(
            np.empty((2 * states + bellman.SPARE_ROWS, ROW_POINTS, 2)),
            np.full(2 * states, 2, dtype=np.int64),
            np.empty((1, max(room, 2 * states * MAX_POINTS), 2)),
            np.empty((self._segment + 1) * states + 1, dtype=np.int64),
        )
        values.f[:, :2] = 0.0
        values.f[:, 1, X] = store.window_kwh
        self._position: tuple[int, float] | None = None
        self._work = 10 * CALL_WORK

    def bound(self, allowed_loss: float) -> Run:
        """Laps are added while they may raise the bound by more than `allowed_loss`."""
        max_laps = min(_MAX_LAPS, max(2, _MAX_REPEATED_STEPS // self._steps))
        min_laps = min(_MIN_LAPS, _MIN_REPEATED_STEPS // self._steps)
        if self._pass(min(self._steps, _WARM_UP_STEPS), follow=False) is None:
            return Run(np.inf, 0.0, 0.0, self._work)
        functions, paths, best = [self._copy()], [], -np.inf
        while True:
            if (path := self._pass(self._steps, follow=True)) is None:
                return Run(np.inf, 0.0, 0.0, self._work)
            paths.append(path)
            functions.append(self._copy())
            laps = len(paths)
            if laps < min_laps or (laps.bit_count() > 1 and laps < max_laps):
                continue
            # A cyclic schedule can be repeated, so every number of laps gives a bound.
            rises = [self._rise(functions[-1], functions[j]) / (laps - j) for j in range(laps)]
            rise = max(rises, key=np.min)
            best = max(best, float(rise.min()))
            unsettled = max(0.0, float(np.median(rise)) - best) if laps < max_laps else 0.0
            if unsettled <= allowed_loss:
                throughput_kwh, loss = np.mean(paths[laps // 2 :], axis=0).tolist()
                return Run(best, throughput_kwh, loss + unsettled, self._work)

    def _pass(self, steps: int, follow: bool) -> tuple[float, float] | None:
        """Back over the first `steps` steps. Gives the throughput and loss of a forward pass."""
        fixed, throughput_kwh, loss = (self._starts, self._terms, self._values), 0.0, 0.0
        while steps:
            first = (steps - 1) // self._segment * self._segment
            stages, end = self._stages(first), steps - first
            row, work = bellman.backward(stages, end, *fixed, self._executor.stop_flag)
            self._executor.check()
            self._work += work + CALL_WORK + (end - row) * len(self._starts.state) * PAIR_WORK
            if row < 0:
                return None
            if follow:
                # The true first state is unknown. The end of the last path is a likely one.
                if self._position is None:
                    full = 0, self._terms.window_kwh
                    self._position = bellman.forward(stages, row, end, *fixed, *full)[:2]
                s, kwh, out_kwh, lost = bellman.forward(stages, row, end, *fixed, *self._position)
                self._position = s, kwh
                throughput_kwh, loss = throughput_kwh + out_kwh, loss + lost
            steps = first + row
        return throughput_kwh, loss

    def _stages(self, first: int) -> Stages:
        if self._built is None or self._built[0] != first:
            rows = np.arange(first, min(first + self._segment, self._steps))
            self._built = first, build_stages(*self._inputs, rows, self._minimum)
        return self._built[1]

    def _copy(self) -> tuple[Floats, Ints]:
        points = self._values.points[: self._states].copy()
        return self._values.f[: self._states, : points.max()].copy(), points

    def _rise(self, new: tuple[Floats, Ints], old: tuple[Floats, Ints]) -> Floats:
        out = np.empty(2 * self._states * MAX_POINTS)
        return out[: bellman.differences(*new, *old, out)]
