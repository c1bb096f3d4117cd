"""Spread a matrix of cases over several workers, and put their answers together."""

from collections.abc import Sequence
from typing import Any

from solver.loads.profile import LoadProfile
from solver.progress import Cancelled, Progress
from solver.results.result import Result
from solver.schedule import Pack
from solver.sizing.cases import Sized, kept_packs, other_cases, size_cases, with_cases
from solver.sizing.once import size_once
from solver.study.model import Study

# Parts and their outputs are plain JSON.
Part = dict[str, Any]
Output = dict[str, Any]


def can_split(study: Study) -> bool:
    return bool(study.engines) and len(other_cases(study)) > 1


def split(
    study: Study, loads: Sequence[LoadProfile], count: int, progress: Progress
) -> tuple[Result, list[Part]]:
    """The study's own result, and up to `count` parts that share the other cases."""
    first = size_once(study, loads, progress)
    if first.summary.ended == "cancelled":
        return first, []
    count = min(count, len(other_cases(study)))
    shared = {"every": count, "kept": [pack.model_dump() for pack in kept_packs(first)]}
    return first, [{"first": i, **shared} for i in range(count)]


def run_part(study: Study, loads: Sequence[LoadProfile], part: Part, progress: Progress) -> Output:
    mine = other_cases(study)[part["first"] :: part["every"]]
    kept = [Pack.model_validate(pack) for pack in part["kept"]]
    done = size_cases(mine, loads, kept, progress)
    return {"sized": [one.model_dump(mode="json") for one in done]}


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
    return with_cases(first, done)
