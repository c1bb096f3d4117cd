"""Timetables, shore connections and the kind of plant, as the study page edits them."""

import copy
import json

import pytest

from app.builders.activities import as_row, read_rows
from app.editor import edits, proposal
from components.forms import pictures
from components.forms.questions import needs_rate
from components.views.day import day_of
from components.views.form import Form
from components.views.shore_energy import shortfalls
from solver.errors import InputError
from solver.study.parse import parse_study

TIMETABLE = ("profiles", 0, "timetable")
TRIP = (*TIMETABLE, "trip")
PRICE = ("shores", 0, "price_per_kwh")


@pytest.fixture
def ferry():
    return proposal.new_ferry()


def do(draft, action, *path, **more):
    before, edit = copy.deepcopy(draft), {"do": action, "path": list(path), **more}
    notice = edits.apply(draft, edit)
    proposal.after_edit(before, draft, edit, parse_study)
    return notice


def enter(draft, text, *path, kind="number"):
    return do(draft, "type", *path, text=text, kind=kind)


def days(draft):
    return {profile.name: profile.days_per_year for profile in parse_study(draft).profiles}


def test_an_empty_study_becomes_a_ferry_whose_figures_are_all_marked(ferry):
    draft = proposal.new_draft()
    do(draft, "timetable")
    assert draft == ferry
    study, form = parse_study(draft), Form(draft)
    assert study.battery_only and study.gensets and not list(shortfalls(study))
    assert {mode.shore for mode in study.modes.values()} == {None, "Quay A", "Quay B"}
    paths = [("shores", 1, key) for key in draft["shores"][1] if key != "name"]
    paths += [(*TIMETABLE, "trips"), (*TRIP, 2, "crossing", "power_kw"), (*TRIP, 1, "load_kw")]
    assert {form.mark(path) for path in paths} == {"assumed"}


def test_the_day_is_drawn_from_what_is_typed(ferry):
    enter(ferry, "17", *TIMETABLE, "trips")
    enter(ferry, "530", *TIMETABLE, "first_departure", kind="clock")
    day = day_of(Form(ferry), ("profiles", 0))
    # 3 nm in 20 min is 9 kn: 500 kW x 0.9^3 = 364.5 kW, and 70 kW of other load.
    assert day.energy_kwh == pytest.approx(34 * (434.5 / 3 + 70 / 6) + 7 * 30)
    assert (day.load_kw[329], day.load_kw[330]) == (30, pytest.approx(434.5))
    assert day.last_trip_ends == "22:30"


@pytest.mark.parametrize("text", ["75", "1275", "25:00", "noon"])
def test_what_is_not_a_time_is_refused(ferry, text):
    enter(ferry, text, *TIMETABLE, "first_departure", kind="clock")
    with pytest.raises(InputError, match="time of day"):
        parse_study(ferry)


def test_the_return_crossing_follows_the_first_until_it_is_entered(ferry):
    enter(ferry, "25", *TRIP, 2, "duration_min")
    enter(ferry, "18", *TRIP, 0, "duration_min")
    enter(ferry, "2.5", *TRIP, 0, "crossing", "distance_nm")
    back = parse_study(ferry).profiles[0].timetable.trip[2]
    assert (back.duration_min, back.crossing.distance_nm) == (25, 2.5)


def test_the_return_crossing_does_not_follow_another_activity(ferry):
    do(ferry, "move", *TRIP, 1, by=-1)
    do(ferry, "estimate", *TRIP, 0, on=True)
    enter(ferry, "0.2", *TRIP, 0, "crossing", "distance_nm")
    trip = parse_study(ferry).profiles[0].timetable.trip
    assert [a.crossing.distance_nm for a in trip[:3]] == [0.2, 3, 3]


def test_a_moved_activity_takes_its_marks_along(ferry):
    enter(ferry, "12", *TRIP, 1, "duration_min")
    do(ferry, "move", *TRIP, 1, by=-1)
    assert [Form(ferry).mark((*TRIP, i, "duration_min")) for i in (0, 1)] == ["", "assumed"]


def test_a_removed_estimate_stays_in_the_load(ferry):
    enter(ferry, "1000", *TRIP, 0, "crossing", "power_kw")
    assert do(ferry, "estimate", *TRIP, 0, on=False).undo
    first = parse_study(ferry).profiles[0].timetable.trip[0]
    assert (first.load_kw, first.crossing) == (70 + 729, None)


@pytest.mark.parametrize(
    ("given", "weekday", "weekend"), [("", 261, 104), ("350", 250, 100), ("250", 250, 104)]
)
def test_a_copy_for_the_weekend_shares_the_year(ferry, given, weekday, weekend):
    enter(ferry, given, "profiles", 0, "days_per_year")
    do(ferry, "weekend", "profiles", 0)
    assert days(ferry) == {"Weekday": weekday, "Weekend": weekend}


def test_assumed_days_give_way_to_entered_ones(ferry):
    do(ferry, "weekend", "profiles", 0)
    for text in ("3000", "300"):
        enter(ferry, text, "profiles", 0, "days_per_year")
    assert days(ferry) == {"Weekday": 300, "Weekend": 65}
    for place in (0, 2, 0, 0):
        do(ferry, "duplicate", "profiles", place)
        assert sum(days(ferry).values()) == pytest.approx(365)


