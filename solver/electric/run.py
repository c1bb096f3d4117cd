"""Size an all-electric vessel's battery, and compare it with a diesel plant."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.audit.shore import SHORT_KWH, missed_charge_short_kwh
from solver.electric.chargers import bands, scan_designs
from solver.electric.converter import with_mean_converters
from solver.electric.day import Day
from solver.electric.limits import feasible, nearest_miss
from solver.electric.needs import peak_kw
from solver.electric.scan import TOPOLOGIES, Scan
from solver.errors import AuditError, InputError, Problem
from solver.evaluate.assemble import best_design, make_result
from solver.evaluate.assess import assess_design
from solver.evaluate.shore import shore_detail
from solver.loads.profile import LoadProfile
from solver.plant.energy import energy_problems
from solver.progress import SILENT, Progress
from solver.results.result import Result, design_key
from solver.results.summary import Design, ElectricDetail, Outcome
from solver.schedule import Pack, Schedule
from solver.study.model import Study
from solver.study.shore_checks import unsupported_rules
from solver.words import figure


def size_all_electric(
    study: Study, loads: Sequence[LoadProfile], progress: Progress = SILENT
) -> Result:
    if problems := [*_unsupported(study, loads), *energy_problems(study, loads)]:
        raise InputError(*problems)
    given, (study, approximations) = study, with_mean_converters(study, loads)
    progress.step(0.2, "Scanning the threshold")
    chosen: list[tuple[Scan, int]] = []
    misses: list[tuple[float, Problem]] = []
    for scan in scan_designs(study, loads):
        cost = np.where(feasible(study, loads, scan), scan.lifetime_cost, np.inf)
        if np.isfinite(cost).any():
            chosen.append((scan, int(cost.argmin())))
        else:
            misses.append(nearest_miss(study, loads, scan))
    if not chosen:
        raise InputError(min(misses, key=lambda miss: miss[0])[1])

    baseline = _diesel_baseline(study, loads, progress)
    schedules = [[_schedule(study, load, scan, at) for load in loads] for scan, at in chosen]
    designs = [
        _design(study, scan, at, runs, baseline)
        for (scan, at), runs in zip(chosen, schedules, strict=True)
    ]
    left_out = dict.fromkeys(f"One design is left out. {miss.message}" for _, miss in misses)
    by_key = {design_key(place): runs for place, runs in enumerate(schedules)}
    notes = [*left_out, *approximations, *_notes(study, loads, baseline)]
    # A pair with one empty pack duplicates a single-battery design, apart from rounding.
    real = [d for d in designs if all(d.packs.values())] or designs
    best = designs.index(real[best_design(real)])
    return make_result(
        given, loads, "all_electric", baseline, designs, by_key, best=best, notes=notes
    )


def _unsupported(study: Study, loads: Sequence[LoadProfile]) -> Iterator[Problem]:
    used = np.unique(np.concatenate([np.unique(load.mode) for load in loads]))
    for m in used[used > 0]:
        yield from unsupported_rules(study, list(study.modes)[m - 1])
    if peak_kw(loads) == 0:
        yield Problem("No job has any load. Check the load column.", ("profiles",))


def _schedule(study: Study, load: LoadProfile, scan: Scan, at: int) -> Schedule:
    """One job from a full battery, or one day, at the end of the design life."""
    load_kw = np.maximum(load.load_kw, 0)
    below_kw = np.minimum(load_kw, scan.threshold_kw[at])
    battery_kw = np.array([below_kw, load_kw - below_kw][: len(scan.packs)])
    packs = tuple(
        Pack(
            battery=sized.battery.name,
            capacity_kwh=sized.capacity_kwh[at],
            converter_kw=converter_kw[at],
            health=sized.health[at],
        )
        for sized, converter_kw in zip(scan.packs, scan.converter_kw, strict=True)
    )
    batteries = [sized.battery for sized in scan.packs]
    full_kwh = np.array([p.working_kwh * b.soc_max for p, b in zip(packs, batteries, strict=True)])
    efficiency = np.array([[battery.discharge_efficiency] for battery in batteries])
    job = Schedule(
        load=load,
        packs=packs,
        genset_on=np.zeros((0, load.steps), dtype=np.bool_),
        genset_kw=np.zeros((0, load.steps)),
        battery_kw=battery_kw,
        stored_kwh=full_kwh[:, None] - battery_kw.cumsum(axis=1) * load.step_h / efficiency,
        stored_start_kwh=full_kwh,
        shore_kw=np.zeros((1, load.steps)),
        unserved_kw=np.zeros((1, load.steps)),
        looped=False,
    )
    return job if study.recharges_between_jobs else _with_charging(study, job, scan, at)


def _with_charging(study: Study, job: Schedule, scan: Scan, at: int) -> Schedule:
    day = Day(study, job.load, merge=False)
    offered_kw, own = day.offered_kw(scan.connections_kw), bands(scan.threshold_kw[[at]])
    flows = [
        day.flows(p.battery, band, offered_kw) for p, band in zip(scan.packs, own, strict=False)
    ]
    battery_kw = np.array([(one.discharge_kw - one.charge_kw)[:, 0] for one in flows])
    stored_kwh = job.stored_start_kwh[:, None] - [one.depth_kwh[:, 0] for one in flows]
    # The audit takes two packs as one with the lower efficiencies, which is too strict for a pair.
    if (
        study.sizing.missed_charges
        and len(
            {(b.charge_efficiency, b.discharge_efficiency) for b in (p.battery for p in scan.packs)}
        )
        == 1
    ):
        given = job.load, job.packs, scan.connections_kw, stored_kwh.sum(axis=0)
        if missed_charge_short_kwh(study, *given) > SHORT_KWH:
            raise AuditError(f"{scan.battery} does not survive the missed charges.")
    return replace(
        job,
        battery_kw=battery_kw,
        stored_kwh=stored_kwh,
        stored_start_kwh=stored_kwh[:, -1].copy(),
        shore_kw=np.maximum(day.load_kw.T - battery_kw.sum(axis=0), 0.0),
        looped=True,
        connections_kw=scan.connections_kw if study.sizing.missed_charges else (),
    )


def _design(
    study: Study, scan: Scan, at: int, schedules: Sequence[Schedule], baseline: Outcome | None
) -> Design:
    packs = [pack for pack in schedules[0].packs if pack.capacity_kwh]
    label = " and ".join(f"{figure(pack.capacity_kwh)} kWh {pack.battery}" for pack in packs)
    if scan.topology:
        words = TOPOLOGIES[scan.topology][0]
        label += f" {words}" if len(packs) > 1 else f", the best {words}"
    detail = ElectricDetail(
        threshold_kw=scan.threshold_kw[at] if scan.topology else None,
        needs_kwh=[{need: kwh[at] for need, kwh in p.needs_kwh.items()} for p in scan.packs],
        recharge_min={
            schedule.load.name: 60 * (_charging_h(schedule) if schedule.looped else hours[at])
            for schedule, hours in zip(schedules, scan.recharge_h, strict=True)
        },
    )
    design = assess_design(
        study,
        scan.battery,
        schedules,
        baseline,
        strict=True,
        label=label,
        topology=scan.topology,
        electric=detail,
    )
    if not study.shores:
        return design
    return design.model_copy(update={"shore": shore_detail(study, design, baseline)})


def _charging_h(schedule: Schedule) -> float:
    return np.count_nonzero(schedule.battery_kw.min(axis=0) < -1e-6) * schedule.load.step_h


def _diesel_baseline(
    study: Study, loads: Sequence[LoadProfile], progress: Progress
) -> Outcome | None:
    settings, jobs = study.all_electric, study.recharges_between_jobs
    assert settings
    if not settings.diesel_plant or (jobs and settings.electricity_price_per_kwh is None):
        return None
    from solver.sizing.once import diesel_only

    progress.step(0.5, "Scheduling the diesel plant")
    one_bus = tuple(g.model_copy(update={"section": None}) for g in settings.diesel_plant)
    diesel = study.model_copy(update={"gensets": one_bus, "all_electric": None})
    if jobs:
        diesel = diesel.model_copy(update={"modes": {}})
        loads = [replace(load, mode=np.zeros_like(load.mode)) for load in loads]
    quiet = Progress(cancelled=progress.cancelled)
    try:
        return diesel_only(diesel, loads, quiet).model_copy(update={"label": "Diesel plant"})
    except InputError as error:
        path = ("all_electric", "diesel_plant")
        raise InputError(*(Problem(p.message, path) for p in error.problems)) from error


def _notes(study: Study, loads: Sequence[LoadProfile], baseline: Outcome | None) -> Iterator[str]:
    assert study.all_electric
    yield "State of charge is shown for the worn battery, at the end of its design life."
    if baseline:
        grid = "" if study.shores else " CO2 covers only the fuel burnt on board."
        yield f"The purchase price of the diesel plant is not counted as a saving.{grid}"
    elif study.recharges_between_jobs:
        yield "Payback needs an electricity price and a diesel plant to compare with."
    else:
        yield "Payback needs a diesel plant to compare with."
    if not study.recharges_between_jobs:
        yield (
            "The packs charge as soon as the ship is connected, whatever the price. Each "
            "connection that is built has the same power, as far as its limit allows. For one "
            "battery type, the optimiser has neither limit, and may find a cheaper design."
        )
    if any(load.load_kw.min() < 0 for load in loads):
        yield "Regenerated power is ignored: it does not charge the battery."
