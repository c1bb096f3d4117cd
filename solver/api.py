"""The two methods, from a study to a result."""

from solver.errors import InputError, Problem
from solver.loads.profile import LoadProfile
from solver.loads.read import read_profiles
from solver.loads.year import check_year
from solver.progress import SILENT, Progress
from solver.results.result import Result
from solver.study.model import Study
from solver.study.plausible import check_engines


def checked_loads(study: Study) -> tuple[LoadProfile, ...]:
    """The loads of a study that may run: its engines can exist, and its loads fit in a year."""
    check_engines(study)
    loads = read_profiles(study)
    check_year(study, loads)
    return loads


def size_battery(
    study: Study,
    *,
    time_limit_s: float | None = None,
    progress: Progress = SILENT,
    proof: bool = True,
) -> Result:
    """Find the cheapest size of each battery.

    `time_limit_s` takes the place of the study's. Without `proof`, it stops at the answer.
    """
    if time_limit_s is not None:
        if not 0 < time_limit_s < float("inf"):
            raise InputError(f"The time limit must be above 0 s, not {time_limit_s:g}.")
        sizing = study.sizing.model_copy(update={"time_limit_s": float(time_limit_s)})
        study = study.model_copy(update={"sizing": sizing})
    progress.step(0.0, "Reading the loads")
    # Each method's kernels take a moment to load, so only the one in use is imported.
    if study.all_electric:
        from solver.electric.run import size_all_electric

        return size_all_electric(study, checked_loads(study), progress)
    from solver.sizing.run import size

    return size(study, checked_loads(study), progress, proof)


def simulate_battery(study: Study, *, progress: Progress = SILENT) -> Result:
    """Run every design of the study's `simulation` block under its rule-based controller."""
    if study.all_electric:
        message = "An all-electric vessel has no gensets to control. Size its battery instead."
        raise InputError(Problem(message, ("all_electric",)))
    from solver.simulate.run import simulate

    progress.step(0.0, "Reading the loads")
    return simulate(study, checked_loads(study), progress)