def test_a_timetable_added_to_a_full_year_is_valid_and_keeps_the_gensets():
    job = {"name": "job", "days_per_year": 365, "activities": [{"duration_min": 60, "load_kw": 9}]}
    draft = {"profiles": [job], "gensets": [{"rated_kw": 600}]}
    assert "fill the year" in do(draft, "timetable").text
    study = parse_study(draft)
    assert (study.battery_only, [g.rated_kw for g in study.gensets]) == (False, [600])


def test_a_renamed_connection_keeps_its_modes_and_its_size(ferry):
    ferry["simulation"] = {"shore_connections_kw": {"Quay A": 900}}
    do(ferry, "rename", "shores", 0, "name", text="Lavik")
    study = parse_study(ferry)
    timetable = study.profiles[0].timetable
    assert study.modes[timetable.lay_up.mode].shore == "Lavik"
    assert (timetable.trip[3].name, timetable.trip[3].mode) == ("At Lavik", "at Lavik")
    assert study.simulation.shore_connections_kw == {"Lavik": 900}
    with pytest.raises(InputError, match="name of its own"):
        do(ferry, "rename", "shores", 1, "name", text="Lavik")


def test_a_removed_connection_leaves_no_reference(ferry):
    ferry["simulation"] = {"shore_connections_kw": {"Quay B": 900}}
    notice = do(ferry, "remove", "shores", 1)
    assert notice.undo and "at Quay B" in notice.text
    study = parse_study(ferry)
    assert (study.modes["at Quay B"].shore, study.simulation.shore_connections_kw) == (None, {})


def test_a_connection_replaces_a_modes_own_shore_power(ferry):
    ferry["modes"]["yard"] = {"shore_kw": 100}
    assert do(ferry, "choose_shore", "modes", "yard", "shore", text="Quay B").undo
    assert parse_study(ferry).modes["yard"].shore_kw == 0


def test_prices_by_time_of_day_and_back_to_their_mean(ferry):
    do(ferry, "tariff", *PRICE, hourly=True)
    assert parse_study(ferry).shores[0].mean_price_per_kwh == pytest.approx(0.1)
    for unfinished in ("6\t", "\t0.2", "6\t0.2\n06:00\t0.1"):
        enter(ferry, unfinished, *PRICE, kind="tariff")
        with pytest.raises(InputError):
            parse_study(ferry)
    enter(ferry, "18\t0,1\n6\t0.3", *PRICE, kind="tariff")
    assert ferry["shores"][0]["price_per_kwh"] == {"06:00": 0.3, "18:00": 0.1}
    assert do(ferry, "tariff", *PRICE, hourly=False).undo
    assert ferry["shores"][0]["price_per_kwh"] == 0.2


def test_a_connections_assumed_prices_follow_the_exchange_rate(ferry):
    enter(ferry, "NOK", "currency", kind="text")
    assert needs_rate(Form(ferry))
    enter(ferry, "10", "economics", "per_eur")
    shore = parse_study(ferry).shores[0]
    assert (shore.price_per_kwh, shore.cost_per_kw, shore.max_kw) == (1, 2500, 2000)


def test_nothing_is_lost_between_the_kinds_of_plant(ferry):
    before = json.dumps(ferry, sort_keys=True)
    for kind in ("hybrid", "two_packs", "hybrid", "battery_only", "two_packs", "battery_only"):
        do(ferry, "plant", kind=kind)
        study = parse_study(ferry)
        assert (study.runs_on_battery, len(study.baseline_gensets)) == (kind != "hybrid", 3)
    assert json.dumps(ferry, sort_keys=True) == before


def test_a_removed_diesel_ship_is_not_proposed_again(ferry):
    for _ in range(3):
        do(ferry, "remove", "gensets", 0)
    enter(ferry, "17", *TIMETABLE, "trips")
    assert not parse_study(ferry).gensets


def test_the_diagram_has_the_sources_of_the_ship_with_the_battery(ferry):
    def sources():
        return [unit.name for unit in pictures.by_section(Form(ferry))[""]]

    assert sources() == ["Quay A", "Quay B"]
    do(ferry, "plant", kind="hybrid")
    assert sources() == ["G1", "G2", "G3", "Quay A", "Quay B"]


@pytest.mark.parametrize(("max_kw", "short"), [(1499, True), (1501, False)])
def test_too_little_energy_from_the_shore_is_found_before_the_run(max_kw, short):
    # A crossing takes 200 kWh, so 250 kWh at 80%. Ten minutes of each stay are connected.
    trip = [{"duration_min": 48, "load_kw": 250}, {"duration_min": 12, "load_kw": 0, "mode": "in"}]
    study = parse_study(
        {
            "profiles": [{"timetable": {"first_departure": "06:00", "trips": 24, "trip": trip}}],
            "shores": [{"name": "pier", "max_kw": max_kw, "connect_min": 2}],
            "modes": {"in": {"shore": "pier"}},
            "batteries": [
                {"chemistry": "LTO", "charge_efficiency": 0.8, "discharge_efficiency": 1}
            ],
        }
    )
    found = [(p.path, "6,000 kWh" in p.message) for p in shortfalls(study)]
    assert found == [(("shores", 0, "max_kw"), True)] * short


def test_the_table_of_activities_keeps_an_estimate():
    crossing = {"distance_nm": 3, "speed_kn": 10, "power_kw": 500}
    row = as_row({"duration_min": 20, "load_kw": 70, "crossing": crossing}, [])
    assert read_rows([row])[0].crossing.model_dump() == crossing
    for wrong in ({"speed_kn": ""}, {"distance_nm": "30"}):
        with pytest.raises(InputError, match="known speed"):
            read_rows([row | wrong])
