"""The propulsion controller, by hand. The plant is `shaft_plant`, and fuel costs 1 a kg."""

import numpy as np
import pytest
from pytest import approx

from solver.audit.run import audit
from solver.errors import InputError
from solver.evaluate.tally import tally
from solver.simulate.designs import plans
from solver.simulate.logged import as_logged
from solver.simulate.propulsion_settings import complete
from solver.simulate.runner import Simulator
from tests.builders import battery, genset, make_load, make_study, pack, profile, shaft_plant

ME = {"fuel_curve": {"idle_kg_h": 40, "slope_kg_kwh": 0.18}}
THRESHOLDS = {"electric_below_kw": 150, "mechanical_above_kw": 250}
NO_DELAYS = {"start_delay_s": 0, "stop_delay_s": 0}


def simulator(propeller_kw, hotel_kw=200, step_s=3600, mode=0, logged_kw=None, **fields):
    shaft_kw = np.atleast_2d(np.array(propeller_kw, dtype=float))
    kw = np.array(hotel_kw) * np.ones(shaft_kw.shape[1])
    load = make_load(kw, step_s, mode=mode, shaft_kw=shaft_kw, logged_kw=logged_kw or {})
    return Simulator(make_study(**shaft_plant() | fields), [load])


def run(propeller_kw, propulsion=None, packs=(), broken=(), simulation=None, **fields):
    """The rules that the audit finds broken must be those of `broken`."""
    own = {"strategies": ["start_stop"], "propulsion": propulsion or {}, "converter_kw": 1000}
    ready = simulator(propeller_kw, simulation=own | (simulation or {}), **fields)
    plan = plans(ready.study)[0]
    schedule = ready.run(packs, plan.strategy, plan.settings)[0]
    assert {finding.rule for finding in audit(ready.study, [schedule], False)} == set(broken)
    return schedule


def two_shafts(**machine):
    machine = {"rated_kw": 400, "efficiency": 0.95, **machine}
    return {
        "main_engines": [genset("ME1", 2000, **ME), genset("ME2", 2000, **ME)],
        "shafts": [
            {"name": name, "main_engines": [engine], "shaft_machine": machine}
            for name, engine in (("port", "ME1"), ("starboard", "ME2"))
        ],
    }


@pytest.mark.parametrize(
    ("modes", "fuel_kg"), [((), 390.00), (("pto",), 353.79), (("pto", "pti"), 337.05)]
)
def test_the_hand_case_under_the_default_settings(modes, fuel_kg):
    schedule = run([1000, 100], **shaft_plant(modes))
    study = make_study(**shaft_plant(modes))
    assert 1000 * tally(study, schedule).fuel_t == approx(fuel_kg, abs=0.005)


def test_the_default_threshold_is_the_break_even_power():
    # 40 + 0.18 P = 12 + 0.22 P / 0.95 at 543 kW. The powers tried lie 9.5 kW apart.
    plant = shaft_plant(rated_kw=1000)
    plant["gensets"][0]["rated_kw"] = 1000
    own = complete({}, simulator([0], **plant).break_even, (0, 1))
    assert 543 - 9.5 <= own["mechanical_above_kw"] <= 543
    assert own["electric_below_kw"] == approx(0.8 * own["mechanical_above_kw"], abs=1)


def test_between_the_thresholds_the_drive_stays_as_it_is():
    schedule = run([100, 200, 300, 200, 150], THRESHOLDS)
    assert schedule.genset_on[1].tolist() == [0, 0, 1, 1, 0]
    assert schedule.machine_kw[0] == approx([-100 / 0.95, -200 / 0.95, 200, 200, -150 / 0.95])


def test_each_change_waits_for_its_delay():
    delays = {"start_delay_s": 120, "stop_delay_s": 180}
    schedule = run([100] * 6 + [270] * 4, THRESHOLDS | delays, step_s=60)
    assert schedule.genset_on[1].tolist() == [1, 1, 1, 0, 0, 0, 0, 0, 1, 1]


