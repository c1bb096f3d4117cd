"""Between a curve as the fit holds it, and as a study states it."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.fitting.periods import PERCENT
from solver.plant.fuel import fuel_kg_h
from solver.study.gensets import FuelCurve, Genset
from solver.study.model import Study
from solver.words import figure

# Electrical efficiency at full load, and the share of the full-load flow that is burnt at no load.
_EFFICIENCY, _IDLE = (0.2, 0.54), (0.005, 0.3)
_WORST_ERROR = 0.25


def as_points(genset: Genset) -> Floats:
    """The flow at each of `PERCENT`."""
    return fuel_kg_h(genset, PERCENT / 100 * genset.rated_kw)


def fitted_genset(
    genset: Genset, kg_h: Floats, *, bends: Sequence[float] = (), like: Genset | None = None
) -> Genset:
    """With the curve `kg_h`, which bends at `bends`, or where the table of `like` has a point."""
    if like and like.fuel_curve.sfoc_g_kwh:
        bends = [percent for percent in like.fuel_curve.sfoc_g_kwh if 5 < percent < 100]
    if bends:
        # A table is extended along its first segment, which gives the flow at no load.
        sfoc = {
            p: float(np.interp(p, PERCENT, kg_h)) * 1e5 / (p * genset.rated_kw)
            for p in (5, *sorted(bends), 100)
        }
        sfoc = {percent: round(value, 1) for percent, value in sfoc.items()}
        curve = FuelCurve.model_construct(sfoc_g_kwh=sfoc)
    else:
        slope = (kg_h[-1] - kg_h[0]) / genset.rated_kw
        curve = FuelCurve(idle_kg_h=float(f"{kg_h[0]:.4g}"), slope_kg_kwh=float(f"{slope:.4g}"))
    update = {"fuel_curve": curve, "generator_efficiency": 1.0, "engine": None}
    return genset.model_copy(update=update)


def objection(study: Study, genset: Genset, kg_h: Floats, error: float | None) -> str:
    """Why no engine has this curve; empty if one may. `error` is None for a scaled curve."""
    full_kg_kwh = max(kg_h[-1] / genset.rated_kw, 1e-9)
    efficiency = 3.6 / full_kg_kwh / study.all_fuels[study.fuel_place(genset.fuel)].energy_mj_per_kg
    if not _EFFICIENCY[0] <= efficiency <= _EFFICIENCY[1]:
        return (
            f"it gives {figure(1000 * full_kg_kwh)} g/kWh at full load, which no genset burns. "
            "Check the meter's unit, the fuel type and density, and that the meter serves only "
            "these gensets and has no return line"
        )
    if error is None:
        return ""
    if error > _WORST_ERROR:
        return f"the fuel does not follow the power: the mean error is {error:.0%}"
    if kg_h[0] < _IDLE[0] * kg_h[-1]:
        return "it gives no fuel at no load. The fuel may be calculated from the power, not metered"
    if kg_h[0] > _IDLE[1] * kg_h[-1] or np.diff(kg_h).min() < 0.2 * np.diff(kg_h).mean():
        return (
            "the fuel hardly rises with the load. "
            "Check the rating, and whether the meter has a return line"
        )
    return ""
