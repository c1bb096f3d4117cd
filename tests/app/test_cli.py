"""The command line, from arguments to exit status, messages and files."""

import json
import re
import subprocess
import sys

import highspy
import pandas as pd
import pytest
import yaml

import solver
from app.cli import main
from tests.app.support import LOG, ROOT
from tests.builders import battery, genset, profile

# Four hours: 200, 200, 600 and 600 kW.
TRIP = "time_s,load_kw\n0,200\n3600,200\n7200,600\n10800,600\n"
DESIGN_FIELDS = {
    *("battery", "capacity_kwh", "converter_kw", "capex", "lifetime_cost", "npv", "payback_years"),
    *("roi", "fuel_t_per_year", "running_h_per_year", "life_years", "unserved_kwh_per_year"),
    *("lifetime_cost_bound", "strategy", "topology", "packs", "schedules"),
}


@pytest.fixture
def keelwatt(monkeypatch, capsys, tmp_path):
    """Runs a command in a scratch folder, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["keelwatt", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


def write_study(folder, trip=TRIP, **fields):
    study = {
        "gensets": [genset()],
        "batteries": [battery()],
        "profiles": [profile(runs_per_year=1000)],
        "fuel": {"prices": [{"per_t": 1000}]},
        "economics": {"life_years": 1},
        **fields,
    }
    (folder / "trip.csv").write_text(trip)
    (folder / "study.yaml").write_text(yaml.safe_dump(study))


def summary(folder):
    return json.loads((folder / "out" / "summary.json").read_text())


def test_size_writes_the_summary_and_the_schedules(keelwatt, tmp_path):
    offer = battery(cost_per_kwh=10, fixed_capacity_kwh=400)
    write_study(tmp_path, batteries=[offer])
    status, out, _ = keelwatt("size", "study.yaml", "--out", "out")
    assert status == 0
    found = summary(tmp_path)
    # A trip burns 4 h x 20 + 1,600 kWh x 0.2 = 400 kg.
    assert found["baseline"]["lifetime_cost"] == pytest.approx(400_000)
    assert found["baseline"]["running_h_per_year"] == {"G1": pytest.approx(4000)}
    # The battery carries the two quiet hours: 40 kg of idle fuel a trip, for 4,000.
    (design,) = found["designs"]
    assert design.keys() >= DESIGN_FIELDS
    assert design["npv"] == pytest.approx(36_000)
    assert design["payback_years"] == pytest.approx(0.1)
    assert found["verdict"] in out
    rows = pd.read_csv(tmp_path / "out" / design["schedules"][0]["file"])
    assert list(rows) == [
        *("time_s", "load_kw", "G1_on", "G1_kw", "battery_kw", "soc", "shore_kw", "unserved_kw")
    ]
    assert rows.G1_on.tolist() == [0, 0, 1, 1]
    assert (rows.G1_kw + rows.battery_kw).tolist() == pytest.approx([200, 200, 600, 600])


def test_a_battery_that_does_not_pay_has_no_capacity_and_no_payback(keelwatt, tmp_path):
    write_study(tmp_path)
    status, out, _ = keelwatt("size", "study.yaml", "--out", "out")
    (design,) = summary(tmp_path)["designs"]
    assert (status, design["capacity_kwh"], design["payback_years"]) == (0, 0, None)
    # An hour's rest saves 20,000 a year and takes 200 kWh, so it pays below 100 a kWh.
    assert design["sizing"]["break_even_cost_per_kwh"] == pytest.approx(100, rel=0.02)
    assert "No battery pays here" in out


def test_no_proof_gives_the_same_design_with_no_bound(keelwatt, tmp_path):
    write_study(tmp_path, batteries=[battery(cost_per_kwh=10, fixed_capacity_kwh=400)])
    assert keelwatt("size", "study.yaml", "--out", "out", "--no-proof")[0] == 0
    found = summary(tmp_path)
    (design,) = found["designs"]
    assert (found["ended"], design["sizing"]["provisional"]) == ("finished", False)
    assert (design["npv"], design["lifetime_cost_bound"]) == (pytest.approx(36_000), None)
    study = solver.read_study(tmp_path / "study.yaml")
    assert solver.size_battery(study, proof=False).summary.model_dump(mode="json") == found
    assert solver.size_battery(study).summary.designs[0].lifetime_cost_bound is not None


def test_a_run_that_the_time_limit_stops_states_no_loss(keelwatt, tmp_path):
    expensive = [
        battery("Offer", fixed_capacity_kwh=4000),
        battery("Any size", cost_per_kwh=50_000),
    ]
    write_study(tmp_path, LOG.decode(), gensets=[genset("G1"), genset("G2")], batteries=expensive)
    status, out, _ = keelwatt("size", "study.yaml", "--out", "out", "--time-limit", "1e-6")
    assert (status, summary(tmp_path)["ended"]) == (0, "time_limit")
    assert "time limit" in out.splitlines()[0]
    assert not re.search(r"No battery pays|does not pay|loses|[-−]\d+[,.]", out)


@pytest.mark.parametrize("name", ["models/ship.lp", "ship.mps"])
def test_the_written_model_has_the_cost_of_the_design(keelwatt, tmp_path, name):
    write_study(tmp_path, batteries=[battery(cost_per_kwh=10, fixed_capacity_kwh=400)])
    status, out, _ = keelwatt("size", "study.yaml", "--out", "out", "--write-model", name)
    assert status == 0
    assert name in out
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(name)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(364_000, rel=1e-4)


@pytest.mark.parametrize(
    ("study", "name", "words"),
    [
        (ROOT / "examples/tug/study.yaml", "tug.lp", "Leave out --write-model"),
        ("study.yaml", "trip.csv/ship.lp", "trip.csv"),
        ("study.yaml", ".", "directory"),
    ],
)
def test_a_model_that_cannot_be_written_is_refused_before_the_run(
    keelwatt, tmp_path, study, name, words
):
    write_study(tmp_path)
    status, out, errors = keelwatt("size", study, "--out", "out", "--write-model", name)
    assert (status, out) == (2, "")
    assert words in errors
    assert {path.name for path in tmp_path.iterdir()} == {"study.yaml", "trip.csv"}


def test_simulate_gives_a_design_for_each_combination(keelwatt, tmp_path):
    strategies = [{"name": "load_smoothing"}, {"name": "optimal_range"}]
    write_study(tmp_path, simulation={"capacity_kwh": [100, 200], "strategies": strategies})
    assert keelwatt("simulate", "study.yaml", "--out", "out")[0] == 0
    designs = summary(tmp_path)["designs"]
    assert sorted((d["strategy"], d["capacity_kwh"], d["capex"]) for d in designs) == [
        ("load_smoothing", 100, 50_000),
        ("load_smoothing", 200, 100_000),
        ("optimal_range", 100, 50_000),
        ("optimal_range", 200, 100_000),
    ]
    assert all((tmp_path / "out" / d["schedules"][0]["file"]).is_file() for d in designs)


def test_inspect_prints_the_figures_as_json(keelwatt, tmp_path):
    write_study(tmp_path)
    status, out, _ = keelwatt("inspect", "trip.csv", "--json")
    expected = {"step_s": 3600, "duration_h": 4, "energy_kwh": 1600, "mean_kw": 400, "peak_kw": 600}
    assert status == 0
    assert json.loads(out).items() >= (expected | {"warnings": []}).items()


@pytest.mark.parametrize("command", ["size", "simulate"])
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"gensets": [genset(rated_kW=900)]}, ["rated_kW", "rated_kw"]),
        ({"gensets": [genset(rated_kw=-5)]}, ["rated_kw", "-5"]),
        ({"profiles": [profile(file="gone.csv")]}, ["gone.csv"]),
        ({"format": 99}, ["format 99", "Upgrade"]),
        ({"trip": "\x00\x01\x02"}, ["trip.csv"]),
        ({"trip": ""}, ["trip.csv"]),
    ],
)
def test_bad_input_ends_with_status_2_and_its_cause(keelwatt, tmp_path, command, changes, words):
    write_study(tmp_path, simulation={"capacity_kwh": 100}, **changes)
    status, _, errors = keelwatt(command, "study.yaml", "--out", "out")
    assert status == 2
    assert all(word in errors for word in words), errors
    assert not (tmp_path / "out" / "summary.json").exists()


def test_a_load_that_the_plant_cannot_carry_is_named_with_the_shortfall(keelwatt, tmp_path):
    write_study(tmp_path, gensets=[genset(rated_kw=300)], sizing={"max_capacity_kwh": 50})
    status, _, errors = keelwatt("size", "study.yaml", "--out", "out")
    assert status == 2
    assert "trip" in errors
    assert "kW" in errors


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("size", "gone.yaml", "--out", "out"), "gone.yaml"),
        (("size", "study.yaml", "--out", "trip.csv"), "trip.csv"),
        (("size", "study.yaml", "--out", "out", "--time-limit", "0"), "above 0"),
        (("inspect", "gone.csv"), "gone.csv"),
        (("inspect", "trip.csv", "--load", "lod_kw"), "load_kw"),
        (("report", ".", "--out", "report.html"), "summary.json"),
    ],
)
def test_a_wrong_argument_ends_with_status_2(keelwatt, tmp_path, arguments, words):
    write_study(tmp_path)
    status, _, errors = keelwatt(*arguments)
    assert status == 2
    assert words in errors


def test_the_installed_program_shows_no_traceback(tmp_path):
    (tmp_path / "study.yaml").write_text("gensets: [unclosed")
    command = [sys.executable, "-m", "app", "size", tmp_path / "study.yaml", "--out", tmp_path]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ended.returncode == 2
    assert "line 1" in ended.stderr
    assert "Traceback" not in ended.stderr
