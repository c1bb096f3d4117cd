"""Robust regression of a meter's flow, with no negative coefficient, and its held-out error."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.fitting.periods import Periods

# No meter is taken to be better than this share of its reading.
_FINEST = 0.005
# A meter's usual error over a period, and a counter's error as a share of its slack.
_USUAL, _DIGIT_NOISE = 0.02, 0.4
_FOLDS, _STRETCHES = 5, 15


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: Floats
    covariance: Floats
    # Of each period: its weight in the fit, and the flow predicted by a fit to other periods.
    weights: Floats
    held_out_kg_h: Floats


def typical_kg_h(periods: Periods, predicted: Floats) -> Floats:
    """What an error is relative to. A meter's error grows with its flow, but not from zero."""
    return np.abs(predicted) + 0.3 * float(np.median(np.abs(periods.kg_h))) + 1e-9


def mean_error(periods: Periods, predicted: Floats) -> float:
    """The mean absolute error of the periods, as a share of their fuel."""
    metered_kg = float(np.abs(periods.kg_h) @ periods.hours)
    return float(np.abs(periods.kg_h - predicted) @ periods.hours) / max(metered_kg, 1e-9)


def regress(periods: Periods, terms: Floats, known_kg_h: Floats) -> Regression:
    """Fit flow = `known_kg_h` + `terms` @ coefficients, by iteratively reweighted least squares.

    Huber's weights find the bulk of the data, and Tukey's then leave the outliers out.
    """
    target, length = periods.kg_h - known_kg_h, periods.hours / np.median(periods.hours)
    length = np.minimum(length, 3)
    weights, spread = length, _FINEST
    for turn in range(14):
        predicted = terms @ _solve(terms, target, weights)
        size = typical_kg_h(periods, predicted + known_kg_h) / np.sqrt(length)
        size = np.hypot(size, periods.slack_kg_h * _DIGIT_NOISE / _USUAL)
        errors = np.abs(target - predicted)
        spread = max(_FINEST, 1.4826 * float(np.median(errors / size)))
        # What a counter leaves out of one period it adds to the next, so both must keep weight.
        errors = (errors - periods.slack_kg_h).clip(0) / size / spread
        huber = 1 / np.maximum(errors / 1.345, 1)
        weights = (huber if turn < 8 else (1 - (errors / 4.685) ** 2).clip(0) ** 2) / size**2
    coefficients = _solve(terms, target, weights)
    information = terms.T * (weights * periods.counts) @ terms
    information += 1e-9 * np.diag(np.diag(information) + 1e-12)
    # Whole stretches are left out, since neighbouring periods share their errors.
    fold = np.arange(len(target)) * _STRETCHES // len(target) % _FOLDS
    held_out = known_kg_h.copy()
    for k in np.unique(fold):
        out = fold == k
        held_out[out] += terms[out] @ _solve(terms, target, weights * np.where(out, 1e-9, 1))
    return Regression(coefficients, np.linalg.inv(information) * spread**2, weights, held_out)


def is_better(periods: Periods, one: Regression, other: Regression, sigmas: float = 2) -> bool:
    """Whether the held-out error of `one` is lower by more than chance would make it."""
    size = typical_kg_h(periods, other.held_out_kg_h)
    own, others = (np.abs(periods.kg_h - r.held_out_kg_h) / size for r in (one, other))
    cap = max(0.05, 5 * float(np.median(others)))
    own, others = np.minimum(own, cap) ** 2, np.minimum(others, cap) ** 2
    gain = (others - own) * periods.hours
    beyond_chance = gain.sum() > sigmas * gain.std() * np.sqrt((1 / periods.counts).sum())
    return bool(beyond_chance and gain.sum() > 0.05 * (others * periods.hours).sum())


def _solve(terms: Floats, target: Floats, weights: Floats) -> Floats:
    # Imported here, since a study with no fuel meter should not wait for it.
    from scipy.optimize import nnls

    root = np.sqrt(weights / max(weights.max(), 1e-300))
    return np.asarray(nnls(terms * root[:, None], target * root, maxiter=1000)[0])
