"""Every candidate design: each chemistry alone, and the pair at each threshold and topology."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.economics.rates import annuity
from solver.electric.needs import SizedPack, peak_kw, runs_per_year, size_pack, split_duty
from solver.loads.profile import LoadProfile
from solver.plant.model import plant_of
from solver.plant.packs import full_converter_c
from solver.plant.standing import costs_with_standing_load
from solver.study.model import Study

# For each topology: its label, and which pack's power passes through a second converter.
TOPOLOGIES = {
    "parallel": ("in parallel", None),
    "energy_cascade": ("in an energy cascade", 0),
    "power_cascade": ("in a power cascade", 1),
}


@dataclass(frozen=True)
class Scan:
    """One chemistry alone, with a single threshold, or the energy and power packs in a topology."""

    topology: str | None
    threshold_kw: Floats
    packs: Sequence[SizedPack]
    # A row for each pack.
    converter_kw: Floats
    # A row for each job.
    recharge_h: Floats
    lifetime_cost: Floats
    # For each of `Study.shores`.
    connections_kw: tuple[float, ...] = ()

    @property
    def battery(self) -> str:
        return "+".join(pack.battery.name for pack in self.packs)


def scan_jobs(study: Study, loads: Sequence[LoadProfile]) -> list[Scan]:
    """For a vessel that starts each job with a full battery."""
    assert study.all_electric
    top_kw = peak_kw(loads)
    whole, _ = split_duty(loads, np.array([top_kw]))
    scans = [
        priced_scan(study, loads, None, whole.peak_kw, [size_pack(study, loads, battery, whole)])
        for battery in study.batteries
    ]
    names = study.all_electric.energy_battery, study.all_electric.power_battery
    if names[0] and names[1]:
        # Steps of 1 kW, or of 0.1 kW and finer for a small boat.
        step_kw = min(1.0, 10 ** math.floor(math.log10(top_kw / 1000)))
        threshold_kw = np.r_[np.arange(0, top_kw - step_kw / 2, step_kw), top_kw]
        pair = [
            size_pack(study, loads, study.battery(str(name)), duty)
            for name, duty in zip(names, split_duty(loads, threshold_kw), strict=True)
        ]
        scans += [
            priced_scan(study, loads, topology, threshold_kw, pair) for topology in TOPOLOGIES
        ]
    return scans


def priced_scan(
    study: Study,
    loads: Sequence[LoadProfile],
    topology: str | None,
    threshold_kw: Floats,
    packs: Sequence[SizedPack],
) -> Scan:
    assert study.all_electric
    lasting = np.isfinite([pack.capacity_kwh for pack in packs]).all(axis=0)
    capacity_kwh = np.where(lasting, [pack.capacity_kwh for pack in packs], 0)
    converter_kw = np.array(
        [
            kwh * full_converter_c(study, pack.battery)
            if pack.battery.converter == "full"
            else _rating_kw(study, loads, pack)
            for pack, kwh in zip(packs, capacity_kwh, strict=True)
        ]
    )
    # At each end of the scan one pack is empty, so there is no second converter.
    if topology and (twice := TOPOLOGIES[topology][1]) is not None:
        converter_kw[twice] += _rating_kw(study, loads, packs[twice]) * (capacity_kwh > 0).all(
            axis=0
        )
    for pack, kw in zip(packs, converter_kw, strict=True):
        if isinstance(pack.battery.fixed_converter_kw, float):
            kw[kw > 0] = np.maximum(kw[kw > 0], pack.battery.fixed_converter_kw)

    refill_kwh = np.sum([pack.refill_kwh for pack in packs], axis=0)
    refill_cost = np.sum([pack.refill_cost for pack in packs], axis=0)
    cost = annuity(study) * (runs_per_year(study, loads) @ refill_cost)
    installation = np.zeros_like(cost)
    for pack, kwh, kw in zip(packs, capacity_kwh, converter_kw, strict=True):
        rates = costs_with_standing_load(study, plant_of(study), pack.battery)
        cost = cost + rates.per_kwh * kwh + rates.per_kw * kw
        installation = np.maximum(installation, rates.fixed * (kwh > 0))
    recharge_h = refill_kwh / (study.all_electric.recharge_kw or np.inf)
    cost = np.where(lasting, cost + installation, np.inf)
    return Scan(topology, threshold_kw, packs, converter_kw, recharge_h, cost)


def _rating_kw(study: Study, loads: Sequence[LoadProfile], pack: SizedPack) -> Floats:
    """A converter carries the pack's peak and its charging.

    Between jobs, the converters carry the recharge together, which keeps the paper's ratings
    wherever the charger is smaller than the peak load.
    """
    if study.all_electric and study.recharges_between_jobs:
        return pack.peak_kw * max(1.0, (study.all_electric.recharge_kw or 0.0) / peak_kw(loads))
    return np.maximum(pack.peak_kw, pack.charge_kw)
