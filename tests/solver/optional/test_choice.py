"""Choosing the plant together with the battery."""

import json
from contextlib import suppress
from itertools import product

import numpy as np
import pytest

import solver
from solver.api import check_controllers, checked_loads, write_model
from solver.economics.case import business_case
from solver.economics.sensitivity import swings
from solver.plants import parts, search
from solver.progress import SILENT
from solver.results.verdict import alternative_sentence
from solver.simulate.carry_over import simulation_fields
from tests.builders import battery, genset, make_study, shaft_plant
from tests.solver.optional.ships import (
    IN_MODULES,
    activities,
    hand_case,
    hand_fields,
    logged,
    optional,
    row,
    short_case,
)

# 4,000 h of one genset, 667 h of the other, and 2,400 MWh, for ten years.
TODAYS_COST = 10 * (20 * 4000 * 7 / 6 + 0.2 * 2_400_000)
SAVING = 300_000 + 10 * 20 * 4000 / 6 - 12_500


def size(study, **options):
    return solver.size_battery(study, time_limit_s=600, **options)


@pytest.fixture(scope="module")
def hand():
    return size(hand_case(), proof=False)


def test_the_hand_case(hand):
    summary = hand.summary
    design = summary.designs[summary.best]
    assert (design.fitted, design.removed) == ([], ["G2"])
    assert design.capacity_kwh == pytest.approx(25, rel=1e-4)
    assert summary.baseline.lifetime_cost == pytest.approx(TODAYS_COST)
    assert design.npv == pytest.approx(420_833, abs=2)
    assert design.capex == pytest.approx(12_500 - 300_000, abs=2)
    assert design.payback_years is design.irr is design.roi is None
    assert design.running_h_per_year == pytest.approx({"G1": 4000, "G2": 0})
    for words in ("One genset", "25 kWh", "two", "first day", "421 k"):
        assert words in summary.verdict
    assert [one.label for one in summary.plants] == ["Without G2", "Today’s plant"]
    assert "“sea”" in summary.plants[0].reason
    assert "100 kW short" in summary.plants[0].reason
    assert summary.plants[1].best.npv == pytest.approx(SAVING - 300_000, abs=2)


def test_the_result_lists_every_engine_and_survives_a_round_trip(hand, tmp_path):
    solver.write_result(hand, tmp_path)
    stored = solver.read_result(tmp_path)
    assert stored.summary == hand.summary
    assert stored.schedules["design-1"][0].genset_on.sum(axis=1).tolist() == [60, 0]
    assert stored.schedules["baseline"][0].genset_on.sum() == 70
    write_model(stored, tmp_path / "model.lp")
    assert "G2" not in (tmp_path / "model.lp").read_text()


def test_the_sale_of_a_genset_does_not_grow_with_the_operating_days(hand):
    days = next(bar for bar in swings(business_case(hand)) if bar.name == "Operating days")
    assert days.npv_at_low == pytest.approx(SAVING - 0.2 * 10 * 20 * 4000 / 6, abs=2)


def test_the_check_and_the_simulator_use_the_chosen_plant(hand):
    checked = check_controllers(hand)
    design = checked.summary.designs[0]
    for run in design.check.runs:
        assert run.running_h_per_year["G2"] == 0
        assert run.npv == pytest.approx(TODAYS_COST - run.lifetime_cost)
        assert run.capex == pytest.approx(design.capex)
    block = simulation_fields(checked.study, design.check.runs[0])
    simulated = solver.simulate_battery(hand_case(simulation=block)).summary
    assert simulated.baseline.lifetime_cost == pytest.approx(TODAYS_COST)
    assert simulated.designs[0].removed == ["G2"]
    assert simulated.designs[0].npv == pytest.approx(design.check.runs[0].npv)


def test_the_battery_is_not_credited_with_what_a_smaller_genset_saves(tmp_path):
    # At 100 kW, the candidate saves 15 kg/h. A battery lets the large genset stop for 9 steps in
    # 10, which saves 18 kg/h, and needs 150 kWh.
    curve = {"idle_kg_h": 5, "slope_kg_kwh": 0.2}
    small = genset("small", 100, fuel_curve=curve, **optional(200_000, today=False))
    study = make_study(
        tmp_path,
        gensets=[genset(), small],
        batteries=[battery(charge_c=10, discharge_c=10, module_kwh=75)],
        profiles=[logged(tmp_path, [100] * 10, runs_per_year=2400)],
        economics={"life_years": 10},
    )
    result = size(study, proof=False)
    summary, design = result.summary, result.summary.designs[0]
    assert summary.baseline.running_h_per_year == pytest.approx({"G1": 4000, "small": 0})
    assert design.npv == pytest.approx(18 * 40_000 - 75_000, abs=1)
    assert row(summary, "With small added").without_battery.npv == pytest.approx(400_000)
    assert "400 k" in (said := alternative_sentence(summary, design))
    assert "245 k" in said
    # The battery beats the small genset up to its own price plus those 245,000.
    assert business_case(result).battery_break_even == pytest.approx(320_000)


