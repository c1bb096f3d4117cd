"""The cheapest cycle through one scenario, for one store and one multiplier."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.dp import beam as bm
from solver.dp import transitions as tr
from solver.dp.cuts import Cut, cuts_of
from solver.dp.dominance import drop_dominated
from solver.dp.forward import forward
from solver.dp.paths import Path, dispatch, previous
from solver.dp.stages import Stages, Store, build_stages
from solver.dp.value_function import Grid, ValueFunction, backward, entry_levels, new_value_function
from solver.executor import Executor
from solver.plant import packs as pk
from solver.plant.configurations import Configurations
from solver.plant.cost_curve import FOLLOW_LOW_LOAD
from solver.plant.min_times import disaggregate
from solver.plant.scenarios import Scenario

# A longer value function is kept in segments, each of which is computed a second time when needed.
_MAX_VALUES = 16_000_000
_MAX_NODES = 6_000_000
# Limits on a grid that is finer than requested: its points, and its points times the steps.
_MAX_POINTS, _FINE_GRID = 192, 60_000
# Penalties. The first three are multiples of the cost of a kWh. The last is for breaking a minimum
# time, as a multiple of the no-load cost of the steps that it had left.
_OUTSIDE, _OUT_OF_REACH, _LOW_LOAD, _BROKEN_HOLD = 20.0, 2.0, 5.0, 0.3
# A multiple of the no-load cost of a step, for each step that a unit must still wait.
_WAITING = 0.04
# A multiple of the cost of a kWh, on each kWh discharged. Ties go to the path with less throughput.
_TIE_BREAK = 1e-3
_MAX_TRACED = 48


@dataclass(frozen=True)
class Resolution:
    """How much work one solve does."""

    # Of the value function: points of stored energy, and blocks in the longest minimum time.
    points: int
    blocks: int
    # Of the forward pass: labels kept, and bins of stored energy.
    width: int
    bins: int
    # Places at which the cycle is cut and solved.
    cuts: int = 1
    inner_moves: bool = False
    # Whether dominated configurations are left out.
    prune: bool = False


class Problem:
    """One scenario for one set of configurations: all that does not depend on the battery."""

    def __init__(self, configurations: Configurations, scenario: Scenario) -> None:
        self.configurations, self.scenario = configurations, scenario
        self.transitions = tr.transitions_of(configurations, scenario.load)
        self.ramped = bool(self.transitions.groups[:, tr.RAMPED].any())
        self.hold_steps = int(
            self.transitions.groups[:, [tr.UP_STEPS, tr.DOWN_STEPS]].max(initial=1)
        )
        units, prices = configurations.plant.units, scenario.fuel_per_kg
        idle_per_h = np.array([unit.cost_per_h(0.0, prices) for unit in units])
        # Scales for the penalties and the multiplier.
        per_kwh = [unit.cost_per_h(unit.rated_kw, prices) / unit.rated_kw for unit in units]
        self.cost_per_kwh = float(max(*per_kwh, scenario.steps.shore_per_kwh.max(), 1e-6))
        self.idle_per_step = float(idle_per_h.max(initial=0)) * scenario.load.step_h
        self.kwh_per_step = (
            max(1e-9, np.abs(scenario.load.load_kw).mean() * scenario.load.step_h) / 2
        )
        # For how long it can pay to keep a unit running that is not needed.
        start_h = [unit.start_cost for unit in units] / np.maximum(idle_per_h, 1e-9)
        self.idling_steps = self.hold_steps + int(
            min(start_h.max(initial=0) / scenario.load.step_h, 1e6)
        )

    def units_on(self, config: Ints) -> Bools | None:
        """By unit and step. None if identical units cannot take turns over this cycle."""
        on = np.zeros((len(self.configurations.plant.units), len(config)), dtype=np.bool_)
        for g, group in enumerate(self.configurations.groups):
            up, down = self.transitions.groups[g, [tr.UP_STEPS, tr.DOWN_STEPS]].tolist()
            if (
                rows := disaggregate(self.transitions.counts[config, g], len(group), up, down)
            ) is None:
                return None
            on[list(group)] = rows
        return on


class CyclicDP:
    """`minimum` is as in `cost_curve`. With no store, a load under the minimum costs nothing."""

    def __init__(self, problem: Problem, store: Store, minimum: int, executor: Executor) -> None:
        self.problem, self.store, self.minimum, self._executor = problem, store, minimum, executor
        self._steps, soc = problem.scenario.load.steps, problem.scenario.soc_start
        has_battery = store.window_kwh > 0 or len(store.other_kw) > 0
        penalised = minimum == FOLLOW_LOW_LOAD and has_battery
        self.low_load_per_kwh = _LOW_LOAD * problem.cost_per_kwh * penalised
        self._start_fill: float | None = None
        if soc is not None and store.window_kwh > 0:
            above_kwh = soc * store.working_kwh - store.limits[0, pk.LOW_KWH]
            self._start_fill = float(np.clip(above_kwh / store.window_kwh, 0.0, 1.0))
        # The stages of the whole cycle, by whether they are pruned.
        self._whole: dict[bool, Stages] = {}
        # The step at which the last attempt failed.
        self.failed_at = 0

    def solve(
        self,
        prices: Floats | float,
        resolution: Resolution,
        like: Path | None,
        max_drawn_kwh: float = np.inf,
    ) -> list[Path]:
        """Paths that keep every rule but lifetime throughput; none if the search finds none.

        `prices` is the multiplier, or one for each step. `like` is a similar path, to choose cuts.
        """
        multiplier = np.full(self._steps, _TIE_BREAK * self.problem.cost_per_kwh) + prices
        paths = self._from_cuts(multiplier, resolution, like, 1.0, max_drawn_kwh) if like else []
        wide = replace(
            resolution, width=max(32, resolution.width), cuts=3 + resolution.cuts, prune=False
        )
        for tried, severity in ((resolution, 1.0), (wide, 30.0)):
            if paths or max_drawn_kwh < np.inf:
                break
            like, certain = self._open_path(multiplier, tried, severity)
            if like:
                paths = self._from_cuts(multiplier, tried, like, severity, np.inf)
            elif certain and not tried.prune:
                break
        return paths

    def path(self, config: Ints, kwh: Floats, cut_step: int | None = None) -> Path:
        problem, store = self.problem, self.store
        given = problem.configurations, problem.scenario, store, self.minimum
        found, _ = dispatch(*given, config, kwh, self.low_load_per_kwh)
        cost = found.cost + problem.transitions.start_cost[previous(config), config]
        cost += found.below_min_kwh * self.low_load_per_kwh
        return Path(config, kwh, store.window_kwh, cost, found.below_min_kwh, cut_step)

    def _from_cuts(
        self,
        multiplier: Floats,
        resolution: Resolution,
        like: Path,
        severity: float,
        max_kwh: float,
    ) -> list[Path]:
        """Each new cut is taken from the best path so far. A first cut that fails gets another."""
        paths: list[Path] = []
        tried: set[Cut] = set()
        while len(tried) < resolution.cuts + (not paths):
            if not (cut := next((cut for cut in self._cuts(like) if cut not in tried), None)):
                break
            tried.add(cut)
            steps = (np.arange(self._steps) + cut.step + 1) % self._steps
            grid = self._grid(multiplier[steps], resolution, severity)
            beam, _ = self._search(grid, resolution, steps, cut, max_kwh)
            if closed := beam and self._closed(beam, multiplier[0] * (max_kwh < np.inf)):
                closed[1][-1] = cut.fill * self.store.window_kwh
                config, kwh = (previous(values, cut.step + 1) for values in closed)
                paths.append(self.path(config, kwh, cut.step))
                like = min(paths, key=lambda p: (p.cost + multiplier * p.drawn_kwh).sum())
        return paths

    def _open_path(
        self, multiplier: Floats, resolution: Resolution, severity: float
    ) -> tuple[Path | None, bool]:
        """A path with free ends, to choose cuts from. Without one: whether none can exist."""
        count = self._steps
        before = count if count < 3000 or severity > 1 else count // 8
        after = min(before, 4 * self.problem.hold_steps + 60)
        steps = np.arange(-before, count + after) % count
        resolution = replace(resolution, width=min(resolution.width, 64))
        grid = self._grid(multiplier[steps], resolution, severity)
        beam, certain = self._search(grid, resolution, steps, None, np.inf)
        if beam is None:
            return None, certain
        config, kwh = np.empty(len(steps), dtype=np.int64), np.empty(len(steps))
        bm.trace(self.problem.transitions, beam, 0, config, kwh)
        lap = slice(before, before + count)
        return Path(config[lap], kwh[lap], self.store.window_kwh, np.zeros(0), np.zeros(0)), False

    def _cuts(self, like: Path) -> Iterator[Cut]:
        if self._start_fill is None:
            return cuts_of(like, self.problem.hold_steps)
        ends = like.config[-1], like.config[0], *range(len(self.problem.configurations))
        return (Cut(self._steps - 1, int(k), self._start_fill) for k in ends)

    def _grid(self, multiplier: Floats, resolution: Resolution, severity: float) -> Grid:
        problem, window_kwh = self.problem, self.store.window_kwh
        hold_steps = problem.transitions.hold_steps
        block = max(1, math.ceil(hold_steps.max() / resolution.blocks))
        entry_level = entry_levels(hold_steps, block)
        # Where a short cycle leaves time for it, a cell is half of a usual step's energy.
        fine = min(window_kwh / problem.kwh_per_step, _MAX_POINTS, _FINE_GRID / self._steps)
        points = max(resolution.points, int(fine) // 8 * 8) if window_kwh else 2
        per_kwh = severity * (problem.cost_per_kwh + float(multiplier.max()) / 2)
        return Grid(
            points=points,
            cell_kwh=window_kwh / (points - 1) or 1.0,
            block=block,
            levels=int(entry_level.max()) + 1,
            entry_level=entry_level,
            outside_per_kwh=(_OUTSIDE * per_kwh, _OUT_OF_REACH * per_kwh),
            hold_per_block=severity * _BROKEN_HOLD * problem.idle_per_step * block,
            waiting_per_step=_WAITING * problem.idle_per_step,
            multipliers=multiplier,
            inner_moves=resolution.inner_moves,
        )

    def _search(
        self, grid: Grid, resolution: Resolution, steps: Ints, cut: Cut | None, max_kwh: float
    ) -> tuple[bm.Beam | None, bool]:
        """Both passes over these steps. If they fail, also whether that is certain."""
        transitions, configs = self.problem.transitions, len(self.problem.configurations)
        row, stop_flag = configs * grid.levels * grid.points, self._executor.stop_flag
        length = min(len(steps), max(64, _MAX_VALUES // max(row, 32 * configs)))
        function = new_value_function(grid, configs, length)
        scratch = np.empty(row + 2 * grid.points, dtype=np.float32)
        usable, window_kwh = np.zeros(configs, dtype=np.int64), self.store.window_kwh
        # For each segment, the function at its end.
        ends = {(len(steps) - 1) // length * length: self._end_values(grid, cut)}

        def go_back(begin: int) -> tuple[Stages, Ints, int]:
            own = steps[begin : begin + length]
            stages, rows = self._stages(own, length >= self._steps, resolution.prune)
            _set_row(function, len(rows), *ends[begin])
            given = stages, rows, transitions, grid, begin, window_kwh
            return stages, rows, backward(*given, function, scratch, usable, stop_flag)

        for begin in reversed(range(0, len(steps), length)):
            stages, rows, failed = go_back(begin)
            if failed >= 0:
                return self._failed(steps[begin + failed], True)
            ends[begin - length] = function.values[:row].copy(), function.reach_kwh[0].copy()
        beam = self._beam(grid, resolution, len(steps), function, cut)._replace(
            max_drawn_kwh=float(max_kwh)
        )
        for begin in range(0, len(steps), length):
            if begin:
                stages, rows, _ = go_back(begin)
                self._executor.check()
            failed = forward(stages, rows, transitions, grid, begin, function, beam, stop_flag)
            if failed >= 0:
                return self._failed(steps[begin + failed], False)
        return beam, False

    def _failed(self, step: int, certain: bool) -> tuple[None, bool]:
        self._executor.check()
        self.failed_at = int(step)
        return None, certain

    def _stages(self, steps: Ints, keep_all: bool, prune: bool) -> tuple[Stages, Ints]:
        """Stages that cover these steps, and the row of each."""
        problem = self.problem

        def build(of: Ints) -> Stages:
            given = problem.configurations, problem.scenario, self.store, of, self.minimum
            stages = build_stages(*given, self.low_load_per_kwh, problem.ramped)
            if prune and problem.configurations.plant.units:
                drop_dominated(stages, problem.transitions.counts, problem.idling_steps)
            return stages

        if not keep_all:
            return build(steps), np.arange(len(steps))
        if prune not in self._whole:
            self._whole[prune] = build(np.arange(self._steps))
        return self._whole[prune], steps

    def _end_values(self, grid: Grid, cut: Cut | None) -> tuple[Floats, Floats]:
        start_cost = self.problem.transitions.start_cost
        values = np.zeros((len(start_cost), grid.levels, grid.points))
        if cut is None:
            values -= np.arange(grid.points) * grid.cell_kwh * self.problem.cost_per_kwh
            return values.ravel(), np.array([0.0, self.store.window_kwh])
        other = np.arange(len(start_cost)) != cut.config
        # Only an end state equal to the start state is certain to close the cycle.
        unlike = (other[:, None] | (np.arange(grid.levels) > 0)) * (grid.levels - 1)
        values += (start_cost[:, [cut.config]] + unlike * grid.hold_per_block)[:, :, None]
        return values.ravel(), np.full(2, cut.fill * self.store.window_kwh)

    def _beam(
        self, grid: Grid, resolution: Resolution, steps: int, at: ValueFunction, cut: Cut | None
    ) -> bm.Beam:
        problem, window_kwh = self.problem, self.store.window_kwh or np.inf
        plant = problem.configurations.plant
        shift = max(0, (problem.hold_steps // resolution.blocks).bit_length())
        bins = resolution.bins / window_kwh, shift
        width = max(2, min(resolution.width, _MAX_NODES // steps))
        ramped_buses = len(plant.buses) * problem.ramped
        beam = bm.new_beam(steps, width, bins, problem.hold_steps, len(plant.units), ramped_buses)
        if cut:
            beam.ints[0, bm.CONFIG] = cut.config
            beam.real[0, bm.KWH] = cut.fill * self.store.window_kwh
        else:
            kwh = beam.real[0, bm.KWH] = at.reach_kwh[0, 1]
            free = at.values[int(kwh / grid.cell_kwh) :: grid.levels * grid.points]
            beam.ints[0, bm.CONFIG] = free[: len(problem.configurations)].argmin()
        return beam

    def _closed(self, beam: bm.Beam, refund: float) -> tuple[Ints, Floats] | None:
        """The cheapest label whose end fits its start, with `refund` on each kWh drawn."""
        config, kwh = np.empty(self._steps, dtype=np.int64), np.empty(self._steps)
        real = beam.real[: beam.counts[bm.LABELS]]
        cost = real[:, bm.COST] - refund * real[:, bm.DRAWN_KWH]
        for label in np.argsort(cost, kind="stable")[:_MAX_TRACED].tolist():
            if bm.trace(self.problem.transitions, beam, label, config, kwh):
                return config, kwh
        return None


def _set_row(function: ValueFunction, row: int, values: Floats, reach_kwh: Floats) -> None:
    function.values[row * len(values) : (row + 1) * len(values)] = values
    # Interpolation at the top of the grid reads one value further, with a weight of 0.
    function.values[(row + 1) * len(values)] = 0
    function.reach_kwh[row] = reach_kwh
