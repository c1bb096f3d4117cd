"""Fuel flow against load."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.study.gensets import Genset


def fuel_points(genset: Genset) -> tuple[Floats, Floats]:
    """The curve's corners as (bus kW, kg/h), from no load to the rating; straight between them.

    A table is extended along its end segments, so a running engine at no load burns fuel.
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
    """Fuel flow while running."""
    return np.asarray(np.interp(kw, *fuel_points(genset)))


def marginal_kg_kwh(gensets: Sequence[Genset]) -> float:
    """What one more kWh burns, as the plant's mean slope from no load to full load."""
    if not gensets:
        return 0.0
    rise_kg_h = sum(kg_h[-1] - kg_h[0] for _, kg_h in map(fuel_points, gensets))
    return float(rise_kg_h / sum(genset.rated_kw for genset in gensets))
