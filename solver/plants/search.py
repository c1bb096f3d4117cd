"""Size the plants side by side, and leave out those that a lower bound rules out.

Removing a unit never lowers the running cost. So for every plant p,

    lifetime cost of p >= lower bound of the fullest plant without equipment + equipment of p

A plant is ruled out if that is above the cost of a plant before it in a fixed order. So neither
the number of threads nor the number of workers changes which plants are ruled out.
"""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial

from solver.executor import cores
from solver.loads.profile import LoadProfile
from solver.plants.trial import Trial, rounded, run_without_battery, size_plant
from solver.plants.widen import OnePlant
from solver.progress import Cancelled, Progress
from solver.results.result import Result
from solver.sizing.watch import Watch
from solver.study.model import Study
from solver.study.plants import absent, distinct_plants, why_impossible

TODAYS_PLACE = 0
# The bound takes about as long as sizing six plants, so it cannot pay for fewer than this.
MIN_PLANTS_FOR_BOUND = 12
# Each search has threads of its own, and holds its own tables.
_MAX_AT_ONCE = 4
_POLL_S = 0.05

_Task = Callable[[], tuple[Trial, Result | None]]


class Search:
    """Its callbacks, and those of `progress`, are called on the caller's thread."""

    def __init__(self, study: Study, loads: Sequence[LoadProfile], progress: Progress) -> None:
        self.study, self.loads, self._progress = study, loads, progress
        self.plants = [OnePlant(study, choice) for choice in distinct_plants(study)]
        self.fullest = next(i for i, p in enumerate(self.plants) if not absent(study, p.choice))
        self.first = list(dict.fromkeys([TODAYS_PLACE, self.fullest]))
        self.others = [place for place in range(len(self.plants)) if place not in self.first]
        self.trials: dict[int, Trial] = {}
        # Of the plants that are ruled out.
        self.battery_free: dict[int, Trial] = {}
        # Schedules are large, so only those of today's plant and of the best one are kept.
        self.results: dict[int, Result] = {}
        self._cancelled = threading.Event()
        self.watch = Watch(study.sizing.time_limit_s, self._cancelled.is_set)
        # Once set, it is the fullest plant's bound for the rest of the run.
        self._bound: float | None = None
        self._exempt: set[int] = set()
        self._closed: dict[int, float] | None = None

    @property
    def cancelled(self) -> bool:
        if not self._cancelled.is_set() and self._progress.cancelled():
            self._cancelled.set()
        return self._cancelled.is_set()

    def add(self, trial: Trial, result: Result | None = None) -> None:
        self.trials[trial.place] = trial
        if trial.place == self._bounded and self._bound is None:
            self._bound = trial.running_bound
        if result:
            self.results[trial.place] = result
        kept = TODAYS_PLACE, self.best()
        self.results = {place: own for place, own in self.results.items() if place in kept}

    @property
    def _uses_bound(self) -> bool:
        # A standing load is priced at the plant's mean marginal rate, which a removal may lower.
        standing = any(battery.standing_load_w_per_kwh for battery in self.study.batteries)
        return len(self.plants) >= MIN_PLANTS_FOR_BOUND and not standing

    @property
    def _bounded(self) -> int | None:
        """The place of the plant whose bound is used."""
        return self.fullest if self._uses_bound else None

    def ruled_out(self) -> dict[int, float]:
        """By place, with the lower bound. A plant that has no trial yet lowers no threshold."""
        if self._closed is not None or self._bound is None:
            return self._closed or {}
        found, best = {}, min(self.trials[p].cost for p in self.first if p in self.trials)
        for place in self.others:
            plant = self.plants[place]
            bound = self._bound + plant.equipment_cost
            # A plant with too few units for a rule is reported as failing.
            exempt = place in self._exempt or why_impossible(plant.study)
            if rounded(bound) > best and not exempt:
                found[place] = bound
            elif place in self.trials:
                best = min(best, self.trials[place].cost)
        return found

    def close(self) -> None:
        """From now on, a better design rules out no further plant."""
        self._closed = self.ruled_out()

    def ranking(self) -> list[int]:
        """The places of the plants that have a design. Of equal ones, the fewest changes win."""

        def rank(place: int) -> tuple[float, int, int]:
            choice = self.plants[place].choice
            return self.trials[place].cost, len(choice.fitted) + len(choice.removed), place

        out = self.ruled_out()
        return sorted((p for p, t in self.trials.items() if t.best and p not in out), key=rank)

    def best(self) -> int | None:
        return next(iter(self.ranking()), None)

    def missing(self) -> list[int]:
        known = self.trials.keys() | self.ruled_out().keys()
        return [place for place in range(len(self.plants)) if place not in known]

    def size_first(self, tell: Callable[[], None]) -> None:
        """Today's plant, and the fullest one with its bound."""
        self.size(self.first, tell)

    def size_all(self, tell: Callable[[], None]) -> None:
        if self._uses_bound:
            self.size_first(tell)
        self.size(range(len(self.plants)), tell)
        # A plant that was skipped on the strength of one that was itself ruled out later.
        self.size(self.missing(), tell)
        self.complete_ruled_out(tell)

    def size(self, places: Iterable[int], tell: Callable[[], None]) -> None:
        def tasks() -> Iterable[_Task]:
            for place in places:
                if self.cancelled or (self.watch.reason_to_stop() and self.best() is not None):
                    return
                if place in self.missing():
                    yield self._task(place, place == self._bounded, self.watch)

        self._run(tasks(), self.add, tell)

    def complete_ruled_out(self, tell: Callable[[], None]) -> None:
        """Run them without a battery, since one of them may be the best that has none."""
        quiet = Progress(cancelled=lambda: self.watch.reason_to_stop() is not None)

        def task(place: int) -> tuple[Trial, None]:
            return run_without_battery(self.plants[place], place, self.loads, quiet), None

        def keep(trial: Trial, _: Result | None) -> None:
            self.battery_free[trial.place] = trial

        places = [place for place in self.ruled_out() if place not in self.battery_free]
        tasks = (partial(task, p) for p in places if not (self.cancelled or quiet.cancelled()))
        self._run(tasks, keep, tell)
        # The bound is for designs that keep the minimum load, which these need not do.
        best = min((self.trials[place].cost for place in self.ranking()), default=float("inf"))
        cheaper = [
            place
            for place, trial in self.battery_free.items()
            if trial.without_battery and rounded(trial.without_battery.lifetime_cost) < best
        ]
        if new := set(cheaper) - self._exempt:
            self._exempt |= new
            self.size(sorted(new), tell)
            self.complete_ruled_out(tell)

    def prove(self, places: Sequence[int]) -> bool:
        """Size these again with their lower bounds. Returns whether all got to the end."""
        left = {place for place in places if place != self._bounded}

        def keep(trial: Trial, result: Result | None) -> None:
            if not trial.stopped:
                left.discard(trial.place)
            known = self.trials[trial.place].cost
            if trial.cost < known or (trial.cost == known and not trial.stopped):
                self.add(trial.model_copy(update={"stopped": False}), result)

        wanted = [place for place in places if place in left]
        tasks = (self._task(p, True, self.watch) for p in wanted if not self.watch.reason_to_stop())
        self._run(tasks, keep, lambda: None)
        return not left

    def restore_results(self) -> None:
        """Size today's plant and the best one again, if only their figures are known."""
        for _ in self.plants:
            wanted = dict.fromkeys([TODAYS_PLACE, self.best()])
            places = [
                place
                for place in wanted
                if place is not None and place not in self.results and self._has_design(place)
            ]
            if not places:
                return
            watch = Watch(self.study.sizing.time_limit_s, lambda: False)
            tasks = (self._task(p, p == self._bounded, watch) for p in places)
            self._run(tasks, self.add, lambda: None)

    def _has_design(self, place: int) -> bool:
        return place in self.trials and self.trials[place].best is not None

    def _task(self, place: int, proof: bool, watch: Watch) -> _Task:
        return partial(size_plant, self.plants[place], place, self.loads, watch, proof)

    def _run(
        self,
        tasks: Iterable[_Task],
        keep: Callable[[Trial, Result | None], None],
        tell: Callable[[], None],
    ) -> None:
        """A task is taken only when a thread is free, so it sees what earlier ones have found."""
        waiting, threads = iter(tasks), min(cores(), _MAX_AT_ONCE)
        running: set[Future[tuple[Trial, Result | None]]] = set()
        with ThreadPoolExecutor(threads, "plants") as pool:
            try:
                while True:
                    while len(running) < threads and (task := next(waiting, None)):
                        running.add(pool.submit(task))
                    if not running:
                        return
                    done, running = wait(running, _POLL_S, FIRST_COMPLETED)
                    for future in done:
                        if not isinstance(future.exception(), Cancelled):
                            keep(*future.result())
                    if not self.cancelled:
                        tell()
            except BaseException:
                self._cancelled.set()
                raise
