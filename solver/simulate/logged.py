"""The ship as it was operated, from the power that the log gives for each genset."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats
from solver.plant.model import Plant, Unit
from solver.plant.shore import shore_limit_kw
from solver.repeated import one_run
from solver.schedule import Schedule
from solver.words import duration

# No crew lets a main engine idle through a stay in port. Assumed.
_STANDSTILL_MIN = 30


def as_logged(plant: Plant, all_running: Sequence[Schedule]) -> tuple[list[Schedule], str]:
    """The logged gensets where there are any, else `all_running`; and a sentence that says so."""
    schedules, logged, unfit_h = [], [], 0.0
    drive = bool(plant.shafts) * (
        " The main engines are in mechanical drive, and stop only when their propeller stands "
        f"still for {_STANDSTILL_MIN} min or more."
    )
    for schedule in all_running:
        if any(unit.name in schedule.load.logged_kw for unit in _gensets(plant)):
            schedule, unfit = _from_log(plant, schedule)
            logged.append(f"“{schedule.load.name}”")
            unfit_h += unfit * schedule.load.step_h
        schedules.append(_stopped_at_standstill(plant, schedule) if plant.shafts else schedule)
    if not logged:
        return schedules, (
            "The logs do not say which gensets ran, so “As operated” runs all that are allowed."
            + drive
        )
    note = f"“As operated” runs the gensets as logged in {', '.join(logged)}"
    if len(logged) < len(schedules):
        note += ", and elsewhere all that are allowed"
    if unfit_h:
        note += f". For {duration(unfit_h)} the logged ones cannot carry the load, and all run"
    return schedules, f"{note}.{drive}"


def _stopped_at_standstill(plant: Plant, schedule: Schedule) -> Schedule:
    load, on = schedule.load, schedule.genset_on.copy()
    needed = np.array([bool(m.min_main_engines or m.reserve or m.online_kw) for m in plant.modes])
    for u, unit in enumerate(plant.units):
        if unit.shaft is None:
            continue
        idle = (load.propeller_kw[unit.shaft] + schedule.genset_kw[u] < 1e-6) & ~needed[load.mode]
        for first, end in np.flatnonzero(np.diff(idle, prepend=False, append=False)).reshape(-1, 2):
            if (end - first) * load.step_s >= 60 * max(_STANDSTILL_MIN, unit.min_down_min):
                on[u, first:end] = False
    if (on == schedule.genset_on).all():
        return schedule
    return replace(one_run(schedule), genset_on=on, looped=True)


def _gensets(plant: Plant) -> list[Unit]:
    return [unit for unit in plant.units if unit.shaft is None]


def _from_log(plant: Plant, fallback: Schedule) -> tuple[Schedule, int]:
    """Logged powers are scaled to the load, since meters never quite add up to it."""
    load, gensets = fallback.load, _gensets(plant)
    max_kw = np.array([[unit.max_kw] for unit in gensets])
    nothing = np.zeros(load.steps)
    logged_kw = np.nan_to_num([load.logged_kw.get(unit.name, nothing) for unit in gensets])
    on = np.array([load.ran(unit.name, unit.rated_kw) for unit in gensets])
    logged_kw = np.maximum(logged_kw, 0) * on
    unit_bus = np.array([unit.bus for unit in gensets])
    # By mode and bus: the island that the bus is in. Then the same by bus and step.
    by_mode = (plant.operated[:, :, None] & plant.members).argmax(axis=1)
    island = by_mode[load.mode].T

    def in_island(by_bus: Floats) -> Floats:
        """A row for each bus: the sum over the island that it is in."""
        return np.take_along_axis(plant.by_island(by_bus).T, island, axis=0)

    def of_units(by_unit: Floats) -> Floats:
        return in_island(np.array([by_unit[unit_bus == b].sum(axis=0) for b in range(len(island))]))

    # Each bus of an island books an equal part of the island's shore power.
    parts = plant.members.sum(axis=1)[island]
    section_kw = load.section_kw.astype(float)
    for s, shaft in enumerate(plant.shafts):
        assert fallback.machine_kw is not None
        section_kw[shaft.bus] -= fallback.machine_kw[s]
    load_kw = np.maximum(0, in_island(section_kw))
    shore_kw = np.maximum(0, load_kw - of_units(logged_kw)) / parts
    connection_kw = shore_limit_kw(plant, load)
    shore_kw *= np.minimum(1, connection_kw / np.maximum(shore_kw.sum(axis=0), 1e-9))
    engines_kw = load_kw - shore_kw * parts

    def shared(weights: Floats) -> tuple[Floats, Bools]:
        sums = of_units(weights)
        kw = weights * (engines_kw / np.maximum(sums, 1e-9))[unit_bus]
        carried = ((sums > 0) | (engines_kw < 1e-6)).all(axis=0)
        return kw, carried & (kw <= max_kw + 1e-9).all(axis=0)

    kw, fits = shared(logged_kw)
    evened_kw, evened_fits = shared(on * max_kw)
    kw, fits = np.where(fits, kw, evened_kw), fits | evened_fits
    mains = slice(len(gensets), None)
    on, kw = np.vstack([on, fallback.genset_on[mains]]), np.vstack([kw, fallback.genset_kw[mains]])
    schedule = replace(
        one_run(fallback),
        looped=True,
        genset_on=np.where(fits, on, fallback.genset_on),
        genset_kw=np.where(fits, kw, fallback.genset_kw),
        shore_kw=np.ascontiguousarray(np.where(fits, shore_kw, fallback.shore_kw)),
        unserved_kw=np.where(fits, 0.0, fallback.unserved_kw),
    )
    return schedule, int((~fits).sum())
