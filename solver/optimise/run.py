"""Size each battery of a study: the optimiser's entry points."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from solver.errors import InputError
from solver.evaluate.assess import assess_design
from solver.evaluate.reasons import reasons
from solver.loads.profile import LoadProfile
from solver.optimise.baseline import Baseline
from solver.optimise.contender import Contender
from solver.optimise.efforts import FAIR, FINE, QUICK
from solver.optimise.milp.needs import needs_of
from solver.optimise.milp.timeline import Timeline
from solver.optimise.pace import Pace
from solver.optimise.report import Ending, report
from solver.optimise.search.loop import Looper, Stopped, Toll
from solver.optimise.shelf import Shelf, capacity_kwh
from solver.optimise.stages import Stages
from solver.optimise.thresholds import thresholds
from solver.optimise.year import Year
from solver.progress import SILENT, Cancelled, Progress
from solver.results.result import Result
from solver.results.summary import Outcome
from solver.schedule import Pack
from solver.study.model import Study
from solver.study.parse import parse_study

# Kept back from the time limit, for the result to be put together and written.
_WRITING_S, _WRITING_S_PER_STEP = 1.5, 1e-5
# Loading compiled kernels takes less than this. Compiling them, once, is not counted as run time.
_LOADING_S = 3.0
_INTERIM_EVERY_S = 1.0


def size(
    study: Study,
    loads: Sequence[LoadProfile],
    progress: Progress = SILENT,
    started_s: float | None = None,
) -> Result:
    """The time limit counts from `started_s`, a reading of `time.monotonic`."""
    now_s = time.monotonic()
    progress.step(0.0, "Preparing the optimiser")
    warm_up()
    compiling_s = max(0.0, time.monotonic() - now_s - _LOADING_S)
    limit_s = study.sizing.time_limit_s
    steps = sum(load.steps for load in loads) * len(study.fuel.prices) * (1 + len(study.batteries))
    writing_s = min(0.2 * limit_s, _WRITING_S + _WRITING_S_PER_STEP * steps)
    deadline = (now_s if started_s is None else started_s) + compiling_s + limit_s - writing_s
    if study.sizing.cases is None:
        return size_once(study, loads, progress, seconds=deadline - time.monotonic())
    from solver.optimise.cases import add_cases

    def half(begin: float) -> Progress:
        return replace(progress, step=lambda share, text: progress.step(begin + share / 2, text))

    result = size_once(study, loads, half(0.0), seconds=(deadline - time.monotonic()) / 2)
    if result.summary.ended == "cancelled":
        return result
    return add_cases(result, deadline - time.monotonic(), half(0.5))


def size_once(
    study: Study,
    loads: Sequence[LoadProfile],
    progress: Progress = SILENT,
    *,
    seconds: float | None = None,
    prove: bool = True,
) -> Result:
    """Leaves out the matrix of cases; and unless `prove`, the limit and the branching."""
    warm_up()
    seconds = study.sizing.time_limit_s if seconds is None else seconds
    with Pace(seconds, progress.cancelled) as pace:
        stages = Stages(Year(study, loads), pace, prove)
        news = _News(stages, loads, pace, progress)
        with suppress(Stopped):
            pace.watch(stages.run, news.tell)
        if not stages.has_result:
            raise Cancelled
    ended: Ending = (
        "cancelled" if pace.cancel[0] else "finished" if stages.searched else "time_limit"
    )
    progress.step(1.0, "Putting the result together")
    return report(stages.year, loads, stages.baseline, stages.contenders, ended)


class _News:
    """Tells the caller, on the caller's own thread, how far the run is and what it has found."""

    def __init__(
        self, stages: Stages, loads: Sequence[LoadProfile], pace: Pace, progress: Progress
    ) -> None:
        self._stages, self._loads, self._pace, self._progress = stages, loads, pace, progress
        self._shown: object = None
        self._step = -1.0, ""
        self._stage, self._left_s, self._next_s = "", 0.0, 0.0

    def tell(self) -> None:
        stages, left_s = self._stages, self._pace.left_s
        begin, end, text = stages.doing
        if text != self._stage:
            self._stage, self._left_s = text, left_s
        share = round(begin + (end - begin) * (1 - left_s / (self._left_s or 1)), 2)
        if (share, text) != self._step:
            self._step = share, text
            self._progress.step(min(share, 0.99), text)

        contenders, began_s = stages.contenders, time.monotonic()
        state = stages.baseline.cost, [(c.chosen, c.bound, c.scanned) for c in contenders]
        telling = any(c.chosen for c in contenders) or all(c.scanned for c in contenders)
        wanted = self._progress.interim is not SILENT.interim
        if (
            wanted
            and stages.has_result
            and telling
            and state != self._shown
            and began_s >= self._next_s
        ):
            self._shown = state
            result = report(stages.year, self._loads, stages.baseline, contenders, "interim")
            self._progress.interim(result)
            # A long result is slow to keep, and must not starve the search.
            took_s = time.monotonic() - began_s
            self._next_s = time.monotonic() + max(_INTERIM_EVERY_S, 5 * took_s)


