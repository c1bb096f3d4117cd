"""The power management settings, worked by hand.

Steps are a minute, so 60 kW moves 1 kWh. The battery is a lossless 100 kWh of 600 kW, half full.
"""

import pytest

from solver.errors import InputError
from solver.simulate.sheet import Stage, settings_design, settings_sheet
from tests.builders import genset
from tests.solver.simulate.test_strategies import PAIR, first_run, hybrid, run  # noqa: F401

BAND = {"soc_low": 0.2, "soc_high": 0.5, "start_load": 0.8, "stop_load": 0.6}


def managed(kw, settings, gensets=PAIR, **fields):
    strategy = {"name": "power_management", "other_modes": BAND | settings}
    return run(strategy, kw, gensets=gensets, **fields)


def running(result):
    return hybrid(result).genset_on.sum(axis=0).tolist()


@pytest.mark.usefixtures("first_run")
def test_a_genset_starts_after_the_start_delay_and_the_battery_carries_the_wait():
    result = managed([500, 920, 920, 920, 920], {"start_delay_s": 120, "charge_load": 0})
    assert running(result) == [1, 1, 1, 2, 2]
    assert hybrid(result).battery_kw[0].tolist() == pytest.approx([0, 120, 120, 0, 0])


@pytest.mark.usefixtures("first_run")
def test_a_genset_stops_once_the_load_has_stayed_below_the_stop_load():
    # One genset would remain, so the limit is 600 kW. The 610 kW starts the delay again.
    result = managed([1200, 590, 610, 590, 590, 590], {"stop_delay_s": 120})
    assert running(result) == [2, 2, 2, 2, 2, 1]


@pytest.mark.usefixtures("first_run")
def test_the_battery_cycles_between_the_ends_of_its_band():
    settings = {"battery_kw": 600, "start_delay_s": 0, "stop_delay_s": 0, "charge_load": 0.9}
    result = managed([300] * 11, settings, [genset()])
    # 5 kWh a minute out, and (900 - 300) / 60 = 10 kWh a minute in.
    assert hybrid(result).stored_kwh[0].tolist() == pytest.approx(
        [45, 40, 35, 30, 25, 20, 30, 40, 50, 45, 40]
    )
    assert running(result) == [0] * 6 + [1] * 3 + [0] * 2


@pytest.mark.usefixtures("first_run")
def test_the_reserve_is_used_only_to_prevent_a_loss_of_load():
    settings = {"soc_low": 0.48, "reserve_soc": 0.48, "charge_load": 0}
    result = managed([920, 920, 1120], settings, [genset()])
    assert hybrid(result).battery_kw[0].tolist() == pytest.approx([120, 0, 120])


@pytest.mark.usefixtures("first_run")
def test_the_order_decides_which_genset_runs_in_each_mode():
    plant = [genset("big"), genset("small", 500)]
    modes = {"sea": {"sequence": [["big"]]}, "port": {"sequence": [["small"], ["big", "small"]]}}
    strategy = {"name": "power_management", "modes": modes}
    result = run(
        strategy, [100] * 4, mode=[1, 1, 2, 2], gensets=plant, modes={"sea": {}, "port": {}}
    )
    assert hybrid(result).genset_on.tolist() == [[1, 1, 0, 0], [0, 0, 1, 1]]


def test_the_sheet_gives_each_limit_in_kw():
    result = managed([300] * 4, {"battery_kw": 200})
    (mode,) = settings_sheet(result, settings_design(result.summary.designs[0]))
    # Start: 80% of the rating, plus the support. Stop: 60 / 80 of the stage before's start load.
    assert mode.stages[""] == [
        Stage((), 200, 0, None, None),
        Stage(("G1",), 1000, 800, pytest.approx(150), 0),
        Stage(("G1", "G2"), None, None, pytest.approx(750), pytest.approx(600)),
    ]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"sequence": [["G9"]]}, "G9"),
        ({"stop_load": 0.9}, "start load"),
        ({"reserve_soc": 0.3}, "reserve"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        managed([100], settings)


def test_a_broken_rule_is_named_with_its_mode_and_time_and_is_not_the_headline():
    # Both gensets and the battery give 2,600 kW, so 3,000 kW online cannot be kept.
    modes = {"transit": {}, "DP": {"online_kw": 3000}}
    summary = run("start_stop", [300] * 5, mode=[1, 2, 2, 1, 2], gensets=PAIR, modes=modes).summary
    (finding,) = summary.designs[0].findings
    assert finding.hours_by_mode == {"DP": pytest.approx(3 / 60)}
    for fact in ("power online", "“DP”", "3 min"):
        assert fact in summary.verdict
    assert "pays back" not in summary.verdict
