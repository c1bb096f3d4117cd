"""Pilot oil and methane slip in the plant model, and the linear FuelEU price."""

import numpy as np
import pytest
from pytest import approx

from solver.economics.flows import fuel_totals
from solver.plant.fuel import flow_points
from solver.plant.model import plant_of
from solver.plant.prices import flow_prices, unpriced_penalty, with_fuel_eu
from tests.builders import genset, make_load, make_study, profile
from tests.solver.economics.years import year


def slip_kg_h(at_kw, **fields):
    study = make_study(fuel={"type": "LNG"}, gensets=[genset(**fields)])
    kw, (burnt, slipped) = flow_points(study, study.gensets[0])
    assert burnt + slipped == approx(20 + 0.2 * kw / study.gensets[0].generator_efficiency)
    return np.interp(at_kw, kw, slipped)


def test_a_slip_table_is_interpolated_in_kg_per_hour():
    table = {10: 12, 25: 8, 50: 3}
    found = slip_kg_h([0, 100, 250, 375, 500, 1000], methane_slip_g_kwh=table)
    assert found == approx([1.2 - 0.8 / 1.5, 1.2, 2, 1.75, 1.5, 3])
    assert slip_kg_h([0], methane_slip_g_kwh={25: 8, 50: 3}) == approx([2])


def test_one_slip_holds_at_every_load():
    assert slip_kg_h([0, 400], methane_slip_g_kwh=5, generator_efficiency=0.8) == approx([0, 2.5])


@pytest.mark.parametrize(("engine_class", "share"), [(None, 0.031), ("diesel_slow", 0.002)])
def test_without_a_slip_the_class_gives_a_share(engine_class, share):
    assert slip_kg_h([400], engine_class=engine_class) == approx([100 * share])


@pytest.mark.parametrize("seed", range(20))
def test_the_linear_price_is_never_negative_nor_above_the_penalty(seed):
    dice = np.random.default_rng(seed)
    gas = genset("A", fuel="LNG", pilot={"g_kwh": 2}, methane_slip_g_kwh={10: 15, 50: 3})
    study = make_study(
        gensets=[gas, genset("B"), genset("C", 100, fuel="HVO")],
        fuel={"fuel_eu": True},
        fuels=[{"type": t, "price_per_t": dice.uniform(500, 2500)} for t in ("LNG", "HVO")],
        modes={"quay": {"shore_kw": 50, "shore_price_per_kwh": dice.uniform(0.02, 0.4)}},
        profiles=[profile(runs_per_year=1000)],
        economics={"life_years": 15, "first_year": 2024 + seed, "discount_rate": 0.05},
    )
    plant = with_fuel_eu(study, plant_of(study), [make_load([50, 1500, 1500], mode=[1, 0, 0])])
    assert min(*flow_prices(study, plant), *plant.shore.price_per_kwh) >= 0
    for _ in range(30):
        tonnes = sum(
            np.array(unit.curve_kg_h) @ dice.random(len(unit.curve_kw)) ** 6 for unit in plant.units
        )
        totals = year(**fuel_totals(study, tonnes), shore_kwh=1e6 * dice.random() ** 6)
        assert unpriced_penalty(study, plant, [totals]) >= -1e-6
