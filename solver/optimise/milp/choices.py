"""What the engines can do at each step. These become the model's columns.

An *option* is a running set at a step. It has a *team* for each bus: the gensets that share that
bus's load by rating. Where they share at least fuel, each genset is a team. A team's fuel curve
falls into convex *pieces*, and its power and fuel are a weighted mean of one piece's *points*.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.optimise.milp import curves
from solver.optimise.milp.needs import Needs, needs_of
from solver.optimise.milp.offers import Offer, most_power_kw
from solver.optimise.milp.program import TOLERANCE, Infeasible
from solver.optimise.milp.scope import Form, Scope
from solver.optimise.milp.timeline import Timeline
from solver.plant.fuel import shared_fuel_points, shared_range_kw
from solver.plant.rules import ENDURANCE_H
from solver.plant.sets import running_sets, section_of, twin_groups

# Beyond these, HiGHS gets nowhere in minutes, and memory passes 2 GB.
MOST_OPTIONS = 400_000
MOST_POINTS = 600_000


class TooLarge(Exception):
    """The model would take too long, or too much memory."""


@dataclass(frozen=True, eq=False)
class Choices:
    # The gensets that are counted together, and a row of on/off for each set.
    groups: list[list[int]]
    sets: Bools
    # By option; `top_kw` has a row for each bus.
    step: Ints
    set: Ints
    needs: Needs
    # No smaller battery meets the needs.
    least_kwh: Floats
    top_kw: Floats
    # By team; `share` is of the team's power, with a column for each genset.
    team_option: Ints
    team_bus: Ints
    share: Floats
    # By piece.
    piece_team: Ints
    # By point.
    piece: Ints
    kw: Floats
    kg_h: Floats
    # Whether a bus has one team, so that a point tells all that its engines give.
    one_team: bool


def choices_of(line: Timeline, offers: list[Offer], scope: Scope) -> Choices:
    groups, sets, step, set_ = _options(line, scope)
    needs = needs_of(line, sets, step, set_)
    most_kwh = scope.most_kwh if offers else 0.0
    charge_kw, discharge_kw = most_power_kw(line, offers, most_kwh)
    table = _Table(line, scope, charge_kw + line.spill_kw, discharge_kw + line.shore_kw)
    least_kwh = _least_kwh(line, offers, needs, step)
    usable = np.flatnonzero(needs.allowed & (least_kwh <= most_kwh + TOLERANCE))
    kind = set_[usable] * 2 + line.tie_open[step[usable]]
    for k in np.unique(kind):
        options = usable[kind == k]
        table.add_set(sets[k // 2], bool(k % 2), options, step[options])
    if not table.count["option"]:
        raise Infeasible("no running set keeps the rules")
    found = {name: np.concatenate(parts) for name, parts in table.parts.items()}
    kept = found.pop("option")
    found["top_kw"] = found["top_kw"].T
    found["least_kwh"] = least_kwh[kept]
    needs = Needs._make(values[..., kept] for values in needs)
    return Choices(groups, sets, step[kept], set_[kept], needs, **found, one_team=table.one_team)


def _options(line: Timeline, scope: Scope) -> tuple[list[list[int]], Bools, Ints, Ints]:
    groups = twin_groups(line.study)
    if scope.form in (Form.EXACT, Form.FIXED):
        groups = [[g] for g in range(len(line.study.gensets))]
    if scope.on is not None:
        codes = 2 ** np.arange(len(scope.on)) @ scope.on
        _, first, set_ = np.unique(codes, return_index=True, return_inverse=True)
        return groups, scope.on.T[first], np.arange(line.steps), set_
    sets = running_sets(line.study, groups)
    if line.steps * len(sets) > MOST_OPTIONS:
        raise TooLarge
    step, set_ = np.divmod(np.arange(line.steps * len(sets)), len(sets))
    return groups, sets, step, set_


def _least_kwh(line: Timeline, offers: list[Offer], needs: Needs, step: Ints) -> Floats:
    reserve_kw = np.maximum(needs.reserve_kw[0], needs.reserve_kw[1:].sum(axis=0))
    power_kw = np.maximum(needs.online_kw, reserve_kw)
    if not offers:
        return np.where((power_kw > 0) | (needs.stored_kwh > 0), np.inf, 0.0)
    held_kwh = reserve_kw * line.rules[line.mode[step], ENDURANCE_H]
    return np.max(
        [
            power_kw / max(offer.battery.discharge_c for offer in offers),
            held_kwh / np.max([o.window * o.discharge_efficiency[step] for o in offers], axis=0),
            needs.stored_kwh / max(offer.health * offer.battery.soc_max for offer in offers),
        ],
        axis=0,
    )


class _Table:
    """Gathers the arrays of `Choices`, for all the steps of one set at a time."""

    def __init__(self, line: Timeline, scope: Scope, over_kw: Floats, under_kw: Floats) -> None:
        self.line, self.scope, self.gensets = line, scope, line.study.gensets
        self.by_rating = line.study.load_sharing == "by_rating"
        self.one_team = self.by_rating or scope.form is Form.RELAXED
        # By bus and step: what the engines must give at least, and can get rid of at most.
        self.least_kw, self.most_kw = line.load_kw - under_kw, line.load_kw + over_kw
        self.peak_kw = line.held_kw - under_kw
        self.parts: dict[str, list[np.ndarray]] = {}
        self.count = {"option": 0, "team": 0, "piece": 0, "point": 0}

    def add_set(self, on: Bools, tie_open: bool, options: Ints, steps: Ints) -> None:
        bus_of = np.array(section_of(self.line.study), dtype=np.int64) * tie_open
        top_kw = np.zeros((len(steps), self.line.buses))
        fits = np.ones(len(steps), dtype=np.bool_)
        teams: list[tuple[int, list[int], Floats, Floats]] = []
        for bus in range(1 + tie_open):
            on_bus = list(self._teams(np.flatnonzero(on & (bus_of == bus)).tolist(), bus, steps))
            top_kw[:, bus] = sum(top for _, _, top in on_bus)
            least_kw = np.maximum(sum(low for _, low, _ in on_bus), self.least_kw[bus, steps])
            most_kw = np.minimum(top_kw[:, bus], self.most_kw[bus, steps])
            fits &= least_kw <= most_kw + TOLERANCE
            fits &= self.peak_kw[bus, steps] <= top_kw[:, bus] + TOLERANCE
            for members, low_kw, top in on_bus:
                if self.one_team:
                    teams.append((bus, members, least_kw, most_kw))
                else:
                    teams.append((bus, members, low_kw, np.full(len(steps), top)))
        places = self._add("option", option=options[fits], top_kw=top_kw[fits])
        for bus, members, low_kw, high_kw in teams:
            low_kw = np.clip(low_kw, 0.0, np.maximum(high_kw, 0.0))[fits]
            self._add_team(places, steps[fits], bus, members, low_kw, np.maximum(high_kw[fits], 0))

    def _teams(
        self, running: list[int], bus: int, steps: Ints
    ) -> Iterator[tuple[list[int], Floats, float]]:
        """Each team's members, its least power at each step, and its most."""
        scope, load_kw = self.scope, np.maximum(self.line.load_kw[bus, steps], 0.0)
        excused = np.broadcast_to(scope.low_load, self.line.steps)[steps]
        for members in [running] if self.one_team or not running else [[g] for g in running]:
            gensets = [self.gensets[g] for g in members]
            if self.by_rating:
                min_kw, top_kw = shared_range_kw(gensets)
                dip_kw = np.minimum(load_kw, min_kw)
            else:
                min_kw, top_kw = sum(g.min_kw for g in gensets), sum(g.top_kw for g in gensets)
                dip_kw = min_kw * (load_kw >= sum(self.gensets[g].min_kw for g in running))
            low_kw = np.where(excused, dip_kw, min_kw) * (scope.form is not Form.RELAXED)
            if scope.near_kw is not None:
                near_kw = scope.near_kw[members][:, steps].sum(axis=0)
                low_kw = np.where(excused, np.minimum(low_kw, near_kw), low_kw)
            yield members, low_kw, top_kw

    def _add_team(
        self, options: Ints, steps: Ints, bus: int, members: list[int], low: Floats, high: Floats
    ) -> None:
        line, scope, gensets = self.line, self.scope, [self.gensets[g] for g in members]
        share = np.zeros((len(steps), len(self.gensets)))
        share[:, members] = [g.rated_kw / sum(g.rated_kw for g in gensets) for g in gensets]
        teams = self._add("team", team_option=options, team_bus=steps * 0 + bus, share=share)
        merged = len(members) > 1 and not self.by_rating
        curve = curves.least_fuel_envelope(gensets) if merged else shared_fuel_points(gensets)
        corners_kw, change = curves.bends(*curve)
        inner = [np.full(len(steps), kw) for kw in corners_kw[change > 0]]
        if scope.batteries and self.one_team:
            # Forced discharge bends where the battery, or the battery and the shore, fall idle.
            inner += [line.load_kw[bus, steps], line.load_kw[bus, steps] - line.shore_kw[steps]]
        if scope.form is Form.FIXED:
            inner += [np.full(len(steps), kw) for kw in corners_kw[change < 0]]

        covered = np.zeros(len(steps), dtype=np.bool_)
        for first_kw, last_kw in curves.convex_pieces(*curve) if scope.whole else [(0, np.inf)]:
            from_kw, to_kw = np.maximum(low, first_kw), np.minimum(high, last_kw)
            used = (from_kw < to_kw) | ((from_kw == to_kw) & (low == high) & ~covered)
            covered |= used
            pieces = self._add("piece", piece_team=teams[used])
            kw = np.sort(np.clip([from_kw, *inner, to_kw], from_kw, to_kw)[:, used].T, axis=1)
            row, column = np.nonzero(np.diff(kw, axis=1, prepend=-1.0) > TOLERANCE)
            kg_h = np.interp(kw[row, column], *curve)
            if scope.near_kw is not None:
                near_kw = scope.near_kw[members][:, steps[used]].sum(axis=0)
                kg_h += curves.above_kg_h(*curve, near_kw[row], kw[row, column])
            self._add("point", piece=pieces[row], kw=kw[row, column], kg_h=kg_h)
        if self.count["point"] > MOST_POINTS:
            raise TooLarge

    def _add(self, level: str, **arrays: np.ndarray) -> Ints:
        """Returns the places of the new entries."""
        for name, values in arrays.items():
            self.parts.setdefault(name, []).append(values)
        first = self.count[level]
        self.count[level] += len(values)
        return np.arange(first, self.count[level])
