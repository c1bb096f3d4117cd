"""One hand-worked case for each family of constraints, whose cost is another without it.

Unless a case says otherwise the load is 100 kW for four hours, which takes 80 kg of fuel and 20 kg
more for each hour that the genset runs. Fuel costs 1 a kg. The ways to run it are:

    four hours, no battery              160
    every other hour, 100 kWh           120 and the battery
    two hours on and two off, 200 kWh   120 and the battery
    one hour at 400 kW, 300 kWh         100 and the battery
"""

import numpy as np
import pytest

from solver.sizing.once import size_once
from tests.builders import battery, genset, make_load, make_study, profile

CHEAP, EXPENSIVE = 0.01, 0.15
RESERVE = {"loss_of": "any_source"}
PAIR = [genset("G1"), genset("G2")]
SIDES = [genset("G1", section="port"), genset("G2", section="starboard")]


def case(cost, kwh, *, price=CHEAP, engine=None, cells=None, rule=None, kw=None, **fields):
    fields = {
        "gensets": [genset(**engine or {})],
        "batteries": [battery(cost_per_kwh=price, **cells or {})],
        "modes": {"rule": rule or {}},
        "sizing": {"gap": 0} | fields.pop("sizing", {}),
    } | fields
    return cost, kwh, fields, kw or [100] * 4


CASES = {
    "cheap cells": case(100 + 3, 300),
    "expensive cells": case(120 + 15, 100, price=EXPENSIVE),
    "maximum load": case(120 + 1, 100, engine={"max_kw": 200}),
    "minimum load": case(100 + 45, 300, price=EXPENSIVE, engine={"min_kw": 300}),
    "minimum running time": case(120 + 2, 200, engine={"min_up_min": 120}),
    "minimum rest": case(100 + 45, 300, price=EXPENSIVE, engine={"min_down_min": 120}),
    "start cost": case(100 + 12 + 45, 300, price=EXPENSIVE, engine={"start_cost": 12}),
    "maintenance": case(100 + 15 + 45, 300, price=EXPENSIVE, engine={"maintenance_per_h": 15}),
    # The genset gives 250 and 550 kW.
    "ramp": case(
        200 + 22.5, 150, price=EXPENSIVE, engine={"ramp_kw_min": 5}, rule={"min_gensets": 1},
        kw=[100, 700],
    ),
    "charge rate": case(100 + 6, 600, cells={"charge_c": 0.5}),
    "discharge rate": case(100 + 4, 400, cells={"discharge_c": 0.25}),
    "window": case(100 + 5, 500, cells={"soc_min": 0.2, "soc_max": 0.8}),
    # 300 kWh at the bus is 375 in the cells, and 500 from the genset.
    "losses": case(140 + 3.75, 375, cells={"charge_efficiency": 0.75, "discharge_efficiency": 0.8}),
    "losses of a mode": case(115 + 3.75, 375, rule={"discharge_efficiency": 0.8}),
    "lifetime throughput": case(100 + 6, 600, cells={"cycle_life": 0.5}),
    "sized converter": case(100 + 3 + 6, 300, cells={"converter_cost_per_kw": 0.02}),
    "full converter": case(
        100 + 3 + 12, 300,
        cells={"converter_cost_per_kw": 0.02, "converter": "full", "discharge_c": 2},
    ),
    "installation": case(160, 0, cells={"installation_cost": 60}),
    "modules": case(100 + 5, 500, cells={"module_kwh": 250}),
    "fixed size": case(100 + 10, 1000, cells={"fixed_capacity_kwh": 1000}),
    "largest battery": case(120 + 1, 100, sizing={"max_capacity_kwh": 150}),
    "weight": case(120 + 1, 100, cells={"wh_per_kg": 100}, sizing={"max_weight_t": 1.5}),
    "volume": case(120 + 1, 100, cells={"wh_per_l": 100}, sizing={"max_volume_m3": 1.5}),
    "end of life": case(
        100 + 4, 400, cells={"end_of_life_capacity": 0.75}, sizing={"end_of_life": True}
    ),
    # Two years. Two sets of 300 kWh share one converter; one set would need 600 kWh and 600 kW.
    "planned life": case(
        200 + 6 + 6, 300, economics={"life_years": 2},
        cells={"cycle_life": 1, "planned_life_years": 1, "converter": "full",
               "converter_cost_per_kw": 0.02},
    ),
    # From half full, 400 kWh goes 200, 100, 0, 300, 200.
    "starting charge": case(100 + 4, 400, profiles=[profile(soc_start=0.5)]),
    # Fuel is expected at 1.75, and one size serves both prices.
    "two prices": case(
        175 + 45, 300, price=EXPENSIVE,
        fuel={"prices": [{"per_t": 500, "probability": 0.5}, {"per_t": 3000, "probability": 0.5}]},
    ),
    "gensets running": case(160, 0, rule={"min_gensets": 1}),
    "power online": case(100 + 8, 800, rule={"online_kw": 800}),
    "stored energy": case(100 + 5, 500, rule={"min_stored_kwh": 200}),
    "reserve in gensets": case(240, 0, gensets=PAIR, rule={"reserve": RESERVE}),
    "reserve in the battery": case(
        160 + 1, 100, gensets=PAIR, rule={"reserve": RESERVE | {"battery": True}}
    ),
    "reserve margin and endurance": case(
        160 + 3, 300, gensets=PAIR,
        rule={"reserve": RESERVE | {"battery": True, "extra_kw": 50, "endurance_min": 120}},
    ),
    # 240 kWh from the shore, and 160 from one hour of the genset.
    "shore power": case(24 + 52 + 1.2, 120, rule={"shore_kw": 60, "shore_price_per_kwh": 0.1}),
    "closed tie": case(100 + 3, 300, gensets=SIDES, kw=[[50] * 4] * 2),
    "open tie": case(120 + 3, 300, gensets=SIDES, kw=[[50] * 4] * 2, rule={"bus_tie": "open"}),
    "gensets running per section": case(
        240, 0, gensets=SIDES, kw=[[50] * 4] * 2, rule={"min_gensets_per_section": 1}
    ),
    # Each side runs its genset, since neither battery counts.
    "loss of the other section": case(
        240, 0, gensets=SIDES, kw=[[50] * 4] * 2, rule={"reserve": {"loss_of": "other_section"}}
    ),
}  # fmt: skip


