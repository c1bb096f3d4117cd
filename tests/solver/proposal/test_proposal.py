"""What is proposed from a log. Expected values are worked out by hand in the comments."""

import numpy as np
import pandas as pd
import pytest
import yaml

from solver.errors import InputError
from solver.proposal.study import propose_study
from solver.proposal.text import study_text
from solver.study.yaml_text import load_yaml

WAVE = np.sin(np.arange(600) * np.pi / 20)


@pytest.fixture
def proposed(tmp_path):
    def propose(columns, rated_kw=(), name="log.csv"):
        table = pd.DataFrame(columns)
        table.insert(0, "time_s", 60 * np.arange(len(table)))
        table.to_csv(tmp_path / name, index=False)
        return propose_study(tmp_path / name, rated_kw=rated_kw)

    return propose


def ratings(proposal):
    return {genset.name: genset.rated_kw for genset in proposal.study.gensets}


def during(first, last):
    return (np.arange(600) >= first) & (np.arange(600) < last)


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        (["DG1 kW", "DG2 kW"], ["DG1", "DG2"]),
        (["dg1_kw", "dg2_kw"], ["DG1", "DG2"]),
        (["PMS.AE1_ActivePower", "PMS.AE2_ActivePower"], ["AE1", "AE2"]),
        (["Generator 1 load (kW)", "Generator 2 load (kW)"], ["Generator 1", "Generator 2"]),
        (["Gen port (kW)", "Gen stbd (kW)"], ["Gen port", "Gen stbd"]),
        (["Aux Power1 (kW)", "Aux Power2 (kW)"], ["AUX1", "AUX2"]),
    ],
)
def test_gensets_are_named_as_in_the_log_and_match_its_columns(proposed, columns, names):
    proposal = proposed(dict.fromkeys(columns, 300 + 40 * WAVE))
    # 340 kW / 0.85
    assert ratings(proposal) == dict.fromkeys(names, 400)
    assert list(proposal.load.logged_kw) == names


def test_a_harbour_genset_is_smaller_and_one_that_never_ran_is_like_the_largest(proposed):
    sea = during(0, 400)
    columns = {
        "DG1 kW": sea * (750 + 100 * WAVE),
        "DG2 kW": during(0, 100) * (600 + 100 * WAVE),
        "DG3 kW": 0 * WAVE,
        "DG4 kW": ~sea * (150 + 20 * WAVE),
    }
    # 850 / 0.85, and 170 / 0.85
    assert ratings(proposed(columns)) == {"DG1": 1000, "DG2": 1000, "DG3": 1000, "DG4": 200}


def test_a_genset_that_only_idled_is_like_the_others_and_a_steady_share_tells_the_size(proposed):
    columns = {"DG1 kW": 75 + 10 * WAVE, "DG2 kW": 6.5 + 0 * WAVE, "DG3 kW": 30 + 4 * WAVE}
    # 85 / 0.85, and 34 / 0.85
    assert ratings(proposed(columns)) == {"DG1": 100, "DG2": 100, "DG3": 40}


@pytest.mark.parametrize(
    ("given", "expected"),
    [((), [500] * 3), ((400,), [400] * 4), ((1000,), [1000] * 2), ((700, 300), [700, 300])],
)
def test_the_gensets_behind_a_total(proposed, given, expected):
    # The peak is 900 kW: 900 / 2 / 0.9 = 500, and three of 400 kW need a spare.
    proposal = proposed({"load_kw": 800 + 100 * WAVE}, given)
    assert list(ratings(proposal).values()) == expected
    assert ("gensets.0.rated_kw" in proposal.study.assumed) == (not given)


@pytest.mark.parametrize(
    ("given", "said"), [((1, 2, 3), "3 ratings"), ((100,), "200 kW"), ((np.nan,), "above 0")]
)
def test_ratings_that_cannot_be_the_ships_are_refused(proposed, given, said):
    with pytest.raises(InputError, match=said):
        proposed(dict.fromkeys(["DG1 kW", "DG2 kW"], 300 + 40 * WAVE), given)


