import json

import pytest

from app.editor import edits, proposal
from components.forms.questions import unanswered
from components.views.form import Form
from solver.errors import InputError
from solver.proposal.plant import needs_plant
from solver.study.parse import parse_study


@pytest.fixture
def draft():
    return {"profiles": [{"file": "a.csv"}], "gensets": [{"rated_kw": 600}, {"rated_kw": 900}]}


def do(draft, action, *path, **more):
    return edits.apply(draft, {"do": action, "path": list(path), **more})


def enter(draft, text, *path, share=False):
    return do(draft, "type", *path, text=text, kind="number", share=share)


def test_a_blank_field_is_left_out_and_unreadable_text_is_kept(draft):
    enter(draft, "1,500", "gensets", 0, "min_kw")
    assert draft["gensets"][0]["min_kw"] == "1,500"
    enter(draft, "", "gensets", 0, "min_kw")
    assert draft["gensets"][0] == {"rated_kw": 600}


def test_typing_a_project_life_keeps_the_assumed_discount_rate(draft):
    enter(draft, "15", "economics", "life_years")
    study = parse_study(draft)
    assert (study.economics.life_years, study.economics.discount_rate) == (15, 0.06)
    assert "economics.discount_rate" in study.assumed
    enter(draft, "8", "economics", "discount_rate", share=True)
    assert "economics.discount_rate" not in parse_study(draft).assumed


def test_editing_one_of_the_default_batteries_keeps_the_others(draft):
    enter(draft, "300", "batteries", 1, "cost_per_kwh")
    prices = {battery.name: battery.cost_per_kwh for battery in parse_study(draft).batteries}
    assert prices == {"NMC": 500, "LFP": 300, "LTO": 700}


def test_a_new_price_takes_the_probability_that_is_left(draft):
    enter(draft, "70", "fuel", "prices", 0, "probability", share=True)
    do(draft, "add", "fuel", "prices")
    assert draft["fuel"]["prices"] == [{"per_t": 750, "probability": 0.7}, {"probability": 0.3}]
    assert "fuel.prices.0.per_t" in draft["assumed"]


def test_an_own_table_starts_as_the_same_engine(draft):
    before = parse_study(draft).gensets[0]
    do(draft, "choose_curve", "gensets", 0, "engine", text="own:table")
    assert "sfoc_g_kwh" in draft["gensets"][0]["fuel_curve"]
    assert parse_study(draft).gensets[0] == before


def test_removing_a_genset_leaves_the_others_their_names_and_marks(draft):
    draft["assumed"] = {"gensets.0.rated_kw": "first", "gensets.1.rated_kw": "second"}
    assert do(draft, "remove", "gensets", 0).undo
    assert draft["gensets"] == [{"rated_kw": 900, "name": "G2"}]
    assert draft["assumed"] == {"gensets.0.rated_kw": "second"}


def test_a_duplicate_follows_its_original_with_the_next_free_name(draft):
    draft["assumed"] = {"gensets.0.rated_kw": "first"}
    do(draft, "duplicate", "gensets", 0)
    assert [(g["name"], g["rated_kw"]) for g in draft["gensets"]] == [
        ("G1", 600),
        ("G3", 600),
        ("G2", 900),
    ]
    assert set(draft["assumed"]) == {"gensets.0.rated_kw", "gensets.1.rated_kw"}


def test_a_new_name_is_followed_wherever_the_old_one_stood(draft):
    draft["modes"] = {"port": {"gensets": ["G2"]}, "sea": {}}
    draft["profiles"][0] |= {"mode": "port", "mode_ranges": [{"mode": "port", "to_kw": 100}]}
    draft["simulation"] = {"battery_rests_in": [[], ["port"]]}
    draft["sizing"] = {"cases": {"years": [{"name": "idle", "days_per_year": {"a": 100}}]}}
    do(draft, "rename", "gensets", 1, "name", text="Harbour set")
    do(draft, "rename_mode", "modes", "port", text="quay")
    do(draft, "rename", "profiles", 0, "name", text="summer")
    study = parse_study(draft)
    assert list(study.modes) == ["quay", "sea"]
    assert study.modes["quay"].gensets == ("Harbour set",)
    assert study.profiles[0].mode == study.profiles[0].mode_ranges[0].mode == "quay"
    assert study.sizing.cases.years[0].days_per_year == {"summer": 100}


def test_one_mode_cannot_swallow_another(draft):
    draft["modes"] = {"port": {"min_gensets": 1}, "sea": {}}
    with pytest.raises(InputError, match="still “port”"):
        do(draft, "rename_mode", "modes", "port", text="sea")


def test_a_preset_chosen_for_a_profile_becomes_a_mode(draft):
    do(draft, "choose_mode", "profiles", 0, "mode", text="preset:one_running")
    study = parse_study(draft)
    assert study.modes[study.profiles[0].mode].min_gensets == 1


def test_gensets_survive_a_visit_to_all_electric(draft):
    before = json.dumps(draft, sort_keys=True)
    do(draft, "plant", kind="two_packs")
    enter(draft, "1000", "all_electric", "recharge_kw")
    assert [g.rated_kw for g in parse_study(draft).baseline_gensets] == [600, 900]
    do(draft, "plant", kind="hybrid")
    assert json.dumps(draft, sort_keys=True) == before


