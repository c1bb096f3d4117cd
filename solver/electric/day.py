"""The duty of a pack that charges during the day, at shore connections of given sizes.

The shore carries the load first. The packs share the rest at the threshold, and share the spare
shore power in proportion to the energy that they give. They charge as soon as they can.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.electric.needs import Duty, peak_kw
from solver.loads.profile import LoadProfile
from solver.plant.missed import missed_periods
from solver.plant.model import plant_of
from solver.plant.shore import (
    connected_share,
    shore_limit_kw,
    shore_price_per_kwh,
    with_connections,
)
from solver.study.batteries import Battery
from solver.study.model import Study

# A pack takes the load between two powers. Each has an entry for each threshold.
Band = tuple[Floats, Floats]


class Flows(NamedTuple):
    """Of one pack, with a row for each period and a column for each threshold."""

    discharge_kw: Floats
    charge_kw: Floats
    # Below full, at the cells and at the period's end.
    depth_kwh: Floats
    # By threshold: the largest depth, also after missed charges. Infinite if it never recovers.
    deepest_kwh: Floats


class Day:
    """One profile, in periods during which nothing changes. Without `merge`, each is one step."""

    def __init__(self, study: Study, load: LoadProfile, merge: bool = True) -> None:
        plant = plant_of(study)
        load_kw, price = np.maximum(load.load_kw, 0.0), shore_price_per_kwh(plant, load)
        share = connected_share(plant, load)
        inputs = np.array([load_kw, load.mode, price, share])
        first = np.flatnonzero(np.r_[True, np.diff(inputs).any(axis=0) | (not merge)])
        self.hours = np.diff(first, append=load.steps)[:, None] * load.step_h
        self.load_kw, self.price = load_kw[first, None], price[first]
        self._study, self._load, self._first = study, load, first
        count = study.sizing.missed_charges
        self._missed = [
            np.searchsorted(first, steps[np.isin(steps, first)])
            for steps in (missed_periods(plant, load, count) if count else ())
        ]

    def offered_kw(self, sizes_kw: Sequence[float]) -> Floats:
        plant = plant_of(with_connections(self._study, sizes_kw))
        return shore_limit_kw(plant, self._load)[self._first, None]

    def flows(self, battery: Battery, band: Band, offered_kw: Floats) -> Flows:
        hours, periods = self.hours, len(self.hours)

        def own_kw(kw: Floats) -> Floats:
            return np.asarray(np.clip(kw, *band) - band[0])

        lack_kw = np.maximum(self.load_kw - offered_kw, 0.0)
        discharge_kw = own_kw(lack_kw)
        given_kwh, all_kwh = (discharge_kw * hours).sum(axis=0), (lack_kw * hours).sum()
        spare_kw = np.maximum(offered_kw - self.load_kw, 0.0) * given_kwh / max(all_kwh, 1e-12)
        drawn_kwh = discharge_kw * hours / battery.discharge_efficiency
        falls_kwh = drawn_kwh - spare_kw * hours * battery.charge_efficiency
        # Over three days, so that the second has a day before it and a day after it.
        total_kwh = np.tile(falls_kwh, (3, 1)).cumsum(axis=0)
        day = slice(periods, 2 * periods)
        depth_kwh = (total_kwh - np.minimum.accumulate(total_kwh))[day]
        ahead_kwh = (np.maximum.accumulate(total_kwh[::-1])[::-1] - total_kwh)[day]
        deepest_kwh = depth_kwh.max(axis=0)
        alone_kwh = own_kw(self.load_kw) * hours / battery.discharge_efficiency
        for at in self._missed:
            after_kwh = depth_kwh[at[0] - 1] + alone_kwh[at].sum(axis=0) + ahead_kwh[at[-1]]
            deepest_kwh = np.maximum(deepest_kwh, after_kwh)
        stored_kwh = np.maximum(np.roll(depth_kwh, 1, axis=0) - depth_kwh, 0.0) * (spare_kw > 0)
        return Flows(
            discharge_kw,
            stored_kwh / hours / battery.charge_efficiency,
            depth_kwh,
            np.where(falls_kwh.sum(axis=0) <= 1e-9, deepest_kwh, np.inf),
        )

    def duty(self, battery: Battery, band: Band, offered_kw: Floats) -> Duty:
        flows, top_kw = self.flows(battery, band, offered_kw), peak_kw([self._load])
        given_kwh = (flows.discharge_kw * self.hours).sum(axis=0)
        lacks = (self.load_kw > offered_kw)[:, 0]
        share = given_kwh / max(
            (np.maximum(self.load_kw - offered_kw, 0) * self.hours).sum(), 1e-12
        )
        return Duty(
            job_kwh=given_kwh[None],
            peak_kw=np.clip(top_kw, *band) - band[0],
            cycles=np.array([[max(1, np.count_nonzero(lacks & ~np.roll(lacks, 1)))]]),
            deepest_kwh=flows.deepest_kwh,
            charge_kw=share * max(0.0, (offered_kw - self.load_kw).max()),
            refill_cost=(self.price @ (flows.charge_kw * self.hours))[None],
        )


def year_duty(days: Sequence[Day], battery: Battery, band: Band, offered: Sequence[Floats]) -> Duty:
    own = [day.duty(battery, band, kw) for day, kw in zip(days, offered, strict=True)]

    def rows(name: str) -> Floats:
        return np.vstack([getattr(duty, name) for duty in own])

    return Duty(
        job_kwh=rows("job_kwh"),
        peak_kw=rows("peak_kw").max(axis=0),
        cycles=rows("cycles"),
        deepest_kwh=rows("deepest_kwh").max(axis=0),
        charge_kw=rows("charge_kw").max(axis=0),
        refill_cost=rows("refill_cost"),
    )
