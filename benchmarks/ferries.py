"""The time for a ferry on a timetable (target: 5 s), and the sizes for three real ferries."""

import copy
import tempfile
from pathlib import Path
from typing import Any

import solver
from app.bundled import EXAMPLES
from benchmarks.measure import measure, print_table
from benchmarks.sizing import ROOT, keelwatt
from solver.study.parse import read_fields
from solver.study.yaml_text import dump_yaml
from solver.warm import warm_up

Fields = dict[str, Any]


def sail(minutes: float, kwh: float) -> Fields:
    return {"duration_min": minutes, "load_kw": kwh * 60 / minutes}


def stay(minutes: float, quay: str | None = None) -> Fields:
    return {"duration_min": minutes, "load_kw": 0, "mode": quay}


# The installed kWh, each charger's limit in kW, the round trips a day, and one round trip.
REAL = {
    "Ampere": (1000, 1200, 17, [sail(20, 150), stay(10, "B"), sail(20, 150), stay(10, "A")]),
    "Ellen": (4300, 4000, 5, [sail(60, 800), stay(15), sail(60, 800), stay(30, "A")]),
    "Tycho Brahe": (
        4160,
        10_500,
        23,
        [sail(20, 1200), stay(3), stay(6, "B"), sail(20, 1200), stay(2), stay(9, "A")],
    ),
}


def real_ferry(name: str, **cells: Any) -> solver.Study:
    _, max_kw, trips, trip = REAL[name]
    quays = sorted({activity["mode"] for activity in trip if activity.get("mode")})
    shore = {"max_kw": max_kw, "cost_per_kw": 250, "price_per_kwh": 0.1}
    timetable = {"first_departure": "06:00", "trips": trips, "trip": trip, "lay_up": {"mode": "A"}}
    return solver.parse_study(
        {
            "shores": [{"name": quay, **shore} for quay in quays],
            "modes": {quay: {"shore": quay} for quay in quays},
            "profiles": [{"name": name, "days_per_year": 365, "timetable": timetable}],
            "batteries": [{"chemistry": "NMC", "charge_c": 3, **cells}],
            "sizing": {"missed_charges": 1},
        }
    )


def sizes() -> None:
    rows = []
    for name, (installed_kwh, *_) in REAL.items():
        row = [name, f"{installed_kwh:,}"]
        for cells in ({}, {"planned_life_years": 5}, {"cycle_life": 1e9}):
            (design,) = solver.size_battery(real_ferry(name, **cells)).summary.designs
            kw = max(design.shore_connections_kw.values())
            row.append(f"{design.capacity_kwh:,.0f} kWh, {kw:,.0f} kW")
        cycles = 10 * design.totals[0].discharged_kwh[0] / installed_kwh
        rows.append([*row, f"{cycles:,.0f}"])
    head = ["Ferry", "Installed (kWh)", "10-year cells", "5-year cells", "No wear limit"]
    print_table([*head, "Full cycles of the installed size in 10 years"], rows)


def times() -> None:
    example = read_fields(EXAMPLES / "electric-ferry" / "study.yaml")
    varied = copy.deepcopy(example)
    for activity in varied["profiles"][0]["timetable"]["trip"]:
        activity["variation"] = 0.05
    modes = example["modes"] | {"under way": {}}
    alone = example | {"gensets": [], "battery_only": False, "modes": modes}
    warm_up("size")
    rows = []
    for name, fields in (
        ("The example", example),
        ("The example with no diesel ship to compare with", alone),
        ("Baseline: loads that vary, so that no steps are merged", varied),
        ("The example as a plug-in hybrid", example | {"battery_only": False}),
    ):
        row, study = [name], solver.parse_study(fields)
        for proof in (False, True):
            with measure() as took:
                solver.size_battery(study, proof=proof)
            row.append(f"{took.wall_s:.1f}")
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "study.yaml")).write_text(dump_yaml(fields), "utf-8")
            for flags in (["--no-proof"], []):
                run = keelwatt(ROOT, "size", path, "--out", Path(folder, "out"), *flags)
                row.append(f"{run.wall_s:.1f}")
        rows.append(row)
    head = ["Ferry", "Answer (s)", "Whole run (s)", "Command: answer (s)", "Command: whole run (s)"]
    print_table(head, rows)


if __name__ == "__main__":
    times()
    sizes()