def test_a_propeller_beyond_pti_lacks_power_only_while_the_engine_starts():
    settings = THRESHOLDS | {"start_delay_s": 600, "stop_delay_s": 0}
    schedule = run(
        [100] * 3 + [1000] * 5,
        settings,
        hotel_kw=50,
        step_s=10,
        simulation={"start_stop": {"delay_s": 30}},
        broken=["unserved"],
    )
    # PTI gives 400 x 0.95 kW, and the engine runs in the third step of 10 s.
    assert schedule.shaft_unserved_kw[0] == approx([0, 0, 0, 620, 620, 0, 0, 0])
    assert not schedule.unserved_kw.any()


def test_no_electric_drive_that_the_switchboard_cannot_carry():
    # 450 + 100 / 0.95 kW is more than the genset's 500.
    schedule = run([100, 100], THRESHOLDS, hotel_kw=[450, 300])
    assert schedule.genset_on[1].tolist() == [1, 0]


def test_pto_keeps_to_its_range_its_load_limit_and_the_band():
    settings = {"pto_from_kw": 600, "pto_load": 0.6}
    schedule = run([500, 800, 1100, 1150], settings, **shaft_plant(pto_band_kw=(0, 1120)))
    assert schedule.machine_kw[0] == approx([0, 200, 95, 0])
    assert schedule.genset_kw[0] == approx([200, 0, 105, 200])


def test_the_efficiency_table_and_the_gearbox_are_counted():
    plant = shaft_plant(efficiency={50: 0.8, 100: 0.95})
    plant["shafts"][0]["gearbox_efficiency"] = 0.98
    assert run([730], **plant).genset_kw[1] == approx([(730 + 200 / 0.8) / 0.98])


def test_boost_begins_at_its_load_and_gives_way_to_the_switchboard():
    settings = {"pto_load": 0.8, "boost_load": 0.8}
    schedule = run([1790, 1790, 2190], settings, hotel_kw=[200, 400, 200])
    assert schedule.machine_kw[0] == approx([-200, -100, -200 - 100])
    assert schedule.genset_kw[1] == approx([1600, 1695, 1905])


def test_pti_is_shed_before_the_other_load():
    schedule = run([2380], broken=["unserved"])
    assert schedule.shaft_unserved_kw[0] == approx([380 - 300 * 0.95])
    assert not schedule.unserved_kw.any()


def test_a_second_main_engine_starts_and_stops_by_load():
    plant = shaft_plant(()) | {"main_engines": [genset(n, 1000, **ME) for n in ("ME1", "ME2")]}
    plant["shafts"][0]["main_engines"] = ["ME1", "ME2"]
    schedule = run([500, 850, 950, 800, 700], **plant)
    assert schedule.genset_on[1:].sum(axis=0).tolist() == [1, 1, 2, 2, 1]
    assert schedule.genset_kw[1:, 2] == approx([475, 475])


def test_minimum_times_hold_a_main_engine():
    engine = genset("ME1", 2000, min_up_min=180, min_down_min=120, **ME)
    schedule = run([270, 100, 100, 100, 270, 270, *[100] * 6], THRESHOLDS, main_engines=[engine])
    assert schedule.genset_on[1].tolist() == [1, 1, 1, 0, 0, 1, 1, 1, 0, 0, 0, 0]


def test_the_shaft_machine_takes_what_the_ramp_limit_leaves():
    engine = genset("ME1", 2000, ramp_kw_min=100, **ME)
    kw = [1000] * 3 + [1290] * 3
    schedule = run(kw, {"pto_load": 0}, step_s=60, main_engines=[engine])
    assert schedule.genset_kw[1] == approx([1190, 1090, 1000, 1100, 1200, 1290])
    assert schedule.machine_kw[0] == approx([190 * 0.95, 90 * 0.95, 0, -200, -90 / 0.95, 0])


