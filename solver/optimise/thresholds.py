"""Sizes at which a battery can first stand in for a genset. The saving jumps there."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.optimise.search.course import Course
from solver.optimise.search.tables import TOP_KW, WHOLE
from solver.optimise.shelf import Packs, Shelf
from solver.plant import rules as r


@dataclass(frozen=True)
class Threshold:
    packs: Packs
    # "online_kw", "reserve", "peak" or "min_stored_kwh".
    rule: str


def thresholds(shelf: Shelf) -> list[Threshold]:
    """The rules' fixed figures come first, then those that follow from the load; each by size."""
    found: dict[tuple[float, ...], tuple[bool, float, Threshold]] = {}
    for course in shelf.year.courses[:: len(shelf.study.fuel.prices)]:
        for rule, kwh, kw in _needs(shelf, course):
            modules = np.ceil(kwh / np.where(shelf.module_kwh, shelf.module_kwh, 1) - 1e-9)
            kwh = np.where(shelf.module_kwh, modules * shelf.module_kwh, kwh)
            key = tuple(kwh.round(3))
            if kwh.sum() > 1e-3 and key not in found and not shelf.broken_limit(kwh):
                threshold = Threshold(shelf.packs(kwh, kw), rule)
                found[key] = rule in ("peak", "reserve"), kwh.sum(), threshold
    return [entry[2] for entry in sorted(found.values(), key=lambda entry: entry[:2])]


def _needs(shelf: Shelf, course: Course) -> Iterator[tuple[str, Floats, Floats | None]]:
    plant, trip, sections = course.plant, course.trip, len(shelf.names)
    for m in course.modes:
        rule, held_kw = plant.rules[m], trip.held_kw[:, trip.mode == m]
        if rule[r.MIN_STORED_KWH]:
            top = shelf.health * [battery.soc_max for battery in shelf.batteries]
            yield "min_stored_kwh", shelf.shares * rule[r.MIN_STORED_KWH] / top, None
        # Every need rises with the load, so it is highest at one of these.
        worst = held_kw[:, [*held_kw.argmax(axis=1), held_kw.sum(axis=0).argmax()]].T
        lasting = rule[r.ENDURANCE_H] / shelf.efficiency[1] / shelf.window
        for s in np.flatnonzero(plant.permitted[m]).tolist():
            kw = shelf.shares * r.online_need_kw(plant.rules, m, plant.facts, s)
            if kw.any():
                yield "online_kw", kw / shelf.discharge_c, kw
            needs = [r.reserve_need_kw(plant.rules, m, plant.facts, s, *at) for at in worst]
            short_kw, pooled_kw, *own_kw = np.max(needs, axis=0)
            kw = np.maximum(shelf.shares * pooled_kw, own_kw[:sections])
            if kw.any() and not short_kw:
                yield "reserve", kw * np.maximum(1 / shelf.discharge_c, lasting), kw
            if rule[r.TIE_OPEN]:
                kw = worst.max(axis=0) - plant.buses[s, :2, TOP_KW]
            else:
                lack_kw = worst[2].sum() - plant.buses[s, WHOLE, TOP_KW] - rule[r.SHORE_KW]
                kw = shelf.shares * lack_kw
            if (kw > 0).any():
                kw = np.maximum(kw, 0.0)
                yield "peak", kw / shelf.discharge_c / shelf.efficiency[1], kw
