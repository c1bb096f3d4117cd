"""Run a study with the optimiser or with the rule-based simulator."""

from pathlib import Path

from solver.check.amend import Amendments
from solver.errors import InputError, Problem
from solver.loads.profile import LoadProfile
from solver.loads.read import read_profiles
from solver.loads.year import check_year
from solver.progress import SILENT, Progress
from solver.results.result import Result
from solver.study.model import Study
from solver.study.plants import optional_units
from solver.study.plausible import check_engines


def checked_loads(study: Study) -> tuple[LoadProfile, ...]:
    """Read the loads, and check that the fuel curves are possible and the loads fit in a year."""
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
    check: bool = False,
) -> Result:
    """Find the size and schedule with the lowest lifetime cost, for each battery of the study.

    Where the study has optional equipment, the plant is chosen too. The designs are then those of
    the best plant, the baseline is today's plant, and `summary.plants` ranks all plants.

    Parameters
    ----------
    study : Study
        A study with engines, with shore connections, or with an `all_electric` block.
    time_limit_s : float, optional
        Time limit of the search [s], used instead of `study.sizing.time_limit_s`. A run that
        reaches it returns the best design found, with `summary.ended == "time_limit"`.
    progress : Progress, optional
        Callbacks that follow the run and can cancel it.
    proof : bool, default True
        If False, return once the design is found, without the further work on a lower bound
        for its cost. It has no effect on an all-electric study.
    check : bool, default False
        If True, tune every control strategy for each battery found, and give each design
        `under_controller`. The verdict then states what that controller earns. The time limit
        does not count this work. It has no effect on an all-electric study.

    Returns
    -------
    Result
        The designs and their schedules, and the same plant without a battery as the baseline.

    Raises
    ------
    InputError
        If a load file cannot be read, the profiles exceed a year, a fuel curve is impossible,
        no design can serve the load within the rules, or the time limit is not above 0.
    Cancelled
        If the run is cancelled before it has a result.

    Examples
    --------
    With `study` from `help(solver)`, the genset alone burns 20 + 0.2 * 100 = 40 kg/h. With a
    battery, it runs at full load for one minute in ten and stores 900 kW * 1 min = 15 kWh.
    It then burns (20 + 0.2 * 1000) / 10 = 22 kg/h.

    >>> summary = solver.size_battery(study, time_limit_s=60, proof=False).summary
    >>> design = summary.designs[summary.best]
    >>> round(summary.baseline.fuel_t_per_year), round(design.fuel_t_per_year)
    (40, 22)
    >>> round(design.capacity_kwh), round(design.capex)
    (15, 7500)
    >>> round(design.npv)  # 10 years * 18 t * 1,000 EUR/t - 7,500 EUR
    172500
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
    if optional_units(study):
        from solver.plants.run import choose_plant

        return choose_plant(study, checked_loads(study), progress, proof, check)
    from solver.sizing.run import size

    loads = checked_loads(study)
    return size(study, loads, progress, proof, Amendments(study, loads, check))


def check_controllers(result: Result, progress: Progress = SILENT) -> Result:
    """A result of the optimiser, as `size_battery` would have given it with `check`."""
    if optional_units(result.study):
        from solver.plants.amend import PlantAmendments

        return PlantAmendments(result.study, result.loads, check=True)(result, progress)
    return Amendments(result.study, result.loads, check=True)(result, progress)


def write_model(result: Result, path: Path) -> str:
    """Write the MILP for the plant and battery of the best design. Returns the battery's name."""
    from solver.plants.amend import chosen_plant
    from solver.sizing import run

    return run.write_model(chosen_plant(result).own_result(result), path)


def simulate_battery(study: Study, *, progress: Progress = SILENT) -> Result:
    """Simulate every design of the study's `simulation` block under its rule-based controller.

    Unlike the optimiser, a controller knows only the present and the past load.

    Parameters
    ----------
    study : Study
        A study with gensets. Its `simulation` block gives the sizes and strategies to try.
        The plant is today's, unless that block adds or removes optional units.
    progress : Progress, optional
        Callbacks that follow the run and can cancel it.

    Returns
    -------
    Result
        One design for each combination of settings. `summary.levels` holds the ways of running
        without a battery. The baseline is one of them, and the same as that of `size_battery`.

    Raises
    ------
    InputError
        If the vessel is all-electric, a load file cannot be read, the profiles exceed a year,
        or a fuel curve is impossible.
    Cancelled
        If the run is cancelled before it has a result.

    Examples
    --------
    With `fields` from `help(solver)`, the load has no peaks to shave. The genset still burns
    40 kg/h, so the owner loses the price of the battery, 30 kWh * 500 EUR/kWh.

    >>> simulation = {"capacity_kwh": 30, "strategies": [{"name": "peak_shaving"}]}
    >>> shaving = solver.parse_study(fields | {"simulation": simulation})
    >>> (design,) = solver.simulate_battery(shaving).summary.designs
    >>> round(design.fuel_t_per_year), round(design.npv)
    (40, -15000)
    """
    if study.all_electric:
        message = "An all-electric vessel has no gensets to control. Size its battery instead."
        raise InputError(Problem(message, ("all_electric",)))
    if optional_units(study):
        from solver.plants.simulate import simulate
    else:
        from solver.simulate.run import simulate

    progress.step(0.0, "Reading the loads")
    return simulate(study, checked_loads(study), progress)
