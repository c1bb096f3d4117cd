"""One sizing run, without the matrix of cases."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from solver.errors import InputError
from solver.evaluate.assess import outcome_from
from solver.executor import Executor
from solver.loads.profile import LoadProfile
from solver.plant.scenarios import Scenarios
from solver.plant.shore import with_engines
from solver.progress import SILENT, Cancelled, Progress
from solver.results.result import Result
from solver.results.summary import Outcome
from solver.sizing.baseline import Baseline, ramp_problems
from solver.sizing.comparisons import Comparisons
from solver.sizing.refusals import refusals
from solver.sizing.report import report
from solver.sizing.solve import Sizing
from solver.sizing.watch import Watch
from solver.study.model import Study

_INTERIM_EVERY_S = 1.0

# Adds to a result once the answer is known. It may do long work only if it is given a `Progress`.
Amend = Callable[[Result, Progress | None], Result]


def unchanged(result: Result, progress: Progress | None) -> Result:
    return result


def size_once(
    study: Study,
    loads: Sequence[LoadProfile],
    progress: Progress = SILENT,
    *,
    proof: bool = True,
    watch: Watch | None = None,
    threads: int | None = None,
    amend: Amend = unchanged,
    compare: bool = True,
) -> Result:
    """A study with shore connections gets its cost map and other drive only with `proof`.

    Without `compare`, it does not get the break-even electricity price either.
    """
    if problems := refusals(study, loads):
        raise InputError(*problems)
    watch = watch or Watch(study.sizing.time_limit_s, progress.cancelled)
    with Executor(threads) as executor:
        diesel = Scenarios(with_engines(study), loads) if study.battery_only else None
        sizing = Sizing(Scenarios(study, loads), executor, diesel)
        more = Comparisons(sizing, loads, executor)
        reporter = _ProgressReporter(sizing, loads, progress, proof, amend, more)
        ended = watch.run(sizing.answer, executor, lambda: sizing.has_result, reporter.tell)
        if compare and study.shores and ended == "finished":
            reporter.tell(now=True)
            ended = watch.run(lambda: more.make(proof), executor, lambda: True)
        if proof and ended == "finished":
            reporter.tell(now=True)
            with watch.paused():
                reporter.amend_answer()
            ended = watch.run(sizing.prove, executor, lambda: True, reporter.tell)
    if result := sizing.has_result and report(sizing, loads, ended, more):
        result = amend(result, reporter.at_present_share())
        progress.step(1.0, "Putting the result together")
        return result
    if ended == "cancelled":
        raise Cancelled
    raise InputError(
        "No design was found within the time limit. Raise it, and run the study again."
    )


class _ProgressReporter:
    """Tells the caller, on the caller's own thread, how far the run is and what it has found."""

    def __init__(
        self,
        sizing: Sizing,
        loads: Sequence[LoadProfile],
        progress: Progress,
        proof: bool,
        amend: Amend,
        more: Comparisons,
    ) -> None:
        self._amend, self._more = amend, more
        self._sizing, self._loads, self._progress, self._proof = sizing, loads, progress, proof
        self._shown: object = None
        self._status, self._next_s = (-1.0, ""), time.monotonic() + _INTERIM_EVERY_S

    def tell(self, now: bool = False) -> None:
        sizing, began_s = self._sizing, time.monotonic()
        if (status := sizing.status(self._proof)) != self._status:
            self._status = status
            self._progress.step(*status)
        due = now or began_s >= self._next_s
        if self._progress.interim is SILENT.interim or not (due and sizing.has_result):
            return
        # While the search goes on, only a design that pays is reported.
        state = [option.chosen(option.best_so_far()) for option in sizing.options]
        shown = state, sizing.answered, len(self._more.figures), self._more.other_drive
        if (sizing.answered or any(state)) and shown != self._shown:
            self._shown = shown
            if result := report(sizing, self._loads, "interim", self._more):
                self._progress.interim(self._amend(result, None) if sizing.answered else result)
        # A long result is slow to build and store, and must leave time for the search.
        took_s = time.monotonic() - began_s
        self._next_s = time.monotonic() + max(_INTERIM_EVERY_S, 5 * took_s)

    def amend_answer(self) -> None:
        """Before the lower bound, since a reader waits for this and not for that."""
        if self._progress.interim is SILENT.interim:
            return
        if result := report(self._sizing, self._loads, "interim", self._more):
            if (amended := self._amend(result, self.at_present_share())) is not result:
                self._progress.interim(amended)
            self._status = (-1.0, "")

    def at_present_share(self) -> Progress:
        share, step = self._sizing.status(self._proof)[0], self._progress.step
        return replace(self._progress, step=lambda _, text: step(share, text))


def solve_baseline(
    study: Study, loads: Sequence[LoadProfile], progress: Progress = SILENT
) -> Baseline:
    """The plant at its best with no battery. Its work is limited by counts alone."""
    with Executor() as executor:
        baseline, watch = (
            Baseline(Scenarios(with_engines(study), loads), executor),
            Watch(1e9, progress.cancelled),
        )
        for work in () if ramp_problems(study, loads) else (baseline.solve, baseline.branch):
            if watch.run(work, executor, lambda: False) == "cancelled":
                raise Cancelled
    return baseline


def diesel_only(study: Study, loads: Sequence[LoadProfile], progress: Progress = SILENT) -> Outcome:
    """Raises InputError where the plant cannot run without a battery."""
    baseline = solve_baseline(study, loads, progress)
    if baseline.incumbent is None:
        opening = "The plant cannot run without a battery"
        raise InputError(
            baseline.shortfall.problem(opening) if baseline.shortfall else f"{opening}."
        )
    return outcome_from(study, "No battery", baseline.incumbent.measured)