def sized(study, *loads):
    return size_once(study, loads).summary


@pytest.mark.parametrize(("cost", "kwh", "fields", "kw"), CASES.values(), ids=CASES)
def test_the_optimum_is_the_one_worked_by_hand(cost, kwh, fields, kw):
    design = sized(make_study(**fields), make_load(kw, mode=1)).designs[0]
    assert design.lifetime_cost == pytest.approx(cost, abs=1e-3)
    assert design.capacity_kwh == pytest.approx(kwh, abs=0.1)
    assert design.lifetime_cost_bound == pytest.approx(cost, abs=0.02)


@pytest.mark.parametrize(
    ("sharing", "cost"), [("by_rating", 40 + 150 + 225), ("least_fuel", 40 + 200 + 150)]
)
def test_load_is_shared_by_rating_or_at_least_fuel(sharing, cost):
    thirsty = genset("G2", fuel_curve={"idle_kg_h": 20, "slope_kg_kwh": 0.3})
    study = make_study(gensets=[genset("G1"), thirsty], load_sharing=sharing)
    assert sized(study, make_load([1500])).baseline.lifetime_cost == pytest.approx(cost)


def test_a_bent_curve_is_priced_as_it_is_and_not_by_its_envelope():
    # 75 kg/h at 250 kW and 200 at 1,000: the chord would give 116.7 at 500 kW.
    curve = {"sfoc_g_kwh": {25: 300, 50: 260, 100: 200}}
    study = make_study(gensets=[genset(fuel_curve=curve)])
    assert sized(study, make_load([500])).designs[0].lifetime_cost == pytest.approx(130)


def test_a_zero_emission_mode_needs_a_battery_and_has_no_payback():
    study = make_study(batteries=[battery(cost_per_kwh=1)], modes={"quiet": {"gensets": []}})
    summary = sized(study, make_load([100] * 4, mode=[0, 1, 1, 1]))
    assert summary.baseline is None
    assert summary.designs[0].lifetime_cost == pytest.approx(100 + 300)
    assert summary.designs[0].payback_years is None


def test_one_size_serves_profiles_by_their_weights():
    # 200 kWh more cost 30, and save 20 on each run of the long trip.
    def capacity_kwh(runs):
        trips = [profile("long", runs_per_year=runs), profile("short")]
        study = make_study(batteries=[battery(cost_per_kwh=EXPENSIVE)], profiles=trips)
        loads = make_load([100] * 4, name="long"), make_load([100] * 2, name="short")
        return sized(study, *loads).designs[0].capacity_kwh

    assert capacity_kwh(1) == pytest.approx(100)
    assert capacity_kwh(2) == pytest.approx(300)


@pytest.mark.slow
def test_each_section_may_have_another_type():
    # Port needs 300 kWh of energy; starboard needs 400 kW for one short step, with no genset.
    types = [battery("slow", cost_per_kwh=1), battery("fast", cost_per_kwh=2, discharge_c=4)]
    study = make_study(
        gensets=SIDES,
        batteries=types,
        modes={"open": {"bus_tie": "open"}, "quiet": {"bus_tie": "open", "gensets": []}},
        sizing={"mix_batteries": True, "gap": 0},
    )
    kw = [[0] * 4 + [300] * 4, [0] * 7 + [400]]
    summary = sized(study, make_load(kw, step_s=900, mode=[1] * 4 + [2] * 4))
    best = summary.designs[summary.best]
    assert [(p.battery, round(p.capacity_kwh)) for p in best.installed] == [
        ("slow", 300),
        ("fast", 100),
    ]


def test_where_no_battery_pays_the_price_at_which_one_would_is_given():
    # 100 kWh save 40, which is the most for each kWh.
    design = sized(make_study(batteries=[battery(cost_per_kwh=1)]), make_load([100] * 4)).designs[0]
    assert design.capacity_kwh == 0
    assert design.sizing.break_even_cost_per_kwh == pytest.approx(0.4, rel=0.02)


def test_a_fine_log_is_averaged_but_capacity_is_held_against_its_peaks():
    # Each minute's mean is 600 kW, which one genset could carry; its peak is 1,100.
    study = make_study(gensets=PAIR)
    summary = sized(study, make_load(np.tile([100, 1100], 180), step_s=10))
    assert sum(summary.baseline.running_h_per_year.values()) == pytest.approx(2)
    assert any("minute" in note for note in summary.notes)
