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
    """The inputs, figures and schedules of one run.

    Made by `size_battery`, `simulate_battery` or `read_result`.

    Attributes
    ----------
    study : Study
        The study that was run.
    loads : sequence of LoadProfile
        One for each of `study.profiles`, at the time step of its file. Each has `time_s` [s],
        `load_kw` [kW], `step_s` [s] and `duration_h` [h].
    summary : Summary
        The content of `summary.json`: `verdict`, `baseline`, `designs`, the index `best` of the
        design that the verdict describes, `warnings` and `assumptions`. Field names end in their
        unit, and money is in the study's currency. A figure that is not defined is None.
    schedules : mapping of str to sequence of Schedule
        The keys are "baseline", "design-1", "design-2", ... and, from the simulator, "level-1",
        ... Each holds a schedule for each profile, and for each fuel price where they differ.
        Its arrays have time on the last axis: `genset_on`, `genset_kw` [kW], `battery_kw` [kW,
        positive when discharging] and `stored_kwh` [kWh]. Of a large sweep's designs, only the
        best keeps its schedules.

    Examples
    --------
    With `result` from `help(solver)`, the genset runs for 6 of the 60 one-minute steps.

    >>> result.loads[0].step_s, result.loads[0].steps
    (60.0, 60)
    >>> int(result.schedules["design-1"][0].genset_on.sum())
    6
    >>> round(result.summary.designs[0].payback_years, 2)  # 7,500 EUR / 18,000 EUR a year
    0.42
    """

    study: Study
    loads: Sequence[LoadProfile]
    summary: Summary
    schedules: Mapping[str, Sequence[Schedule]]
