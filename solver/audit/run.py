"""Run every check on a schedule."""

from collections.abc import Sequence

import numpy as np

from solver.audit import breaches, gensets, modes, peaks, physics, shafts
from solver.audit.plant import cached_plant, island_labels, unit_buses
from solver.errors import AuditError
from solver.plant.packs import pack_table
from solver.plant.ramps import ramps_of
from solver.plant.shore import connected_share, shore_limit_kw
from solver.repeated import runs_of
from solver.results.summary import Finding
from solver.schedule import Schedule
from solver.study.model import Study


def audit(
    study: Study, schedules: Sequence[Schedule], strict: bool, allow_low_load: bool = False
) -> list[Finding]:
    """Returns the broken rules and the unserved load.

    A breach of physics raises `AuditError`. With `strict`, every breach does. Only a strict audit
    checks the minimum load, and only for a design with a battery. A method that found no schedule
    above the minimum load passes `allow_low_load`.
    """
    found = [f for s in schedules for f in inspect_schedule(study, s, strict, allow_low_load)]
    if errors := [finding.message for finding in found if strict or finding.physics]:
        raise AuditError(" ".join(errors))
    return found


def inspect_schedule(
    study: Study, schedule: Schedule, strict: bool, allow_low_load: bool = False
) -> list[Finding]:
    """Everything wrong with one schedule, or with the consecutive runs that it is one of."""
    runs = runs_of(schedule)
    schedule = runs.schedule
    _check_shapes(study, schedule)
    load, looped = schedule.load, bool(schedule.looped)
    log = breaches.new_log(len(modes.MESSAGES), load.mode)
    plant, limits = cached_plant(study), pack_table(study, schedule.packs)
    labels, unit_bus = island_labels(plant), unit_buses(plant)
    rated_kw = np.array([unit.rated_kw for unit in plant.units])
    tolerance_kw = 1e-3 + 1e-6 * float(rated_kw.sum())

    source_kw, source_bus = schedule.genset_kw, unit_bus
    if schedule.machine_kw is not None:
        shafts.check_shafts(log, plant, schedule, tolerance_kw)
        is_genset = shafts.on_shaft(plant, None)
        source_kw = np.vstack([source_kw[is_genset], schedule.machine_kw])
        source_bus = np.r_[unit_bus[is_genset], [shaft.bus for shaft in plant.shafts]].astype(
            np.int64
        )
    physics.check_balance(
        log,
        labels,
        np.array(plant.shore.max_kw, dtype=float),
        load.mode,
        load.section_kw,
        source_kw,
        source_bus,
        schedule.battery_kw,
        np.array([pack.section for pack in schedule.packs], dtype=np.int64),
        schedule.shore_kw,
        schedule.unserved_kw,
        tolerance_kw,
    )
    if any(shore.connect_min for shore in plant.shores):
        over_kw = schedule.shore_kw.sum(axis=0) - shore_limit_kw(plant, load)
        connecting = connected_share(plant, load) < 1
        breaches.note_where(log, breaches.SHORE_POWER, over_kw * connecting, tolerance_kw)
    soc_start = study.profile(load.name).soc_start
    for p, pack in enumerate(schedule.packs):
        start_kwh, battery = float(schedule.stored_start_kwh[p]), study.battery(pack.battery)
        physics.check_pack(
            log,
            limits[p],
            load.mode,
            schedule.battery_kw[p],
            schedule.stored_kwh[p],
            start_kwh,
            physics.extra_loss_kw(log, battery, schedule, p, limits[p], tolerance_kw),
            load.step_h,
            looped,
            tolerance_kw,
        )
        if soc_start is not None:
            off_kwh = np.array([abs(start_kwh - soc_start * pack.working_kwh)])
            breaches.note_where(log, breaches.SOC_START, off_kwh, tolerance_kw)

    holds_minimum = strict and not allow_low_load and any(p.capacity_kwh for p in schedule.packs)
    ramps = ramps_of(plant, load.step_s)
    for g, unit in enumerate(plant.units):
        on = schedule.genset_on[g]
        gensets.check_power(
            log,
            g,
            on,
            schedule.genset_kw[g],
            load.mode,
            np.array(unit.allowed),
            float(unit.min_kw) if holds_minimum else 0.0,
            float(unit.max_kw),
            ramps,
            looped,
            tolerance_kw,
        )
        if unit.min_up_min or unit.min_down_min:
            up_min, down_min = unit.min_up_min, unit.min_down_min
            gensets.check_min_times(log, g, on, load.step_s / 60, up_min, down_min, looped)

    by_rating = study.load_sharing == "by_rating"
    machines = shafts.machines_at_peak(plant, schedule, by_rating)
    modes.check_modes(log, plant, schedule, limits, machines, tolerance_kw)
    if strict and by_rating:
        island = labels.T[unit_bus].astype(np.int8).take(load.mode, axis=1)
        # The main engines of each shaft share its load among themselves.
        for s in range(len(plant.shafts)):
            island[shafts.on_shaft(plant, s)] = len(plant.buses) + s
        on, kw = schedule.genset_on, schedule.genset_kw
        gensets.check_sharing(log, island, on, kw, rated_kw, tolerance_kw)
    if strict and (load.peak_kw is not None or load.shaft_peak_kw is not None):
        peaks.check_peaks(log, plant, schedule, limits, machines, by_rating, tolerance_kw)
    return breaches.findings(plant, schedule, log, modes.MESSAGES, runs.count, list(study.modes))


def _check_shapes(study: Study, schedule: Schedule) -> None:
    """The compiled checks do not test indices, and would read beyond an array that is too short."""
    units = len(cached_plant(study).units)
    rows = {
        "genset_on": units,
        "genset_kw": units,
        "battery_kw": len(schedule.packs),
        "stored_kwh": len(schedule.packs),
        "shore_kw": len(study.sections),
        "unserved_kw": len(study.sections),
    }
    if schedule.cell_loss_kw is not None:
        rows["cell_loss_kw"] = len(schedule.packs)
    if study.shafts or schedule.machine_kw is not None:
        rows["machine_kw"] = len(study.shafts)
    if schedule.shaft_unserved_kw is not None:
        rows["shaft_unserved_kw"] = len(study.shafts)
    for name, count in rows.items():
        if np.shape(getattr(schedule, name)) != (count, schedule.load.steps):
            raise AuditError(f"{name} should have {count} rows of {schedule.load.steps} steps.")
    load = schedule.load
    counts = len(load.section_kw), len(load.propeller_kw)
    if counts != (len(study.sections), len(study.shafts)) or load.mode.max() > len(study.modes):
        raise AuditError(f"The load “{load.name}” was read for another study.")
    if any(not 0 <= pack.section < len(study.sections) for pack in schedule.packs):
        raise AuditError("A battery is in a section that the study does not have.")
