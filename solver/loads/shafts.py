"""What a log says of each of the study's shafts."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.loads.steps import EvenSteps
from solver.logfiles.log import Reading
from solver.logfiles.shafts.match import WantedShaft, described
from solver.study.model import Study
from solver.study.profiles import Profile
from solver.study.shafts import Shaft


def wanted_shafts(profile: Profile, shafts: Sequence[Shaft]) -> list[WantedShaft]:
    wanted = []
    for shaft in shafts:
        given = profile.shaft_load.get(shaft.name)
        columns = (
            (given,) if isinstance(given, str) else () if isinstance(given, float | int) else given
        )
        wanted.append(WantedShaft(shaft.name, columns, shaft.main_engines))
    return wanted


def logged_shafts(
    study: Study, profile: Profile, reading: Reading, steps: EvenSteps, warnings: list[str]
) -> tuple[Floats | None, Floats | None]:
    """`shaft_kw` and `shaft_peak_kw` of a `LoadProfile`."""
    log = reading.log
    if not study.shafts:
        found = [s for s in reading.notes.shafts if s.kind != "propulsion"]
        if found and not any(name in log.names for s in found for name in s.columns):
            advice = (
                "If the battery is to drive the propellers too, add it to the load."
                if study.all_electric
                else "If main engines drive the propellers, enter them under `main_engines` and "
                "`shafts` to include it."
            )
            warnings.append(f"The shaft power in {described(found)} is left out. {advice}")
        return None, None
    held_kw = np.zeros((len(study.shafts), len(log.load_kw)))
    for row, shaft in zip(held_kw, study.shafts, strict=True):
        given = profile.shaft_load.get(shaft.name)
        if shaft.name in log.shafts:
            row[:] = log.shaft_kw(shaft.name)
        elif isinstance(given, float | int):
            row[:] = given
    if includes_shafts(log.load_kw, held_kw.sum(axis=0)):
        warnings.append(
            "The electrical load rises and falls with the shafts' power, and is always above it. "
            "If it includes the propulsion, that power is counted twice: check the load's columns."
        )
    return np.array([steps.mean(row) for row in held_kw]), steps.peaks(held_kw)


def includes_shafts(load_kw: Floats, shaft_kw: Floats) -> bool:
    """Whether the switchboard seems to supply the propellers, as on a diesel-electric ship."""
    if len(load_kw) < 10 or not shaft_kw.std() > 0 or not load_kw.std() > 0:
        return False
    above = (load_kw >= 0.97 * shaft_kw).mean() > 0.98
    follows = np.corrcoef(load_kw, shaft_kw)[0, 1] > 0.8
    return bool(above and follows and 0.8 < load_kw.std() / shaft_kw.std() < 1.6)
