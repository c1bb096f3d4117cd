"""Spread a matrix of cases over several workers, and put their answers together."""

import time
from collections.abc import Sequence
from typing import Any

from solver.loads.profile import LoadProfile
from solver.optimise.cases import Sized, kept_packs, other_cases, size_cases, with_cases
from solver.optimise.run import size_once
from solver.progress import Cancelled, Progress
from solver.results.result import Result
from solver.schedule import Pack
from solver.study.model import Study

# Parts and their outputs are plain JSON.
Part = dict[str, Any]
Output = dict[str, Any]


def can_split(study: Study) -> bool:
    return bool(study.gensets) and len(other_cases(study)) > 1


def split(
    study: Study, loads: Sequence[LoadProfile], count: int, progress: Progress
) -> tuple[Result, list[Part]]:
    """The study's own result, in half of its time; then up to `count` parts to share the rest."""
    limit_s, began = study.sizing.time_limit_s, time.monotonic()
    first = size_once(study, loads, progress, seconds=limit_s / 2)
    if first.summary.ended == "cancelled":
        return first, []
    count = min(count, len(other_cases(study)))
    shared = {
        "every": count,
        "kept": [pack.model_dump() for pack in kept_packs(first)],
        "seconds": max(limit_s / 2, limit_s - (time.monotonic() - began)),
    }
    return first, [{"first": i, **shared} for i in range(count)]


def run_part(study: Study, loads: Sequence[LoadProfile], part: Part, progress: Progress) -> Output:
    mine = other_cases(study)[part["first"] :: part["every"]]
    kept = [Pack.model_validate(pack) for pack in part["kept"]]
    done = size_cases(mine, loads, kept, part["seconds"], progress)
    sized = [one.model_dump(mode="json") for one in done]
    return {"sized": sized, "cancelled": progress.cancelled()}


def merge(
    study: Study,
    loads: Sequence[LoadProfile],
    first: Result | None,
    outputs: Sequence[Output | None],
    progress: Progress,
) -> Result:
    """An output is None where its part did not finish."""
    if first is None:
        raise Cancelled
    done = [Sized.model_validate(one) for output in outputs if output for one in output["sized"]]
    cancelled = not outputs or any(output is None or output["cancelled"] for output in outputs)
    return with_cases(first, done, cancelled)
