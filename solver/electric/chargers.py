"""Every candidate design of a vessel that charges during the day, each with its best chargers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from solver.arrays import Floats
from solver.economics.costs import connection_rates
from solver.economics.rates import annuity
from solver.electric.day import Band, Day, year_duty
from solver.electric.limits import feasible
from solver.electric.needs import SizedPack, peak_kw, runs_per_year, size_pack
from solver.electric.scan import TOPOLOGIES, Scan, priced_scan, scan_jobs
from solver.errors import InputError, Problem
from solver.loads.profile import LoadProfile
from solver.study.batteries import Battery
from solver.study.model import Study

_THRESHOLDS = 101
# Charger powers in the first grid, and in each finer grid around the best.
_LEVELS, _FINER_LEVELS, _FINER_GRIDS = 10, 7, 3
MAX_PERIODS = 6000

Sizes = tuple[float, ...]


def scan_designs(study: Study, loads: Sequence[LoadProfile]) -> list[Scan]:
    """Each battery alone, and then the pair in each topology."""
    return scan_jobs(study, loads) if study.recharges_between_jobs else _scan_days(study, loads)


def _scan_days(study: Study, loads: Sequence[LoadProfile]) -> list[Scan]:
    """Every connection that is built has the same power, as far as its limit allows."""
    days = [Day(study, load) for load in loads]
    if (periods := sum(len(day.hours) for day in days)) > MAX_PERIODS:
        message = (
            f"The load changes {periods:,} times, and the sizing of two packs can follow "
            f"{MAX_PERIODS:,}. Use a timetable or a shorter log, or the optimiser."
        )
        raise InputError(Problem(message, ("profiles",)))
    limits_kw = np.array([shore.max_kw for shore in study.shores])
    at_sizes = cache(lambda sizes_kw: _scans_at(study, loads, days, sizes_kw))
    top_kw = float(limits_kw.max(initial=1.0))
    mean_kw = max(float(np.maximum(load.load_kw, 0).mean()) for load in loads)
    grid_kw = np.geomspace(top_kw, min(top_kw, mean_kw / 2), _LEVELS)

    def best(place: int) -> Scan:
        def scan(choice: tuple[Sizes, float]) -> Scan:
            return at_sizes(tuple(np.minimum(choice[1], choice[0]).tolist()))[place]

        def cost(choice: tuple[Sizes, float]) -> float:
            own = scan(choice)
            return float(np.where(feasible(study, loads, own), own.lifetime_cost, np.inf).min())

        found = []
        for built_kw in _choices(study, limits_kw):
            choice, ratio = (
                min(((built_kw, kw) for kw in grid_kw), key=cost),
                grid_kw[0] / grid_kw[1],
            )
            for _ in range(_FINER_GRIDS if np.isfinite(cost(choice)) else 0):
                near_kw = choice[1] * ratio ** np.linspace(1, -1, _FINER_LEVELS)
                choice, ratio = min(((built_kw, kw) for kw in near_kw), key=cost), ratio ** (1 / 3)
            found.append(choice)
        return scan(min(found, key=cost))

    return [best(place) for place in range(len(at_sizes(tuple(limits_kw.tolist()))))]


def _choices(study: Study, limits_kw: Floats) -> Iterator[Sizes]:
    """The limits with every quay, and with one or two of those that cost money left out."""
    places = [q for q, shore in enumerate(study.shores) if shore.has_cost]
    for count in range(min(3, max(1, len(study.shores)))):
        for left_out in combinations(places, count):
            yield tuple(0.0 if q in left_out else kw for q, kw in enumerate(limits_kw.tolist()))


def bands(threshold_kw: Floats) -> tuple[Band, Band]:
    """Of the energy pack, and of the power pack."""
    return (0 * threshold_kw, threshold_kw), (threshold_kw, np.full_like(threshold_kw, np.inf))


def _scans_at(
    study: Study, loads: Sequence[LoadProfile], days: Sequence[Day], sizes_kw: Sizes
) -> list[Scan]:
    assert study.all_electric
    offered = [day.offered_kw(sizes_kw) for day in days]

    def sized(battery: Battery, band: Band) -> SizedPack:
        return size_pack(study, loads, battery, year_duty(days, battery, band, offered))

    top_kw = np.array([peak_kw(loads)])
    scans = [
        priced_scan(study, loads, None, top_kw, [sized(battery, bands(top_kw)[0])])
        for battery in study.batteries
    ]
    names = study.all_electric.energy_battery, study.all_electric.power_battery
    if names[0] and names[1]:
        threshold_kw = np.linspace(0, top_kw[0], _THRESHOLDS)
        both = zip(names, bands(threshold_kw), strict=True)
        pair = [sized(study.battery(str(name)), band) for name, band in both]
        scans += [priced_scan(study, loads, name, threshold_kw, pair) for name in TOPOLOGIES]
    direct = [
        day.price @ (np.minimum(day.load_kw, kw) * day.hours)[:, 0]
        for day, kw in zip(days, offered, strict=True)
    ]
    (fixed, per_kw), kw = connection_rates(study), np.array(sizes_kw)
    cost = annuity(study) * runs_per_year(study, loads) @ direct + fixed @ (kw > 0) + per_kw @ kw
    return [
        replace(s, lifetime_cost=s.lifetime_cost + cost, connections_kw=sizes_kw) for s in scans
    ]
