"""Vectors of linear expressions, so that a family of constraints is one line of array algebra."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Linear:
    """Entry `i` is `constant[i]` plus the terms whose row is `i`."""

    rows: Ints
    columns: Ints
    factors: Floats
    constant: Floats

    # Makes `array * linear` reach `__rmul__`.
    __array_ufunc__ = None

    @staticmethod
    def of(constant: Floats) -> "Linear":
        none = np.zeros(0, dtype=np.int64)
        return Linear(none, none, np.zeros(0), np.asarray(constant, dtype=float))

    def __len__(self) -> int:
        return len(self.constant)

    def __add__(self, other: "Linear | Floats | float") -> "Linear":
        if not isinstance(other, Linear):
            return Linear(self.rows, self.columns, self.factors, self.constant + other)
        assert len(self) == len(other)
        return Linear(
            np.concatenate((self.rows, other.rows)),
            np.concatenate((self.columns, other.columns)),
            np.concatenate((self.factors, other.factors)),
            self.constant + other.constant,
        )

    def __mul__(self, by: Floats | Ints | Bools | float) -> "Linear":
        factors = self.factors * (by[self.rows] if isinstance(by, np.ndarray) else by)
        kept = factors != 0
        return Linear(self.rows[kept], self.columns[kept], factors[kept], self.constant * by)

    def __sub__(self, other: "Linear | Floats | float") -> "Linear":
        return self + other * -1.0

    def __rsub__(self, other: Floats | float) -> "Linear":
        return self * -1.0 + other

    __radd__, __rmul__ = __add__, __mul__

    def __getitem__(self, entries: Ints | list[int]) -> "Linear":
        counts = np.bincount(self.rows, minlength=len(self))
        first, counts = (counts.cumsum() - counts)[entries], counts[entries]
        terms = np.argsort(self.rows, kind="stable")[np.repeat(first, counts) + ranges(counts)]
        rows = np.repeat(np.arange(len(counts)), counts)
        return Linear(rows, self.columns[terms], self.factors[terms], self.constant[entries])

    def repeat(self, entry: int, count: int) -> "Linear":
        """One entry, `count` times."""
        return self[np.full(count, entry)]

    def sum_into(self, place: Ints, count: int) -> "Linear":
        """`count` sums, with entry `i` added to sum `place[i]`."""
        constant = np.bincount(place, self.constant, count).astype(float)
        return Linear(place[self.rows], self.columns, self.factors, constant)

    def total(self) -> "Linear":
        return self.sum_into(np.zeros(len(self), dtype=np.int64), 1)

    def coefficients(self, columns: int) -> Floats:
        """Of the total, for each column."""
        return np.bincount(self.columns, self.factors, columns).astype(float)

    def at(self, values: Floats) -> Floats:
        terms = self.factors * values[self.columns]
        return self.constant + np.bincount(self.rows, terms, len(self))


def add_up(terms: Iterable[Linear], count: int) -> Linear:
    return sum(terms, Linear.of(np.zeros(count)))


def ranges(counts: Ints) -> Ints:
    """0 to each count, end to end: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
