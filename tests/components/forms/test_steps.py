import copy
import json
import re
from typing import get_origin

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.forms import loads, steps
from components.views.form import Form, lookup
from components.views.shapes import shape_of
from solver.errors import InputError
from solver.study.model import Study
from solver.study.parse import parse_study, read_fields
from solver.study.strategies import strategies

FIRST_STUDY = {"profiles": [{"file": "a.csv"}], "gensets": [{"rated_kw": 600}]}
GENSETS = [
    {"section": "port", "fuel_curve": {"slope_kg_kwh": 0.2}, "fuel": "gas", "pilot": {}},
    {"section": "starboard", "fuel_curve": {"sfoc_g_kwh": {"50": 200, "100": 190}}},
]
GENSETS[0]["optional"], GENSETS[1]["optional"] = {}, {"today": False}
# One of everything that the forms show only once it is there.
FULL = {
    "profiles": [
        {"name": "trip", "mode_ranges": [{}], "starts_at": "06:00"},
        {"name": "day", "timetable": {"trip": [{"variation": 0.1, "crossing": {}}]}},
    ],
    "shores": [{"name": "pier", "price_per_kwh": {"06:00": 0.1}}],
    "gensets": GENSETS,
    "main_engines": [
        GENSETS[0] | {"name": "ME1", "generator_efficiency": 1},
        GENSETS[1] | {"name": "ME2"},
    ],
    "shafts": [
        {"name": "port", "main_engines": ["ME1"], "shaft_machine": {"optional": {}}},
        {"name": "aft", "main_engines": ["ME2"]},
    ],
    "fuels": [{"name": "gas", "type": "LNG"}],
    "modes": {"dp": {"reserve": {}}},
    "batteries": [{"cycle_curve": {}}],
    "fuel": {"prices": [{}, {}], "eu_ets": {}, "fuel_eu": {}},
    "sizing": {"cases": {"years": [{}], "price_sets": [{"prices": [{}]}]}},
    "simulation": {
        "packs": [{}],
        "propulsion_by_mode": {"dp": {}},
        "strategies": [
            {"name": name} | ({"modes": {"dp": {}}} if strategy.by_mode else {})
            for name, strategy in strategies().items()
        ],
    },
}


def drawn(draft, method="size"):
    """The form, and its fields by path."""
    try:
        parse_study(draft)
        problems = ()
    except InputError as error:
        problems = error.problems
    form, fields = Form(draft, problems), {}

    def collect(node):
        if node.get("type") == "Field":
            fields[".".join(map(str, node["props"]["path"]))] = node["props"]
        return node

    tree = steps.inputs(form, method, None, None)
    json.loads(json.dumps(tree, default=lambda part: part.to_plotly_json()), object_hook=collect)
    assert len(form.errors) >= bool(problems)
    return form, fields


def leaves(model, path=""):
    for name, info in model.model_fields.items():
        if get_origin(info.annotation) is dict and name in ("modes", "propulsion_by_mode"):
            yield from leaves(info.annotation.__args__[1], f"{path}{name}.dp.")
        elif inner := shape_of(info.annotation).model:
            yield from leaves(inner, f"{path}{name}.")
        else:
            yield path + name


def test_every_field_of_the_study_has_a_control():
    electric = FULL | {"gensets": [], "all_electric": {"diesel_plant": GENSETS}}
    electric |= {"shores": [], "profiles": FULL["profiles"][:1]}
    found = {*drawn(FULL)[1], *drawn(FULL, "simulate")[1], *drawn(electric)[1]}
    found = {re.sub(r"\.(\d+|port|gas|HVO|pier|(?<!timetable\.)trip)\b", "", p) for p in found}
    wanted = set(leaves(Study))
    for strategy in strategies().values():
        wanted |= set(leaves(strategy.settings, "simulation.strategies."))
    imported = tuple(f"profiles.{name}" for name in loads.IMPORTED)
    # The report's fields are in a dialog of its own.
    missing = {path for path in wanted - found if not path.startswith((*imported, "report."))}
    # Keelwatt keeps the first two itself, and the others are chosen with buttons.
    assert missing == {"format", "assumed", "battery_only", "simulation.strategies.name"}


def test_the_settings_of_a_mode_are_shown_as_they_are_typed():
    own = {"sequence": [[], ["G1"], ["G1", "G2"]], "start_load": 0.9}
    strategy = {"name": "power_management", "modes": {"dp": own}}
    fields = drawn(FULL | {"simulation": {"strategies": [strategy]}}, "simulate")[1]
    assert fields["simulation.strategies.0.modes.dp.sequence"]["value"] == "none; G1; G1 + G2"
    assert fields["simulation.strategies.0.modes.dp.start_load"]["value"] == "90"


