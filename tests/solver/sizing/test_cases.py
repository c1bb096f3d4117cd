import json

import pytest

from solver import read_study
from solver.loads.read import read_profiles
from solver.progress import SILENT, Progress
from solver.sizing import parts
from solver.sizing.cases import OWN, cases_of
from solver.sizing.once import diesel_only
from solver.sizing.run import size
from solver.study.sizing import Cases
from tests.builders import battery, genset, make_load, make_study, profile

# One engine carries the 500 kW. A second idles for the rule at 20 kg/h, unless 1,000 kWh of
# battery, at 100,000, stands in for it. In a year of 300 days that is 144 t, and of 100 days 48 t.
LOADS = [make_load([500], mode=1)]
YEARS = [
    {"name": "busy", "days_per_year": {"trip": 300}},
    {"name": "slack", "days_per_year": {"trip": 100}},
]
PRICES = [
    {"name": "usual", "prices": [{"per_t": 1000}]},
    {"name": "expensive", "prices": [{"per_t": 2500}]},
]


def study_with(days=300, **cases):
    return make_study(
        gensets=[genset("G1"), genset("G2")],
        modes={"working": {"online_kw": 2000}},
        batteries=[battery(cost_per_kwh=100, converter="full", module_kwh=1000)],
        profiles=[profile(days_per_year=days)],
        sizing={"cases": cases, "time_limit_s": 600},
    )


def table(result):
    return [
        (row.year, row.prices, row.capacity_kwh, round(row.npv), round(row.regret))
        for row in result.summary.cases
    ]


BY_HAND = [
    ("busy", "usual", 1000, 44_000, 0),
    ("busy", "expensive", 1000, 260_000, 0),
    ("slack", "usual", 0, 0, 52_000),
    ("slack", "expensive", 1000, 20_000, 0),
]


def test_each_case_is_sized_afresh_and_regret_is_the_cost_of_keeping_the_battery():
    result = size(study_with(years=YEARS, price_sets=PRICES), LOADS)
    assert table(result) == BY_HAND
    assert result.summary.ended == "finished"
    assert result.summary.cases[2].baseline_cost == pytest.approx(2400 * 140)


def test_where_the_study_buys_no_battery_regret_is_the_saving_forgone():
    result = size(study_with(days=100, price_sets=PRICES), LOADS)
    assert table(result) == [(OWN, "usual", 0, 0, 0), (OWN, "expensive", 1000, 20_000, 20_000)]


def test_cancelling_keeps_the_cases_so_far_and_names_the_rest():
    seen = []
    progress = Progress(
        interim=lambda result: seen.append(len(result.summary.cases)),
        cancelled=lambda: 2 in seen,
    )
    result = size(study_with(years=YEARS, price_sets=PRICES), LOADS, progress)
    assert table(result) == BY_HAND[:2]
    assert result.summary.ended == "cancelled"
    assert "“slack, usual”, “slack, expensive”" in result.summary.notes[-1]


def test_parts_give_the_same_table_and_a_lost_part_is_named():
    study, loads = study_with(years=YEARS, price_sets=PRICES), LOADS
    assert parts.can_split(study)
    assert not parts.can_split(study_with(years=YEARS))
    first, pieces = parts.split(study, loads, 2, SILENT)
    outputs = [
        json.loads(json.dumps(parts.run_part(study, loads, piece, SILENT)))
        for piece in json.loads(json.dumps(pieces))
    ]
    assert table(parts.merge(study, loads, first, outputs, SILENT)) == BY_HAND
    partial = parts.merge(study, loads, first, [outputs[0], None], SILENT)
    assert table(partial) == [BY_HAND[0], BY_HAND[1], BY_HAND[3]]
    assert "“slack, usual”" in partial.summary.notes[-1]


def test_the_dredger_has_the_six_baselines_of_durgaprasad_et_al(examples):
    study = read_study(examples / "dredger" / "study.yaml")
    matrix = Cases(
        years=[
            {"name": f"{days} long", "days_per_year": {"long haul": days, "short haul": 250 - days}}
            for days in (62.5, 187.5, 125)
        ],
        price_sets=[
            {"name": "two prices", "prices": study.fuel.prices},
            {"name": "one price", "prices": [{"per_t": 792}]},
        ],
    )
    study = study.model_copy(update={"sizing": study.sizing.model_copy(update={"cases": matrix})})
    loads = read_profiles(study)
    costs = [diesel_only(case.study, loads).lifetime_cost / 1e6 for case in cases_of(study)]
    assert costs == pytest.approx([43.9, 41.3, 49.7, 46.7, 46.8, 44.0], abs=0.1)
