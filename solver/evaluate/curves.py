"""Warnings for a result that depends on an extrapolated part of a fuel curve."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.plant.fuel import fuel_points
from solver.schedule import Schedule
from solver.study.model import Study
from solver.words import figure

# A smaller share of a genset's running hours hardly changes its fuel use.
_NOTABLE = 0.02


def free_idling(study: Study) -> Iterator[str]:
    names = []
    for genset in study.baseline_gensets:
        _, kg_h = fuel_points(genset)
        if kg_h[0] < 1e-3 * kg_h[-1]:
            names.append(genset.name)
    if names:
        yield (
            f"The fuel curve of {', '.join(names)} extends to no fuel at no load. A real engine "
            "burns fuel when idling, so the saving from stopping it is understated. "
            "Give the SFOC at a low load, or the fuel consumption at no load."
        )


def below_table(study: Study, runs: Sequence[Sequence[Schedule]]) -> Iterator[str]:
    """`runs` has the schedules of each way of running the ship. The worst one is reported."""
    for i, genset in enumerate(study.engines):
        if not genset.fuel_curve.sfoc_g_kwh:
            continue
        lowest = min(genset.fuel_curve.sfoc_g_kwh)
        far = max(lowest / 2, lowest - 15)
        shares = (_share_below(study, run, i, far / 100 * genset.rated_kw) for run in runs)
        if (share := max(shares, default=0.0)) >= _NOTABLE:
            yield (
                f"{genset.name} runs below {figure(far)}% load for up to {share:.0%} of its "
                f"running hours, but its SFOC table starts at {figure(lowest)}%. Its fuel there "
                "is extrapolated. Give the SFOC at a lower load."
            )


def _share_below(study: Study, schedules: Sequence[Schedule], genset: int, kw: float) -> float:
    running_h = below_h = 0.0
    for schedule in schedules:
        load, on = schedule.load, schedule.genset_on[genset]
        hours = load.step_h * study.profile(load.name).repeats_per_year(load.duration_h)
        hours *= 1.0 if schedule.price is None else study.fuel.probabilities[schedule.price]
        running_h += hours * int(np.count_nonzero(on))
        below_h += hours * int(np.count_nonzero(on & (schedule.genset_kw[genset] < kw)))
    return below_h / running_h if running_h else 0.0
