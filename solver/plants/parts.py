"""Spread the plants over several workers, and put their answers together."""

from collections.abc import Sequence
from typing import Any

from solver.loads.profile import LoadProfile
from solver.plants.run import Run
from solver.plants.trial import Trial
from solver.progress import Cancelled, Progress
from solver.results.result import Result
from solver.study.model import Study
from solver.study.plants import distinct_plants

# Parts and their outputs are plain JSON.
Part = dict[str, Any]
Output = dict[str, Any]


def can_split(study: Study) -> bool:
    return len(distinct_plants(study)) > 2


def split(
    study: Study, loads: Sequence[LoadProfile], count: int, progress: Progress
) -> tuple[Result | None, list[Part]]:
    """Today's plant and the fullest one are sized here. Up to `count` parts share the others."""
    run = Run(study, loads, progress)
    run.search.size_first(run.tell)
    first = run.result("interim")
    if run.search.cancelled:
        return run.finish(), []
    known, places = _dumped(run), run.search.missing()
    # A part with no plants still carries the known ones to the merge.
    count = max(1, min(count, len(places)))
    return first, [{"places": places[i::count], "known": known} for i in range(count)]


def run_part(study: Study, loads: Sequence[LoadProfile], part: Part, progress: Progress) -> Output:
    """Each part has the study's time limit."""
    run = Run(study, loads, Progress(cancelled=progress.cancelled))
    search, places, told = run.search, part["places"], 0
    _load(run, part["known"])

    def tell() -> None:
        nonlocal told
        if (done := len(set(places) - set(search.missing()))) != told:
            told = done
            progress.step(done / len(places), "Comparing plants")

    search.size(places, tell)
    return {"trials": _dumped(run)}


def merge(
    study: Study,
    loads: Sequence[LoadProfile],
    first: Result | None,
    outputs: Sequence[Output | None],
    progress: Progress,
) -> Result:
    """An output is None where its part did not finish."""
    if not any(outputs):
        if first is None:
            raise Cancelled
        return first
    run = Run(study, loads, Progress(progress.step, cancelled=progress.cancelled))
    for output in outputs:
        _load(run, output["trials"] if output else ())
    if not all(outputs):
        return run.finish("cancelled")
    run.search.complete_ruled_out(lambda: None)
    return run.finish()


def _dumped(run: Run) -> list[dict[str, Any]]:
    return [trial.model_dump(mode="json") for trial in run.search.trials.values()]


def _load(run: Run, trials: Sequence[dict[str, Any]]) -> None:
    for trial in trials:
        run.search.add(Trial.model_validate(trial))
