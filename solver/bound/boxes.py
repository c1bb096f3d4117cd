"""Boxes of capacity and converter size, and what is known of the cost of the designs in each."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Floats
from solver.plant.design_space import DesignSpace, sizes_of

# After this many, the estimates that ask for one more evaluation of a size are not believed.
_MAX_EVALUATIONS = 24
# The multiplier changes by at most this factor, plus this share of the price of energy.
_STEP_FACTOR, _STEP_SHARE = 1.5, 0.05


class Evaluation(NamedTuple):
    """The dynamic program at one size. Money and throughput are present values."""

    kwh: float
    kw: float
    multiplier: float
    tolerance: float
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
        self.per_kwh = costs.per_kwh + self._full * costs.per_kw * float(space.discharge_c[0])
        cycles = space.scenarios.annuity * float(space.max_cycles_per_year[0])
        # With no limit on throughput, the multiplier stays at zero.
        self.limited, self.cycles = cycles < np.inf, cycles if cycles < np.inf else 0.0
        self.min_running_cost = space.scenarios.min_running_cost()

        kwh, kw = (float(v.sum()) for v in sizes_of(space.packs(np.ones(len(space.names)))))
        self._fixed_kw = None if space.batteries[0].fixed_converter_kw is None else kw
        low_kwh = high_kwh = kwh
        if not space.fixed:
            low_kwh, high_kwh = 0.0, self._max_kwh(cutoff - self.min_running_cost - costs.fixed)
        self.installation = costs.fixed if high_kwh else 0.0
        low_kw = 0.0 if self._full else self._fixed_kw or 0.0
        self.root = Box(self, low_kwh, high_kwh, low_kw, self.max_kw(high_kwh))

    def _max_kwh(self, budget: float) -> float:
        space = self._space
        # More than this neither holds nor takes up anything that the plant could give.
        c_rate = min(space.charge_c[0], space.discharge_c[0])
        kwh = max(space.ample_kwh(), (space.supply_kw + space.useful_kw) / c_rate) + self.module_kwh
        kwh = min([kwh, *(limit / per_kwh[0] for _, limit, per_kwh in space.limits())])
        if self.per_kwh > 0:
            kwh = min(kwh, max(0.0, budget) / self.per_kwh)
        return self.whole_modules(float(kwh))

    def whole_modules(self, kwh: float) -> float:
        module_kwh = self.module_kwh
        return math.floor(kwh / module_kwh + 1e-6) * module_kwh if module_kwh else kwh

    def max_kw(self, kwh: float) -> float:
        if self._full:
            return kwh * float(self._space.discharge_c[0])
        useful_kw = float(self._space.max_converter_kw(np.array([kwh]))[0])
        return useful_kw if self._fixed_kw is None else self._fixed_kw

    def multipliers_near(self, multiplier: float) -> Floats:
        if not self.limited:
            return np.zeros(1)
        step = _STEP_SHARE * self._price_per_kwh
        low, high = max(0.0, multiplier / _STEP_FACTOR - step), multiplier * _STEP_FACTOR + step
        # The bound of a box has a corner where cells earn as much as they cost.
        corner = min(max(self.per_kwh / self.cycles, low), high)
        return np.r_[multiplier, corner, np.linspace(low, high, 65)]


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
        """The minimum over the box of the price, less the worth of the throughput allowed."""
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
        return [e for e in self.evaluations if (e.kwh, e.kw) == (self.high_kwh, self.high_kw)]

    @cached_property
    def proposal(self) -> tuple[float, float]:
        """The multiplier to try next, and the gain to expect, by a cutting-plane step."""
        known = self.own or [self.evaluations[self._bounds.argmax()]]
        best = max(known, key=lambda e: e.cost + e.loss + self.price(np.array(e.multiplier)).item())
        tried = self.sizes.multipliers_near(best.multiplier)
        planes = [e.cost + e.loss + e.throughput_kwh * (tried - e.multiplier) for e in known]
        model = np.min(planes, axis=0) + self.price(tried)
        if not self.own:
            return float(best.multiplier + tried[model.argmax()]) / 2, 0.0
        # The planes lie above the dual function, so only a part of their promise comes true.
        gain = max(0.0, (model.max() + model[0]) / 2 - self.bound)
        return float(tried[model.argmax()]), gain if len(known) < _MAX_EVALUATIONS else 0.0

    @cached_property
    def widths(self) -> tuple[float, float]:
        """What the bound loses to the range of capacity, and to that of the converter."""
        sizes = self.sizes
        multiplier = self.evaluations[self._bounds.argmax()].multiplier if self.evaluations else 0
        per_kwh = abs(sizes.per_kwh - multiplier * sizes.cycles)
        # Smaller cells also save less, which counts where the multiplier cancels their price.
        per_kwh = max(per_kwh, sizes.per_kwh / 4)
        return per_kwh * (self.high_kwh - self.low_kwh), sizes.per_kw * (self.high_kw - self.low_kw)

    def halves(self) -> list[Self]:
        sizes = self.sizes
        if self.widths[0] < self.widths[1]:
            kw = (self.low_kw + self.high_kw) / 2
            return [replace(self, high_kw=kw), replace(self, low_kw=kw)]
        kwh = sizes.whole_modules((self.low_kwh + self.high_kwh) / 2)
        lower = replace(self, high_kwh=kwh, high_kw=min(self.high_kw, sizes.max_kw(kwh)))
        upper = replace(self, low_kwh=min(kwh + sizes.module_kwh, self.high_kwh))
        # A converter that the cells cannot use does no better than a smaller one in another box.
        return [lower, upper] if lower.low_kw <= lower.high_kw else [upper]
