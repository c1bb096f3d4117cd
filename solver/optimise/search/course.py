"""One load profile with the plant that serves it, and what the search finds for it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.loads.profile import LoadProfile
from solver.optimise.search import closing
from solver.optimise.search import tables as tb
from solver.optimise.search.tables import Plant, Sets, Trip, section_packs
from solver.plant import ramps as rp
from solver.plant import rules as r
from solver.schedule import Pack, Schedule


@dataclass(frozen=True, eq=False)
class Lap:
    """A closed path. Its arrays have the rows named in `closing`; its figures are for one run."""

    real: Floats
    whole: Ints
    cost: float
    # At the cells, by section.
    discharged_kwh: Floats
    low_load_h: float


class Course:
    def __init__(self, sets: Sets, plant: Plant, load: LoadProfile, trip: Trip) -> None:
        self.sets, self.plant, self.load, self.trip = sets, plant, load, trip
        self.soc_start = sets.study.profile(load.name).soc_start
        self.modes = np.unique(trip.mode)
        rules, whole = plant.rules[self.modes], plant.buses[:, tb.WHOLE]
        self.tie_opens = bool(rules[:, r.TIE_OPEN].any())

        used = plant.permitted[self.modes].any(axis=0) & (whole[:, tb.RATED_KW] > 0)
        likely, least = _slopes(plant, np.flatnonzero(used))
        shore_prices = rules[rules[:, r.SHORE_KW] > 0, r.SHORE_PRICE]
        # What one more kWh at the bus usually costs, and the least it ever does.
        self.kwh_cost = max(likely * trip.fuel_per_kg or shore_prices.max(initial=0), 1e-6)
        self.least_kwh_cost = min([least * trip.fuel_per_kg, *shore_prices, self.kwh_cost])
        lowest = np.where(plant.permitted & used, whole[:, tb.LOW_KW], np.inf).min(axis=1)
        lowest[np.isinf(lowest)] = 0
        apart = plant.rules[trip.mode, r.TIE_OPEN] > 0
        bus_kw = np.where(apart, trip.load_kw.min(axis=0), trip.load_kw.sum(axis=0))
        if (bus_kw < lowest[trip.mode]).any():
            self.least_kwh_cost = 0.0
        idle_per_h = plant.curves[:, tb.WHOLE, 0, tb.KG_H] * trip.fuel_per_kg
        idle_per_h += whole[:, tb.UPKEEP_PER_H]
        running = np.maximum(1, plant.counts.sum(axis=1))
        self.idle_per_step = float((idle_per_h / running)[used].max(initial=0)) * trip.step_h
        # The share of its rating that the slowest genset can move in a step.
        self.agility = float((plant.ramps[:, : rp.HALF_KW].min(axis=1) / plant.rated_kw).min())

    def easiest_step(self, window: int) -> int:
        """The middle of the stretch with the most power to spare, where a battery can be full."""
        plant, trip = self.plant, self.trip
        most_kw = (plant.permitted * plant.buses[:, tb.WHOLE, tb.TOP_KW]).max(axis=1)
        spare_kw = (most_kw + plant.rules[:, r.SHORE_KW])[trip.mode] - trip.load_kw.sum(axis=0)
        total = np.cumsum(np.resize(spare_kw, len(spare_kw) + window))
        return int((total[window:] - total[:-window]).argmax()) + 1 + window // 2

    def lap(self, packs: Floats, real: Floats, whole: Ints) -> Lap:
        kw = np.empty((6, self.load.steps))
        cost, *out_kwh, low_h = closing.account(self.plant, self.trip, packs, real, whole, kw)
        return Lap(real, whole, cost, np.array(out_kwh), low_h)

    def schedule(self, packs: Sequence[Pack], lap: Lap, price: int | None) -> Schedule:
        study, plant, load = self.sets.study, self.plant, self.load
        kw, masks = np.empty((6, load.steps)), lap.whole[closing.MASK]
        closing.account(plant, self.trip, section_packs(study, packs), lap.real, lap.whole, kw)
        on = (masks >> np.arange(len(study.gensets))[:, None] & 1).astype(np.bool_)
        genset_kw = np.zeros(on.shape)
        spells = 2 * masks + (plant.rules[load.mode, r.TIE_OPEN] > 0)
        for spell in np.unique(spells):
            steps = np.flatnonzero(spells == spell)
            for side, bus in enumerate((0, 1) if spell & 1 else (tb.WHOLE,)):
                if members := self.sets.members(on[:, steps[0]], bus):
                    sharing = self.sets.sharing(members, plant.ramped > 0)
                    genset_kw[np.ix_(np.array(members), steps)] = sharing.split(
                        kw[closing.ENGINES + side, steps]
                    )
        rows = np.array([pack.section for pack in packs], dtype=np.int64)
        stored_kwh, sections = lap.real[closing.KWH + rows], len(study.sections)
        return Schedule(
            load=load,
            packs=tuple(packs),
            genset_on=on,
            genset_kw=genset_kw,
            battery_kw=kw[closing.BATTERY + rows],
            stored_kwh=stored_kwh,
            stored_start_kwh=stored_kwh[:, -1].copy(),
            shore_kw=kw[closing.SHORE : closing.SHORE + sections].copy(),
            unserved_kw=np.zeros((sections, load.steps)),
            looped=True,
            price=price,
        )


def _slopes(plant: Plant, sets: Ints) -> tuple[float, float]:
    """kg per extra kWh over the engines' working range: the median, and the least."""
    slopes = []
    for s in sets:
        bus, curve = plant.buses[s, tb.WHOLE], plant.curves[s, tb.WHOLE, : plant.knots[s, tb.WHOLE]]
        kw = np.linspace(min(bus[tb.LOW_KW], bus[tb.TOP_KW]), bus[tb.TOP_KW], 21)[:-1]
        slopes.append(curve[np.searchsorted(curve[:, tb.KW], kw, "right") - 1, tb.SLOPE])
    if not slopes:
        return 0.0, np.inf
    return float(np.median(slopes)), max(0.0, float(np.min(slopes)))
