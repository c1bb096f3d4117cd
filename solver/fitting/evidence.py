"""All that a study's logs say of fuel, and how a set of curves compares with it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.fitting import periods as averaging
from solver.fitting.operation import as_operated, as_read
from solver.fitting.periods import PERCENT, Periods
from solver.loads.profile import FuelMeter, LoadProfile
from solver.study.gensets import Genset
from solver.study.model import Study


@dataclass(frozen=True, eq=False)
class Source:
    """One meter over all profiles: a genset's own, or that of all together."""

    gensets: tuple[int, ...]
    columns: tuple[str, ...]
    periods: Periods
    # False where the logs do not say which gensets ran.
    logged: bool


@dataclass(frozen=True)
class Comparison:
    """Tonnes a year. With no true reading, a meter is taken to differ as it does elsewhere."""

    metered_t: float
    modelled_t: float
    # The share of `modelled_t` for which there is no true reading.
    missing_share: float


def has_fuel(study: Study, loads: Sequence[LoadProfile]) -> bool:
    return bool(study.gensets) and any(_has_fuel(study, load) for load in loads)


def _has_fuel(study: Study, load: LoadProfile) -> bool:
    # A ship's total may include the fuel of its main engines.
    return bool(load.meters or (study.profile(load.name).fuel_used_t and not study.shafts))


class Evidence:
    def __init__(self, study: Study, loads: Sequence[LoadProfile]) -> None:
        self.study = study
        self.loads = [load for load in loads if _has_fuel(study, load)]
        self.rated_kw = np.array([genset.rated_kw for genset in study.gensets])
        # By genset and band of load between the points of `PERCENT`.
        self.band_h = np.zeros((len(study.gensets), len(PERCENT) - 1))
        self._true: dict[FuelMeter, Bools] = {}
        found: dict[tuple[tuple[int, ...], bool], list[tuple[FuelMeter, Periods]]] = {}
        for load in self.loads:
            operation = as_read(study, load)
            for meter in load.meters:
                places = self._places(meter)
                periods, self._true[meter] = averaging.periods_of(
                    meter, operation, places, self.rated_kw, load.step_s
                )
                found.setdefault((places, bool(load.logged_kw)), []).append((meter, periods))
            for g, (on, kw) in enumerate(zip(operation.on, operation.kw, strict=True)):
                bands = self.band_h.shape[1]
                band = (kw[on] / self.rated_kw[g] * bands).astype(int).clip(0, bands - 1)
                self.band_h[g] += np.bincount(band, minlength=bands) * load.step_h
        self.sources = [
            Source(
                places,
                tuple(dict.fromkeys(name for meter, _ in parts for name in meter.columns)),
                averaging.joined([periods for _, periods in parts]),
                logged,
            )
            for (places, logged), parts in found.items()
        ]

    def _places(self, meter: FuelMeter) -> tuple[int, ...]:
        names = [genset.name for genset in self.study.gensets]
        return tuple(i for i, name in enumerate(names) if meter.genset in (None, name))

    def compare(self, gensets: Sequence[Genset], loads: Sequence[LoadProfile]) -> Comparison | None:
        """“As operated” with these gensets' curves, against the meters. None with no reading."""
        rows = []
        for load in loads:
            profile = self.study.profile(load.name)
            operation = as_operated(self.study, load)
            whole = operation.total_kg_h(gensets, range(len(gensets))).sum()
            metered, seen = (profile.fuel_used_t or 0.0) * 1000 / load.step_h, whole
            if load.meters:
                metered, seen = np.sum(
                    [
                        self._seen(m, operation.total_kg_h(gensets, self._places(m)))
                        for m in load.meters
                    ],
                    axis=0,
                )
            if seen > 0 and metered > 0:
                to_t = load.step_h * profile.repeats_per_year(load.duration_h) / 1000
                rows.append((to_t * metered * whole / seen, to_t * whole, to_t * seen))
        metered_t, modelled_t, seen_t = map(float, np.sum(rows or [(0, 0, 0)], axis=0))
        return (
            Comparison(metered_t, modelled_t, max(0, 1 - seen_t / modelled_t)) if seen_t else None
        )

    def _seen(self, meter: FuelMeter, modelled_kg_h: Floats) -> tuple[float, float]:
        true = self._true[meter]
        return float(meter.kg_h[true].sum()), float(modelled_kg_h[true].sum())

    def unreached_percent(self, genset: int) -> list[tuple[float, float]]:
        """The ranges of load in which it hardly ran, without narrow ones in the middle."""
        hours = self.band_h[genset]
        edges = np.flatnonzero(np.diff(hours <= 0.001 * hours.sum(), prepend=False, append=False))
        ranges = zip(PERCENT[edges[::2]].tolist(), PERCENT[edges[1::2]].tolist(), strict=True)
        return [(low, high) for low, high in ranges if high - low > 5 or low == 0 or high == 100]
