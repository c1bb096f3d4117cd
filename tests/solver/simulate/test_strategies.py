"""Each controller, worked by hand.

Steps are a minute, so 60 kW moves 1 kWh. The battery is a lossless 100 kWh of 600 kW, half full.
"""

import numpy as np
import pytest

from solver.repeated import Runs
from solver.simulate.repeat import Loop
from solver.simulate.run import simulate
from tests.builders import battery, genset, make_load, make_study

PAIR = [genset("G1"), genset("G2")]


@pytest.fixture
def first_run(monkeypatch):
    """Only the first run from a cold start, in which a controller's moves are easy to follow."""

    def once(loop, new_state, advance, fixed_start):
        state = new_state()
        schedule = advance(state, loop.load, loop.inputs, False)
        return state, schedule, Runs(schedule)

    monkeypatch.setattr(Loop, "run", once)


def run(strategy, kw, *, mode=0, cells=None, simulation=None, **fields):
    strategy = strategy if isinstance(strategy, dict) else {"name": strategy}
    study = make_study(
        batteries=[battery(charge_c=6, discharge_c=6, **cells or {})],
        simulation={"capacity_kwh": 100, "strategies": [strategy], **(simulation or {})},
        **fields,
    )
    return simulate(study, [make_load(kw, step_s=60, mode=mode)])


def hybrid(result):
    return result.schedules["design-1"][0]


def engines_kw(result):
    return pytest.approx(hybrid(result).genset_kw.sum(axis=0).tolist(), abs=1e-6)


def running(schedule):
    return schedule.genset_on.sum(axis=0).tolist()


PEAK = [500, 1200, 1200, 1200, 500, 500, 500]


def test_start_stop_waits_out_its_delay_and_leaves_load_unserved_meanwhile():
    result = run("start_stop", PEAK, gensets=PAIR)
    alone = result.schedules["level-2"][0]
    assert running(alone) == [1, 1, 2, 2, 2, 1, 1]
    assert alone.unserved_kw[0].tolist() == [0, 200, 0, 0, 0, 0, 0]
    level = result.summary.levels[1]
    assert level.unserved_kwh_per_year == pytest.approx(200 / 60)
    assert level.unserved_h_per_year == pytest.approx(1 / 60)


def test_the_battery_bridges_the_delay():
    schedule = hybrid(run("start_stop", PEAK, gensets=PAIR))
    assert schedule.battery_kw[0, 1] == pytest.approx(200)
    assert not schedule.unserved_kw.any()


def test_unserved_load_is_no_saving_and_the_battery_gets_no_credit_for_start_stop():
    summary = run("start_stop", PEAK, gensets=PAIR).summary
    # Ten genset-minutes, and all 5,600 kW-minutes of the load at 0.2 kg/kWh, served or not.
    assert summary.levels[1].fuel_t_per_year * 1000 == pytest.approx((200 + 1120) / 60)
    assert summary.levels[0].fuel_t_per_year * 1000 == pytest.approx((280 + 1120) / 60)
    # In the baseline, the second genset runs in just those minutes that one cannot carry.
    genset_min = len(PEAK) + sum(kw > 1000 for kw in PEAK)
    assert summary.baseline.fuel_t_per_year * 1000 == pytest.approx((20 * genset_min + 1120) / 60)
    assert summary.baseline.unserved_kwh_per_year == 0


@pytest.mark.usefixtures("first_run")
def test_a_drained_battery_is_no_saving():
    result = run({"name": "optimal_range", "load_range": [0.1, 0.5]}, [800] * 3)
    assert hybrid(result).stored_kwh[0, -1] == pytest.approx(35)
    assert result.summary.designs[0].fuel_t_per_year * 1000 == pytest.approx(3 * 180 / 60)


def test_stopping_may_have_its_own_delay():
    settings = {"start_stop": {"delay_s": 0, "stop_delay_s": 120}}
    result = run("start_stop", PEAK, gensets=PAIR, simulation=settings)
    assert running(result.schedules["level-2"][0]) == [1, 2, 2, 2, 2, 2, 1]


def test_unequal_gensets_step_through_their_sets_and_share_by_rating():
    plant = [genset("large"), genset("small", 400)]
    settings = {"start_stop": {"delay_s": 0}}
    result = run("start_stop", [300, 700, 1120, 300], gensets=plant, simulation=settings)
    expected = [[0, 700, 800, 0], [300, 0, 320, 300]]
    assert result.schedules["level-2"][0].genset_kw == pytest.approx(np.array(expected))


def test_twins_take_turns():
    settings = {"start_stop": {"delay_s": 0}}
    result = run("start_stop", [500, 1200, 500, 500] * 10, gensets=PAIR, simulation=settings)
    minutes = result.schedules["level-2"][0].genset_on.sum(axis=1)
    assert minutes.sum() == 50
    assert abs(minutes[0] - minutes[1]) <= 4


@pytest.mark.parametrize(
    ("ramp_per_s", "expected"),
    [(1, [400, 400, 550, 700, 550]), (0.001, [400, 400, 460, 520, 550])],
)
@pytest.mark.usefixtures("first_run")
def test_load_smoothing_follows_the_trailing_mean_within_its_ramp(ramp_per_s, expected):
    strategy = {"name": "load_smoothing", "window_s": 120, "ramp_per_s": ramp_per_s}
    assert expected == engines_kw(run(strategy, [400, 400, 700, 700, 400]))


