import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, Study, parse_study, read_study
from solver.study.parse import read_fields
from solver.study.yaml_text import dump_yaml, load_yaml
from tests.builders import battery, genset, make_study, profile


def test_every_example_reads_and_survives_json(examples):
    paths = list(examples.glob("*/study.yaml"))
    assert len(paths) >= 5
    for study in map(read_study, paths):
        assert Study.model_validate_json(study.model_dump_json()).model_dump() == study.model_dump()


def test_a_load_and_a_rating_are_enough_and_the_rest_is_listed_as_assumed():
    study = parse_study({"profiles": [{"file": "log.csv"}], "gensets": [{"rated_kw": 600}]})
    assert [b.name for b in study.batteries] == ["NMC", "LFP", "LTO"]
    assert study.profiles[0].days_per_year == 365
    assert "Cat C18" in study.assumed["gensets.0.fuel_curve"]
    assert {"fuel.prices", "economics.life_years", "profiles.0.days_per_year"} <= set(study.assumed)


def test_the_library_fills_only_what_is_left_out():
    (lto,) = make_study(batteries=[{"chemistry": "LTO", "cost_per_kwh": 930}]).batteries
    assert (lto.cost_per_kwh, lto.cycle_life) == (930, 20_000)
    assert make_study().assumed == {}


def test_an_office_may_add_to_the_library(tmp_path, monkeypatch):
    (tmp_path / "batteries.yaml").write_text("Na-ion: {source: offer, values: {cost_per_kwh: 300}}")
    monkeypatch.setenv("KEELWATT_LIBRARY", str(tmp_path))
    assert make_study(batteries=[{"chemistry": "Na-ion"}]).batteries[0].cost_per_kwh == 300


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"format": 2}, "format: This study has format 2.*Upgrade"),
        ({"gensets": [genset(min_kv=3)]}, r"gensets\[0\].min_kv: .*Did you mean “min_kw”"),
        ({"economic": {}}, "Did you mean “economics”"),
        ({"gensets": [genset(rated_kw="1,5")]}, r"gensets\[0\].rated_kw: .*decimal point"),
        ({"gensets": [genset(rated_kw=-1)]}, "rated_kw: Must be above 0"),
        ({"gensets": [genset(rated_kw=True)]}, "rated_kw: Must be a number"),
        ({"gensets": [genset(min_kw=1200)]}, "min_kw: Must not be above"),
        ({"gensets": [genset(), genset()]}, r"gensets\[1\].name: “G1” is used twice"),
        ({"gensets": []}, "Add a genset"),
        ({"batteries": [battery(soc_max=90)]}, "soc_max: Must be at most 100%"),
        ({"batteries": [{"chemistry": "NCM"}]}, "Did you mean “NMC”"),
        ({"modes": {"dp": {"gensets": ["G7"]}}}, "modes.dp.gensets: There is no “G7”"),
        ({"profiles": [profile(mode="dp")]}, r"profiles\[0\].mode: There is no “dp”"),
        ({"profiles": [profile(n, days_per_year=200) for n in "ab"]}, "add up to 400 days"),
        ({"fuel": {"prices": [{"per_t": 1, "probability": 0.5}]}}, "add up to 50.0%"),
    ],
)
def test_a_message_names_the_field_and_the_mend(fields, message):
    with pytest.raises(InputError, match=message):
        make_study(**fields)


def places(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for key, item in items:
        yield (*path, key)
        if isinstance(item, dict | list):
            yield from places(item, (*path, key))


JUNK = [None, "", "x", -1, 0, 1e300, float("nan"), True, [], [[]], {}, {"a": None}, [{"a": 1}]]


@given(st.data())
def test_junk_in_any_field_gives_a_study_or_a_message(examples, data):
    fields = read_fields(data.draw(st.sampled_from(sorted(examples.glob("*/study.yaml")))))
    *parents, key = data.draw(st.sampled_from(list(places(fields))))
    for junk in JUNK:
        block = changed = copy.deepcopy(fields)
        for parent in parents:
            block = block[parent]
        block[key] = junk
        try:
            assert isinstance(parse_study(changed), Study)
        except InputError as error:
            assert all(problem.message.endswith((".", "?")) for problem in error.problems)


BOMB = "a0: &a0 [x, x, x, x, x, x]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 10)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "line 2: `a` is given twice"),
        ("a: [1\nb: 2", "line 2"),
        ("- 1", "not a study"),
        ("a: " + "[" * 30 + "]" * 30, "nested"),
        (BOMB, "expand too far"),
        ("a: &a [*a]", "expand too far"),
        ("a: !!python/object:os.system x", "line 1"),
    ],
)
def test_yaml_that_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        load_yaml(text.encode(), "study.yaml")


def test_yaml_values_are_read_as_written():
    fields = {"a": "no", "b": "12:30", "c": 10, "d": 1000.0, "e": "2024-01-01", "f": "1e3"}
    assert load_yaml(b"{a: no, b: 12:30, c: 010, d: 1e3, e: 2024-01-01, f: '1e3'}", "") == fields
    assert load_yaml(dump_yaml(fields).encode(), "") == fields
