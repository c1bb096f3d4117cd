"""A study as a PyPSA network on HiGHS: committable generators, and a store behind two links.

PyPSA's start costs and minimum times do not wrap round the profile, which can only favour it.
"""

import logging
import math
from typing import Any

import pypsa

from benchmarks.textbook import Found
from solver.economics.rates import annuity, fuel_cost_per_t, pack_costs
from solver.loads.profile import LoadProfile
from solver.plant.fuel import fuel_points
from solver.study.batteries import Battery
from solver.study.model import Study
from solver.study.modes import Mode


def solve_with_pypsa(study: Study, load: LoadProfile, seconds: float = 60) -> Found:
    """For one profile, price and battery, straight fuel curves, and one mode with no reserve."""
    (battery,), (profile,), (price,) = study.batteries, study.profiles, study.fuel.prices
    mode = study.modes[profile.mode] if profile.mode else Mode()
    for name in ("pypsa", "linopy"):
        logging.getLogger(name).setLevel(logging.ERROR)
    runs = profile.runs_per_year or (profile.days_per_year or 0) * 24 / (load.steps * load.step_h)
    weight, per_kg = runs * annuity(study), fuel_cost_per_t(study, price.per_t) / 1000

    network = pypsa.Network()
    network.set_snapshots(range(load.steps))
    network.snapshot_weightings = network.snapshot_weightings * load.step_h
    network.snapshot_weightings["objective"] = load.step_h * weight
    network.add("Bus", ["ship", "cells"])
    network.add("Load", "load", bus="ship", p_set=load.load_kw.tolist())
    gensets = [g for g in study.gensets if mode.gensets is None or g.name in mode.gensets]
    for genset in gensets:
        kw, kg_h = fuel_points(genset)
        network.add(
            "Generator",
            genset.name,
            bus="ship",
            committable=True,
            p_nom=genset.rated_kw,
            p_min_pu=genset.min_kw / genset.rated_kw,
            p_max_pu=genset.top_kw / genset.rated_kw,
            marginal_cost=per_kg * (kg_h[-1] - kg_h[0]) / kw[-1],
            stand_by_cost=per_kg * kg_h[0] + genset.maintenance_per_h,
            start_up_cost=genset.start_cost * weight,
            min_up_time=math.ceil(genset.min_up_min * 60 / load.step_s),
            min_down_time=math.ceil(genset.min_down_min * 60 / load.step_s),
            up_time_before=load.steps,
        )
    _add_battery(network, study, battery)

    model = network.optimize.create_model(include_objective_constant=False)
    capacity = model["Store-e_nom"].sum()
    taken, given = (model["Link-p"].sel(name=link) for link in ("charge", "discharge"))
    model.add_constraints(taken * battery.charge_efficiency <= capacity * battery.charge_c)
    model.add_constraints(given <= capacity * battery.discharge_c)
    if battery.cycle_life:
        lifetime_h = load.step_h * runs * study.economics.life_years
        model.add_constraints(given.sum() * lifetime_h <= capacity * battery.cycle_life)
    if mode.online_kw:
        running: Any = sum(model["Generator-status"].sel(name=g.name) * g.rated_kw for g in gensets)
        model.add_constraints(running + capacity * battery.discharge_c >= mode.online_kw)
    options = {"time_limit": float(seconds), "mip_rel_gap": 0.0, "threads": 1, "output_flag": False}
    _, ending = model.solve(solver_name="highs", progress=False, **options)
    cost = model.objective.value
    return Found(cost if cost and math.isfinite(cost) else None, ending == "optimal")


def _add_battery(network: pypsa.Network, study: Study, battery: Battery) -> None:
    assert battery.converter == "full"
    costs = pack_costs(study, battery)
    network.add(
        "Store",
        "battery",
        bus="cells",
        e_nom_extendable=True,
        e_cyclic=True,
        e_min_pu=battery.soc_min,
        e_max_pu=battery.soc_max,
        capital_cost=costs.per_kwh + costs.per_kw * (battery.discharge_c or 0),
    )
    # The C-rates limit the links.
    for name, start, end, efficiency in (
        ("charge", "ship", "cells", battery.charge_efficiency),
        ("discharge", "cells", "ship", battery.discharge_efficiency),
    ):
        network.add("Link", name, bus0=start, bus1=end, p_nom=1e6, efficiency=efficiency)
