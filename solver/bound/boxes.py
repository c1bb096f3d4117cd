"""Boxes of capacity and converter size, and what is known of the cost of the designs in each."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Floats
from solver.plant.design_space import DesignSpace, sizes_of

# The maximum number of evaluations of one size, whatever gain the estimates predict.
_MAX_EVALUATIONS = 24
# A multiplier is changed in proportion to itself plus this share of the price of energy.
_STEP_SHARE = 0.05
# Throughput is expected to fall by this share for a whole step of the multiplier.
_ELASTICITY = 0.7
# The estimates made for a box are too rough for a part of it that is this many times narrower.
_MAX_NARROWING = 10
_BEYOND_CUTOFF = 1.25


class Evaluation(NamedTuple):
    """The dynamic program at one size. Money and throughput are present values."""

    kwh: float
    kw: float
    multiplier: float
    tolerance: float
    # Of the box that it was made for.
    width: float
    # As in `Run`. The cost is also a lower bound for every smaller size.
    cost: float
    throughput_kwh: float
    loss: float
    work: float


class Sizes:
    """The packs of a design space as one pack, at the lowest price and the longest life."""

    def __init__(self, space: DesignSpace, cutoff: float, price_per_kwh: float) -> None:
        costs, self._space, self._price_per_kwh = space.min_costs[0], space, price_per_kwh
        self._full, self.module_kwh = space.full_converter[0], float(space.module_kwh[0])
        self.per_kw = 0.0 if self._full else costs.per_kw
        self._full_c = float(space.full_converter_c[0])
        self.per_kwh = costs.per_kwh + self._full * costs.per_kw * self._full_c
        cycles = space.scenarios.annuity * float(space.max_cycles_per_year[0])
        # With no limit on throughput, the multiplier stays at zero.
        self.limited, self.cycles = cycles < np.inf, cycles if cycles < np.inf else 0.0
        self.min_running_cost = space.scenarios.min_running_cost()

        kwh, kw = (float(v.sum()) for v in sizes_of(space.packs(np.ones(len(space.names)))))
        self._fixed_kw = None if space.batteries[0].fixed_converter_kw is None else kw
        low_kwh, high_kwh = (kwh, kwh) if space.fixed else (self._min_kwh(), self._max_kwh())
        self.installation = costs.fixed if high_kwh else 0.0
        low_kw = 0.0 if self._full else self._fixed_kw or 0.0
        self.boxes: list[Box] = []
        if low_kwh > high_kwh * (1 + 1e-9):
            return
        self.boxes = [Box(self, min(low_kwh, high_kwh), high_kwh, low_kw, self.max_kw(high_kwh))]
        # Sizes that their price alone puts well above the cutoff seldom need an evaluation.
        budget = _BEYOND_CUTOFF * (cutoff - self.boxes[0].bound)
        if 0 < budget < self.per_kwh * (high_kwh - low_kwh):
            self.boxes = self.boxes[0].split_at(low_kwh + budget / self.per_kwh)

    def _min_kwh(self) -> float:
        return float(self._space.rounded_up(np.full(1, self._space.min_kwh))[0])

    def _max_kwh(self) -> float:
        space = self._space
        # More than this neither holds nor takes up anything that the plant could give.
        c_rate = min(space.charge_c[0], space.discharge_c[0])
        kwh = (
            max(space.max_useful_kwh(), (space.supply_kw + space.useful_kw) / c_rate)
            + self.module_kwh
        )
        kwh = min([kwh, *(limit / per_kwh[0] for _, limit, per_kwh in space.limits())])
        return self.whole_modules(float(kwh))

    def whole_modules(self, kwh: float) -> float:
        module_kwh = self.module_kwh
        return math.floor(kwh / module_kwh + 1e-6) * module_kwh if module_kwh else kwh

    def max_kw(self, kwh: float) -> float:
        if self._full:
            return kwh * self._full_c
        useful_kw = float(self._space.max_converter_kw(np.array([kwh]))[0])
        return useful_kw if self._fixed_kw is None else self._fixed_kw

    def multipliers_near(self, multiplier: float) -> tuple[Floats, float]:
        """Those worth trying next, and the length of a whole step."""
        step = multiplier + _STEP_SHARE * self._price_per_kwh
        if not self.limited:
            return np.zeros(1), step
        low, high = max(0.0, multiplier - 0.75 * step), multiplier + step
        # The bound of a box has a corner where cells earn as much as they cost.
        corner = min(max(self.per_kwh / self.cycles, low), high)
        return np.r_[multiplier, corner, np.linspace(low, high, 200)], step


@dataclass(frozen=True, eq=False)
class Box:
    sizes: Sizes
    low_kwh: float
    high_kwh: float
    low_kw: float
    high_kw: float
    # Of its own largest size, and of those of the boxes that it was split from.
    evaluations: tuple[Evaluation, ...] = ()

    def price(self, multiplier: Floats) -> Floats:
        """The minimum over the box of the price, minus the value of the throughput allowed."""
        sizes = self.sizes
        per_kwh = sizes.per_kwh - multiplier * sizes.cycles
        cells = np.minimum(per_kwh * self.low_kwh, per_kwh * self.high_kwh)
        return np.asarray(cells + sizes.per_kw * self.low_kw + sizes.installation)

    @cached_property
    def _bounds(self) -> Floats:
        multipliers = np.array([e.multiplier for e in self.evaluations])
        return self.price(multipliers) + [e.cost for e in self.evaluations]

    @cached_property
    def bound(self) -> float:
        simple = self.sizes.min_running_cost + float(self.price(np.zeros(1))[0])
        return float(self._bounds.max(initial=simple))

    @cached_property
    def own(self) -> list[Evaluation]:
        """The evaluations of its largest size, except those made while it was much wider."""
        size, width = (self.high_kwh, self.high_kw), self.width
        return [e for e in self.evaluations if e[:2] == size and e.width <= _MAX_NARROWING * width]

    @property
    def width(self) -> float:
        """The difference in price between its largest and its smallest size."""
        kwh, kw = self.high_kwh - self.low_kwh, self.high_kw - self.low_kw
        return self.sizes.per_kwh * kwh + self.sizes.per_kw * kw

    @cached_property
    def proposal(self) -> tuple[float, float]:
        """The multiplier to try next, and the gain to expect, by a proximal cutting-plane step."""
        known = self.own or [self.evaluations[self._bounds.argmax()]]
        best = max(known, key=lambda e: e.cost + e.loss + self.price(np.array(e.multiplier)).item())
        tried, step = self.sizes.multipliers_near(best.multiplier)
        planes = [e.cost + e.loss + e.throughput_kwh * (tried - e.multiplier) for e in known]
        model = np.min(planes, axis=0) + self.price(tried)
        curvature = _ELASTICITY * self.sizes.cycles * self.high_kwh / step
        model -= curvature * (tried - best.multiplier) ** 2 / 2
        # Against its own evaluations: a poor multiplier must be improved before a split can pay.
        reached = max(e.cost + self.price(np.array(e.multiplier)).item() for e in known)
        gain = max(0.0, float(model.max()) - reached) if self.own else 0.0
        return float(tried[model.argmax()]), gain if len(known) < _MAX_EVALUATIONS else 0.0

    @cached_property
    def errors(self) -> tuple[float, float]:
        """What the bound loses to the range of capacity, and to that of the converter."""
        sizes = self.sizes
        multiplier = self.evaluations[self._bounds.argmax()].multiplier if self.evaluations else 0
        # Smaller cells also save less, which counts where the multiplier cancels their price.
        per_kwh = max(sizes.per_kwh - multiplier * sizes.cycles, sizes.per_kwh / 4)
        return per_kwh * (self.high_kwh - self.low_kwh), sizes.per_kw * (self.high_kw - self.low_kw)

    def halves(self) -> list[Self]:
        if self.errors[0] < self.errors[1]:
            kw = (self.low_kw + self.high_kw) / 2
            return [replace(self, high_kw=kw), replace(self, low_kw=kw)]
        return self.split_at((self.low_kwh + self.high_kwh) / 2)

    def split_at(self, kwh: float) -> list[Self]:
        sizes = self.sizes
        kwh = sizes.whole_modules(kwh)
        lower = replace(self, high_kwh=kwh, high_kw=min(self.high_kw, sizes.max_kw(kwh)))
        upper = replace(self, low_kwh=min(kwh + sizes.module_kwh, self.high_kwh))
        # A converter that the cells cannot use does no better than a smaller one in another box.
        return [lower, upper] if lower.low_kw <= lower.high_kw else [upper]
