"""The limits that make an all-electric design infeasible, and by how much it exceeds them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.electric.needs import runs_per_year
from solver.electric.scan import Scan
from solver.errors import Problem
from solver.loads.profile import LoadProfile
from solver.plant.standing import HOURS_PER_YEAR
from solver.study.model import Study
from solver.words import figure


@dataclass(frozen=True)
class Limit:
    """`needed` has a column for each threshold."""

    what: str
    needed: Floats
    allowed: float
    unit: str
    advice: str
    path: tuple[str | int, ...]

    def excess(self) -> Floats:
        """As a share of what is needed; 0 where the limit is met."""
        over = self.needed - self.allowed * (1 + 1e-9)
        return np.where(over > 0, 1 - self.allowed / np.maximum(self.needed, 1e-12), 0)

    def problem(self, at: int) -> Problem:
        needed = float(self.needed[at])
        return Problem(
            f"{self.what} {figure(needed)} {self.unit}, which is "
            f"{figure(needed - self.allowed)} {self.unit} more than the "
            f"{figure(self.allowed)} {self.unit} available. {self.advice}",
            self.path,
        )


def feasible(study: Study, loads: Sequence[LoadProfile], scan: Scan) -> Bools:
    return (_excess(study, loads, scan) == 0) & np.isfinite(scan.lifetime_cost)


def nearest_miss(study: Study, loads: Sequence[LoadProfile], scan: Scan) -> tuple[float, Problem]:
    """For a scan with no feasible threshold: the smallest excess, and the limit exceeded."""
    excess = np.where(np.isfinite(scan.lifetime_cost), _excess(study, loads, scan), np.inf)
    at = int(excess.argmin())
    if np.isinf(excess[at]):
        if all(np.isinf(pack.needs_kwh["energy"]).any() for pack in scan.packs):
            message = (
                "The shore connections cannot give the energy of a day, even at their limits. "
                "Raise a limit, or lengthen the stays at the quay."
            )
            return np.inf, Problem(message, ("shores",))
        message = (
            f"No size of {scan.battery} lasts the design life. Give it a shorter planned life."
        )
        return np.inf, Problem(message, ("batteries",))
    worst = max(_limits(study, loads, scan), key=lambda limit: limit.excess()[at])
    return float(excess[at]), worst.problem(at)


def _excess(study: Study, loads: Sequence[LoadProfile], scan: Scan) -> Floats:
    none = np.zeros_like(scan.threshold_kw)
    return np.max([none, *(limit.excess() for limit in _limits(study, loads, scan))], axis=0)


def _limits(study: Study, loads: Sequence[LoadProfile], scan: Scan) -> Iterator[Limit]:
    if study.recharges_between_jobs:
        yield from _recharge_limits(study, loads, scan)
    yield from _size_limits(study, scan)


def _recharge_limits(study: Study, loads: Sequence[LoadProfile], scan: Scan) -> Iterator[Limit]:
    assert study.all_electric
    charger, advice = (
        ("all_electric", "recharge_kw"),
        "Raise the recharge power, or run fewer jobs.",
    )
    runs = runs_per_year(study, loads)
    idle_h = max(0.0, HOURS_PER_YEAR - float(runs @ [load.duration_h for load in loads]))
    # Each recharge must fit in the turnaround, if given, and all must fit in the year's idle time.
    for load, recharge_h in zip(loads, scan.recharge_h, strict=True):
        if turnaround_min := study.all_electric.turnaround_min:
            what = f"Recharging after “{load.name}” takes"
            yield Limit(what, recharge_h * 60, turnaround_min, "min", advice, charger)
    jobs = " and ".join(f"“{load.name}”" for load in loads)
    what = f"The next job comes too soon: on average, recharging after {jobs} takes"
    mean_min = 60 * (runs @ scan.recharge_h) / runs.sum()
    yield Limit(what, mean_min, 60 * idle_h / runs.sum(), "min", advice, charger)


def _size_limits(study: Study, scan: Scan) -> Iterator[Limit]:
    sizing, advice = study.sizing, "Raise the limit, or try another battery."
    for key, what, unit, per_unit in (
        ("max_capacity_kwh", "needs", "kWh", [1.0 for _ in scan.packs]),
        ("max_weight_t", "weighs", "t", [pack.battery.wh_per_kg for pack in scan.packs]),
        ("max_volume_m3", "takes", "m³", [pack.battery.wh_per_l for pack in scan.packs]),
    ):
        if (allowed := getattr(sizing, key)) is not None:
            parts = zip(scan.packs, per_unit, strict=True)
            needed = np.sum([pack.capacity_kwh / (kwh or np.nan) for pack, kwh in parts], axis=0)
            yield Limit(
                f"At best, {scan.battery} {what}", needed, allowed, unit, advice, ("sizing", key)
            )
    for pack, converter_kw in zip(scan.packs, scan.converter_kw, strict=True):
        place, name = study.batteries.index(pack.battery), pack.battery.name
        for key, needed, unit in (
            ("fixed_capacity_kwh", pack.capacity_kwh, "kWh"),
            ("fixed_converter_kw", converter_kw, "kW"),
        ):
            if isinstance(offered := getattr(pack.battery, key), float):
                path = ("batteries", place, key)
                yield Limit(f"{name} needs", needed, offered, unit, "Raise its fixed size.", path)
