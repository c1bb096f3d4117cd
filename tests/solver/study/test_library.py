"""The library's entries, and what an old study must still get from it."""

import runpy
from pathlib import Path

import pytest

from solver.errors import InputError
from solver.study.complete import nearest_engine
from solver.study.library import library, starting_values
from solver.study.parse import parse_study
from solver.study.plausible import check_engines, unlikely
from solver.study.sources import source_text
from tests.builders import battery, make_study, profile

LEVELS = {"maker's data", "second-hand", "calculated", "assumed"}


def test_a_study_that_names_nothing_gets_what_it_always_got():
    study = parse_study({"gensets": [{"rated_kw": 450}], "profiles": [profile()]}, ".")
    assert [b.name for b in study.batteries] == ["NMC", "LFP", "LTO"]
    for b in study.batteries:
        new = b.installation_cost_per_kwh, b.min_capacity_kwh, b.standing_load_w_per_kwh
        assert (*new, b.peak_discharge_c) == (0, 0, 0, None)
    engines = [nearest_engine(kw) for kw in (450, 700, 2700, 6000)]
    assert engines == ["Cat C18", "Cat C18", "Cat 3516C", "Cat 3516C"]


@pytest.mark.parametrize(
    "kind", ["batteries", "cells", "efficiencies", "engines", "fuels", "modes"]
)
def test_each_entry_has_a_source_and_a_confidence(kind):
    for entry in library(kind).values():
        assert entry.source
        assert entry.confidence_of.keys() <= entry.values.keys()
        if entry.source != "By definition.":
            assert {entry.confidence, *entry.confidence_of.values()} <= LEVELS


def test_each_entry_makes_a_plausible_study_with_its_starting_values():
    batteries = [
        {"chemistry": name, **{key: value for key, (value, _) in starting_values(name).items()}}
        for name in library("batteries")
    ]
    study = make_study(batteries=batteries, gensets=[{"engine": e} for e in library("engines")])
    check_engines(study)
    assert not list(unlikely(study))
    for b in study.batteries:
        assert min(b.installation_cost, b.min_capacity_kwh, b.standing_load_w_per_kwh) > 0


def test_the_source_says_which_values_are_less_sure():
    text = source_text("engines", library("engines")["Cummins QSK23"])
    assert all(
        part in text for part in ("FR-50011", "Assumed: generator efficiency", "second-hand")
    )


def test_an_office_entry_without_the_new_keys_is_a_default(tmp_path, monkeypatch):
    (tmp_path / "batteries.yaml").write_text("Na-ion: {source: offer, values: {cost_per_kwh: 300}}")
    monkeypatch.setenv("KEELWATT_LIBRARY", str(tmp_path))
    study = parse_study({"gensets": [{"rated_kw": 450}], "profiles": [profile()]}, ".")
    assert study.batteries[-1].name == "Na-ion"
    assert source_text("batteries", library("batteries")["Na-ion"]) == "offer"
    assert starting_values("Na-ion") == {}


def test_a_starting_value_needs_its_source(tmp_path, monkeypatch):
    (tmp_path / "batteries.yaml").write_text("X: {values: {}, starting: {installation_cost: 5}}")
    monkeypatch.setenv("KEELWATT_LIBRARY", str(tmp_path))
    with pytest.raises(InputError, match="starting"):
        library("batteries")


@pytest.mark.parametrize(
    ("cells", "field"),
    [
        ({"peak_discharge_c": 2}, "peak_duration_min"),
        ({"peak_duration_min": 2}, "peak_discharge_c"),
        ({"peak_discharge_c": 0.5, "peak_duration_min": 2}, "peak_discharge_c.*at least"),
    ],
)
def test_a_peak_rating_must_be_complete(cells, field):
    with pytest.raises(InputError, match=field):
        make_study(batteries=[battery(**cells)])


def test_the_library_page_is_the_library_of_today():
    maker = runpy.run_path(str(Path(__file__).parents[3] / "docs" / "make_study_fields.py"))
    assert maker["LIBRARY_PAGE"].read_text("utf-8") == maker["library_page"]()
