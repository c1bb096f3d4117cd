"""Close the loop: pick a moment when the battery is full, and search from it round to it again.

Every rule but the top of the SOC window is a lower limit on energy, so any loop can be lifted
until it is full somewhere. A fixed starting SOC takes that moment's place.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.ageing.cycles import full_cycles
from solver.arrays import Floats, Ints
from solver.optimise.search import closing, labels
from solver.optimise.search import state as st
from solver.optimise.search import tables as tb
from solver.optimise.search.course import Course, Lap
from solver.optimise.search.screen import BARRED, OPEN, screen_sets
from solver.optimise.search.state import Span, Terms, Work
from solver.plant.packs import CHARGE_EFF, HIGH_KWH
from solver.schedule import Pack

_SHORT_LOOP_STEPS = 200


class Stopped(Exception):
    """The run's stop flag was raised during a search."""


@dataclass(frozen=True)
class Effort:
    """How many labels are told apart; see `Terms`."""

    buckets: int
    tilts: int
    cohorts: int
    # Worths of stored energy that moves aim at, against the likely one.
    worths: tuple[float, ...] = (1.0,)
    # How many better sets it takes to rule a set out; see `screen_sets`.
    spare: int = 1
    warm_up_steps: int = 200
    # The share of an idling engine's cost that a label may fall behind while in a minimum time.
    patience: float = 0.5
    # Scales the likely worth, so that another lap breaks near ties another way.
    bias: float = 1.0
    # Never assume that more energy is better, and let every label switch.
    careful: bool = False


@dataclass(frozen=True)
class Toll:
    """Money for each kWh out of each section's cells. The first `share` of a lap pays `early`."""

    late: tuple[float, float] = (0.0, 0.0)
    early: tuple[float, float] = (0.0, 0.0)
    share: tuple[float, float] = (0.0, 0.0)


