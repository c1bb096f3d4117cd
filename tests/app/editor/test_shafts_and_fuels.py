"""Edits of shafts, fuels and efficiency tables keep the rest of the study consistent."""

import pytest

from app.builders.activities import as_row, read_rows
from app.editor import edits
from app.importing.choices import choices_of, from_controls
from components.pages.import_controls import STOPPED
from solver.errors import InputError
from solver.study.parse import parse_study


@pytest.fixture
def tug():
    activity = {"duration_min": 10, "load_kw": 50, "shaft_load_kw": {"port": 100, "aft": 200}}
    order = {"sequence": [["G1"], ["G1", "G2"]]}
    return {
        "profiles": [
            {"activities": [activity]},
            {"file": "a.csv", "load_kw": 40, "shaft_load": {"port": "P", "aft": 0}},
        ],
        "gensets": [
            {"rated_kw": 300, "fuel": "LNG", "pilot": {"fuel": "MGO", "g_kwh": 2}},
            {"rated_kw": 300},
        ],
        "main_engines": [{"rated_kw": 900}, {"rated_kw": 1000, "fuel": "bio"}],
        "shafts": [
            {"name": "port", "main_engines": ["ME1"], "shaft_machine": {"rated_kw": 200}},
            {"name": "aft", "main_engines": ["ME2"]},
        ],
        "modes": {"slow": {"main_engines": ["ME2"], "gensets": ["G2"]}},
        "fuel": {"prices": [{"per_t": 700, "fuels": {"gas": 500, "bio": 1400}}]},
        "fuels": [
            {"name": "gas", "type": "LNG", "price_per_t": 600},
            {"name": "bio", "type": "HVO", "price_per_t": 1500},
            {"name": "B30", "blend": {"MGO": 0.7, "bio": 0.3}, "price_per_t": 900},
        ],
        "simulation": {
            "strategies": [
                {"name": "power_management", "other_modes": order, "modes": {"slow": {}}}
            ],
            "propulsion_by_mode": {"slow": {"pto_load": 0.5}},
        },
    }


def do(draft, action, *path, **more):
    return edits.apply(draft, {"do": action, "path": list(path), **more})


def test_everything_can_be_renamed_and_the_study_stays_valid(tug):
    for kind in ("gensets", "main_engines", "shafts", "fuels"):
        for i in range(len(tug[kind])):
            do(tug, "rename", kind, i, "name", text=f"{kind} {i}")
    do(tug, "rename_mode", "modes", "slow", text="idle")
    study = parse_study(tug)
    assert study.shafts[1].main_engines == study.modes["idle"].main_engines == ("main_engines 1",)
    assert study.profiles[0].activities[0].shaft_load_kw == {"shafts 0": 100, "shafts 1": 200}
    assert study.profiles[1].shaft_load == {"shafts 0": "P", "shafts 1": 0}
    assert study.prices_per_t() == (700, 500, 1400, 900)
    assert [study.fuel_place(engine.fuel) for engine in study.engines] == [1, 0, 0, 2]
    assert study.fuels[2].blend == {"MGO": 0.7, "fuels 1": 0.3}
    assert tug["simulation"]["strategies"][0]["other_modes"]["sequence"][0] == ["gensets 0"]
    assert list(study.simulation.propulsion_by_mode) == ["idle"]


@pytest.mark.parametrize(("kind", "name"), [("shafts", "aft"), ("shafts", ""), ("fuels", "Bio")])
def test_a_name_that_is_taken_or_blank_is_refused(tug, kind, name):
    with pytest.raises(InputError, match="name of its own"):
        do(tug, "rename", kind, 0, "name", text=name)


def test_removing_the_shafts_says_what_goes_with_them(tug):
    said = do(tug, "remove", "shafts", 1)
    assert said.undo
    assert all(fact in said.text for fact in ("ME2", "propeller power", "“slow”"))
    assert parse_study(tug).profiles[0].activities[0].shaft_load_kw == {"port": 100}
    said = do(tug, "remove", "shafts", 0)
    assert all(fact in said.text for fact in ("ME1", "constant", "propulsion control"))
    assert not parse_study(tug).main_engines


