"""The ship's fuel meters beside the study's fuel curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.fitting.check import TOLERANCE, check_fuel
from solver.fitting.curves import as_points
from solver.fitting.fit import Fitted
from solver.fitting.periods import PERCENT
from solver.loads.profile import LoadProfile
from solver.results.summary import FuelMeterCheck
from solver.study.model import Study
from solver.study.plants import with_plant

_POINTS = 400


@dataclass(frozen=True, eq=False)
class GensetFuel:
    name: str
    # Means over periods of some minutes.
    metered_percent: Floats
    metered_kg_h: Floats
    percent: Floats
    study_kg_h: Floats
    # None where it is the study's curve, or where none can be fitted.
    fitted_kg_h: Floats | None
    unreached_percent: Sequence[tuple[float, float]]
    # Whether the points are its share of a meter on several gensets.
    shared: bool


@dataclass(frozen=True, eq=False)
class FuelFit:
    check: FuelMeterCheck
    gensets: list[GensetFuel]
    agrees: bool


def fuel_fit(study: Study, loads: Sequence[LoadProfile]) -> FuelFit | None:
    study = with_plant(study)
    checked = check_fuel(study, loads)
    if checked.fitted is None or (record := checked.record) is None:
        return None
    gensets = [_genset(study, checked.fitted, i) for i in range(len(study.gensets))]
    off = record.modelled_t_per_year / record.metered_t_per_year - 1
    return FuelFit(record, gensets, abs(off) <= TOLERANCE)


def _genset(study: Study, fitted: Fitted, place: int) -> GensetFuel:
    fit, own = fitted.fits[place], as_points(study.gensets[place])
    curves = np.array([as_points(each.genset) for each in fitted.fits])
    percent: Floats = np.zeros(0)
    kg_h: Floats = np.zeros(0)
    if fit.source:
        periods = fit.source.periods
        shown = np.flatnonzero(periods.running(place) > 0.95)
        shown = shown[:: len(shown) // _POINTS + 1]
        # A meter on several gensets is divided among them as their fitted curves divide it.
        share = periods.shares[shown, place] @ curves[place] / periods.flow_kg_h(curves)[shown]
        percent = periods.load_percent(place)[shown]
        kg_h = periods.kg_h[shown] * share / periods.running(place)[shown]
    return GensetFuel(
        fit.genset.name,
        percent,
        kg_h,
        PERCENT,
        own,
        None if np.allclose(curves[place], own, rtol=0.003) else curves[place],
        fitted.evidence.unreached_percent(place),
        bool(fit.source and len(fit.source.gensets) > 1),
    )
