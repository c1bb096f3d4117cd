"""Which configurations the dynamic program works with. Its time grows with their number squared."""

from itertools import product

import numpy as np

from solver.arrays import Bools, Floats
from solver.plant import rules as r
from solver.plant import table as tb
from solver.plant.configurations import Configurations
from solver.plant.cost_curve import NO_MINIMUM
from solver.plant.scenarios import Scenario
from solver.plant.supply import supply_at

_LOADS_PER_MODE = 24
# Battery powers that are tried, as shares of the peak load; and loads, as shares of rating.
_BATTERY_SHARES = (0.0, 0.05, 0.2, 1.0)
_LOAD_SHARES = np.linspace(0, 1, 11)


def useful_configurations(every: Configurations, scenario: Scenario, limit: int) -> Bools:
    """Rows of `every.on`: all that some mode permits, or the most useful if they are over `limit`.

    They are then chosen greedily, each time the one that most lowers the cost of sample steps.
    """
    permitted = every.permitted[np.unique(scenario.steps.mode)].any(axis=0)
    if permitted.sum() <= limit:
        return every.on[permitted] if permitted.any() else every.on[:1]
    costs = (_shaft_sample_costs if every.plant.shafts else _sample_costs)(every, scenario)
    # Adding one unit at a time can follow any load, up to each mode's largest configuration.
    chosen = permitted & _merit_order(every, scenario)
    for row in every.permitted[np.unique(scenario.steps.mode)]:
        chosen[np.flatnonzero(row)[-1:]] = True
    best = costs[:, chosen].min(axis=1, initial=costs.max())
    for _ in range(max(limit - chosen.sum(), limit // 2)):
        gain = np.maximum(0.0, best[:, None] - costs).sum(axis=0).round(6)
        if gain.max() > 0:
            chosen[gain.argmax()], best = True, np.minimum(best, costs[:, gain.argmax()])
    return every.on[chosen]


def _merit_order(every: Configurations, scenario: Scenario) -> Bools:
    units, prices = every.plant.units, scenario.fuel_per_kg
    per_kwh = [float(unit.cost_per_h(unit.max_kw, prices)) / unit.max_kw for unit in units]
    rank = np.argsort(np.argsort(per_kwh, kind="stable"))
    return np.asarray((every.on == (rank < every.on.sum(axis=1)[:, None])).all(axis=1))


def _sample_costs(every: Configurations, scenario: Scenario) -> Floats:
    """A rough cost per hour, with a row for each sample and a column for each configuration."""
    steps, table, units = scenario.steps, every.table, every.plant.units
    by_unit = np.array(
        [u.cost_per_h(_LOAD_SHARES * u.rated_kw, scenario.fuel_per_kg) for u in units]
    )
    per_kwh = float((by_unit[:, -1] / [unit.rated_kw for unit in units]).mean())
    inside = table.members[:, [unit.bus for unit in units]]
    curves = ((every.on[:, None] & inside)[..., None] * by_unit).sum(axis=2)
    rated_kw, max_kw = table.totals[..., tb.RATED_KW], table.totals[..., tb.MAX_KW]
    configs, peak_kw, rows = np.arange(len(every)), steps.held_kw.max(), []

    def cost_at(kw: Floats) -> Floats:
        at = kw / np.maximum(rated_kw, 1e-9) * (len(_LOAD_SHARES) - 1)
        point = np.minimum(at.astype(int), len(_LOAD_SHARES) - 2)[..., None]
        below, above = (np.take_along_axis(curves, point + n, 2)[..., 0] for n in (0, 1))
        return np.asarray(below + (at - point[..., 0]) * (above - below) - kw * per_kwh)

    for m in np.unique(steps.mode):
        own = np.flatnonzero(steps.mode == m)
        own = own[np.argsort(steps.held_kw[own, -1], kind="stable")]
        spread = own[np.linspace(0, len(own) - 1, _LOADS_PER_MODE).astype(int)]
        for t in np.union1d(spread, own[steps.held_kw[own].argmax(axis=0)]):
            given = (
                table,
                steps.mode,
                steps.held_kw,
                steps.shaft_held_kw,
                steps.shore_kw,
                configs * 0 + t,
                configs,
            )
            need = r.requirement_table(*given)
            possible = every.permitted[m] & (need[..., r.UNMET].max(axis=1) <= r.TOLERANCE)
            need[..., r.STORED] = need[..., r.STORED] > 0
            for battery_kw in np.array(_BATTERY_SHARES) * peak_kw:
                tried_kw = (steps.load_kw[t] + way * battery_kw for way in (-1, 0, 1))
                cost = np.min([cost_at(np.clip(kw, 0, max_kw)) for kw in tried_kw], axis=0)
                fits = possible & (need.max(axis=(1, 2)) <= battery_kw + r.TOLERANCE)
                cost = cost[:, table.operated[m]].sum(axis=1)
                rows.append(np.where(fits, cost, 100 * per_kwh * rated_kw.max()))
    return np.array(rows)


def _shaft_sample_costs(every: Configurations, scenario: Scenario) -> Floats:
    """As `_sample_costs`, from the true cost curves, since the shafts and the gensets interact."""
    steps, table, units = scenario.steps, every.table, every.plant.units
    prices = [u.cost_per_h(u.rated_kw, scenario.fuel_per_kg) / u.rated_kw for u in units]
    per_kwh, total_kw = (
        float(np.mean(prices)),
        steps.held_kw[:, -1] + steps.shaft_held_kw.sum(axis=1),
    )
    chosen = []
    for m in np.unique(steps.mode):
        own = np.flatnonzero(steps.mode == m)
        own = own[np.argsort(total_kw[own], kind="stable")]
        chosen += [*own[np.linspace(0, len(own) - 1, _LOADS_PER_MODE).astype(int)]]
        chosen += [*own[np.c_[steps.held_kw, steps.shaft_held_kw][own].argmax(axis=0)]]
    samples, configs = np.unique(chosen), np.arange(len(every))
    supply = supply_at(every, scenario, samples, NO_MINIMUM, 0.0)
    battery_kw = np.array(_BATTERY_SHARES) * total_kw.max()
    rows = np.zeros((len(samples), len(battery_kw), len(every)))
    for row, t in zip(rows, samples, strict=True):
        given = table, steps.mode, steps.held_kw, steps.shaft_held_kw, steps.shore_kw
        need = r.requirement_table(*given, configs * 0 + t, configs)
        need[..., r.STORED] = need[..., r.STORED] > 0
        need[..., r.UNMET] = np.where(need[..., r.UNMET] > r.TOLERANCE, np.inf, 0.0)
        row[need.max(axis=(1, 2)) > battery_kw[:, None] + r.TOLERANCE] = np.inf
        for k, i in product(configs, np.flatnonzero(table.operated[steps.mode[t]])):
            at = (supply.row[t] * len(every) + k) * len(table.members) + i
            kw, cost = supply.points[supply.first[at] : supply.first[at + 1]].T
            tried_kw = np.outer(battery_kw, (-1, 0, 1)).clip(kw.min(initial=0), kw.max(initial=0))
            row[:, k] += (
                np.interp(tried_kw, kw, cost - kw * per_kwh).min(axis=1) if len(kw) else np.inf
            )
    too_high = 100 * per_kwh * sum(unit.rated_kw for unit in units)
    return np.minimum(rows, too_high).reshape(-1, len(every))
