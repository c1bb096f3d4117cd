"""Finds, before a run, a day for which the shore connections cannot supply enough energy."""

from collections.abc import Iterator

import numpy as np

from solver.errors import InputError, Problem
from solver.loads.profile import LoadProfile
from solver.loads.read import read_profiles
from solver.plant.model import plant_of
from solver.plant.shore import quay_at, shore_limit_kw
from solver.study.batteries import Battery
from solver.study.model import Study
from solver.study.modes import Mode
from solver.words import figure


def shortfalls(study: Study) -> Iterator[Problem]:
    """The first, where no battery could help. Logs are not read, since this follows every edit."""
    if not study.runs_on_battery or study.recharges_between_jobs:
        return
    for profile in study.profiles:
        # A profile with a starting charge need not end with it.
        if not profile.typed_activities or profile.soc_start is not None:
            continue
        try:
            (load,) = read_profiles(study.model_copy(update={"profiles": (profile,)}))
        except InputError:
            # The load's own plot says what is wrong.
            continue
        if problem := _shortfall(study, load):
            yield problem
            return


def _shortfall(study: Study, load: LoadProfile) -> Problem | None:
    plant = plant_of(study)
    limit_kw = shore_limit_kw(plant, load)
    direct_kwh = float(np.minimum(limit_kw, load.load_kw).sum()) * load.step_h
    stored_kwh = float(load.load_kw.sum()) * load.step_h - direct_kwh
    needed_kwh = direct_kwh + stored_kwh / _best_round_trip(study)
    offered_kwh = float(limit_kw.sum()) * load.step_h
    if offered_kwh >= needed_kwh * (1 - 1e-9):
        return None
    needs = f"“{load.name}” needs at least {figure(needed_kwh)} kWh from the shore"
    quay = quay_at(plant, load)
    if quay.max() < 0 and not offered_kwh:
        how = "Give a stay at the quay a mode that has a shore connection."
        return Problem(f"{needs}, but the ship never connects in it. {how}", ("shores",))
    message = (
        f"{needs}, with the battery's losses. At their limits, the connections give only "
        f"{figure(offered_kwh)} kWh. Raise a limit, lengthen the stays or reduce the trips."
    )
    if quay.max() < 0:
        return Problem(message, ("modes",))
    # A higher limit helps most where the ship stays longest.
    return Problem(message, ("shores", int(np.bincount(quay[quay >= 0]).argmax()), "max_kw"))


def _best_round_trip(study: Study) -> float:
    """No battery of the study, in any mode, returns a larger share of its charge."""
    parts: list[Battery | Mode] = [*study.batteries, *study.modes.values()]
    charge = max(part.charge_efficiency or 0.0 for part in parts)
    return charge * max(part.discharge_efficiency or 0.0 for part in parts)