class Looper:
    """Finds laps of one course for one set of packs, each from a moment of the one before."""

    def __init__(self, course: Course, packs: Sequence[Pack], stop: Ints) -> None:
        self.course, self._stop = course, stop
        study = course.sets.study
        self._packs = tb.section_packs(study, packs)
        self._full_kwh = self._packs[:, 0, HIGH_KWH].copy()
        self._stamina, self._fixed_kwh = np.ones(2), np.zeros(2)
        for pack in packs:
            self._stamina[pack.section] = full_cycles(study.battery(pack.battery)) or 1e5
            self._fixed_kwh[pack.section] = (course.soc_start or 0) * pack.working_kwh
        self._fixed = course.soc_start is not None and bool(packs)
        self._screens: dict[int, Ints] = {}
        self._last: Lap | None = None
        self._seam = 0
        self._careful = False
        # The first step that no label could take, when the last lap failed there.
        self.stuck_at: int | None = None

    def lap(self, toll: Toll, effort: Effort) -> Lap | None:
        """The best lap found, or None if the rules cannot be kept with these packs."""
        barred = (self._screen(effort) == BARRED).all(axis=1)
        if barred.any():
            self.stuck_at = int(barred.argmax())
            return None
        careful = replace(effort, careful=True, spare=max(4, effort.spare))
        best = self._first_closed(toll, careful if self._careful else effort)
        in_doubt = best is None or (best.low_load_h > 0 and self._full_kwh.any())
        if in_doubt and not (self._careful or effort.careful) and self._may_be_myopic(best):
            other = self._first_closed(toll, careful)
            if other and (best is None or other.low_load_h < best.low_load_h):
                best, self._careful = other, True
        self._last = best or self._last
        return best

    def _may_be_myopic(self, found: Lap | None) -> bool:
        """Whether a careful search is worth its time: not if it has already done no better."""
        return found is None or self._last is None or found.low_load_h > self._last.low_load_h

    def _first_closed(self, toll: Toll, effort: Effort) -> Lap | None:
        terms, screen = self._terms(toll, effort), self._screen(effort)
        for span in self._anchors(terms, screen, effort):
            if lap := self._close(terms, screen, span):
                self._seam = span.first
                return lap
        return None

    def _screen(self, effort: Effort) -> Ints:
        course, spare = self.course, effort.spare
        if spare not in self._screens:
            screen = screen_sets(course.plant, course.trip, self._packs, course.kwh_cost, spare)
            # Under ramp limits, a set that looks wasteful may be the only one quick enough.
            if spare >= 4 and course.plant.ramped:
                screen[screen != BARRED] = OPEN
            self._screens[spare] = screen
        return self._screens[spare]

    def _terms(self, toll: Toll, effort: Effort) -> Terms:
        course, plant, hybrid = self.course, self.course.plant, bool(self._full_kwh.any())
        efficiency = self._packs[self._full_kwh.argmax(), course.modes, CHARGE_EFF]
        worth = course.kwh_cost / efficiency.mean() * effort.bias * (1 + 1e-6)
        least_worth = min(worth, course.least_kwh_cost / efficiency.max() * (1 + 1e-6))
        # Under ramp limits, a label must be able to shed load ahead of a drop.
        shedding = [-1e3 * worth] * (plant.ramped > 0)
        worths = [*(worth * w for w in effort.worths), 1e3 * worth, *shedding]
        tilted = self._full_kwh.all() and (course.tie_opens or np.ptp(self._stamina) > 0)
        levels = min(st.MOST_LEVELS, 3 + effort.buckets // (24 if course.tie_opens else 8))
        if not effort.careful:
            levels = min(levels, math.ceil(1.5 / course.agility))
        dearest_step = worth * plant.rated_kw.sum() * course.trip.step_h * plant.longest_hold
        dearest_step += plant.start_cost.sum()
        dearest_step += plant.buses[..., tb.UPKEEP_PER_H].max() * course.trip.step_h
        grain = math.ceil(plant.longest_hold / effort.cohorts)
        return Terms(
            buckets=effort.buckets if hybrid else 0,
            tilts=effort.tilts if tilted else 1,
            levels=levels if plant.ramped else 1,
            grain=grain,
            worth=worth,
            least_worth=-10 * worth if effort.careful else least_worth,
            worths=np.array(worths),
            tolls=np.array([toll.early, toll.late], dtype=float).T.copy(),
            cuts=np.array([round(share * course.load.steps) for share in toll.share]),
            stamina=self._stamina,
            penalty=100 * (dearest_step + worth * self._full_kwh.sum()) if hybrid else 0.0,
            slack=np.inf if effort.careful else float(plant.start_cost.max()) + 1e-9,
            stride=1 if effort.careful else grain,
            head_start=effort.patience * course.idle_per_step,
        )

    def _anchors(self, terms: Terms, screen: Ints, effort: Effort) -> Iterator[Span]:
        """States to start from, the likeliest first."""
        course, steps = self.course, self.course.load.steps
        if self._last:
            real, whole = np.tile(self._last.real, 2), np.tile(self._last.whole, 2)
            yield from self._peaks(real, whole, 0, steps, 2 * steps, 1)
        window = min(2 * steps, max(effort.warm_up_steps, 10 * course.plant.longest_hold))
        window = max(window, min(8, 4 * steps))
        middle = steps if self._fixed else course.easiest_step(max(1, window // 2))
        first = (middle - window // 2) % steps
        # The second try hoards energy, so it is full wherever it can be.
        hoarding = terms._replace(worth=50 * terms.worth, least_worth=50 * terms.worth)
        for way in (terms, hoarding) if self._full_kwh.any() else (terms,):
            span = Span(first, window, -1, self._full_kwh, np.zeros(2), self._unheld())
            work, ends = self._search(way, screen, span)
            if not len(ends):
                return
            stored_kwh = work.real[ends, st.KWH_0] + work.real[ends, st.KWH_1]
            end = ends[(work.real[ends, st.COST] - way.worth * stored_kwh).argmin()]
            real, whole = _traced(work, end, 0, window)
            yield from self._peaks(real, whole, first, window // 4, window * 3 // 4, 2)
        if effort.careful and steps <= _SHORT_LOOP_STEPS:
            kwh = self._fixed_kwh if self._fixed else self._full_kwh
            for s in np.flatnonzero(screen[-1] != BARRED):
                bus = course.plant.buses[s, tb.WHOLE]
                share = min(max(course.load.load_kw[-1], bus[tb.LOW_KW]), bus[tb.TOP_KW])
                share /= bus[tb.RATED_KW] or 1
                yield Span(0, steps, int(s), kwh, np.full(2, share), self._unheld())

    def _peaks(
        self, real: Floats, whole: Ints, first: int, begin: int, end: int, count: int
    ) -> Iterator[Span]:
        """Anchors among columns `begin` to `end` of a path whose column 0 is step `first`."""
        plant, steps, masks = self.course.plant, self.course.load.steps, whole[closing.MASK]
        columns = np.arange(begin, end)
        kwh = real[closing.KWH : closing.KWH + 2]
        total = kwh.sum(axis=0) / (self._full_kwh.sum() or 1)
        level, after = total[columns], total[(columns + 1) % len(total)]
        switches = np.r_[False, masks[1:] != masks[:-1]] * np.arange(len(masks))
        last_switch = np.maximum.accumulate(switches)[columns]
        free = (last_switch == 0) | (columns - last_switch + 1 >= plant.longest_hold)
        away = np.abs((first + columns + 1 - self._seam + steps / 2) % steps - steps / 2) / steps
        resting = np.abs(level - total[columns - 1]) < 1e-9
        peak = (level >= total[columns - 1] - 1e-9) & (level >= after - 1e-9)
        score = level + 1e-3 * (free + resting) + (5e-3 if self._last else 1e-5) * away
        score[~peak] = -np.inf
        if self._fixed:
            score = np.where((first + columns + 1) % steps == 0, 1.0, -np.inf)
        for _ in range(count):
            if not np.isfinite(score.max(initial=-np.inf)):
                return
            at = int(columns[score.argmax()])
            score[np.abs(columns - at) <= len(columns) // 8] = -np.inf
            lifted_kwh = kwh[:, at] + self._full_kwh - kwh[:, begin:end].max(axis=1)
            yield Span(
                first=(first + at + 1) % steps,
                steps=steps,
                set=int(whole[closing.SET, at]),
                kwh=self._fixed_kwh if self._fixed else lifted_kwh,
                shares=real[closing.SHARE : closing.SHARE + 2, at].copy(),
                held=self._held(masks[max(0, at - plant.longest_hold) : at + 1]),
            )

    def _unheld(self) -> Ints:
        return np.zeros(len(self.course.plant.rated_kw), dtype=np.int64)

    def _held(self, masks: Ints) -> Ints:
        """The minimum times left after these steps, with twins renamed so that the first run."""
        gensets, held = self.course.plant.gensets, self._unheld()
        running = masks[-1] >> np.arange(len(held)) & 1
        for g in range(len(held)):
            if len(other := np.flatnonzero((masks >> g & 1) != running[g])):
                hold = gensets[g, tb.UP_STEPS if running[g] else tb.DOWN_STEPS]
                held[g] = max(0, hold - (len(masks) - 1 - other[-1]))
        renamed, groups = self._unheld(), gensets[:, tb.GROUP]
        renamed[np.argsort(groups, kind="stable")] = held[np.lexsort((-running, groups))]
        return renamed

    def _close(self, terms: Terms, screen: Ints, span: Span) -> Lap | None:
        course = self.course
        work, ends = self._search(terms, screen, span)
        surplus_kwh = work.real[ends, st.KWH_0] + work.real[ends, st.KWH_1] - span.kwh.sum()
        cost = work.real[ends, st.COST] - max(0.0, terms.least_worth) * surplus_kwh
        tries = [*ends[np.argsort(cost)[:3]], *ends[np.argsort(surplus_kwh)[:2]]]
        for keep_minimum in (True, False):
            for end in dict.fromkeys(tries):
                real, whole = _traced(work, end, span.first, span.steps)
                path = course.plant, course.trip, self._packs, real, whole, span.first
                shed = np.empty(span.steps)
                if all(
                    closing.shed_surplus(*path, k, span.kwh, keep_minimum, shed) for k in (0, 1)
                ):
                    real[closing.KWH : closing.KWH + 2, span.first - 1] = span.kwh
                    return course.lap(self._packs, real, whole)
        return None

    def _search(self, terms: Terms, screen: Ints, span: Span) -> tuple[Work, Ints]:
        """The buffers, and the labels in them that reached the end."""
        course, room = self.course, 3 * span.steps + 100_000
        while True:
            work = st.workspace(room)
            ended, begin, end = labels.search(
                course.plant, course.trip, self._packs, screen, terms, span, work, self._stop
            )
            if ended == labels.STOPPED:
                raise Stopped
            if ended != labels.CROWDED:
                break
            room = 2 * len(work.real)
        if ended == labels.STUCK and (span.set < 0 or begin != (span.first - 1) % span.steps):
            self.stuck_at = begin
        ends = np.arange(begin, end)
        return work, ends[np.isfinite(work.real[ends, st.COST])]


def _traced(work: Work, label: int, first: int, steps: int) -> tuple[Floats, Ints]:
    real, whole = np.empty((4, steps)), np.empty((2, steps), dtype=np.int32)
    labels.trace(work, int(label), first, real, whole)
    return real, whole
