"""The directions in which the pattern search changes a design."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.plant.design_space import DesignSpace, Packs, sizes_of

# From kWh and kW by bus, and a step as a share of the size, which may be negative.
Move = Callable[[Floats, Floats, float], Packs]


def capacity_moves(space: DesignSpace) -> list[Move]:
    """The first keeps the converter in proportion. Others keep it as it is, or change it faster."""
    if space.all_fixed:
        return []
    every = np.ones(len(space.names))
    ways = [every, *np.eye(len(every))] if space.separate else [every]
    moves: list[Move] = [partial(_resized, space, way, 1) for way in ways]
    return [*moves, *(partial(_resized, space, every, n) for n in (2, 0) if space.priced_converter)]


def converter_moves(space: DesignSpace, by_bus: bool) -> list[Move]:
    every = np.ones(len(space.names))
    ways = [every, *np.eye(len(every))] if space.separate and by_bus else [every]
    return [partial(_converted, space, way) for way in ways if space.priced_converter]


def split_moves(space: DesignSpace) -> list[Move]:
    """From one bus to the next, with the total as it is."""
    by_bus = any(isinstance(battery.fixed_capacity_kwh, dict) for battery in space.batteries)
    if not space.separate or by_bus or (space.fixed and not space.one_type):
        return []
    return [partial(_shifted, space, bus) for bus in range(len(space.names) - 1)]


def _factor(step: float) -> float:
    return 1 + step if step > 0 else 1 / (1 - step)


def _converted(space: DesignSpace, way: Floats, kwh: Floats, kw: Floats, step: float) -> Packs:
    # A pack that was not used has no converter left to scale.
    kw = np.where(kw > 0, kw, space.max_converter_kw(kwh) * (step > 0) / 4)
    return space.packs(kwh, kw * np.where(way, _factor(1.3 * step), 1.0))


def _resized(
    space: DesignSpace, way: Floats, kw_power: int, kwh: Floats, kw: Floats, step: float
) -> Packs:
    change_kwh = (_factor(step) - 1) * way * (kwh if way.all() else kwh.mean())
    if space.separate:
        change_kwh = np.sign(change_kwh) * np.maximum(np.abs(change_kwh), space.module_kwh)
        new_kwh = sizes_of(space.packs(kwh + change_kwh))[0]
    else:
        total_kwh = kwh.sum() + np.sign(step) * max(abs(change_kwh.sum()), space.module_kwh[0])
        new_kwh = sizes_of(space.packs(space.shares * total_kwh))[0]
    return _with_converter(space, kwh, kw, new_kwh, kw_power)


def _shifted(space: DesignSpace, bus: int, kwh: Floats, kw: Floats, step: float) -> Packs:
    source, target = (bus, bus + 1) if step > 0 else (bus + 1, bus)
    moved_kwh, module_kwh = abs(step) * kwh.mean() * 1.25, space.module_kwh[source]
    if module_kwh:
        moved_kwh = module_kwh * max(1, round(moved_kwh / module_kwh))
    new_kwh = kwh.copy()
    new_kwh[[source, target]] += np.array([-1, 1]) * min(moved_kwh, kwh[source])
    return _with_converter(space, kwh, kw, sizes_of(space.packs(new_kwh))[0], 1)


def _with_converter(
    space: DesignSpace, kwh: Floats, kw: Floats, new_kwh: Floats, kw_power: int
) -> Packs:
    if not space.priced_converter:
        return space.packs(new_kwh)
    per_kwh = np.full(len(kw), kw.sum() / kwh.sum())
    if space.separate:
        per_kwh = np.divide(kw, kwh, out=per_kwh, where=kw > 0)
    ratio = (new_kwh.sum() or 1) / kwh.sum()
    return space.packs(new_kwh, per_kwh * new_kwh * (1 / ratio, 1, ratio)[kw_power])
