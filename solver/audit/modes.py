"""The rules of the operating modes, and capacity against the peaks of an averaged log."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.audit import breaches as b
from solver.audit.breaches import note
from solver.compiled import lean
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant.sets import section_of, set_facts
from solver.schedule import Schedule
from solver.study.model import Study


def _spells(schedule: Schedule) -> tuple[Ints, Bools]:
    """Where the running gensets or the mode change, with the end; and what runs in each spell."""
    on, mode = schedule.genset_on, schedule.load.mode
    changed = mode[1:] != mode[:-1]
    for row in on:
        changed |= row[1:] != row[:-1]
    edges = np.concatenate([[0], np.flatnonzero(changed) + 1, [len(mode)]])
    return edges, on[:, edges[:-1]].T


def check_modes(
    log: Floats, study: Study, schedule: Schedule, limits: Floats, tolerance_kw: float
) -> None:
    edges, running = _spells(schedule)
    _check(
        log,
        r.rule_table(study),
        schedule.load.mode,
        edges,
        set_facts(study, running),
        schedule.load.held_kw,
        schedule.stored_kwh,
        limits,
        np.array([pack.section for pack in schedule.packs], dtype=np.int64),
        tolerance_kw,
    )


@lean
def _check(
    log: Floats,
    rules: Floats,
    mode: Ints,
    edges: Ints,
    facts: Floats,
    load_kw: Floats,
    stored_kwh: Floats,
    limits: Floats,
    pack_section: Ints,
    tolerance: float,
) -> None:
    for s in range(len(facts)):
        m = mode[edges[s]]
        too_few = r.gensets_short(rules, m, facts, s)
        online_short_kw = r.online_need_kw(rules, m, facts, s)
        for p in range(len(limits)):
            online_short_kw -= limits[p, m, pk.POWER_KW]
        need_kwh = r.stored_need_kwh(rules, m, facts, s)
        if not (too_few or online_short_kw > tolerance or need_kwh or rules[m, r.LOSS_OF]):
            continue
        for t in range(edges[s], edges[s + 1]):
            if too_few:
                note(log, b.MIN_GENSETS, t, too_few, 0)
            if online_short_kw > tolerance:
                note(log, b.ONLINE, t, online_short_kw, 0)
            held_kwh = reserve_0 = reserve_1 = 0.0
            for p in range(len(limits)):
                held_kwh += stored_kwh[p, t]
                kw = r.reserve_kw(
                    limits[p, m, pk.POWER_KW],
                    stored_kwh[p, t] - limits[p, m, pk.LOW_KWH],
                    limits[p, m, pk.DISCHARGE_EFF],
                    rules[m, r.ENDURANCE_H],
                )
                reserve_0 += kw * (pack_section[p] == 0)
                reserve_1 += kw * (pack_section[p] == 1)
            if need_kwh - held_kwh > tolerance:
                note(log, b.MIN_STORED, t, need_kwh - held_kwh, 0)
            second_kw = load_kw[1, t] if len(load_kw) > 1 else 0.0
            short, pooled, need_0, need_1 = r.reserve_need_kw(
                rules, m, facts, s, load_kw[0, t], second_kw
            )
            short = max(
                short, pooled - reserve_0 - reserve_1, need_0 - reserve_0, need_1 - reserve_1
            )
            if short > tolerance:
                note(log, b.RESERVE, t, short, 0)


def check_peaks(
    log: Floats, study: Study, schedule: Schedule, limits: Floats, tolerance_kw: float
) -> None:
    """Running gensets at their most, the packs and the shore can carry each step's peak."""
    load, on = schedule.load, schedule.genset_on
    rules = r.rule_table(study)[load.mode]
    rated_kw = np.array([g.rated_kw for g in study.gensets]).reshape(-1, 1)
    top_kw = np.array([g.top_kw for g in study.gensets]).reshape(-1, 1)

    def short_kw(sections: list[int]) -> Floats:
        running = on & np.isin(section_of(study), sections).reshape(-1, 1)
        if study.load_sharing == "by_rating":
            share = np.where(running, top_kw / rated_kw, 1).min(axis=0, initial=1)
            can_kw = share * (running * rated_kw).sum(axis=0)
        else:
            can_kw = (running * top_kw).sum(axis=0)
        for pack, rows in zip(schedule.packs, limits, strict=True):
            can_kw = can_kw + rows[load.mode, pk.DISCHARGE_KW] * (pack.section in sections)
        return np.maximum(0, load.held_kw[sections].sum(axis=0) - can_kw)

    sections = list(range(len(study.sections)))
    apart_kw = np.sum([short_kw([s]) for s in sections], axis=0)
    short = np.where(rules[:, r.TIE_OPEN] > 0, apart_kw, short_kw(sections))
    b.note_where(log, b.PEAK, short - rules[:, r.SHORE_KW], tolerance_kw)
