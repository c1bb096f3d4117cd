"""The ship as it was operated, from the power that the log gives for each genset."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats
from solver.plant import rules as r
from solver.plant.sets import section_of
from solver.schedule import Schedule
from solver.study.model import Study
from solver.words import duration

# A stopped genset's meter seldom reads exactly zero.
_RUNNING_SHARE = 0.005


def as_logged(study: Study, all_running: Sequence[Schedule]) -> tuple[list[Schedule], str]:
    """The logged gensets where there are any, else `all_running`; and a sentence that says so."""
    schedules, logged, unfit_h = [], [], 0.0
    for schedule in all_running:
        if any(genset.name in schedule.load.logged_kw for genset in study.gensets):
            schedule, unfit = _from_log(study, schedule)
            logged.append(f"“{schedule.load.name}”")
            unfit_h += unfit * schedule.load.step_h
        schedules.append(schedule)
    if not logged:
        return schedules, (
            "The logs do not say which gensets ran, so “As operated” runs all that are allowed."
        )
    note = f"“As operated” runs the gensets as logged in {', '.join(logged)}"
    if len(logged) < len(schedules):
        note += ", and elsewhere all that are allowed"
    if unfit_h:
        note += f". For {duration(unfit_h)} the logged ones cannot carry the load, and all run"
    return schedules, f"{note}."


def _from_log(study: Study, fallback: Schedule) -> tuple[Schedule, int]:
    """Logged powers are scaled to the load, since meters never quite add up to it."""
    load = fallback.load
    rated_kw = np.array([[genset.rated_kw] for genset in study.gensets])
    top_kw = np.array([[genset.top_kw] for genset in study.gensets])
    nothing = np.zeros(load.steps)
    logged_kw = np.nan_to_num([load.logged_kw.get(g.name, nothing) for g in study.gensets])
    on = logged_kw > _RUNNING_SHARE * rated_kw
    logged_kw *= on
    rules = r.rule_table(study)
    tie_open, sections = rules[load.mode, r.TIE_OPEN] > 0, np.array(section_of(study))

    def on_bus(by_genset: Floats) -> Floats:
        """A row for each section: the sum over the bus that it is part of."""
        own = np.array([by_genset[sections == s].sum(axis=0) for s in range(len(study.sections))])
        return np.where(tie_open, own, own.sum(axis=0))

    # With the tie closed, each section books an equal part of the ship's shore power.
    parts = np.where(tie_open, 1, len(study.sections))
    bus_kw = np.maximum(0, np.where(tie_open, load.section_kw, load.load_kw))
    shore_kw = np.maximum(0, bus_kw - on_bus(logged_kw)) / parts
    shore_kw *= np.minimum(1, rules[load.mode, r.SHORE_KW] / np.maximum(shore_kw.sum(axis=0), 1e-9))
    engines_kw = bus_kw - shore_kw * parts

    def shared(weights: Floats) -> tuple[Floats, Bools]:
        sums = on_bus(weights)
        kw = weights * (engines_kw / np.maximum(sums, 1e-9))[sections]
        return kw, (kw <= top_kw + 1e-9).all(axis=0) & ((sums > 0) | (engines_kw < 1e-6)).all(
            axis=0
        )

    kw, fits = shared(logged_kw)
    evened_kw, evened_fits = shared(on * top_kw)
    kw, fits = np.where(fits, kw, evened_kw), fits | evened_fits
    schedule = replace(
        fallback,
        genset_on=np.where(fits, on, fallback.genset_on),
        genset_kw=np.where(fits, kw, fallback.genset_kw),
        shore_kw=np.where(fits, shore_kw, fallback.shore_kw),
        unserved_kw=np.where(fits, 0.0, fallback.unserved_kw),
    )
    return schedule, int((~fits).sum())