def test_load_smoothing_steers_the_charge_back():
    strategy = {"name": "load_smoothing", "window_s": 120, "ramp_per_s": 1}
    trip = {"name": "trip", "file": "trip.csv", "runs_per_year": 1, "soc_start": 0.2}
    soc = hybrid(run(strategy, [400] * 60, profiles=[trip])).soc[0]
    assert (np.diff(soc) >= 0).all()
    assert 0.4 < soc[-1] <= 0.5


def test_optimal_range_holds_the_engines_within_it():
    assert engines_kw(run("optimal_range", [300, 700, 990])) == [600, 700, 950]


@pytest.mark.usefixtures("first_run")
def test_optimal_range_discharges_a_full_battery_by_a_tenth():
    assert engines_kw(run("optimal_range", [300] * 13)) == [600] * 10 + [0, 0, 600]


@pytest.mark.usefixtures("first_run")
def test_peak_shaving_starts_a_genset_only_when_the_battery_runs_low():
    strategy = {"name": "peak_shaving", "threshold": 0.8}
    schedule = hybrid(run(strategy, [500] + [1100] * 12, gensets=PAIR))
    # 5 kWh a step reaches a tenth after eight, and the start takes one more.
    assert schedule.battery_kw[0, :10] == pytest.approx([0] + [300] * 9)
    assert running(schedule) == [1] * 10 + [2] * 3


@pytest.mark.usefixtures("first_run")
def test_load_levelling_runs_at_the_best_point_or_not_at_all():
    result = run(
        "load_levelling",
        [300] * 26,
        gensets=[genset(max_kw=900)],
        simulation={"start_stop": {"delay_s": 0}},
    )
    assert engines_kw(result) == [900] * 5 + [0] * 19 + [900] * 2
    assert running(hybrid(result)) == [1] * 5 + [0] * 19 + [1] * 2


@pytest.mark.parametrize(("endurance_min", "gensets"), [(10, 1), (15, 2)])
def test_spinning_reserve_stands_in_for_a_genset_if_it_lasts(endurance_min, gensets):
    # 100 kWh gives 500 kW for twelve minutes.
    reserve = {"loss_of": "any_source", "battery": True, "endurance_min": endurance_min}
    result = run(
        "spinning_reserve", [500] * 5, mode=1, gensets=PAIR, modes={"dp": {"reserve": reserve}}
    )
    assert running(hybrid(result)) == [gensets] * 5
    assert hybrid(result).soc[0] == pytest.approx([1] * 5)
    assert running(result.schedules["level-2"][0]) == [2] * 5
    assert not result.summary.designs[0].findings


@pytest.mark.parametrize(("load_kw", "expected_kw"), [(100, 0), (300, 300)])
@pytest.mark.usefixtures("first_run")
def test_economic_control_takes_the_cheaper_source(load_kw, expected_kw):
    # A kWh from the battery costs 0.2 to put back and 0.1 in wear: less than the genset's
    # 20 + 0.2 x kW below 200 kW.
    strategy = {"name": "economic_ems", "soc_gain": 0, "wear_weight": 1}
    result = run(strategy, [load_kw] * 4, cells={"cycle_life": 5000})
    assert engines_kw(result) == [expected_kw] * 4


def test_economic_control_charges_below_its_target():
    strategy = {"name": "economic_ems", "soc_target": 0.8}
    trip = {"name": "trip", "file": "trip.csv", "runs_per_year": 1, "soc_start": 0.2}
    result = run(strategy, [700] * 3, profiles=[trip])
    assert engines_kw(result) == [1000] * 3


@pytest.mark.usefixtures("first_run")
def test_the_battery_rests_in_chosen_modes():
    result = run(
        "optimal_range",
        [300] * 4,
        mode=[1, 1, 0, 0],
        modes={"harbour": {}},
        simulation={"battery_rests_in": ["harbour"]},
    )
    assert engines_kw(result) == [300, 300, 600, 600]


@pytest.mark.usefixtures("first_run")
def test_cheap_shore_power_serves_the_load_and_charges():
    quay = {"gensets": [], "shore_kw": 500, "shore_price_per_kwh": 0.1}
    result = run("peak_shaving", [200] * 3, mode=1, modes={"quay": quay})
    assert hybrid(result).shore_kw[0] == pytest.approx([500] * 3)
    assert hybrid(result).stored_kwh[0] == pytest.approx([55, 60, 65])


@pytest.mark.usefixtures("first_run")
def test_an_open_tie_needs_a_genset_on_each_side():
    sides = [genset("G1", section="port"), genset("G2", section="starboard")]
    result = run(
        "start_stop", [[300] * 4, [200] * 4], mode=[0, 0, 1, 1], gensets=sides,
        modes={"dp": {"bus_tie": "open"}},
    )  # fmt: skip
    schedule = result.schedules["level-2"][0]
    assert running(schedule) == [1, 1, 2, 2]
    assert schedule.genset_kw[:, -1] == pytest.approx([300, 200])


def test_a_rule_that_cannot_be_kept_is_counted_and_rejects_the_design():
    result = run("peak_shaving", [500] * 6, mode=1, modes={"dp": {"online_kw": 2000}})
    design = result.summary.designs[0]
    assert [(f.rule, f.steps) for f in design.findings] == [("online_kw", 6)]
    assert any("rule" in reason for reason in design.simulation.rejected_because)
