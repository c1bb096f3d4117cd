"""EU ETS and FuelEU over several fuels, and the price of each fuel."""

import numpy as np
import pytest
from pytest import approx

from solver.economics import sensitivity
from solver.economics.case import Case, Prices
from solver.economics.costs import costs
from solver.economics.flows import exhaust
from solver.results.summary import Design
from tests.builders import genset, make_study
from tests.solver.economics.years import pack, year

GAS = {"name": "gas", "type": "LNG", "price_per_t": 700}


def burning(*fuels_t, slip_t=None, **fields):
    return year(sum(fuels_t), fuels_t=fuels_t, slip_t=slip_t or [0] * len(fuels_t), **fields)


def charge(kind, totals, first_year, years=1, fuels=(), **fuel):
    economics = {"life_years": years, "first_year": first_year}
    study = make_study(fuel=fuel, fuels=fuels, economics=economics)
    return costs(study, [totals]).of(kind)[1:]


@pytest.mark.parametrize(
    ("kind", "before", "after"),
    [("MGO", 3.206, 3.255), ("HFO", 3.114, 3.163), ("LNG", 2.665, 3.561), ("HVO", 0, 0.049)],
)
def test_ets_counts_methane_and_nitrous_oxide_from_2026(kind, before, after):
    ets = {"price_per_t": 1, "phase_in": {2024: 1}}
    assert charge("eu_ets", year(1), 2025, 2, type=kind, eu_ets=ets) == approx(
        [before, after], abs=5e-4
    )


def test_a_users_own_co2_factor_applies_to_every_tonne():
    gases = exhaust(make_study(fuel={"type": "LNG", "co2_t_per_t": 3}), [year(100)])
    assert (gases.co2_t, gases.methane_t) == approx((300, 3.1))


@pytest.mark.parametrize(
    ("first_year", "too_little", "enough"), [(2025, 1.5, 1.6), (2030, 5.5, 5.6)]
)
def test_a_little_shore_power_clears_the_penalty(first_year, too_little, enough):
    def penalty(percent):
        shore_kwh = 1000 * 42_700 / 3.6 * percent / (100 - percent)
        return charge("fuel_eu", burning(1000, shore_kwh=shore_kwh), first_year, fuel_eu=True)[0]

    assert penalty(too_little) > 0
    assert penalty(enough) == 0


def test_the_penalty_with_shore_power():
    # 42.7 + 1.08 TJ emit 3,875.879 t: 88.5308 g/MJ, which is 2.8404 over the limit of 85.6904.
    found = charge("fuel_eu", burning(1000, shore_kwh=300_000), 2030, fuel_eu=True)
    assert found == approx([2400 * 2.8404 * 43.78e6 / (88.5308 * 41_000)], rel=1e-4)


def test_one_fuels_surplus_covers_anothers_deficit():
    def penalty(hvo_t):
        hvo = [{"type": "HVO", "price_per_t": 1500}]
        return charge("fuel_eu", burning(1000, hvo_t), 2030, fuels=hvo, fuel_eu=True)[0]

    # 42,700 x 5.0796 g over, against 44 x 69.4404 g under for each tonne: 70.99 t.
    assert penalty(70.9) > 0
    assert penalty(71.1) == 0


def test_an_engines_slip_sets_the_intensity_of_its_gas():
    # With 5% of slip: 18.5 + (0.95 x 2.78278 + 1.25) / 0.0491 = 97.80 g/MJ.
    found = charge("fuel_eu", burning(100, slip_t=[5]), 2030, type="LNG", fuel_eu=True)
    assert found == approx([2400 * (97.80 - 85.6904) * 4.91e6 / (97.80 * 41_000)], rel=1e-3)


def test_totals_of_the_first_release_keep_their_penalty():
    assert charge("fuel_eu", year(1, shore_kwh=1e6), 2030, fuel_eu=True) == approx([140], abs=0.2)


def case():
    """100,000 invested; 10 t of oil at 1,000 and 20 t of gas at 800 saved, for ten years."""
    prices = [
        {"per_t": 600, "probability": 0.5},
        {"per_t": 1400, "probability": 0.5, "fuels": {"gas": 900}},
    ]
    study = make_study(
        gensets=[genset(fuel="gas", pilot={"g_kwh": 2})],
        fuel={"prices": prices},
        fuels=[GAS],
        economics={"life_years": 10},
    )
    design = Design.model_construct(battery="B", capacity_kwh=200, installed=[pack()])
    return Case(study, design, [burning(0, 80, damage=[0])] * 2, [burning(10, 100)] * 2, 200)


def test_each_fuels_price_moves_alone():
    held = case()
    assert held.prices == Prices(1000, 500, 0, (800,))
    assert held.appraisal.npv == approx(160_000)
    assert held.at(Prices(500, 500, 0)).appraisal.npv == approx(110_000)
    assert held.at(held.prices.with_fuel(1, 400)).appraisal.npv == approx(80_000)
    bars = {s.name: (s.npv_at_low, s.npv_at_high) for s in sensitivity.swings(held)}
    assert bars["MGO price"] == approx((130_000, 190_000))
    assert bars["gas price"] == approx((112_000, 208_000))
    assert bars["Operating days"] == approx((108_000, 212_000))
    scenarios = sensitivity.price_scenarios(held)
    assert np.array([(*s.others_per_t, s.appraisal.npv) for s in scenarios]) == approx(
        np.array([(700, 100_000), (900, 220_000)])
    )
    cheap_oil = held.at(Prices(500, 500, 0))
    assert sensitivity.npv_plane(cheap_oil).break_even_others_per_t == approx((250,))


def test_a_fuels_new_price_is_written_to_the_fuel_and_its_scenarios():
    held = case()
    edits = dict(held.edits_at({"fuels": [GAS]}, held.prices.with_fuel(1, 400)))
    assert edits[("fuels",)] == [GAS | {"price_per_t": 350}]
    assert [(p["per_t"], p.get("fuels")) for p in edits["fuel", "prices"]] == [
        (600, None),
        (1400, {"gas": 450}),
    ]
    assert not held.edits_at({"fuels": [GAS]}, held.prices)
