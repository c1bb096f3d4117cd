"""How a year's hours and cycles are spread over load, depth and rate. No cost depends on these."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from components.views.memo import remembered
from components.views.schedules import runs_per_year
from solver.ageing.cycles import cycle_depths, damage_per_cycle
from solver.arrays import Floats
from solver.schedule import Schedule
from solver.study.model import Study

LOAD_BANDS = 10
DEPTH_BANDS = 10
# Percent of rating in one step.
CHANGE_EDGES = (1, 2, 5, 10, 20)
# Below this C-rate a battery counts as idle.
_IDLE_C = 1e-4


@dataclass(frozen=True)
class EngineUse:
    # Hours a year by engine and band of load.
    load_h: Floats
    # Running hours a year of all engines, by class of load change within `step_s`.
    change_h: Floats
    step_s: float


def engine_use(study: Study, schedules: Sequence[Schedule]) -> EngineUse:
    step_s = min(schedule.load.step_s for schedule in schedules)
    rated_kw = tuple(engine.rated_kw for engine in study.engines)
    load_h, change_h = np.zeros((len(rated_kw), LOAD_BANDS)), np.zeros(len(CHANGE_EDGES) + 1)
    for schedule in schedules:
        hours = schedule.load.step_h * runs_per_year(study, schedule)
        loads, changes = _engine_steps(schedule, rated_kw, step_s)
        load_h += loads * hours
        change_h += changes * hours
    return EngineUse(load_h, change_h, step_s)


@remembered(1)
def _engine_steps(
    schedule: Schedule, rated_kw: tuple[float, ...], step_s: float
) -> tuple[Floats, Floats]:
    loads, changes = np.zeros((len(rated_kw), LOAD_BANDS)), np.zeros(len(CHANGE_EDGES) + 1)
    for i, (on, kw) in enumerate(zip(schedule.genset_on, schedule.genset_kw, strict=True)):
        loads[i] = _banded(kw[on] / rated_kw[i], LOAD_BANDS)
        # A start or a stop is no change of load.
        moved_kw = np.abs(np.diff(kw))[on[1:] & on[:-1]] * (step_s / schedule.load.step_s)
        edges_kw = np.array(CHANGE_EDGES) * rated_kw[i] / 100
        at_least = [len(moved_kw), *(int(np.count_nonzero(moved_kw >= kw)) for kw in edges_kw), 0]
        changes -= np.diff(at_least)
    return loads, changes


def _banded(shares: Floats, bands: int, weights: Floats | None = None) -> Floats:
    """Equal bands from 0 to 1. A band holds its upper edge, so that full load is in the last."""
    places = np.clip((shares * bands - 1e-6).astype(np.intp), 0, bands - 1)
    return np.bincount(places, weights, bands).astype(float)


@dataclass(frozen=True)
class CycleUse:
    # As a share of capacity.
    band: float
    # A year's cycles in each band of depth, and the share of cycle life that they use.
    cycles: Floats
    damage: Floats


def cycle_use(study: Study, schedules: Sequence[Schedule], packs: Sequence[int]) -> list[CycleUse]:
    """One for each of `packs`, all in the same bands: narrow ones where every cycle is shallow."""
    recharged = study.recharges_between_jobs
    counted = [[_cycles(one, pack, recharged) for one in schedules] for pack in packs]
    deepest = max(depths.max(initial=0) for of_pack in counted for depths, _ in of_pack)
    top = next((top for top in (0.1, 0.2) if deepest <= top), 1.0)
    uses = []
    for pack, of_pack in zip(packs, counted, strict=True):
        battery = study.battery(schedules[0].packs[pack].battery)
        cycles, damage = np.zeros(DEPTH_BANDS), np.zeros(DEPTH_BANDS)
        for schedule, (depths, counts) in zip(schedules, of_pack, strict=True):
            yearly = counts * runs_per_year(study, schedule)
            cycles += _banded(depths / top, DEPTH_BANDS, yearly)
            damage += _banded(depths / top, DEPTH_BANDS, yearly * damage_per_cycle(battery, depths))
        uses.append(CycleUse(top / DEPTH_BANDS, cycles, damage))
    return uses


_cycles = remembered(2)(cycle_depths)


@dataclass(frozen=True)
class RateUse:
    band_c: float
    # Hours a year in each band, from zero up.
    charging_h: Floats
    discharging_h: Floats
    peak_charge_c: float
    peak_discharge_c: float


def rate_use(
    study: Study,
    schedules: Sequence[Schedule],
    packs: Sequence[int],
    recharge_min: Mapping[str, float] | None = None,
) -> list[RateUse]:
    """One for each of `packs`, all in the same bands. An all-electric job's recharge is no part of
    its schedule, and is counted from `recharge_min`."""
    periods = [[s for one in schedules for s in _rates(study, one, p, recharge_min)] for p in packs]
    peak_c = max(0.01, *(np.abs(rate).max() for of_pack in periods for rate, _ in of_pack))
    decade = 10 ** np.floor(np.log10(peak_c / 10))
    band_c = next(decade * n for n in (1, 2, 2.5, 5, 10) if decade * n * 10.001 >= peak_c)
    bands = int(np.ceil(peak_c / band_c - 1e-3))
    uses = []
    for of_pack in periods:
        hours = np.zeros((2, bands))
        for rate, each_h in of_pack:
            for row, one_way in zip(hours, (-rate, rate), strict=True):
                row += _banded(one_way[one_way > _IDLE_C] / (band_c * bands), bands) * each_h
        charge_c = max(0.0, *(-rate.min() for rate, _ in of_pack))
        discharge_c = max(0.0, *(rate.max() for rate, _ in of_pack))
        uses.append(RateUse(float(band_c), hours[0], hours[1], float(charge_c), float(discharge_c)))
    return uses


def _rates(
    study: Study, schedule: Schedule, pack: int, recharge_min: Mapping[str, float] | None
) -> Iterator[tuple[Floats, float]]:
    """C-rates at the cells, where the battery's limits hold, and the hours a year of each."""
    load, capacity_kwh = schedule.load, schedule.packs[pack].capacity_kwh
    stored_kwh = np.r_[schedule.stored_start_kwh[pack], schedule.stored_kwh[pack]]
    runs = runs_per_year(study, schedule)
    cells_kw = -np.diff(stored_kwh) / load.step_h
    if schedule.cell_loss_kw is not None:
        cells_kw -= schedule.cell_loss_kw[pack]
    yield cells_kw / capacity_kwh, runs * load.step_h
    if recharge_min and (hours := recharge_min[load.name] / 60):
        yield np.array([(stored_kwh[-1] - stored_kwh[0]) / capacity_kwh / hours]), runs * hours