def test_an_edit_to_something_that_is_gone_makes_nothing(draft):
    for path in (("gensets", 2, "rated_kw"), ("modes", "gone", "online_kw")):
        with pytest.raises(InputError, match="removed or renamed"):
            enter(draft, "5", *path)
    assert len(parse_study(draft).gensets) == 2


def test_two_of_three_proposed_gensets_carry_the_peak(tmp_path):
    (tmp_path / "log.csv").write_text("time_s,load_kw\n0,300\n60,856\n120,700\n180,500\n")
    draft = {}
    proposal.attach(draft, ["log.csv"])
    proposal.propose(draft, lambda fields: parse_study(fields, tmp_path))
    # 856 / 2 / 0.9 = 476, rounded up to two digits.
    assert [genset["rated_kw"] for genset in draft["gensets"]] == [480] * 3
    assert "856 kW" in parse_study(draft).assumed["gensets.2.rated_kw"]
    assert needs_plant(draft)
    enter(draft, "480", "gensets", 2, "rated_kw")
    assert "gensets.2.rated_kw" not in draft["assumed"]
    assert not needs_plant(draft)


def test_one_genset_gives_its_figures_to_a_sister(draft):
    draft["gensets"] = [
        {"rated_kw": 600, "min_kw": 60, "section": "port"},
        {"name": "Aft", "rated_kw": 900, "start_cost": 5, "section": "starboard"},
    ]
    draft["assumed"] = {"gensets.1.rated_kw": "proposed"}
    assert do(draft, "copy_to", "gensets", 0, to=[1]).undo
    assert draft["gensets"][1] == {
        "name": "Aft",
        "section": "starboard",
        "rated_kw": 600,
        "min_kw": 60,
    }
    assert "assumed" not in draft


def test_a_split_bus_has_half_the_gensets_a_side_and_new_ones_even_it_out(draft):
    do(draft, "duplicate", "gensets", 1)
    do(draft, "sections", split=True)
    do(draft, "add", "gensets", choice="Cat C32")
    placed = [(g.section, g.rated_kw) for g in parse_study(draft).gensets]
    assert placed == [("port", 600), ("port", 900), ("starboard", 900), ("starboard", 940)]
    do(draft, "sections", split=False)
    assert parse_study(draft).sections == ("",)


def test_a_library_engine_keeps_its_rating_when_its_table_is_edited(draft):
    do(draft, "add", "gensets", choice="Cat C32")
    do(draft, "choose_curve", "gensets", 2, "engine", text="own:table")
    genset = parse_study(draft).gensets[2]
    assert (genset.rated_kw, genset.fuel_curve.sfoc_g_kwh[75]) == (940, 203)


def test_an_upload_is_taken_for_the_file_that_a_study_names_by_a_path():
    draft = {"profiles": [{"file": "logs/june.csv"}]}
    assert proposal.attach(draft, ["june.csv"], ["june.csv"]) == ["june.csv"]
    assert draft["profiles"] == [{"file": "june.csv"}]


def test_a_minimum_load_may_be_a_percentage_of_the_rating(draft):
    assert "60 kW" in enter(draft, "10 %", "gensets", 0, "min_kw").text
    assert draft["gensets"][0]["min_kw"] == 60


@pytest.mark.parametrize("text", ["0,06", "0.06"])
def test_a_fraction_as_a_discount_rate_does_not_run(draft, text):
    enter(draft, text, "economics", "discount_rate", share=True)
    with pytest.raises(InputError):
        parse_study(draft)


@pytest.mark.parametrize(("shaft", "efficiency"), [(True, 0.96), (False, 1)])
def test_an_own_table_is_asked_where_it_was_measured(draft, shaft, efficiency):
    do(draft, "choose_curve", "gensets", 0, "engine", text="own:table")
    assert not unanswered(Form(draft))
    table = ("gensets", 0, "fuel_curve", "sfoc_g_kwh")
    do(draft, "type", *table, text="50\t215\n100\t205", kind="table")
    assert "at the shaft or electrical" in unanswered(Form(draft))[0].message
    do(draft, "measured", "gensets", 0, shaft=shaft)
    assert not unanswered(Form(draft))
    assert parse_study(draft).gensets[0].generator_efficiency == efficiency


def test_the_efficiency_of_a_library_table_goes_with_that_table(draft):
    do(draft, "choose_curve", "gensets", 0, "engine", text="own:table")
    do(draft, "choose_curve", "gensets", 0, "engine", text="own:line")
    assert "generator_efficiency" not in draft["gensets"][0]


def test_no_rate_is_asked_for_where_every_price_was_entered(draft):
    draft |= {"currency": "NOK", "fuel": {"prices": [{"per_t": 9000}]}}
    assert unanswered(Form(draft))
    draft["batteries"] = [{"name": "Offer", "cost_per_kwh": 4500}]
    assert not unanswered(Form(draft))


def test_an_edit_beside_the_exchange_rate_keeps_the_assumed_discount_rate(draft):
    draft |= {"currency": "NOK", "economics": {"per_eur": 11.7}}
    enter(draft, "15", "economics", "life_years")
    assert parse_study(draft).economics.discount_rate == 0.06
