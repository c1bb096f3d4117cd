"""The gensets: one running set a step, its power and fuel, starts, minimum times and ramps.

y[o] is 1 when option o is chosen, and w[k] is the weight of point k. See `choices`.
"""

from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.optimise.milp.choices import Choices, TooLarge
from solver.optimise.milp.linear import Linear, add_up, counted_up
from solver.optimise.milp.program import Program
from solver.optimise.milp.scope import Form, Scope
from solver.optimise.milp.timeline import Timeline
from solver.plant.ramps import DOWN_KW, HALF_KW, UP_ABOVE_HALF_KW, UP_KW, ramp_table

# Of one genset's minimum-time rows.
MOST_WINDOW_TERMS = 2_000_000


class Engines:
    """The variables, and the sums of them that other families use. Sums have an entry a step."""

    def __init__(self, program: Program, line: Timeline, choices: Choices, scope: Scope) -> None:
        self.program, self.line, self.choices, self.scope = program, line, choices, scope
        self.point_team = choices.piece_team[choices.piece]
        self.point_step = choices.step[choices.team_option[self.point_team]]
        self.point_bus = choices.team_bus[self.point_team]
        self.weight = program.variables("weight", len(choices.kw), most=1.0)
        self.team_weight = self.weight.sum_into(self.point_team, len(choices.team_option))
        options = len(choices.step)
        if scope.form is Form.FIXED:
            self.chosen = Linear.of(np.ones(options))
        elif scope.whole:
            self.chosen = program.variables("chosen", options, most=1.0, whole=True)
        else:
            self.chosen = self.team_weight[np.unique(choices.team_option, return_index=True)[1]]

    def of_options(self, values: Floats) -> Linear:
        """sum_o y[o] values[o]"""
        return (self.chosen * values).sum_into(self.choices.step, self.line.steps)

    def of_points(self, values: Floats) -> Linear:
        """sum_k w[k] values[k]"""
        return (self.weight * values).sum_into(self.point_step, self.line.steps)

    def running(self, group: list[int]) -> Linear:
        return self.of_options(self.choices.sets[:, group].sum(axis=1)[self.choices.set])

    def bus_kw(self, bus: int) -> Linear:
        return self.of_points(self.choices.kw * (self.point_bus == bus))

    def lacking_kw(self, bus: Ints | int, load_kw: Floats) -> Linear:
        """sum_k w[k] max(0, load - kW[k]); with several teams, the load beyond their maximum."""
        choices, bus = self.choices, np.broadcast_to(bus, self.line.steps)
        if not choices.one_team:
            top_kw = choices.top_kw[bus[choices.step], np.arange(len(choices.step))]
            return self.of_options(np.maximum(0, load_kw[choices.step] - top_kw))
        short_kw = np.maximum(0, load_kw[self.point_step] - choices.kw)
        return self.of_points(short_kw * (self.point_bus == bus[self.point_step]))

    def spare_kw(self, bus: Ints, load_kw: Floats) -> Linear:
        """sum_k w[k] max(0, kW[k] - load), where a bus has one team."""
        over_kw = np.maximum(0, self.choices.kw - load_kw[self.point_step])
        return self.of_points(over_kw * (self.point_bus == bus[self.point_step]))

    @cached_property
    def genset_kw(self) -> list[Linear]:
        return [self.of_points(self.choices.kw * s[self.point_team]) for s in self.choices.share.T]

    @cached_property
    def fuel_kg_h(self) -> Linear:
        return self.of_points(self.choices.kg_h)


def one_set_runs(engines: Engines) -> None:
    """sum_o y[o] = 1 at each step, and sum_k w[k] = y[o] for each of an option's teams."""
    program, choices = engines.program, engines.choices
    program.equate("one_set_runs", engines.of_options(np.ones(len(choices.step))), 1.0)
    program.equate("teams_follow_set", engines.team_weight, engines.chosen[choices.team_option])


def one_piece_of_the_curve(engines: Engines) -> None:
    """sum_k w[k] over a piece is 0 or 1.

    Otherwise two points could be mixed across a concave corner, under the true curve.
    """
    choices = engines.choices
    several = np.bincount(choices.piece_team)[choices.piece_team] > 1
    piece_weight = engines.weight.sum_into(choices.piece, len(several))
    used = engines.program.variables_at("piece_used", several, most=1.0, whole=True)
    engines.program.equate("one_piece_of_the_curve", piece_weight * several, used)


def starts(engines: Engines, group: list[int]) -> Linear:
    """v[t] >= n[t] - n[t-1], where n of the group's gensets run."""
    running = engines.running(group)
    rise = running - running[engines.line.before]
    if engines.scope.form is Form.FIXED:
        return Linear.of(np.maximum(rise.constant, 0.0))
    started = engines.program.variables("started", len(rise), most=len(group))
    engines.program.require("starts", started - rise, least=0.0)
    return started