def diesel_only(study: Study, loads: Sequence[LoadProfile], progress: Progress = SILENT) -> Outcome:
    """The plant at its best with no battery."""
    with Pace(study.sizing.time_limit_s, progress.cancelled) as pace:
        baseline = _baseline(Year(study, loads), pace)
    if baseline.shortfall:
        raise InputError(baseline.shortfall.problem("The plant cannot run without a battery"))
    assert baseline.outcome
    return baseline.outcome


def _baseline(year: Year, pace: Pace) -> Baseline:
    baseline = Baseline(year, pace)
    with suppress(Stopped):
        pace.watch(baseline.search)
        pace.watch(baseline.improve)
    if not (baseline.found or baseline.shortfall):
        raise Cancelled
    return baseline


def fixed_cost(
    study: Study,
    loads: Sequence[LoadProfile],
    packs: Sequence[Pack],
    progress: Progress = SILENT,
    *,
    seconds: float | None = None,
) -> float | None:
    """The lifetime cost with exactly these packs; None if they cannot keep the rules."""
    seconds = study.sizing.time_limit_s if seconds is None else seconds
    with Pace(seconds, progress.cancelled) as pace:
        if not capacity_kwh(packs):
            return _baseline(Year(study, loads), pace).cost
        year = Year(_fixed_at(study, packs), loads)
        shelf = Shelf(year, tuple(pack.battery for pack in packs))
        contender = Contender(shelf, Baseline(year, pace), pace)

        def work() -> None:
            contender.search.attempt([tuple(packs)], needed=True)
            for effort in (FAIR, FINE):
                contender.search.attempt([tuple(packs)], (effort,), rounds=6, close=1e-3)
            contender.settle(pace.deadline)

        with suppress(Stopped):
            pace.watch(work)
        if pace.cancel[0]:
            raise Cancelled
    return contender.best.cost if contender.best else None


def _fixed_at(study: Study, packs: Sequence[Pack]) -> Study:
    def given(name: str, field: str) -> float | dict[str, float]:
        sizes = {study.sections[p.section]: getattr(p, field) for p in packs if p.battery == name}
        return sizes if len(study.sections) > 1 else sum(sizes.values())

    batteries = tuple(
        battery.model_copy(
            update={"fixed_capacity_kwh": given(battery.name, "capacity_kwh")}
            | ({"fixed_converter_kw": given(battery.name, "converter_kw")} if sized else {})
        )
        for battery in study.batteries
        for sized in [battery.converter == "sized"]
    )
    return study.model_copy(update={"batteries": batteries})


@cache
def warm_up() -> None:
    """Compile or load the kernels, on a plant of one genset."""
    curve = {"idle_kg_h": 20, "slope_kg_kwh": 0.2}
    genset = {"name": "G", "rated_kw": 1000, "min_kw": 1, "min_up_min": 120, "fuel_curve": curve}
    study = parse_study(
        {
            "gensets": [genset],
            "batteries": [{"name": "B", "cost_per_kwh": 1}],
            "profiles": [{"name": "P", "file": "unread.csv", "runs_per_year": 1}],
            "fuel": {"prices": [{"per_t": 1000}]},
            "economics": {"life_years": 1},
        },
        ".",
    )
    steps = np.arange(4.0)
    load = LoadProfile("P", 3600.0, steps * 3600, steps[None] + 100, np.zeros(4, dtype=np.int16))
    year = Year(study, [load])
    shelf = Shelf(year, ("B",))
    thresholds(shelf)
    packs = shelf.packs(np.array([500.0]))
    lap = Looper(year.courses[0], packs, np.zeros(1, dtype=np.int64)).lap(Toll(), QUICK)
    assert lap
    schedules = year.schedules(packs, [lap])
    assess_design(study, "B", schedules, None, strict=True)
    reasons(study, schedules[0])
    first = np.zeros(1, dtype=np.int64)
    needs_of(Timeline(study, [load]), np.ones((1, 1), dtype=np.bool_), first, first)
