"""Where a plant cannot keep its rules: the profile, the time, the rule and the kW short."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import Problem
from solver.optimise.efforts import QUICK
from solver.optimise.search import tables as tb
from solver.optimise.search.course import Course
from solver.optimise.search.loop import Looper, Toll
from solver.optimise.search.screen import BARRED, screen_sets
from solver.plant import packs as pk
from solver.plant import ramps as rp
from solver.plant import rules as r
from solver.schedule import Pack
from solver.words import duration, figure


@dataclass(frozen=True)
class Shortfall:
    # Without its capital and full stop, to go in a sentence.
    fact: str
    mend: str
    path: tuple[str | int, ...]
    # False where the search found no schedule, but nothing shows that there is none.
    certain: bool

    def problem(self, opening: str) -> Problem:
        return Problem(f"{opening}: {self.fact}. {self.mend}", self.path)


def shortfall(course: Course, packs: Sequence[Pack], stop: Ints) -> Shortfall:
    """For a course of which the search found no lap with these packs."""
    table = tb.section_packs(course.sets.study, packs)
    screen = screen_sets(course.plant, course.trip, table, course.kwh_cost, 1)
    barred = np.flatnonzero((screen == BARRED).all(axis=1))
    if len(barred):
        return _at_once(course, table, barred)

    def stuck_at(plant: tb.Plant) -> int | None:
        looper = Looper(Course(course.sets, plant, course.load, course.trip), packs, stop)
        return None if looper.lap(Toll(), QUICK) else looper.stuck_at or 0

    plant = course.plant
    unramped = plant._replace(ramped=0)
    unheld = unramped._replace(gensets=plant.gensets.copy(), frozen=0, longest_hold=1)
    unheld.gensets[:, tb.UP_STEPS :] = 1
    if (t := stuck_at(unheld)) is not None:
        return _out_of_energy(course, table, t)
    if (t := stuck_at(unramped)) is not None:
        return _held(course, table, t)
    return _too_slow(course, table, stuck_at(plant) or 0)


def _where(course: Course, t: int) -> tuple[str, tuple[str | int, ...]]:
    study, m = course.sets.study, int(course.trip.mode[t])
    if not m:
        return f"at {course.load.moment(t)}", ("gensets",)
    mode = list(study.modes)[m - 1]
    return f"at {course.load.moment(t)}, in mode “{mode}”", ("modes", mode)


def _lack_kw(course: Course, t: int, s: int, kw: Floats, battery_kw: Floats) -> float:
    """What set `s`, the packs and the shore leave of this load."""
    plant = course.plant
    rule = plant.rules[course.trip.mode[t]]
    if rule[r.TIE_OPEN]:
        lack_kw = np.maximum(0, kw - plant.buses[s, :2, tb.TOP_KW] - battery_kw).sum()
    else:
        lack_kw = kw.sum() - plant.buses[s, tb.WHOLE, tb.TOP_KW] - battery_kw.sum()
    return float(lack_kw - rule[r.SHORE_KW])


def _shorts(course: Course, packs: Floats, t: int, s: int) -> dict[str, float]:
    """By rule, with full packs."""
    plant, m, held_kw = course.plant, int(course.trip.mode[t]), course.trip.held_kw[:, t]
    rules, limits = plant.rules, packs[:, m]
    short, pooled, *own = r.reserve_need_kw(rules, m, plant.facts, s, *held_kw)
    can_kw = np.array(
        [
            r.reserve_kw(
                pack[pk.POWER_KW],
                pack[pk.HIGH_KWH] - pack[pk.LOW_KWH],
                pack[pk.DISCHARGE_EFF],
                rules[m, r.ENDURANCE_H],
            )
            for pack in limits
        ]
    )
    return {
        "load": _lack_kw(course, t, s, held_kw, limits[:, pk.DISCHARGE_KW]),
        "online_kw": r.online_need_kw(rules, m, plant.facts, s) - limits[:, pk.POWER_KW].sum(),
        "reserve": max(short, pooled - can_kw.sum(), *(own - can_kw)),
        "min_stored_kwh": r.stored_need_kwh(rules, m, plant.facts, s)
        - limits[:, pk.HIGH_KWH].sum(),
    }


def _at_once(course: Course, packs: Floats, barred: Ints) -> Shortfall:
    t = int(barred[0])
    where, path = _where(course, t)
    sets = np.flatnonzero(course.plant.permitted[course.trip.mode[t]]).tolist()
    shorts = min((_shorts(course, packs, t, s) for s in sets), key=lambda s: max(s.values()))
    rule = next((name for name, short in shorts.items() if short > 1e-6), "load")
    by, load_kw = figure(shorts[rule]), figure(course.trip.held_kw[:, t].sum())
    fact, mend = {
        "load": (
            f"the plant is {by} kW short of the load of {load_kw} kW",
            "Add or allow more genset power, or check the load and its unit.",
        ),
        "online_kw": (
            f"the rule for power online is {by} kW short",
            "Ask for less, or add or allow more genset power.",
        ),
        "reserve": (
            f"the reserve rule is {by} kW short at a load of {load_kw} kW",
            "Ease the reserve rule, or add or allow more genset power.",
        ),
        "min_stored_kwh": (
            f"no genset may run, and the rule for stored energy is {by} kWh short",
            "Ask for less, or allow a genset.",
        ),
    }[rule]
    extent = f" (for {duration(len(barred) * course.load.step_h)} in all)" * (len(barred) > 1)
    path = path if rule == "load" else (*path, rule)
    return Shortfall(f"{where}, {fact}{extent}", mend, path, certain=True)


def _engine_lack_kw(course: Course) -> Floats:
    """At each step, the load less the most that gensets and shore give."""
    plant, trip = course.plant, course.trip
    top_kw = (plant.permitted[:, :, None] * plant.buses[:, :, tb.TOP_KW]).max(axis=1)[trip.mode].T
    whole_kw = trip.load_kw.sum(axis=0) - top_kw[tb.WHOLE]
    apart_kw = (trip.load_kw - top_kw[:2]).max(axis=0)
    rules = plant.rules[trip.mode]
    return np.asarray(np.where(rules[:, r.TIE_OPEN], apart_kw, whole_kw) - rules[:, r.SHORE_KW])


def _out_of_energy(course: Course, packs: Floats, t: int) -> Shortfall:
    lack_kw = _engine_lack_kw(course)
    mend = "Add or allow more genset or shore power, or allow a larger battery."
    if lack_kw[t] <= 0 < lack_kw.max():
        t = int(lack_kw.argmax())
    where, path = _where(course, t)
    if lack_kw[t] > 0:
        fact = (
            f"{where}, gensets and shore power are {figure(lack_kw[t])} kW short of the load, "
            "and the battery cannot be charged enough to make that up"
        )
        return Shortfall(fact, mend, path, certain=bool(lack_kw.sum() > 0))
    found = _at_once(course, np.zeros_like(packs) + (np.arange(7) < 2), np.array([t]))
    fact = f"{found.fact} without the battery, which cannot be charged enough to make that up"
    return replace(found, fact=fact, certain=False)


def _held(course: Course, packs: Floats, t: int) -> Shortfall:
    where, _ = _where(course, t)
    limits = packs[:, course.trip.mode[t], pk.DISCHARGE_KW]
    before = course.plant.permitted[course.trip.mode[t - 1]] & course.plant.permitted.all(axis=0)
    lacks = [
        _lack_kw(course, t, s, course.trip.held_kw[:, t], limits)
        for s in np.flatnonzero(before).tolist()
    ]
    lack_kw = min(lacks, default=0.0)
    short = f", which leaves the load up to {figure(lack_kw)} kW short" * (lack_kw > 0)
    return Shortfall(
        f"{where}, the gensets' minimum running and resting times do not fit the modes{short}",
        "Shorten those times, or allow the gensets in the neighbouring modes.",
        ("gensets",),
        certain=False,
    )


def _too_slow(course: Course, packs: Floats, t: int) -> Shortfall:
    plant, load_kw = course.plant, course.load.load_kw
    change_kw = load_kw - np.roll(load_kw, 1)
    if abs(change_kw[t]) < 1e-6:
        t = int(np.abs(change_kw).argmax())
    where, _ = _where(course, t)
    rising = change_kw[t] > 0
    ramp_kw = np.minimum(plant.ramps[:, rp.UP_KW if rising else rp.DOWN_KW], plant.rated_kw).max()
    short_kw = abs(change_kw[t]) - ramp_kw
    short = (
        f", {figure(short_kw)} kW more than the quickest genset's" if short_kw > 0 else ", past the"
    )
    seam = " from the profile's end back to its start" * (t == 0)
    return Shortfall(
        f"{where}, the load {'rises' if rising else 'falls'} by {figure(abs(change_kw[t]))} kW "
        f"in one step{seam}{short} ramp limit",
        "Raise the ramp limits, or check the load there.",
        ("gensets",),
        certain=False,
    )
