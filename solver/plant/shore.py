"""What the shore offers at each step: which connection, how much power, and at what price."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.loads.profile import LoadProfile
from solver.plant.model import Plant
from solver.study.clock import DAY_S
from solver.study.model import Study
from solver.study.shores import Shore


def with_connections(study: Study, sizes_kw: Sequence[float]) -> Study:
    """The study with each shore connection limited to its size."""
    pairs = zip(study.shores, sizes_kw, strict=True)
    shores = tuple(shore.model_copy(update={"max_kw": float(kw)}) for shore, kw in pairs)
    return study.model_copy(update={"shores": shores}) if shores else study


def with_engines(study: Study) -> Study:
    """The study of the baseline, whose gensets run even if the new ship is all-electric."""
    return study.model_copy(update={"battery_only": False}) if study.battery_only else study


def quay_at(plant: Plant, load: LoadProfile) -> Ints:
    """The place of each step's connection in `Plant.shores`, or -1."""
    return np.array(plant.shore.quay)[load.mode]


def stay_of(quay: Ints) -> tuple[Ints, Ints]:
    """By step: the steps since this value began, and until it ends. The profile is a cycle."""
    steps = np.arange(len(quay))
    firsts = np.flatnonzero(quay != np.roll(quay, 1))
    if not firsts.size:
        never = np.full(len(quay), np.iinfo(np.int32).max)
        return never, never
    edges = np.r_[firsts[-1] - len(quay), firsts, firsts[0] + len(quay)]
    after = np.searchsorted(edges, steps, "right")
    return steps - edges[after - 1], edges[after] - steps


def connected_share(plant: Plant, load: LoadProfile) -> Floats:
    """The part of each step that is not lost to connecting. It is 1 away from the quays."""
    if not any(shore.connect_min for shore in plant.shores):
        return np.ones(load.steps)
    quay = quay_at(plant, load)
    lost_steps = np.array([*(60 * s.connect_min / load.step_s for s in plant.shores), 0.0])[quay]
    return np.asarray(np.clip(stay_of(quay)[0] + 1 - lost_steps, 0.0, 1.0).round(9))


def shore_limit_kw(plant: Plant, load: LoadProfile) -> Floats:
    """The maximum mean power in each step."""
    return np.array(plant.shore.max_kw, dtype=float)[load.mode] * connected_share(plant, load)


def shore_price_per_kwh(plant: Plant, load: LoadProfile) -> Floats:
    """The mean price in each step. A load with no clock pays the mean price of the day."""
    price = np.array(plant.shore.price_per_kwh, dtype=float)[load.mode]
    for place, shore in enumerate(plant.shores):
        if len(shore.tariff) > 1 and load.clock_s is not None:
            own = quay_at(plant, load) == place
            from_s = (load.clock_s + load.time_s[own]) % DAY_S
            in_step = _paid(shore, from_s + load.step_s) - _paid(shore, from_s)
            # Added to the plant's mean price, which a method may have lowered by a credit.
            price[own] = (price[own] + in_step / load.step_s - shore.mean_price_per_kwh).round(10)
    return np.maximum(price, 0.0)


def _paid(shore: Shore, until_s: Floats) -> Floats:
    """The integral of the price from midnight."""
    starts_s, prices = np.array(shore.tariff).T
    edges_s = np.r_[starts_s, DAY_S]
    paid = np.r_[0.0, np.cumsum(prices * np.diff(edges_s))]
    return np.asarray(until_s // DAY_S * paid[-1] + np.interp(until_s % DAY_S, edges_s, paid))


def lowest_prices_per_kwh(plant: Plant) -> list[float]:
    """For each mode that has shore power."""
    link, below = plant.shore, [s.mean_price_per_kwh - _lowest(s) for s in plant.shores]
    given = zip(link.price_per_kwh, link.max_kw, link.quay, strict=True)
    return [price - [*below, 0.0][quay] for price, kw, quay in given if kw]


def _lowest(shore: Shore) -> float:
    return min(price for _, price in shore.tariff)


def mean_shore(plant: Plant) -> tuple[float, float]:
    """The price and the kg of CO2 of a kWh that belongs to no step: the mean over the modes."""
    link, co2 = plant.shore, [*(shore.co2_kg_per_kwh for shore in plant.shores), 0.0]
    given = zip(link.price_per_kwh, link.quay, link.max_kw, strict=True)
    own = [(price, co2[quay]) for price, quay, kw in given if kw or quay >= 0]
    price, kg = np.mean(own, axis=0).tolist() if own else (0.0, 0.0)
    return price, kg
