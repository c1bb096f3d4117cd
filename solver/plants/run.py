"""Choose the plant together with the battery: the order of the run."""

import time
from collections.abc import Sequence
from dataclasses import replace

from solver.errors import InputError, Problem
from solver.evaluate.assess import outcome_from
from solver.loads.profile import LoadProfile
from solver.plants.amend import PlantAmendments
from solver.plants.cases import add_plant_cases
from solver.plants.report import Baseline, Ending, report, todays_baseline
from solver.plants.search import TODAYS_PLACE, Search
from solver.progress import SILENT, Cancelled, Progress
from solver.results.result import Result
from solver.sizing.efforts import SHORT_STEPS
from solver.sizing.once import solve_baseline
from solver.sizing.run import prepare
from solver.study.model import Study

_INTERIM_EVERY_S = 1.0
# A plant is close to the best within this share of the best one's saving.
_CLOSE = 0.05


def choose_plant(
    study: Study,
    loads: Sequence[LoadProfile],
    progress: Progress = SILENT,
    proof: bool = True,
    check: bool = False,
) -> Result:
    """The time limit is for all plants together. Each case of the matrix has its own."""
    run = Run(study, loads, progress, proof, check)
    run.search.size_all(run.tell)
    return run.finish()


class Run:
    def __init__(
        self,
        study: Study,
        loads: Sequence[LoadProfile],
        progress: Progress,
        proof: bool = True,
        check: bool = False,
    ) -> None:
        prepare(study, loads, progress)
        self.search = Search(study, loads, progress)
        self._progress, self._proof = progress, proof
        self._amend = PlantAmendments(study, loads, check)
        self._end = 1.0 if study.sizing.cases is None else 0.5
        self._answer = self._end * (0.6 if proof else 0.99)
        self._told = self._shown = -1
        self._next_s = 0.0
        self._better_baseline: Baseline | None = None

    def result(self, ended: Ending) -> Result | None:
        return report(self.search, self._better_baseline or todays_baseline(self.search), ended)

    def tell(self) -> None:
        search, count = self.search, len(self.search.plants)
        if (done := count - len(search.missing())) != self._told:
            self._told = done
            text = f"Comparing plants: {done} of {count} done"
            self._progress.step(0.02 + (self._answer - 0.02) * done / count, text)
        began_s, wanted = time.monotonic(), self._progress.interim is not SILENT.interim
        if wanted and self._shown != done < count and began_s >= self._next_s:
            self._shown = done
            if result := self.result("interim"):
                self._progress.interim(result)
            # A long result is slow to build and store, and must leave time for the search.
            took_s = time.monotonic() - began_s
            self._next_s = time.monotonic() + max(_INTERIM_EVERY_S, 5 * took_s)

    def finish(self, stopped: Ending | None = None) -> Result:
        """`stopped` is how the plants' searches ended, if they ran elsewhere and not to the end."""
        search = self.search
        search.close()
        unfinished = search.missing() or any(trial.stopped for trial in search.trials.values())
        ended: Ending | None = stopped or (self._reason() if unfinished else None)
        if self._proof and not ended and search.ranking():
            self._show_answer()
            ended = None if self._prove() else self._reason()
        search.restore_results()
        if search.cancelled:
            ended = "cancelled"
        if (result := self.result(ended or "finished")) is None:
            raise self._failure(ended)
        result = self._amend(result, self._at(self._end * 0.99))
        if search.study.sizing.cases is None or result.summary.ended == "cancelled":
            self._progress.step(1.0, "Putting the result together")
            return result
        step = self._progress.step
        second_half = replace(self._progress, step=lambda share, text: step((1 + share) / 2, text))
        return add_plant_cases(result, second_half)

    def _reason(self) -> Ending:
        return "cancelled" if self.search.cancelled else "time_limit"

    def _at(self, share: float) -> Progress:
        step = self._progress.step
        return replace(self._progress, step=lambda _, text: step(share, text))

    def _show_answer(self) -> None:
        """Before the lower bound, since a reader waits for this and not for that."""
        if self._progress.interim is SILENT.interim or not (result := self.result("interim")):
            return
        with self.search.watch.paused():
            self._progress.interim(self._amend(result, None))
            self._progress.interim(self._amend(result, self._at(self._answer)))

    def _prove(self) -> bool:
        """Returns whether it got to the end."""
        search = self.search
        self._progress.step(self._answer, "Checking whether a better design exists")
        places = self._contenders()
        finished = not search.cancelled and search.prove(places)
        if finished and TODAYS_PLACE not in places and self._is_short():
            return self._improve_baseline()
        return finished

    def _is_short(self) -> bool:
        """On a short log, branch and bound may find better schedules. It averages to minutes."""
        steps = sum(min(load.steps, load.duration_h * 60) for load in self.search.loads)
        return steps <= SHORT_STEPS

    def _contenders(self) -> list[int]:
        search = self.search
        ranking, gap = search.ranking(), search.study.sizing.gap
        if gap == 0 or not self._is_short():
            return ranking if gap == 0 else ranking[:1]
        best, today = search.trials[ranking[0]].cost, search.trials[TODAYS_PLACE].without_battery
        saving = abs(today.lifetime_cost - best) if today else 0.01 * abs(best)
        return [p for p in ranking if search.trials[p].cost <= best + max(gap, _CLOSE) * saving]

    def _improve_baseline(self) -> bool:
        """Today's plant gets the same work as in a study without optional equipment."""
        search, today = self.search, self.search.plants[TODAYS_PLACE]
        if (known := search.trials[TODAYS_PLACE].without_battery) is None:
            return True
        stop = Progress(cancelled=lambda: search.cancelled or bool(search.watch.reason_to_stop()))
        try:
            found = solve_baseline(today.study, search.loads, stop).incumbent
        except Cancelled:
            return False
        if found:
            outcome = today.outcome(outcome_from(today.study, known.label, found.measured))
            if outcome.lifetime_cost < known.lifetime_cost * (1 - 1e-9):
                self._better_baseline = outcome, today.schedules(found.schedules)
        return True

    def _failure(self, ended: Ending | None) -> Exception:
        search = self.search
        if ended == "cancelled":
            return Cancelled()
        if ended or (problem := search.trials[search.fullest].problem) is None:
            return InputError(
                "No design was found within the time limit. Raise it, and run the study again."
            )
        if problem.path[:1] == ("batteries",):
            return InputError(problem)
        opening = "No plant can do the work, not even the one with every optional unit."
        return InputError(Problem(f"{opening} {problem.message}", problem.path))
