"""A profile is a loop: each run begins with the stored energy and gensets of the last one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import kernel
from solver.loads.profile import LoadProfile
from solver.repeated import Runs
from solver.schedule import Schedule
from solver.simulate.state import Inputs, Rows, State

# Takes the plant through a load from the state that it is in. The flag allows reused arrays.
Advance = Callable[[State, LoadProfile, Inputs, bool], Schedule]

# A longer log is run once, after a short warm-up, if that closes the loop.
LONG_STEPS = 30_000
_WARM_STEPS = 10_000
# The maximum number of steps in a batch of runs, unless two runs have more.
_MAX_STEPS = 300_000
_BRIEF_STEPS = 1_000
_BATCHES = (2, 8, 32, 128, 512, 2048)
# A batch of fewer steps takes almost no time, so it must repeat exactly.
_CHEAP_STEPS = 2_000
# The change in stored energy that counts as none, as a share of the load's energy; and the same
# for a long log. The tally prices what is left.
_CLOSED, _NEARLY_CLOSED = 1e-3, 5e-3
_SAME_KWH, _SAME_KW = 1e-7, 1e-4


class Loop:
    """One profile, and the stretches of it that every design is run through."""

    def __init__(
        self, load: LoadProfile, inputs: Inputs, identical: Sequence[Sequence[int]]
    ) -> None:
        self.load, self.inputs, self._identical = load, inputs, identical
        self._load_kwh = float(np.abs(load.load_kw).sum() + load.propeller_kw.sum()) * load.step_h
        self._stretch = cache(self._cut_out)

    def run(
        self, new_state: Callable[[], State], advance: Advance, fixed_start: bool
    ) -> tuple[State, Schedule | None, Runs]:
        """The last state, one run from the profile's first step, and the runs to count.

        That one run is None where it takes more steps, which `from_the_start` then simulates.
        """
        steps = self.load.steps
        if fixed_start or steps > LONG_STEPS:
            state, first = new_state(), 0 if fixed_start else self._first_step
            start_kwh = state.packs["stored_kwh"].copy()
            warm = min(steps, max(_WARM_STEPS, steps // 32))
            advance(state, *self._stretch(first - warm, warm), True)
            if fixed_start:
                state.packs["stored_kwh"] = start_kwh
            # Where the warm-up was too short, the first run becomes part of it.
            for _ in range(2 if steps > _MAX_STEPS else 1):
                on_before = _begin_counting(state)
                schedule = advance(state, *self._stretch(first, steps), True)
                if fixed_start or self._closes(schedule, on_before):
                    return state, None if first else schedule, Runs(schedule, on_before=on_before)
        state = new_state()
        return state, *self._run_until_periodic(state, advance)

    def run_briefly(self, state: State, advance: Advance) -> Runs:
        """A warm-up and a few runs, without waiting for the state to repeat."""
        steps, first = self.load.steps, self._first_step
        warm = 2 * steps if steps < _BRIEF_STEPS else min(steps, max(_BRIEF_STEPS, steps // 8))
        advance(state, *self._stretch(first - warm, warm), True)
        on_before, count = _begin_counting(state), -(-_BRIEF_STEPS // steps)
        return Runs(advance(state, *self._stretch(first, count * steps), True), count, on_before)

    def from_the_start(self, state: State, advance: Advance, last: Schedule) -> Schedule:
        """Go on from the `last` run to the profile's end, and return the run that ends there."""
        steps = self.load.steps - self._first_step
        more = advance(state, *self._cut_out(self._first_step, steps), False)
        rows: dict[str, Any] = {
            name: np.hstack([old[:, steps:], getattr(more, name)])
            for name in Rows._fields
            if (old := getattr(last, name)) is not None
        }
        start_kwh = last.stored_kwh[:, steps - 1].copy()
        return replace(last, load=self.load, stored_start_kwh=start_kwh, **rows)

    def _closes(self, schedule: Schedule, on_before: Bools) -> bool:
        drift_kwh, switched = self._gaps(schedule, on_before, np.array([1]))
        same_gensets = self.load.steps > _MAX_STEPS or not switched[0]
        return bool(same_gensets and drift_kwh[0] <= _NEARLY_CLOSED * self._load_kwh)

    def _run_until_periodic(self, state: State, advance: Advance) -> tuple[Schedule, Runs]:
        """Run larger and larger batches, until one comes back to the state in which it began."""
        steps, first = self.load.steps, self._first_step
        advance(state, *self._stretch(first, steps * (1 if steps > _CHEAP_STEPS else 4)), True)
        for size in [n for n in _BATCHES if n == 2 or n * steps <= _MAX_STEPS]:
            on_before = _begin_counting(state)
            batch = advance(state, *self._stretch(first, size * steps), False)
            counts = np.arange(1, size + 1)
            drift_kwh, switched = self._gaps(batch, on_before, counts)
            exact = counts[(drift_kwh <= _SAME_KWH) & ~switched & (counts <= size // 2)]
            period = next((int(n) for n in exact[:8] if _repeats(batch, n * steps, on_before)), 0)
            if count := period:
                break
            gap = drift_kwh / counts / max(self._load_kwh, _SAME_KWH) + switched
            gap[: max(1, size // 2 - 1)] = np.inf
            # Of equal gaps, the one with the most runs.
            count = size - int(gap[::-1].argmin())
            if gap[count - 1] <= _CLOSED and size * steps > _CHEAP_STEPS:
                break
        shown = _part(batch, self.load, -first % steps, period == 1)
        if period == 1:
            return shown, Runs(shown)
        counted = _part(batch, batch.load.at(slice(count * steps)), 0, period > 0)
        return shown, Runs(counted, count, on_before)

    def _gaps(self, batch: Schedule, on_before: Bools, counts: Ints) -> tuple[Floats, Bools]:
        """After so many runs: the change in stored energy, and whether other gensets run."""
        ends = counts * self.load.steps - 1
        drift_kwh = np.abs(batch.stored_kwh[:, ends] - batch.stored_start_kwh[:, None]).sum(axis=0)
        more = batch.genset_on[:, ends].astype(int) - on_before[:, None]
        switched = np.any([more[list(units)].sum(axis=0) for units in self._identical], axis=0)
        return drift_kwh, np.asarray(switched)

    @cached_property
    def _first_step(self) -> int:
        """Where the runs begin. The load alone decides it, not where the log was cut.

        A controller can have several steady cycles, and its start decides which it falls into.
        """
        load = self.load
        rows = np.vstack([load.section_kw.round(3), load.mode, load.propeller_kw.round(3)])
        return int(_minimal_rotation(np.ascontiguousarray(rows.T, dtype=np.float64)))

    def _cut_out(self, first: int, steps: int) -> tuple[LoadProfile, Inputs]:
        if (first, steps) == (0, self.load.steps):
            return self.load, self.inputs
        at = np.arange(first, first + steps) % self.load.steps
        return self.load.at(at), Inputs._make(column[at] for column in self.inputs)


def _begin_counting(state: State) -> Bools:
    """The warm-up must not size the converter. Returns which engines run."""
    state.packs["peak_kw"] = 0.0
    return np.r_[state.units["on"], state.mains["on"]]


def _repeats(batch: Schedule, steps: int, on_before: Bools) -> bool:
    on, kw, kwh = batch.genset_on, batch.genset_kw, batch.stored_kwh
    return bool(
        np.array_equal(on[:, steps - 1], on_before)
        and np.array_equal(on[:, steps:], on[:, :-steps])
        and (np.abs(kwh[:, steps:] - kwh[:, :-steps]) <= _SAME_KWH).all()
        and (np.abs(kw[:, steps:] - kw[:, :-steps]) <= _SAME_KW).all()
    )


def _part(batch: Schedule, load: LoadProfile, first: int, looped: bool) -> Schedule:
    """The steps of `load`, which begin at the batch's step `first`."""

    def cut(rows: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(rows[:, first : first + load.steps])

    return Schedule(
        load=load,
        packs=batch.packs,
        genset_on=cut(batch.genset_on),
        genset_kw=cut(batch.genset_kw),
        battery_kw=cut(batch.battery_kw),
        stored_kwh=cut(batch.stored_kwh),
        stored_start_kwh=batch.stored_kwh[:, first - 1].copy() if first else batch.stored_start_kwh,
        shore_kw=cut(batch.shore_kw),
        unserved_kw=cut(batch.unserved_kw),
        looped=looped,
        cell_loss_kw=None if batch.cell_loss_kw is None else cut(batch.cell_loss_kw),
        machine_kw=None if batch.machine_kw is None else cut(batch.machine_kw),
        shaft_unserved_kw=None if batch.shaft_unserved_kw is None else cut(batch.shaft_unserved_kw),
    )


@kernel
def _minimal_rotation(rows: Floats) -> int:
    """The row at which the lexicographically minimal rotation begins, in linear time."""
    steps, columns = rows.shape
    i, j, same = 0, 1, 0
    while i < steps and j < steps and same < steps:
        difference = 0.0
        for column in range(columns):
            if difference == 0:
                difference = rows[(i + same) % steps, column] - rows[(j + same) % steps, column]
        if difference == 0:
            same += 1
            continue
        if difference > 0:
            i += same + 1
        else:
            j += same + 1
        j, same = j + (i == j), 0
    return min(i, j)
