"""The plant and a load profile as the arrays that the kernels read."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.loads.profile import LoadProfile
from solver.optimise.search.sharing import ByRating, LeastFuel, Sharing
from solver.plant import ramps as rp
from solver.plant.packs import CHARGE_EFF, DISCHARGE_EFF, HIGH_KWH, pack_table
from solver.plant.rules import gensets_short, may_run, rule_table
from solver.plant.sets import section_of, set_facts, twin_groups
from solver.schedule import Pack
from solver.study.model import Study

# Buses 0 and 1 are the sections on their own. This one is the ship with its tie closed.
WHOLE = 2
# Last axis of `Plant.buses`.
RATED_KW, LOW_KW, TOP_KW, UPKEEP_PER_H = range(4)
# Last axis of `Plant.curves`: a knot, and the slope that follows it.
KW, KG_H, SLOPE = range(3)
# Columns of `Plant.gensets`. Minimum times are in steps.
SECTION, GROUP, UP_STEPS, DOWN_STEPS = range(4)


class Plant(NamedTuple):
    rules: Floats
    # By mode and set: no genset is barred, and enough of them run.
    permitted: Bools
    facts: Floats
    # A bit for each genset. Of twins, the first ones run.
    masks: Ints
    # By set and group of twins.
    counts: Ints
    buses: Floats
    curves: Floats
    knots: Ints
    gensets: Ints
    rated_kw: Floats
    start_cost: Floats
    ramps: Floats
    # The gensets whose ramp limit can bind, and those whose minimum times outlast the loop.
    ramped: int
    frozen: int
    longest_hold: int


class Trip(NamedTuple):
    """Loads have two rows, the second all zero on a single bus."""

    load_kw: Floats
    held_kw: Floats
    mode: Ints
    step_h: float
    fuel_per_kg: float


class Sets:
    """The running sets that the search may use, with how each shares its load."""

    def __init__(self, study: Study, on: Bools) -> None:
        self.study, self.on = study, on
        self._sections = np.array(section_of(study))
        self._sharing: dict[tuple[bool, tuple[int, ...]], Sharing] = {}

    def members(self, running: Bools, bus: int) -> tuple[int, ...]:
        return tuple(np.flatnonzero(running & ((self._sections == bus) | (bus == WHOLE))))

    def sharing(self, members: tuple[int, ...], ramped: bool) -> Sharing:
        """A least-fuel split can jump with the load, so under ramp limits the LP makes it."""
        unequal = self.study.load_sharing == "least_fuel" and not ramped and len(members) > 1
        if (unequal, members) not in self._sharing:
            running = [self.study.gensets[g] for g in members]
            self._sharing[unequal, members] = LeastFuel(running) if unequal else ByRating(running)
        return self._sharing[unequal, members]

    def plant(self, load: LoadProfile, by_rating: bool = False) -> Plant:
        study, on = self.study, self.on
        groups, rules, facts = twin_groups(study), rule_table(study), set_facts(study, on)
        bits = 1 << np.arange(len(study.gensets))
        gensets = np.zeros((len(bits), 4), dtype=np.int64)
        gensets[:, SECTION] = self._sections
        for place, group in enumerate(groups):
            gensets[group, GROUP] = place
        for row, genset in zip(gensets, study.gensets, strict=True):
            row[UP_STEPS] = hold_steps(genset.min_up_min, load)
            row[DOWN_STEPS] = hold_steps(genset.min_down_min, load)
        frozen = gensets[:, UP_STEPS] + gensets[:, DOWN_STEPS] > load.steps
        ramps = rp.ramp_table(study, load.step_s)
        ramped = ramps[:, : rp.HALF_KW].min(axis=1) < [genset.top_kw for genset in study.gensets]
        enough = [
            [gensets_short.py_func(rules, m, facts, s) <= 0 for s in range(len(on))]  # type: ignore[attr-defined]
            for m in range(len(rules))
        ]
        buses, curves, knots = self._buses(by_rating or bool(ramped.any()))
        return Plant(
            rules=rules,
            permitted=~(on & ~may_run(study)[:, None]).any(axis=2) & np.array(enough),
            facts=facts,
            masks=on @ bits,
            counts=np.stack([on[:, group].sum(axis=1) for group in groups], axis=1),
            buses=buses,
            curves=curves,
            knots=knots,
            gensets=gensets,
            rated_kw=np.array([genset.rated_kw for genset in study.gensets]),
            start_cost=np.array([genset.start_cost for genset in study.gensets]),
            ramps=ramps,
            ramped=int(ramped @ bits),
            frozen=int(frozen @ bits),
            longest_hold=int(gensets[~frozen, UP_STEPS:].max(initial=1)),
        )

    def _buses(self, by_rating: bool) -> tuple[Floats, Floats, Ints]:
        gensets, shape = self.study.gensets, (len(self.on), WHOLE + 1)
        members = {(s, bus): self.members(self.on[s], bus) for s, bus in np.ndindex(shape)}
        shared = {key: self.sharing(running, by_rating) for key, running in members.items()}
        most = max(len(sharing.points[0]) for sharing in shared.values())
        buses, curves = np.zeros((*shape, 4)), np.zeros((*shape, most, 3))
        knots = np.zeros(shape, dtype=np.int64)
        for key, sharing in shared.items():
            running = [gensets[g] for g in members[key]]
            upkeep = sum(genset.maintenance_per_h for genset in running)
            buses[key] = sum(genset.rated_kw for genset in running), *sharing.range_kw, upkeep
            kw, kg_h = sharing.points
            slopes = np.diff(kg_h) / np.diff(kw)
            knots[key] = len(kw)
            curves[key][: len(kw)] = np.c_[kw, kg_h, np.r_[slopes, slopes[-1:].sum()]]
        return buses, curves, knots


def hold_steps(minutes: float, load: LoadProfile) -> int:
    return max(1, min(load.steps, math.ceil(minutes * 60 / load.step_s - 1e-9)))


def trip_of(load: LoadProfile, fuel_per_kg: float) -> Trip:
    def two_rows(kw: Floats) -> Floats:
        rows = np.zeros((2, load.steps))
        rows[: len(kw)] = kw
        return rows

    mode = np.array(load.mode, dtype=np.int16)
    load_kw = two_rows(load.section_kw)
    held_kw = load_kw if load.peak_kw is None else two_rows(load.peak_kw)
    return Trip(load_kw, held_kw, mode, float(load.step_h), float(fuel_per_kg))


def section_packs(study: Study, packs: Sequence[Pack]) -> Floats:
    """As `pack_table`, but a row for each of two sections; one with no pack holds nothing."""
    table = np.zeros((2, len(study.modes) + 1, HIGH_KWH + 1))
    table[:, :, [CHARGE_EFF, DISCHARGE_EFF]] = 1.0
    table[[pack.section for pack in packs]] = pack_table(study, packs)
    return table
