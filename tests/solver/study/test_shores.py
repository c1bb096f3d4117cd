"""Times of day, timetables, and what is refused before a run."""

import numpy as np
import pytest
from pytest import approx

import solver
from solver.errors import InputError
from solver.loads.read import read_profiles
from solver.study.yaml_text import dump_yaml, load_yaml
from tests.solver.ferries import DIESEL, QUAY, SAILING, ferry, ten_trips


def day(**fields):
    trip = [{"duration_min": 20, "load_kw": 600, **SAILING}, {"duration_min": 10, "load_kw": 0}]
    given = {
        "first_departure": "06:00",
        "trips": 2,
        "trip": trip,
        "lay_up": {"load_kw": 30, **QUAY},
    }
    return ferry({"max_kw": 900}, {"timetable": given | fields})


@pytest.mark.parametrize("written", ["12:30", 750, "750", "12.30", "12:30:00"])
def test_a_time_of_day_is_read_however_yaml_gives_it(written):
    assert day(first_departure=written).profiles[0].timetable.first_departure == "12:30"


def test_the_last_price_holds_until_the_first_of_the_next_day():
    study = ten_trips({"price_per_kwh": {1320: 0.06, "6:00": 0.12}})
    assert study.shores[0].tariff == ((0, 0.06), (6 * 3600, 0.12), (22 * 3600, 0.06))
    assert study.shores[0].mean_price_per_kwh == approx(0.1)
    written = dump_yaml(study.model_dump(mode="json", exclude_defaults=True))
    assert solver.parse_study(load_yaml(written.encode(), "")).shores == study.shores


def test_trips_that_pass_midnight_begin_the_day():
    (load,) = read_profiles(day(first_departure="23:30"))
    assert load.duration_h == 24
    assert np.flatnonzero(load.load_kw == 600).tolist() == [*range(20), *range(1410, 1430)]
    assert load.load_kw.sum() / 60 == approx(400 + 23 * 30)


def test_a_crossing_follows_the_cube_of_the_speed():
    """4 nm in 20 minutes is 12 kn, and 400 kW x 1.2^3 = 691.2 kW."""
    known = {"distance_nm": 4, "speed_kn": 10, "power_kw": 400}
    study = day(trip=[{"duration_min": 20, "load_kw": 50, "crossing": known}])
    assert read_profiles(study)[0].load_kw.max() == approx(741.2)
    assumptions = solver.size_battery(study, proof=False).summary.assumptions
    assert any("estimate" in text and "691 kW" in text for text in assumptions)


RESERVE = {"quay": {"shore": "north"}, "sailing": {"reserve": {"loss_of": "any_source"}}}


@pytest.mark.parametrize(
    ("make", "path", "word"),
    [
        (lambda: day(trips=49), "profiles.0.timetable.trips", "48"),
        (lambda: day(first_departure=6), "profiles.0.timetable.first_departure", "06:30"),
        (lambda: day(first_departure="25:00"), "profiles.0.timetable.first_departure", "25:00"),
        (lambda: day(lay_up={"mode": "qay"}), "profiles.0.timetable.lay_up.mode", "quay"),
        (lambda: day(lay_up={}), "shores", "never"),
        (lambda: ten_trips({"price_per_kwh": {"noon": 1}}), "shores.0.price_per_kwh", "noon"),
        (lambda: ten_trips({"price_per_kwh": {"6:00": -1}}), "shores.0.price_per_kwh", "-1"),
        (
            lambda: ten_trips({"price_per_kwh": {"6:00": 1, 360: 2}}),
            "shores.0.price_per_kwh",
            "same",
        ),
        (lambda: ten_trips({"name": "North quay"}), "modes.quay.shore", "North quay"),
        (lambda: ten_trips(sizing={"missed_charges": 1}), "batteries.0.end_of_life_capacity", ""),
        (
            lambda: ten_trips(modes=RESERVE, battery_only=True, **DIESEL),
            "modes.sailing.reserve",
            "",
        ),
        (lambda: ten_trips(modes=RESERVE, all_electric={}), "modes.sailing.reserve", "two packs"),
    ],
)
def test_what_would_fail_is_said_before_the_run(make, path, word):
    with pytest.raises(InputError) as refusal:
        make()
    found = {".".join(map(str, p.path)): p.message for p in refusal.value.problems}
    assert word in found[path]