def test_removing_a_genset_takes_it_out_of_modes_and_the_order(tug):
    assert "“slow”" in do(tug, "remove", "gensets", 1).text
    assert tug["simulation"]["strategies"][0]["other_modes"]["sequence"] == [["G1"]]
    assert tug["modes"]["slow"]["gensets"] == []


def test_removing_a_fuel_names_its_engines_and_keeps_a_blend(tug):
    assert "ME2" in do(tug, "remove", "fuels", 1).text
    study = parse_study(tug)
    assert study.main_engines[1].fuel is None
    assert study.fuels[1].blend == {"MGO": 0.7, "HVO": 0.3}
    assert study.prices_per_t() == (700, 500, 900)


def test_a_fuel_named_by_its_type_is_still_found_after_other_edits(tug):
    do(tug, "fuel_type", "fuel", "type", text="MDO")
    do(tug, "choose_fuel", "gensets", 1, "fuel", text="new:LNG")
    tug["fuels"][3]["price_per_t"] = 1
    study = parse_study(tug)
    assert [study.fuel_place(genset.fuel) for genset in study.gensets] == [1, 4]
    assert study.fuel_place(study.gensets[0].pilot.fuel) == 0


def test_a_blend_replaces_the_type(tug):
    tug["fuel"]["type"] = "MGO"
    for part, text in (("MGO", "80"), ("HVO", "20")):
        do(tug, "blend", "fuel", "blend", part, text=text, kind="number", share=True)
    assert parse_study(tug).fuel.blend == {"MGO": 0.8, "HVO": 0.2}
    assert do(tug, "fuel_type", "fuel", "type", text="MDO").undo
    assert parse_study(tug).fuel.blend is None


def test_a_copied_shaft_has_its_own_engines_and_a_third_is_refused(tug):
    do(tug, "remove", "shafts", 1)
    do(tug, "duplicate", "main_engines", 0)
    do(tug, "duplicate", "shafts", 0)
    assert [len(shaft.main_engines) for shaft in parse_study(tug).shafts] == [2, 2]
    with pytest.raises(InputError, match="2 shafts"):
        do(tug, "add", "shafts")


def test_two_sections_connect_the_shaft_machine(tug):
    del tug["simulation"]
    do(tug, "sections", split=True)
    study = parse_study(tug)
    assert study.shafts[0].shaft_machine.section == study.sections[0]


def test_an_efficiency_changes_between_a_number_a_table_and_the_library(tug):
    path, machine = ("shafts", 0, "shaft_machine", "efficiency"), tug["shafts"][0]["shaft_machine"]
    machine["efficiency"] = 0.9
    do(tug, "by_load", *path, to="table")
    assert parse_study(tug).shafts[0].shaft_machine.efficiency == dict.fromkeys(
        (25, 50, 75, 100), 0.9
    )
    assert do(tug, "by_load", *path, to="library").undo
    assert machine["efficiency"] == "AC bus"
    do(tug, "by_load", *path, to="number")
    # The library's value at full load.
    assert machine["efficiency"] == 0.937


@pytest.mark.parametrize("power", [500, {"port": 100, "aft": 200}])
def test_the_table_of_activities_keeps_the_propeller_power(power):
    row = as_row({"duration_min": 5, "load_kw": 9, "shaft_load_kw": power}, ["port", "aft"])
    assert read_rows([row])[0].shaft_load_kw == power


def test_choosing_one_shafts_columns_keeps_the_others():
    choices = choices_of({"load": "hotel", "shaft_load": {"port": "P", "aft": "A"}})
    picked = from_controls(choices, {}, {"shaft_load:port": ["Q", "rpm"], "load_kw": "0"}, [])
    assert picked["shaft_load"] == {"port": ["Q", "rpm"], "aft": "A"}
    assert (picked["load"], picked["load_kw"]) == (None, 0)
    stopped = from_controls(choices, {}, {"shaft_load:aft": ["A", STOPPED]}, [])
    assert stopped["shaft_load"] == {"port": "P", "aft": 0}