def minimum_up_time(engines: Engines, group: list[int], started: Linear) -> None:
    """The sum of v over the last U steps <= n[t], across the seam."""
    minutes = engines.line.study.gensets[group[0]].min_up_min
    recent, where = _window(engines.line, started, minutes)
    engines.program.require("minimum_up_time", recent - engines.running(group), most=0, where=where)


def minimum_down_time(engines: Engines, group: list[int], started: Linear) -> None:
    """The sum of v over the last D steps <= N - n[t-D]: who ran then has not restarted."""
    line = engines.line
    minutes = line.study.gensets[group[0]].min_down_min
    recent, where = _window(line, started, minutes)
    earlier = engines.running(group)[line.back(np.arange(line.steps), window_steps(line, minutes))]
    engines.program.require("minimum_down_time", recent + earlier, most=len(group), where=where)


def window_steps(line: Timeline, minutes: float) -> Ints:
    """A minimum time that outlasts the loop bars every change, as one of the loop's length does."""
    return np.minimum(np.ceil(minutes / 60 / line.step_h - 1e-9), line.length).astype(np.int64)


def _window(line: Timeline, values: Linear, minutes: float) -> tuple[Linear, np.ndarray]:
    widths = window_steps(line, minutes)
    if widths.sum() > MOST_WINDOW_TERMS:
        raise TooLarge
    step = np.repeat(np.arange(line.steps), widths)
    return values[line.back(step, counted_up(widths))].sum_into(step, line.steps), widths > 1


def ramps(engines: Engines, g: int) -> None:
    """-down <= p[t] - p[t-1] <= up, between two steps in which the genset runs.

    With another rate above half load, the rise is either within the slower rate, or within both
    the faster rate and the line that joins the two. A binary says which.
    """
    program, line, scope = engines.program, engines.line, engines.scope
    top_kw = line.study.gensets[g].top_kw
    rows = [ramp_table(line.study, loop.load.step_s)[g] for loop in line.loops]
    limits = np.repeat(rows, [loop.load.steps for loop in line.loops], axis=0).T
    below_kw, above_kw, down_kw = limits[[UP_KW, UP_ABOVE_HALF_KW, DOWN_KW]]
    slow_kw, fast_kw = np.minimum(below_kw, above_kw), np.maximum(below_kw, above_kw)
    if min(slow_kw.min(), down_kw.min()) >= top_kw:
        return
    kw, stopped = engines.genset_kw[g], 1.0 - engines.running([g])
    before_kw, was_stopped = kw[line.before], stopped[line.before]
    rise_kw = kw - before_kw
    both = np.ones(line.steps, dtype=np.bool_)
    if scope.on is not None:
        both = scope.on[g] & scope.on[g, line.before]

    def limit(name: str, change_kw: Linear, most_kw: Floats, unless: Linear) -> None:
        room_kw = np.maximum(top_kw - most_kw, 0.0)
        program.require(
            name, change_kw - unless * room_kw, most=most_kw, where=both & (room_kw > 0)
        )

    limit("ramp_down", rise_kw * -1.0, down_kw, stopped)
    limit("ramp_up", rise_kw, fast_kw, was_stopped)
    two_rates = both & (slow_kw < np.minimum(fast_kw, top_kw))
    if not two_rates.any():
        return
    tilt, half_kw = 1 - above_kw / below_kw, limits[HALF_KW]
    if scope.near_kw is None:
        slow = program.variables_at("ramps_slowly", two_rates, most=1.0, whole=True)
    else:
        joining_kw = above_kw + tilt * (half_kw - scope.near_kw[g, line.before])
        slow = Linear.of((joining_kw < slow_kw) * 1.0)
    both = two_rates
    limit("ramp_up_slowly", rise_kw, slow_kw, was_stopped + 1.0 - slow)
    beyond_kw = rise_kw - above_kw - (half_kw - before_kw) * tilt
    waived_kw = (was_stopped + slow) * (top_kw + np.abs(tilt) * 2 * half_kw)
    program.require("ramp_up_across_half_load", beyond_kw - waived_kw, most=0.0, where=two_rates)


def add_engines(engines: Engines) -> Linear:
    """Adds every family above, and returns the cost of each step apart from its fuel."""
    line, scope, costs = engines.line, engines.scope, []
    one_set_runs(engines)
    if scope.whole:
        one_piece_of_the_curve(engines)
    for group in engines.choices.groups:
        genset = line.study.gensets[group[0]]
        costs.append(engines.running(group) * (genset.maintenance_per_h * line.step_h))
        timed = scope.whole and max(genset.min_up_min, genset.min_down_min) > 0
        if timed or genset.start_cost:
            started = starts(engines, group)
            costs.append(started * genset.start_cost)
        if timed:
            minimum_up_time(engines, group, started)
            minimum_down_time(engines, group, started)
        if len(group) == 1 and scope.form is not Form.RELAXED:
            ramps(engines, group[0])
    return add_up(costs, line.steps)