def test_a_first_study_has_no_field_of_a_shaft_or_a_gas_engine():
    paths = " ".join(drawn(FIRST_STUDY | {"modes": {"dp": {}}}, "simulate")[1])
    assert not re.search("shaft|main_engines|propulsion|methane|fuels|load_kw", paths)


@pytest.mark.parametrize("method", ["size", "simulate"])
def test_a_first_study_has_no_field_of_a_ferry(method):
    paths = " ".join(drawn(FIRST_STUDY | {"modes": {"dp": {}}}, method)[1]) + " "
    assert not re.search(r"shores|\.shore |connections|timetable|starts_at|missed", paths)


def test_two_packs_with_a_shore_connection_are_not_asked_for_a_charger():
    jobs = {"profiles": [{"file": "a.csv"}], "all_electric": {}}
    asked = {"recharge_kw", "turnaround_min", "electricity_price_per_kwh"}
    asked = {f"all_electric.{name}" for name in asked}
    assert asked <= drawn(jobs)[1].keys()
    fields = drawn(jobs | {"shores": [{"name": "pier", "max_kw": 500}]})[1]
    assert not asked & fields.keys()
    assert "sizing.missed_charges" in fields


def test_times_that_yaml_read_as_minutes_are_shown_as_times():
    profile = {"timetable": {"first_departure": 750}}
    fields = drawn({"profiles": [profile], "shores": [{"price_per_kwh": {"1320": 0.05}}]})[1]
    assert fields["profiles.0.timetable.first_departure"]["value"] == "12:30"
    assert fields["shores.0.price_per_kwh"]["value"] == [["22:00", "0.05"]]


def test_no_field_shows_a_name_from_the_code():
    for field in drawn(FULL, "simulate")[1].values():
        labels = [option[1] for option in field.get("options") or ()]
        words = [field["label"], field.get("help") or "", field.get("unit") or "", *labels]
        assert not re.search(r"[a-z]_[a-z]|[{}]|^share$", "\n".join(words), re.MULTILINE), words


def test_values_that_nobody_entered_are_marked_placeholders():
    fields = drawn(FIRST_STUDY)[1]

    def seen(path):
        return tuple(fields[path][key] for key in ("value", "placeholder", "unit", "mark"))

    assert seen("gensets.0.rated_kw") == ("600", "", "kW", "")
    assert seen("economics.discount_rate") == ("", "6", "%", "assumed")
    assert seen("fuel.prices.0.per_t") == ("", "750", "EUR/t", "assumed")
    assert seen("profiles.0.days_per_year") == ("", "365", "days", "assumed")
    assert seen("batteries.0.soc_max") == ("", "90", "%", "library")
    assert fields["gensets.0.engine"]["mark"] == "assumed"


@pytest.mark.parametrize(
    ("simulation", "said"), [({}, "Assumed"), ({"power_kw": 500}, "From the power")]
)
def test_an_empty_capacity_says_where_it_comes_from(simulation, said):
    fields = drawn(FIRST_STUDY | {"simulation": simulation}, "simulate")[1]
    assert fields["simulation.capacity_kwh"]["placeholder"] == said


def test_each_error_stands_beside_its_field_with_what_was_typed():
    gensets = [{"rated_kw": "1,500"}, {"rated_kw": 500, "min_kw": 600}, {}]
    form, fields = drawn(FIRST_STUDY | {"gensets": gensets})
    assert fields["gensets.0.rated_kw"]["value"] == "1,500"
    assert "1.5 or 1500" in fields["gensets.0.rated_kw"]["error"]
    assert "500 kW" in fields["gensets.1.min_kw"]["error"]
    assert [place.label for place, _ in form.errors] == [
        "G1, Rating",
        "G2, Minimum load",
        "G3, Rating",
    ]


def test_an_unknown_field_is_shown_in_its_step():
    form, _ = drawn(FIRST_STUDY | {"gensets": [{"rated_kw": 600, "min_kv": 5}]})
    ((place, message),) = form.errors
    assert place.step == "plant"
    assert "min_kw" in message


@pytest.mark.parametrize("method", ["size", "simulate"])
def test_the_examples_draw_with_no_error(examples, method):
    for path in examples.glob("*/study.yaml"):
        form, fields = drawn(json.loads(json.dumps(read_fields(path))), method)
        assert fields["name"]["value"]
        assert not form.errors


def paths_in(data, path=()):
    keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
    for key in keys:
        yield (*path, key)
        yield from paths_in(data[key], (*path, key))


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.sampled_from([*paths_in(FULL), ("assumed",), ("all_electric",), ("economics",), ("name",)]),
    st.sampled_from([None, "text", 5, True, [], [5], [[]], [None], {}, {"a": {}}]),
)
def test_an_imported_study_of_any_shape_can_be_opened(path, junk):
    draft = copy.deepcopy(FULL)
    lookup(draft, path[:-1])[path[-1]] = junk
    assert drawn(draft, "simulate")[0].errors
