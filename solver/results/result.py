"""A run's inputs, figures and schedules together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver.loads.profile import LoadProfile
from solver.results.summary import Summary
from solver.schedule import Schedule
from solver.study.model import Study

BASELINE, AS_OPERATED = "baseline", "as-operated"


def design_key(place: int) -> str:
    return f"design-{place + 1}"


def controller_key(place: int) -> str:
    """For the design at `place`, under the controller of its headline."""
    return f"controller-{place + 1}"


def level_key(place: int) -> str:
    return f"level-{place + 1}"


@dataclass(frozen=True, eq=False)
class Result:
    study: Study
    # As read from the files, at full resolution, in the order of `Study.profiles`.
    loads: Sequence[LoadProfile]
    summary: Summary
    # By the keys above. A large sweep keeps only its best design's.
    schedules: Mapping[str, Sequence[Schedule]]
