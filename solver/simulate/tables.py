"""A study as the tables that the step loop reads. They serve every design of a run."""

import numpy as np

from solver.arrays import Bools
from solver.economics.rates import fuel_cost_per_t
from solver.loads.profile import LoadProfile
from solver.plant import rules as r
from solver.plant.fuel import fuel_kg_h, shared_fuel_points, shared_range_kw
from solver.plant.sets import COUNT, running_sets, section_of, set_facts, twin_groups
from solver.simulate.bus import ENGINES, MAX_CORNERS, SHIP
from solver.simulate.state import Plant, Records
from solver.study.gensets import Genset
from solver.study.model import Study


def fuel_cost_per_kg(study: Study) -> float:
    """A controller is set once, so it works with the expected price."""
    return fuel_cost_per_t(study, study.fuel.mean_price_per_t) / 1000


def plant_tables(study: Study) -> Plant:
    on, rules, may_run = running_sets(study), r.rule_table(study), r.may_run(study)
    facts, sections = set_facts(study, on), np.array(section_of(study))
    counts = np.stack([on[:, group].sum(axis=1) for group in twin_groups(study)], axis=1)
    running = facts[:, COUNT : COUNT + len(study.sections)]
    enough = (running.sum(axis=1) >= rules[:, [r.MIN_GENSETS]]) & (
        running.min(axis=1) >= rules[:, [r.MIN_PER_SECTION]]
    )
    per_kg, known = fuel_cost_per_kg(study), {}
    engines = np.zeros((len(on), SHIP + 1), ENGINES)
    for s, b in np.ndindex(engines.shape):
        members = tuple(np.flatnonzero(on[s] & ((sections == b) | (b == SHIP))))
        if members not in known:
            known[members] = _engines([study.gensets[g] for g in members], per_kg)
        engines[s, b] = known[members]
    allowed = np.all(may_run[:, None] | ~on[None], axis=2)
    return Plant(rules, facts, may_run, allowed, enough, counts.astype(np.int64), engines)


def _engines(running: list[Genset], per_kg: float) -> Records:
    row = np.zeros((), ENGINES)
    row["corners"] = 2
    if not running:
        return row
    kw, kg_h = shared_fuel_points(running)
    if len(kw) > MAX_CORNERS:
        even_kw = np.linspace(0, kw[-1], MAX_CORNERS)
        kw, kg_h = even_kw, np.interp(even_kw, kw, kg_h)
    rated_kw = sum(genset.rated_kw for genset in running)
    min_kw, top_kw = shared_range_kw(running)
    row["rated_kw"], row["min_kw"], row["top_kw"] = rated_kw, min(min_kw, top_kw), top_kw
    row["top_share"], row["per_rated_kw"] = top_kw / rated_kw, 1 / rated_kw
    points_kw = np.clip(kw[:0:-1], row["min_kw"], top_kw)
    row["best_kw"] = points_kw[np.argmin((np.interp(points_kw, kw, kg_h) / points_kw).round(9))]
    row["corners"], row["corner_kw"][: len(kw)] = len(kw), kw
    # Rounding must not leave the top of the range off the curve.
    row["corner_kw"][len(kw) - 1] = max(kw[-1], top_kw)
    row["corner_cost_per_h"][: len(kw)] = kg_h * per_kg + sum(g.maintenance_per_h for g in running)
    return row


def shore_first(study: Study, load: LoadProfile) -> Bools:
    """The steps at which a kWh from shore is no dearer than from any one genset at that load."""
    rules, may_run = r.rule_table(study), r.may_run(study)
    if not rules[:, r.SHORE_KW].any():
        return np.zeros(load.steps, dtype=np.bool_)
    first, price = rules[load.mode, r.SHORE_KW] > 0, rules[load.mode, r.SHORE_PRICE]
    per_kg = fuel_cost_per_kg(study)
    for g, *_ in twin_groups(study):
        genset = study.gensets[g]
        kw = np.clip(load.load_kw, 0, genset.top_kw)
        own_per_h = fuel_kg_h(genset, kw) * per_kg + genset.maintenance_per_h
        first &= ~may_run[load.mode, g] | (price * kw <= own_per_h)
    return first
