"""What the solver process is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from solver.loads.profile import LoadProfile
from solver.schedule import Schedule
from solver.study.model import Study

STEPS = ("settle", "limit", "branch", "steady")


@dataclass(frozen=True, eq=False)
class Job:
    study: Study
    # As the optimiser sees them, in the order of `Study.profiles`.
    loads: Sequence[LoadProfile]
    # The battery's name in each section; none for the baseline.
    batteries: tuple[str, ...]
    # One for each profile and price. Power and size may be off, but minimum times must hold.
    start: Sequence[Schedule] = ()
    # Any of `STEPS`, each run from the best schedules so far.
    steps: Sequence[str] = STEPS
    # Counted from when the child takes the job up.
    seconds: float = 60.0
    # The gap is a share of the saving against this. Without it, of 1% of the cost.
    baseline_cost: float | None = None
    # A limit that an earlier job proved for the same batteries.
    known_bound: float | None = None
    tag: Any = None


@dataclass(frozen=True, eq=False)
class Answer:
    tag: Any
    step: str
    # For each profile, one at every price.
    schedules: tuple[Schedule, ...] = ()
    # Their lifetime cost, on the true fuel curves.
    cost: float | None = None
    # Proved: no design that has a battery of the job's types costs less.
    bound: float | None = None
    # A sentence for the user.
    note: str = ""
    # The job's last answer. It always comes, with `error` set if the child failed.
    done: bool = False
    error: str = ""