def test_ratings_are_the_100_percent_of_a_log_in_percent(proposed):
    proposal = proposed(dict.fromkeys(["DG1 load (%)", "DG2 load (%)"], 50 + 10 * WAVE), (400, 600))
    assert proposal.load.load_kw.mean() == pytest.approx(500)


def test_starting_values_are_scaled_by_rating(proposed):
    study = proposed({"load_kw": 100 + 10 * WAVE}, (160, 40)).study
    large, battery = study.gensets[0], study.batteries[0]
    assert (large.min_kw, large.maintenance_per_h, large.start_cost) == (16, 1.2, 3.2)
    # 100,000 x 0.2^0.8 = 27,600; the smallest system is at its lower limit of 0.4 x 50.
    assert (battery.installation_cost, battery.min_capacity_kwh) == (28_000, 20)
    assert "Durgaprasad" in study.assumed["gensets.0.maintenance_per_h"]


@pytest.mark.parametrize(
    ("label", "running", "endurance_min"),
    [
        ("DP2", 1, 30),
        ("Manøvrering", 1, 10),
        ("Manövrieren", 1, 10),
        ("Transit", 1, None),
        ("Anchor handling", 1, None),
        ("Stand-by", 1, None),
        ("Mode 7", 1, None),
        ("Til kai", 0, None),
        ("Hafen", 0, None),
        ("Voor anker", 0, None),
    ],
)
def test_a_mode_gets_the_rules_of_its_name(proposed, label, running, endurance_min):
    columns = {"load_kw": 800 + 100 * WAVE, "Mode": np.where(during(0, 300), label, "other")}
    study = proposed(columns).study
    mode = study.modes[label]
    assert (mode.min_gensets, mode.gensets) == (running, None)
    assert (mode.reserve and mode.reserve.endurance_min) == endurance_min
    assert label in study.assumed[f"modes.{label}"]


def test_no_reserve_is_required_of_a_plant_with_no_spare(proposed):
    study = proposed({"load_kw": 800 + 100 * WAVE, "mode": ["DP"] * 600}, (600, 600)).study
    assert study.modes["DP"].reserve is None
    assert "no reserve" in study.assumed["modes.DP"]


def test_a_spare_that_always_ran_becomes_a_reserve(proposed):
    study = proposed(dict.fromkeys(["DG1 kW", "DG2 kW"], 150 + 40 * WAVE), (500,)).study
    assert study.modes[study.profiles[0].mode].reserve.battery


def test_without_a_mode_column_the_gensets_may_stop_only_in_long_stays_at_low_load(proposed):
    proposal = proposed({"load_kw": np.where(during(200, 400), 30, 800) * (1 + 0.1 * WAVE)})
    running = np.array([0, *(mode.min_gensets for mode in proposal.study.modes.values())])
    assert (running[proposal.load.mode] == ~during(200, 400)).all()


def test_the_main_engines_fuel_is_not_taken_for_the_gensets(proposed):
    proposal = proposed({"load_kw": 400 + 40 * WAVE, "Fuel (kg/h)": 1000 + 10 * WAVE})
    assert proposal.load.meters == ()
    assert "2,500 g/kWh" in proposal.study.assumed["profiles.0.read.fuel_columns"]


def test_an_alarm_status_is_not_a_mode_column(proposed):
    study = proposed({"load_kw": 800 + 100 * WAVE, "status": ["OK", "BAD"] * 300}).study
    assert study.profiles[0].mode_column is None


def test_names_stay_text_in_the_study_file(proposed):
    labels = [
        "no",
        "1e3",
        "12:30",
        "a: b # c",
        "*x",
        'say "hi"',
        "two\nlines",
        "null",
        "007",
        "ø\x85ø",
    ]
    columns = {"load: {kW} #1": 800 + 100 * WAVE, "mode": np.repeat(labels, 60)}
    fields = proposed(columns, name="true.csv").fields
    text = study_text(fields)
    assert len(fields["modes"]) >= len(labels) - 1
    assert load_yaml(text.encode(), "study") == yaml.safe_load(text) == fields
