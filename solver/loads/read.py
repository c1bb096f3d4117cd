"""From a study's profiles to clean loads."""

import numpy as np
import pandas as pd

from solver.errors import InputError, Problem
from solver.loads.modes import step_modes
from solver.loads.profile import LoadProfile
from solver.study.messages import unknown_name
from solver.study.model import Study
from solver.study.profiles import Profile


def read_profiles(study: Study) -> tuple[LoadProfile, ...]:
    """Read every profile of the study, in its order."""
    loads = []
    for i, profile in enumerate(study.profiles):
        try:
            loads.append(_read(study, profile))
        except InputError as error:
            raise InputError(
                *(
                    Problem(p.message, ("profiles", i, *(p.path or ("file",))))
                    for p in error.problems
                )
            ) from None
    return tuple(loads)


def _read(study: Study, profile: Profile) -> LoadProfile:
    path = study.folder / (profile.file or "")
    try:
        table = pd.read_csv(path)
    except (OSError, ValueError):
        raise InputError(f"Cannot read {path.name}. Check its name and place.") from None

    def summed(names: str | tuple[str, ...]) -> np.ndarray:
        names = (names,) if isinstance(names, str) else names
        for name in names:
            if name not in table:
                raise InputError(
                    Problem(unknown_name(name, list(table), "among the columns"), ("load",))
                )
        return table[list(names)].to_numpy(float).sum(axis=1)

    clock = table.iloc[:, 0]
    if clock.dtype.kind not in "if":
        clock = (pd.to_datetime(clock) - pd.to_datetime(clock[0])).dt.total_seconds()
    time_s = clock.to_numpy(float) - float(clock[0])
    warnings = []
    if isinstance(profile.load, dict):
        parts = {section: summed(names) for section, names in profile.load.items()}
        total = np.sum(list(parts.values()), axis=0)
        rows = [parts.get(s, 0 * total) for s in study.sections] if study.sections[0] else [total]
    else:
        total = summed(profile.load or table.columns[1])
        shares = profile.section_shares if study.sections[0] else {"": 1.0}
        if not shares:
            shares = dict.fromkeys(study.sections, 0.5)
            warnings.append(f"“{profile.name}” has one total, so each section takes half.")
        rows = [total * shares.get(s, 0.0) for s in study.sections]
    label_at, labels = (
        pd.factorize(table[profile.mode_column]) if profile.mode_column else (None, ())
    )
    return LoadProfile(
        name=profile.name,
        step_s=float(np.median(np.diff(time_s))),
        time_s=time_s,
        section_kw=np.array(rows),
        mode=step_modes(profile, list(study.modes), time_s, total, list(labels), label_at),
        warnings=tuple(warnings),
    )
