"""Fuel flow against load."""

import numpy as np

from solver.arrays import Floats
from solver.economics.flows import flows_of
from solver.plant.efficiency import efficiency_at, efficiency_points
from solver.study.gensets import SLIP_SHARES, Genset
from solver.study.model import Study


def fuel_points(genset: Genset) -> tuple[Floats, Floats]:
    """The breakpoints of the fuel curve as (kW at the bus, kg/h), from no load to the rating.

    With P in kW at the bus, the curve is a straight line (a Willans line) or comes from a table:

        kg/h = idle_kg_h + slope_kg_kwh * P / generator_efficiency
        kg/h = SFOC(P / rated_kw) / 1000 * P / generator_efficiency, with SFOC in g/kWh

    A table is interpolated in kg/h, not in g/kWh. It is extrapolated along its first and last
    segments, so that an engine at no load still burns fuel. A table of generator efficiencies adds
    its loads to the breakpoints.
    """
    if not isinstance(efficiency := genset.generator_efficiency, dict):
        return _points(genset, efficiency)
    own_kw, at_shaft_kg_h = _points(genset, 1.0)
    added_kw = efficiency_points(efficiency)[0] * genset.rated_kw
    kw = np.union1d(own_kw, [p for p in added_kw if np.abs(own_kw - p).min() > 1e-6])
    idle_kg_h = genset.fuel_curve.idle_kg_h or 0.0
    return kw, idle_kg_h + (np.interp(kw, own_kw, at_shaft_kg_h) - idle_kg_h) / _generator(
        genset, kw
    )


def _generator(genset: Genset, kw: Floats) -> Floats:
    return efficiency_at(genset.generator_efficiency, kw / genset.rated_kw)


def _points(genset: Genset, efficiency: float) -> tuple[Floats, Floats]:
    curve, rated_kw = genset.fuel_curve, genset.rated_kw
    if curve.sfoc_g_kwh is None:
        kw = np.array([0.0, rated_kw])
        slope_kg_kwh = (curve.slope_kg_kwh or 0.0) / efficiency
        return kw, (curve.idle_kg_h or 0.0) + slope_kg_kwh * kw
    percent, sfoc_g_kwh = np.array(sorted(curve.sfoc_g_kwh.items())).T
    kw = percent / 100 * rated_kw
    kg_h = sfoc_g_kwh / 1000 * kw / efficiency
    slopes = np.diff(kg_h) / np.diff(kw)
    idle_kg_h = max(0.0, kg_h[0] - slopes[0] * kw[0])
    full_kg_h = np.interp(rated_kw, kw, kg_h) + slopes[-1] * max(0.0, rated_kw - kw[-1])
    inside = kw < rated_kw
    return np.r_[0.0, kw[inside], rated_kw], np.r_[idle_kg_h, kg_h[inside], full_kg_h]


def fuel_kg_h(genset: Genset, kw: Floats | float) -> Floats:
    """Fuel flow of a running genset, by linear interpolation between its `fuel_points`."""
    return np.asarray(np.interp(kw, *fuel_points(genset)))


def flow_points(study: Study, genset: Genset) -> tuple[Floats, Floats]:
    """The breakpoints in kW at the bus, and a row of kg/h for each of the study's `flows_of`.

    The fuel curve is divided into what is burnt and what slips. Pilot oil is added to it.
    """
    flows, own = flows_of(study), study.fuel_place(genset.fuel)
    kw, kg_h = fuel_points(genset)
    share = study.all_fuels[own].slip_share
    if genset.methane_slip_g_kwh is None or share is None:
        slip_kg_h = kg_h * SLIP_SHARES.get(genset.engine_class or "", share or 0.0)
    else:
        slip_kw, at_points = _slip_points(genset)
        kw = np.union1d(kw, [p for p in slip_kw if p < kw[-1] and np.abs(kw - p).min() > 1e-6])
        kg_h = fuel_kg_h(genset, kw)
        slip_kg_h = np.minimum(np.interp(kw, slip_kw, at_points), kg_h)
    rows = np.zeros((len(flows), len(kw)))
    rows[own] = kg_h - slip_kg_h
    if share is not None:
        rows[flows.index((own, True))] = slip_kg_h
    if pilot := genset.pilot:
        rows[study.fuel_place(pilot.fuel)] += pilot.g_kwh / 1000 * kw / _generator(genset, kw)
    return kw, rows


def _slip_points(genset: Genset) -> tuple[Floats, Floats]:
    """As (kW at the bus, kg/h). A table is interpolated in kg/h, as the fuel curve is.

    Below it, the flow follows the first segment but never rises. Above it, the g/kWh stay the same.
    """
    given = genset.methane_slip_g_kwh
    table = given if isinstance(given, dict) else {100.0: given or 0.0}
    percent, g_kwh = np.array(sorted(table.items())).T
    if percent[-1] < 100:
        percent, g_kwh = np.r_[percent, 100.0], np.r_[g_kwh, g_kwh[-1]]
    kw = percent / 100 * genset.rated_kw
    kg_h = g_kwh / 1000 * kw / _generator(genset, kw)
    slope = (kg_h[1] - kg_h[0]) / (kw[1] - kw[0]) if len(kw) > 1 else kg_h[0] / kw[0]
    return np.r_[0.0, kw], np.r_[np.clip(kg_h[0] - slope * kw[0], 0.0, kg_h[0]), kg_h]
