"""A simulated run, with the consecutive runs that its yearly figures are the mean of."""

from dataclasses import dataclass, fields

from solver.arrays import Bools
from solver.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Runs:
    """Whole runs of one profile, end to end."""

    schedule: Schedule
    count: int = 1
    # Which gensets ran in the step before, where that is known.
    on_before: Bools | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Repeated(Schedule):
    """A controller's cycle need not fit into one run, so one run cannot stand for the year."""

    runs: Runs


def runs_of(schedule: Schedule) -> Runs:
    return schedule.runs if isinstance(schedule, Repeated) else Runs(schedule)


def one_run(schedule: Schedule) -> Schedule:
    """What a result stores."""
    return Schedule(**{field.name: getattr(schedule, field.name) for field in fields(Schedule)})
