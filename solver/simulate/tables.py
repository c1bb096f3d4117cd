"""The plant and its loads as the tables that the step loop reads. They serve every design."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.loads.profile import LoadProfile
from solver.plant.configurations import Configurations
from solver.plant.model import Plant
from solver.plant.scenarios import shore_shares_kw
from solver.plant.sharing import Prices
from solver.plant.shore import (
    connected_share,
    quay_at,
    shore_limit_kw,
    shore_price_per_kwh,
    stay_of,
)
from solver.plant.table import MAX_KW, MIN_KW, RATED_KW, CurveTable, PlantTable
from solver.simulate.bus import ENGINES, MAX_CORNERS
from solver.simulate.state import Inputs, Records, Tables

# A price below this share of another pays for the losses of storing the energy.
_CHEAPER = 0.85


def genset_groups(plant: Plant) -> list[tuple[int, ...]]:
    """The places of the gensets, in groups of identical ones."""
    return [group for group in plant.identical_units if plant.units[group[0]].shaft is None]


def plant_tables(plant: Plant, fuel_per_kg: Prices) -> Tables:
    # Governors share the load by rating, whatever the study allows the optimiser.
    configurations = Configurations(plant, "by_rating", genset_groups(plant))
    unit_allowed = np.array([unit.allowed for unit in plant.units], dtype=np.bool_)
    unit_allowed = unit_allowed.reshape(len(plant.units), len(plant.modes))
    engines = _engines(configurations, fuel_per_kg)
    table, missing_mains = _with_main_engines(configurations)
    return Tables(table, unit_allowed, configurations.counts, engines, missing_mains)


def _with_main_engines(gensets: Configurations) -> tuple[PlantTable, Ints]:
    """`Tables.plant` and `Tables.missing_mains`."""
    plant, count = gensets.plant, len(gensets)
    mains = [u for u, unit in enumerate(plant.units) if unit.shaft is not None]
    if not mains:
        return gensets.table, np.zeros((len(plant.modes), 1), dtype=np.int64)
    on = np.zeros((2 ** len(mains), len(plant.units)), dtype=np.bool_)
    on[:, mains] = np.arange(len(on))[:, None] >> np.arange(len(mains)) & 1
    own = Configurations(plant, "by_rating", on=on).table
    # Each table counts what the other kind of engine lacks, with none of that kind running. With
    # every main engine running, only gensets are missing.
    of_gensets = own.missing[:, -1:]
    table = gensets.table._replace(
        totals=np.tile(gensets.table.totals, (len(on), 1, 1)),
        shaft_totals=np.repeat(own.shaft_totals, count, axis=0),
        missing=gensets.table.missing - (own.missing[:, :1] - of_gensets),
    )
    return table, np.where(own.allowed, own.missing - of_gensets, -1)


def _engines(configurations: Configurations, fuel_per_kg: Prices) -> Records:
    """By configuration and island."""
    totals, curves = configurations.table.totals, configurations.curves(fuel_per_kg)
    rated_kw, max_kw = totals[..., RATED_KW], totals[..., MAX_KW]
    engines = np.zeros(rated_kw.shape, ENGINES)
    engines["rated_kw"], engines["top_kw"], engines["corners"] = rated_kw, max_kw, 2
    engines["min_kw"] = np.minimum(totals[..., MIN_KW], max_kw)
    np.divide(max_kw, rated_kw, out=engines["top_share"], where=rated_kw > 0)
    np.divide(1, rated_kw, out=engines["per_rated_kw"], where=rated_kw > 0)
    # At these prices, the cost without maintenance is in kg/h of the most expensive flow.
    top = max(fuel_per_kg)
    by_mass = configurations.curves(tuple(price / top if top else 1.0 for price in fuel_per_kg))
    for k, i in np.argwhere(rated_kw > 0).tolist():
        row, (kw, cost_per_h) = engines[k, i], _without_collinear(*_corners(curves, k, i))
        if len(kw) > MAX_CORNERS:
            even_kw = np.linspace(0, kw[-1], MAX_CORNERS)
            kw, cost_per_h = even_kw, np.interp(even_kw, kw, cost_per_h)
        row["corners"] = len(kw)
        row["corner_kw"][: len(kw)], row["corner_cost_per_h"][: len(kw)] = kw, cost_per_h
        units = (configurations.plant.units[u] for u in configurations.running(k, i))
        kw, cost_per_h = _corners(by_mass, k, i)
        kg_h = cost_per_h - sum(unit.maintenance_per_h for unit in units)
        row["best_kw"] = _best_kw(kw, kg_h, row["min_kw"])
    return engines


def _corners(curves: CurveTable, k: int, i: int) -> tuple[Floats, Floats]:
    count = curves.points[k, i]
    return curves.kw[k, i, :count], curves.cost_per_h[k, i, :count]


def _without_collinear(kw: Floats, cost_per_h: Floats) -> tuple[Floats, Floats]:
    """Without the point at minimum load, if the curve is straight there.

    A strategy that searches the corners would otherwise settle ties at that point.
    """
    keep = np.r_[True, np.abs(np.diff(np.diff(cost_per_h) / np.diff(kw))) > 1e-9, True]
    return kw[keep], cost_per_h[keep]


def _best_kw(kw: Floats, kg_h: Floats, min_kw: float) -> float:
    """Where the fuel for a kWh costs least. Of equal points, the highest."""
    usable = (kw > 0) & (kw >= min_kw)
    kg_kwh = kg_h[usable] / kw[usable]
    return float(kw[usable][kg_kwh < kg_kwh.min() + 1e-9][-1])


def step_inputs(plant: Plant, load: LoadProfile, fuel_per_kg: Prices) -> Inputs:
    bus_kw = np.asarray(load.section_kw, dtype=np.float64)
    load_kw = np.ascontiguousarray(plant.by_island(bus_kw))
    shore_kw, shore_first = np.zeros(load_kw.shape), np.zeros(load.steps, dtype=np.bool_)
    price: Floats = np.zeros(load.steps)
    cheaper_h: Floats = np.zeros(load.steps)
    if any(plant.shore.max_kw):
        connection_kw, price = shore_limit_kw(plant, load), shore_price_per_kwh(plant, load)
        if any(len(shore.tariff) > 1 for shore in plant.shores):
            cheaper_h = _cheaper_h(plant, load, price)
        shore_kw[:] = plant.by_island(shore_shares_kw(bus_kw, connection_kw))
        # The sum of the shares has a rounding error, which would look like power to spare.
        shore_kw[:, -1] = connection_kw
        shore_first = (connection_kw > 0) & _shore_is_cheapest(plant, load, price, fuel_per_kg)
    shaft_kw = np.ascontiguousarray(load.propeller_kw.T, dtype=np.float64)
    mode = load.mode.astype(np.int16)
    return Inputs(mode, load_kw, shore_kw, shore_first, price, cheaper_h, shaft_kw)


def _cheaper_h(plant: Plant, load: LoadProfile, price: Floats) -> Floats:
    """`Inputs.shore_cheaper_h`, up to a day ahead. The crew knows the tariff and the departure."""
    quay, steps, hours = quay_at(plant, load), np.arange(load.steps), np.zeros(load.steps)
    ahead = np.minimum(stay_of(quay)[1], min(load.steps, round(24 / load.step_h)))
    connected_h = connected_share(plant, load) * load.step_h
    for level in np.unique(price[quay >= 0]):
        so_far_h = np.r_[0.0, np.tile(connected_h * (price < _CHEAPER * level), 2).cumsum()]
        own = (price == level) & (quay >= 0)
        hours[own] = (so_far_h[steps + ahead] - so_far_h[steps])[own]
    return hours


def _shore_is_cheapest(
    plant: Plant, load: LoadProfile, price: Floats, fuel_per_kg: Prices
) -> Bools:
    """By step: a kWh from shore costs no more than from any one allowed unit at that load."""
    cheapest = np.ones(load.steps, dtype=np.bool_)
    for u, *_ in plant.identical_units:
        unit = plant.units[u]
        kw = np.clip(load.load_kw, 0, unit.max_kw)
        forbidden = ~np.array(unit.allowed)[load.mode]
        cheapest &= forbidden | (price * kw <= unit.cost_per_h(kw, fuel_per_kg))
    return cheapest
