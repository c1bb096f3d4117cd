"""Fuel flow against load."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.study.gensets import Genset


def fuel_points(genset: Genset) -> tuple[Floats, Floats]:
    """The breakpoints of the fuel curve as (kW at the bus, kg/h), from no load to the rating.

    With P in kW at the bus, the curve is a straight line (a Willans line) or comes from a table:

        kg/h = idle_kg_h + slope_kg_kwh * P / generator_efficiency
        kg/h = SFOC(P / rated_kw) / 1000 * P / generator_efficiency, with SFOC in g/kWh

    A table is interpolated in kg/h, not in g/kWh. It is extrapolated along its first and last
    segments, so that an engine at no load still burns fuel.
    """
    curve, rated_kw = genset.fuel_curve, genset.rated_kw
    if curve.sfoc_g_kwh is None:
        kw = np.array([0.0, rated_kw])
        slope_kg_kwh = (curve.slope_kg_kwh or 0.0) / genset.generator_efficiency
        return kw, (curve.idle_kg_h or 0.0) + slope_kg_kwh * kw
    percent, sfoc_g_kwh = np.array(sorted(curve.sfoc_g_kwh.items())).T
    kw = percent / 100 * rated_kw
    kg_h = sfoc_g_kwh / 1000 * kw / genset.generator_efficiency
    slopes = np.diff(kg_h) / np.diff(kw)
    idle_kg_h = max(0.0, kg_h[0] - slopes[0] * kw[0])
    full_kg_h = np.interp(rated_kw, kw, kg_h) + slopes[-1] * max(0.0, rated_kw - kw[-1])
    inside = kw < rated_kw
    return np.r_[0.0, kw[inside], rated_kw], np.r_[idle_kg_h, kg_h[inside], full_kg_h]


def fuel_kg_h(genset: Genset, kw: Floats | float) -> Floats:
    """Fuel flow of a running genset, by linear interpolation between its `fuel_points`."""
    return np.asarray(np.interp(kw, *fuel_points(genset)))


def marginal_kg_kwh(gensets: Sequence[Genset]) -> float:
    """The plant's mean marginal consumption: sum(kg/h at rating - kg/h at 0) / sum(rated_kw)."""
    if not gensets:
        return 0.0
    rise_kg_h = sum(kg_h[-1] - kg_h[0] for _, kg_h in map(fuel_points, gensets))
    return float(rise_kg_h / sum(genset.rated_kw for genset in gensets))
