"""Whether the shore can give a ship with no engines its energy."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.errors import Problem
from solver.loads.profile import LoadProfile
from solver.plant.model import plant_of
from solver.plant.packs import efficiencies
from solver.plant.shore import quay_at, shore_limit_kw
from solver.study.model import Study
from solver.words import figure


def energy_problems(study: Study, loads: Sequence[LoadProfile]) -> Iterator[Problem]:
    """With every connection at its limit, and the battery that loses least."""
    if not study.runs_on_battery or study.recharges_between_jobs:
        return
    plant = plant_of(study)
    round_trip = max(efficiencies(study, b).max(axis=0).prod() for b in study.batteries)
    for load in loads:
        offered_kw = shore_limit_kw(plant, load)
        lack_kw = load.load_kw - offered_kw
        short_kwh = np.where(lack_kw > 0, lack_kw / round_trip, lack_kw).sum() * load.step_h
        if short_kwh <= 1e-6:
            continue
        given_kwh = offered_kw.sum() * load.step_h
        message = (
            f"“{load.name}” needs {figure(given_kwh + short_kwh)} kWh from the shore, with the "
            f"battery's losses. At their limits, the connections give {figure(given_kwh)} kWh in "
            "that time. Raise a limit, lengthen the stays or make fewer trips."
        )
        if not given_kwh:
            message = (
                f"The ship never connects to the shore in “{load.name}”. Each profile is repeated "
                "on its own, so give it a stay in a mode that has a shore connection."
            )
        path: tuple[str | int, ...] = ("modes",) if given_kwh else ("shores",)
        if (quay := quay_at(plant, load)).max() >= 0:
            # A higher limit helps most where the ship stays longest.
            path = "shores", int(np.bincount(quay[quay >= 0]).argmax()), "max_kw"
        yield Problem(message, path)