def test_modes_forbid_and_require_main_engines_and_have_their_own_settings():
    modes = {"quiet": {"main_engines": []}, "ready": {"min_main_engines": 1}, "tow": {}}
    by_mode = {"propulsion_by_mode": {"tow": {"electric_below_kw": 0, "pto_load": 0}}}
    schedule = run(
        [270, 0, 100, 100], THRESHOLDS, mode=[1, 2, 3, 0], modes=modes, simulation=by_mode
    )
    assert schedule.genset_on[1].tolist() == [0, 1, 1, 0]
    assert schedule.machine_kw[0] == approx([-270 / 0.95, 200, 0, -100 / 0.95])


def test_reserve_counts_the_shaft_generator_as_the_second_source():
    modes = {"dp": {"reserve": {"loss_of": "any_source"}}}
    schedule = run([100, 100], THRESHOLDS, mode=[1, 0], modes=modes)
    assert schedule.genset_on.tolist() == [[1, 1], [1, 0]]


def test_without_gensets_the_main_engine_runs_to_charge_the_battery():
    # 100 kW takes 25 kWh a step. PTO gives 400 kW, so it charges 75 kWh a step.
    schedule = run(
        [0] * 8,
        NO_DELAYS | {"soc_low": 0.25},
        [pack(200, 1000)],
        hotel_kw=100,
        step_s=900,
        batteries=[battery(charge_c=5, discharge_c=5)],
        profiles=[profile(soc_start=1)],
        **shaft_plant(["pto"]) | {"gensets": []},
    )
    assert schedule.stored_kwh[0] == approx([175, 150, 125, 100, 75, 50, 125, 200])
    assert schedule.genset_kw[0] == approx([0] * 6 + [400 / 0.95] * 2)


def test_one_main_engine_drives_both_shafts():
    settings = THRESHOLDS | {"second_electric_below_kw": 300}
    schedule = run([[285, 500], [285, 500]], settings, hotel_kw=80, **two_shafts())
    assert schedule.genset_on[1:].tolist() == [[1, 1], [0, 1]]
    assert schedule.machine_kw == approx(np.array([[380, 40], [-300, 40]]))
    assert schedule.genset_kw[1, 0] == approx(285 + 400)


def test_with_the_tie_open_each_shaft_feeds_its_own_section():
    plant = two_shafts() | {"gensets": [genset(n, 500, section=n) for n in "AB"]}
    for shaft, section in zip(plant["shafts"], "AB", strict=True):
        shaft["shaft_machine"] = shaft["shaft_machine"] | {"section": section}
    schedule = run(
        [[1000], [95]],
        THRESHOLDS,
        hotel_kw=[[150], [250]],
        mode=1,
        modes={"split": {"bus_tie": "open"}},
        profiles=[profile(load={"A": "a", "B": "b"})],
        **plant,
    )
    assert schedule.machine_kw[:, 0] == approx([150, -100])
    assert schedule.genset_kw[:2, 0] == approx([0, 350])


def test_as_operated_is_mechanical_drive_with_pto_only_where_it_is_needed():
    ready = simulator([1000, 0, 1000], [200, 200, 600], logged_kw={"G1": np.array([190.0] * 3)})
    (schedule,), _ = as_logged(ready.plant, ready.all_running())
    assert not audit(ready.study, [schedule], False)
    assert schedule.genset_on.tolist() == [[True, True, True], [True, False, True]]
    assert schedule.genset_kw == approx(np.array([[200, 200, 500], [1000, 0, 1000 + 100 / 0.95]]))


def test_as_operated_stops_the_main_engine_when_the_propeller_stands_still_for_half_an_hour():
    ready = simulator([1000, *[0] * 29, 1000, *[0] * 30], [200] * 61, step_s=60)
    (schedule,), _ = as_logged(ready.plant, ready.all_running())
    assert not audit(ready.study, [schedule], False)
    assert schedule.genset_on[1].tolist() == [True] * 31 + [False] * 30


@pytest.mark.parametrize(
    ("simulation", "word"),
    [
        ({"propulsion": {"electric_below_kw": 300, "mechanical_above_kw": 200}}, "200"),
        ({"propulsion_by_mode": {"towing": {}}}, "towing"),
    ],
)
def test_bad_settings_are_refused(simulation, word):
    with pytest.raises(InputError, match=word):
        make_study(**shaft_plant(), simulation=simulation)