def test_a_plant_that_fails_names_the_rule_and_the_mode(tmp_path):
    reserve = {"reserve": {"loss_of": "any_source"}}
    summary = size(short_case(tmp_path, kw=[400, 500], modes={"sea": reserve})).summary
    failed = row(summary, "Without G2")
    assert (failed.status, failed.best) == ("fails", None)
    assert "“sea”" in failed.reason
    assert "reserve" in failed.reason
    assert summary.designs[0].removed == []


def test_if_every_plant_fails_the_run_says_why(tmp_path):
    with pytest.raises(solver.InputError, match=r"No plant.*“sea”"):
        size(short_case(tmp_path, kw=[5000, 5000]))


def test_shore_power_can_replace_the_last_genset(tmp_path):
    quay = {"sea": {"shore_kw": 200, "shore_price_per_kwh": 0.1}}
    study = short_case(tmp_path, kw=[100] * 6, gensets=[genset(**optional(50_000))], modes=quay)
    result = size(study)
    design = result.summary.designs[0]
    assert (design.removed, design.capacity_kwh) == (["G1"], 0)
    assert design.npv == pytest.approx(50_000)
    assert "No genset" in result.summary.verdict


def test_a_section_without_a_genset_is_fed_through_the_tie(tmp_path):
    gensets = [genset("G1", section="port", **optional(1000)), genset("G2", section="starboard")]
    closed = size(short_case(tmp_path, kw=[400, 600], gensets=gensets)).summary
    assert closed.designs[0].removed == ["G1"]
    assert closed.designs[0].npv == pytest.approx(1000)
    apart = {"sea": {"bus_tie": "open"}}
    opened = size(short_case(tmp_path, kw=[400, 600], gensets=gensets, modes=apart), proof=False)
    assert row(opened.summary, "Without G1").status == "fails"


def test_a_shaft_machine_is_bought_if_it_saves_more_than_it_costs(tmp_path):
    # The two hours burn 390 kg without it and 337.05 kg with it.
    (tmp_path / "trip.csv").write_text("time_s,hotel,propeller\n0,200,1000\n3600,200,100\n")
    trip = {"file": "trip.csv", "load": "hotel", "shaft_load": {"centre": "propeller"}}
    for cost, fitted in ((50_000, ["centre shaft machine"]), (55_000, [])):
        study = make_study(
            tmp_path,
            **shaft_plant(**optional(cost, today=False)),
            profiles=[trip | {"runs_per_year": 1000}],
            sizing={"max_capacity_kwh": 0},
        )
        summary = size(study, proof=False).summary
        assert summary.baseline.lifetime_cost == pytest.approx(390_000)
        assert summary.designs[0].fitted == fitted
        assert summary.plants[not fitted].best.npv == pytest.approx(52_950 - cost, abs=5)


def test_a_log_is_matched_to_todays_gensets_only(tmp_path):
    rows = "".join(f"{600 * i},300,200\n" for i in range(6))
    (tmp_path / "trip.csv").write_text(f"time_s,DG1 kW,DG2 kW\n{rows}")
    gensets = [
        genset("New 1", 600, **optional(1e7, today=False)),
        genset("G1"),
        genset("G2", **optional(1000)),
    ]
    trip = {"name": "trip", "file": "trip.csv", "runs_per_year": 4000}
    study = make_study(tmp_path, gensets=gensets, profiles=[trip], sizing={"max_capacity_kwh": 0})
    hours = pytest.approx({"New 1": 0, "G1": 4000, "G2": 4000})
    sized = size(study, proof=False).summary
    assert sized.designs[0].removed == ["G2"]
    assert sized.as_operated.running_h_per_year == hours
    simulated = solver.simulate_battery(study).summary
    assert simulated.as_operated.running_h_per_year == hours
    assert simulated.baseline.lifetime_cost == pytest.approx(sized.baseline.lifetime_cost)
    assert not any(design.running_h_per_year["New 1"] for design in simulated.designs)


