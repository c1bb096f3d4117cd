"""Why each running genset runs: what would go wrong if it alone were stopped at that step."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import inline, lean
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant.sets import section_of, set_facts
from solver.schedule import Schedule
from solver.study.model import Study

# The first that holds is given.
REASONS = (
    "off",
    "needed for the load",
    "needed as reserve",
    "the mode needs it running",
    "charging the battery",
    "held by its minimum running time",
    "needed again before its minimum rest would end",
    "carrying the load, to spare the battery",
    "cheaper than stopping it",
    "the controller keeps it running",
)
OFF, LOAD, RESERVE, MODE, CHARGING, MIN_UP, MIN_DOWN, SPARING, CHEAPER, CONTROLLER = range(10)
_NOISE = 0.01
# Of `_tops`: section 0, section 1, then the whole ship.
_SHIP = 2


def reasons(study: Study, schedule: Schedule) -> Ints:
    """A place in `REASONS` for each genset and step."""
    load, count = schedule.load, len(study.gensets)
    # A running set is a number with a bit for each genset, and a row of these tables.
    sets = (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(np.bool_)
    running = np.zeros(load.steps, dtype=np.int16)
    for g, on in enumerate(schedule.genset_on):
        running |= on.astype(np.int16) << g
    codes = np.zeros((count, load.steps), dtype=np.int8)
    _at_each_step(
        codes,
        running,
        np.array(section_of(study), dtype=np.int64),
        r.rule_table(study),
        load.mode,
        set_facts(study, sets),
        _tops(study, sets),
        load.held_kw,
        schedule.battery_kw,
        schedule.stored_kwh,
        pk.pack_table(study, schedule.packs),
        np.array([pack.section for pack in schedule.packs], dtype=np.int64),
        load.step_h,
        # Only the optimiser closes the loop.
        CHEAPER if schedule.looped else CONTROLLER,
    )
    for row, genset in zip(codes, study.gensets, strict=True):
        up, down = (m * 60 / load.step_s - 1e-9 for m in (genset.min_up_min, genset.min_down_min))
        if max(up, down) > 1:
            _minimum_times(row, up, down, bool(schedule.looped))
    return codes


def _tops(study: Study, sets: Bools) -> Floats:
    """The most that each set gives."""
    rated_kw, top_kw = np.array([(g.rated_kw, g.top_kw) for g in study.gensets]).reshape(-1, 2).T
    section = np.array(section_of(study))
    tops = np.empty((len(sets), _SHIP + 1))
    for column, on in enumerate((sets & (section == 0), sets & (section == 1), sets)):
        share = np.where(on, top_kw / rated_kw, 1).min(axis=1, initial=1)
        tops[:, column] = (
            on @ rated_kw * share if study.load_sharing == "by_rating" else on @ top_kw
        )
    return tops


@inline
def _of_bus(first: float, second: float, bus: int) -> float:
    return first * (bus != 1) + second * (bus != 0)


@lean
def _at_each_step(
    codes: Ints,
    running: Ints,
    section: Ints,
    rules: Floats,
    mode: Ints,
    facts: Floats,
    tops: Floats,
    load_kw: Floats,
    battery_kw: Floats,
    stored_kwh: Floats,
    limits: Floats,
    pack_section: Ints,
    step_h: float,
    otherwise: int,
) -> None:
    for t in range(len(mode)):
        m = mode[t]
        load_0, load_1 = load_kw[0, t], load_kw[1, t] if len(load_kw) > 1 else 0.0
        can_0 = can_1 = in_0 = in_1 = reserve_0 = reserve_1 = power_kw = held_kwh = 0.0
        for p in range(len(limits)):
            out, kw = limits[p, m, pk.DISCHARGE_EFF], battery_kw[p, t]
            above_kwh = stored_kwh[p, t] - limits[p, m, pk.LOW_KWH]
            # At its bus, what it held above its floor when the step began.
            had_kw = above_kwh * out / step_h + max(kw, kw * out * limits[p, m, pk.CHARGE_EFF])
            can_kw = min(limits[p, m, pk.DISCHARGE_KW], had_kw)
            backup_kw = r.reserve_kw(
                limits[p, m, pk.POWER_KW], above_kwh, out, rules[m, r.ENDURANCE_H]
            )
            if pack_section[p] == 0:
                can_0, in_0, reserve_0 = can_0 + can_kw, in_0 - kw, reserve_0 + backup_kw
            else:
                can_1, in_1, reserve_1 = can_1 + can_kw, in_1 - kw, reserve_1 + backup_kw
            power_kw += limits[p, m, pk.POWER_KW]
            held_kwh += stored_kwh[p, t]

        for g in range(len(codes)):
            if not running[t] >> g & 1:
                continue
            rest = running[t] ^ 1 << g
            bus = section[g] if rules[m, r.TIE_OPEN] else _SHIP
            lacking_kw = _of_bus(load_0, load_1, bus) - tops[rest, bus]
            charge_kw = _of_bus(in_0, in_1, bus)
            short, pooled, need_0, need_1 = r.reserve_need_kw(rules, m, facts, rest, load_0, load_1)
            short = max(
                short,
                pooled - reserve_0 - reserve_1,
                need_0 - reserve_0,
                need_1 - reserve_1,
                r.online_need_kw(rules, m, facts, rest) - power_kw,
            )
            if lacking_kw - rules[m, r.SHORE_KW] - _of_bus(can_0, can_1, bus) > _NOISE:
                codes[g, t] = LOAD
            elif short > _NOISE:
                codes[g, t] = RESERVE
            elif (
                r.gensets_short(rules, m, facts, rest) > 0
                or r.stored_need_kwh(rules, m, facts, rest) - held_kwh > _NOISE
            ):
                codes[g, t] = MODE
            elif charge_kw > _NOISE and lacking_kw + charge_kw > _NOISE:
                codes[g, t] = CHARGING
            elif lacking_kw - rules[m, r.SHORE_KW] > _NOISE:
                codes[g, t] = SPARING
            else:
                codes[g, t] = otherwise


@lean
def _minimum_times(codes: Ints, up_steps: float, down_steps: float, looped: bool) -> None:
    """Name the steps that had no stronger reason. A loop is gone round twice, for its seam."""
    steps, began, needed = len(codes), -np.inf, -np.inf
    for i in range(steps * (1 + looped)):
        t = i - steps * (i >= steps)
        if codes[t] == OFF:
            began, needed = i + 1, -np.inf
        elif codes[t] >= SPARING and i - began < up_steps:
            codes[t] = MIN_UP
        elif codes[t] <= MODE:
            if i - needed - 1 < down_steps:
                for between in range(int(needed) + 1, i):
                    if codes[between % steps] >= SPARING:
                        codes[between % steps] = MIN_DOWN
            needed = i
