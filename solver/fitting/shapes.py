"""Chooses the form of each genset's curve: as free as the readings of one meter can decide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from solver.arrays import Floats
from solver.fitting.periods import PERCENT, Periods
from solver.fitting.regression import Regression, is_better, regress

# "scaled" and "shifted" keep the shape of a curve that is known already.
Form = Literal["line", "parabola", "table", "scaled", "shifted"]

_FEWEST_PERIODS = 3
_BENDS = ((50,), (25, 50, 75), (10, 25, 50, 75, 90))
_PARABOLA = (10, 20, 30, 40, 50, 60, 75, 90)
# Standard errors, as shares of the mean flow, above which a curve is not decided.
_LEVEL_ERROR, _IDLE_ERROR = 0.015, 0.06
# In percent of the rating.
_ONE_LOAD, _IDLING = 8, 15


@dataclass(frozen=True)
class Shape:
    """One curve, for gensets of the same rating; or one factor, for any."""

    gensets: tuple[int, ...]
    form: Form = "line"
    bends: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Solved:
    shapes: list[Shape]
    # A row for each genset of the study. Those without a shape are as they were given.
    curves: Floats
    regression: Regression
    # For each shape: the standard errors at its mean load and at no load.
    errors: list[tuple[float, float]]


def has_run(periods: Periods, genset: int) -> bool:
    return bool(periods.counts[periods.running(genset) > 0.2].sum() >= _FEWEST_PERIODS)


def at_one_load(periods: Periods, gensets: Sequence[int]) -> bool:
    loads = np.concatenate([periods.load_percent(g)[periods.running(g) > 0.2] for g in gensets])
    return len(loads) < 6 or bool(np.ptp(np.sort(loads)[1:-1]) < _ONE_LOAD)


def best_shapes(
    periods: Periods, gensets: Sequence[int], rated_kw: Floats, given: Floats
) -> Solved:
    """Begin with a line for each genset, and simplify until the readings decide every curve."""
    shapes = [Shape((genset,)) for genset in gensets]
    while True:
        solved = solve(periods, shapes, given)
        simpler = _simplified(periods, solved, rated_kw)
        if simpler is None:
            break
        shapes = simpler
    for place, shape in enumerate(shapes):
        if shape.form != "line":
            continue
        trials = [Shape(shape.gensets, "parabola", _PARABOLA)]
        inside = dict.fromkeys(_inside(periods, shape, bends) for bends in _BENDS)
        trials += [Shape(shape.gensets, "table", bends) for bends in inside if bends]
        line = solved
        for trial in trials:
            bent = solve(periods, [*line.shapes[:place], trial, *line.shapes[place + 1 :]], given)
            if (
                periods.counts.sum() > 5 * len(bent.regression.coefficients)
                and _matters(periods, bent, line)
                and is_better(periods, bent.regression, line.regression)
                and (solved is line or is_better(periods, bent.regression, solved.regression, 1))
            ):
                solved = bent
    return solved


def solve(periods: Periods, shapes: list[Shape], given: Floats) -> Solved:
    curves, bases = given.copy(), [_basis(shape, given) for shape in shapes]
    for shape in shapes:
        for g in shape.gensets:
            curves[g] = given[g] - given[g, 0] if shape.form == "shifted" else 0
    basis = np.concatenate(bases)
    terms = periods.shares.reshape(len(periods), -1) @ basis.reshape(len(basis), -1).T
    regression = regress(periods, terms, periods.flow_kg_h(curves))
    curves += np.tensordot(regression.coefficients, basis, 1)
    errors = []
    for shape in shapes:
        g = max(shape.gensets, key=lambda g: float(periods.running(g) @ periods.hours))
        usual = periods.hours @ periods.shares[:, g] / (periods.hours @ periods.running(g))
        mean_kg_h = max(float(usual @ curves[g]), 1e-9)
        level, idle = (
            float(np.sqrt(abs(row @ regression.covariance @ row))) / mean_kg_h
            for row in (basis[:, g] @ usual, basis[:, g, 0])
        )
        errors.append((level, idle))
    return Solved(shapes, curves, regression, errors)


def _basis(shape: Shape, given: Floats) -> Floats:
    """By coefficient, genset and load. With no negative coefficient, the curve cannot fall."""
    ends = (0, *shape.bends, 100)
    rows = [np.ones(len(PERCENT))]
    if shape.form == "parabola":
        rows += [PERCENT / 100, (PERCENT / 100) ** 2]
    elif shape.form in ("line", "table"):
        rows += [(PERCENT.clip(a, b) - a) / 100 for a, b in pairwise(ends)]
    basis = np.zeros((len(rows), *given.shape))
    for g in shape.gensets:
        basis[:, g] = given[g] if shape.form == "scaled" else rows
    return basis


def _simplified(periods: Periods, solved: Solved, rated_kw: Floats) -> list[Shape] | None:
    shapes = solved.shapes
    for shape, (level, idle) in zip(shapes, solved.errors, strict=True):
        rest = [other for other in shapes if other is not shape]
        mixed = bool(rest) and level > _LEVEL_ERROR
        if shape.form == "line":
            loose = idle > _IDLE_ERROR or at_one_load(periods, shape.gensets)
            rating = rated_kw[shape.gensets[0]]
            sisters = [s for s in rest if s.form == "line" and rated_kw[s.gensets[0]] == rating]
            if sisters and (loose or mixed):
                return _merged(shapes, [shape, *sisters], "line")
            if loose or (mixed and level > 3 * _LEVEL_ERROR):
                return [*rest, replace(shape, form=_known_form(periods, shape))]
        elif mixed and level > 3 * _LEVEL_ERROR:
            return _merged(
                shapes, [shape, *([s for s in rest if s.form != "line"] or rest)], "scaled"
            )
    return None


def _known_form(periods: Periods, shape: Shape) -> Form:
    """An engine that only idled says nothing of its fuel for each kWh."""
    peak = max(periods.load_percent(g)[periods.running(g) > 0.2].max() for g in shape.gensets)
    return "shifted" if peak < _IDLING else "scaled"


def _merged(shapes: list[Shape], parts: list[Shape], form: Form) -> list[Shape]:
    gensets = tuple(sorted(g for part in parts for g in part.gensets))
    return [*(shape for shape in shapes if shape not in parts), Shape(gensets, form)]


def _inside(periods: Periods, shape: Shape, bends: tuple[int, ...]) -> tuple[int, ...]:
    """The bends that have readings on both sides, and between each other."""
    counts = periods.counts @ periods.shares[:, list(shape.gensets)].sum(axis=1)
    enough, kept = max(2, 0.005 * counts.sum()), [-5]
    for bend in bends:
        below = counts[(kept[-1] < PERCENT) & (bend - 5 > PERCENT)].sum()
        if below >= enough and counts[bend + 5 < PERCENT].sum() >= enough:
            kept.append(bend)
    return tuple(kept[1:])


def _matters(periods: Periods, bent: Solved, straight: Solved) -> bool:
    one, other = periods.flow_kg_h(bent.curves), periods.flow_kg_h(straight.curves)
    return bool(np.quantile(np.abs(one - other) / np.maximum(other, 1e-9), 0.98) > 0.0075)