def test_each_case_keeps_the_chosen_plant_and_counts_from_todays(tmp_path):
    cases = {"cases": {"price_sets": [{"name": "high", "prices": [{"per_t": 2000}]}]}}
    (case,) = size(short_case(tmp_path, sizing=cases), proof=False).summary.cases
    assert case.baseline_cost == pytest.approx(2 * TODAYS_COST)
    assert case.npv == pytest.approx(SAVING + 10 * 20 * 4000 / 6, abs=2)
    assert case.regret == pytest.approx(0, abs=2)


def random_ship(seed, folder, units=3):
    rng = np.random.default_rng(seed)

    def engine(name, **more):
        curve = {"idle_kg_h": rng.uniform(5, 30), "slope_kg_kwh": rng.uniform(0.18, 0.23)}
        return genset(name, int(rng.integers(4, 11)) * 100, fuel_curve=curve, **more)

    gensets = [engine("G0")] + [
        engine(f"G{i}", **optional(int(rng.integers(1, 40)) * 10_000, today=i % 2 == 1))
        for i in range(1, units)
    ]
    trip = logged(folder, rng.integers(100, 800, 4), mode="sea")
    return hand_fields(gensets=gensets, profiles=[trip], batteries=[IN_MODULES])


def separate_runs(fields, folder):
    """The lifetime cost of each plant, from a study in which nothing is optional."""
    fixed, *units = fields["gensets"]
    for kept in product((False, True), repeat=len(units)):
        own = [unit for unit, keep in zip(units, kept, strict=True) if keep]
        price = sum(
            u["optional"]["cost"] * (k - u["optional"]["today"])
            for u, k in zip(units, kept, strict=True)
        )
        gensets = [fixed, *(unit | {"optional": None} for unit in own)]
        with suppress(solver.InputError):
            summary = size(make_study(folder, **fields | {"gensets": gensets})).summary
            yield summary.designs[0].lifetime_cost + price, {unit["name"] for unit in own}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_choice_is_the_best_of_separate_runs(seed, tmp_path, monkeypatch):
    # With the lower bound too, which so few plants would not get.
    monkeypatch.setattr(search, "MIN_PLANTS_FOR_BOUND", 1 + 99 * (seed == 0))
    fields = random_ship(seed, tmp_path)
    design = size(make_study(tmp_path, **fields)).summary.designs[0]
    cost, names = min(separate_runs(fields, tmp_path), key=lambda one: one[0])
    assert design.lifetime_cost == pytest.approx(cost, rel=1e-7)
    assert ({"G1"} | set(design.fitted)) - set(design.removed) == names


@pytest.mark.slow
def test_a_bound_rules_out_plants_and_workers_give_the_same_result(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "MIN_PLANTS_FOR_BOUND", 1)
    cheap = genset("spare", 50, **optional(1000, today=False))
    expensive = genset("new", 1200, **optional(2e6, today=False))
    study = short_case(tmp_path, gensets=[*hand_fields()["gensets"], cheap, expensive])
    alone = size(study).summary
    assert alone.designs[0].npv == pytest.approx(SAVING, abs=2)
    out = row(alone, "With new instead of G2")
    assert out.status == "ruled_out"
    assert out.without_battery.npv == pytest.approx(10 * 20 * 4000 / 6 - 1_700_000)
    loads = checked_loads(study)
    first, shares = parts.split(study, loads, 2, SILENT)
    outputs = [json.loads(json.dumps(parts.run_part(study, loads, s, SILENT))) for s in shares]
    spread = parts.merge(study, loads, first, outputs, SILENT).summary
    assert (spread.plants, spread.designs) == (alone.plants, alone.designs)
    stopped = parts.merge(study, loads, first, [None, outputs[1]], SILENT).summary
    assert (stopped.ended, row(stopped, "Without G2").status) == ("cancelled", "not_sized")


def test_a_stopped_run_says_which_plants_it_left_out(monkeypatch):
    monkeypatch.setattr(search, "cores", lambda: 1)
    study = hand_case(profiles=[activities((5, 500), (1, 1100), mode="sea")])
    steps = []
    progress = solver.Progress(
        step=lambda _, text: steps.append(text), cancelled=lambda: "1 of 2" in "".join(steps)
    )
    for options, ended in (
        ({"time_limit_s": 1e-6}, "time_limit"),
        ({"progress": progress}, "cancelled"),
    ):
        summary = solver.size_battery(study, **options).summary
        assert (summary.ended, row(summary, "Without G2").status) == (ended, "not_sized")
        assert summary.designs[0].sizing.provisional
    with pytest.raises(solver.Cancelled):
        solver.size_battery(study, progress=solver.Progress(cancelled=lambda: True))
