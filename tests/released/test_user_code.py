"""Code that users wrote for release 6113deb, as its manual told them to."""

import runpy
import shutil
import subprocess
import sys

from tests.app.support import ROOT
from tests.released.files import BASELINE_COST, HERE, SAVING

# Extending the package's path acts like adding the file, and compiles no other kernel again.
WITH_STRATEGY = """
import sys, yaml, solver, solver.simulate.strategies as package
package.__path__.append(sys.argv[1])
fields = yaml.safe_load(open(sys.argv[2] + "/simulate.yaml"))
fields["profiles"][0]["soc_start"] = 0.5
fields["simulation"] = {"capacity_kwh": 2000, "strategies": [{"name": "half_load"}]}
solver.write_result(solver.simulate_battery(solver.parse_study(fields, sys.argv[2])), sys.argv[3])
"""


def test_a_script_runs_unchanged(old_results, monkeypatch, capsys):
    monkeypatch.chdir(old_results)
    runpy.run_path(str(HERE / "user_script.py"))
    assert capsys.readouterr().out.splitlines() == [
        f"size 400 {SAVING:.0f} {BASELINE_COST:.0f}",
        "simulate 1000 2000",
        "refused True",
        "cancelled",
    ]


def test_a_strategy_file_is_found_and_controls_the_battery(old_results, tmp_path):
    added = shutil.copytree(HERE / "user_strategies", tmp_path / "strategies")
    arguments = (added, old_results / "studies", tmp_path / "out")
    subprocess.run([sys.executable, "-c", WITH_STRATEGY, *arguments], cwd=ROOT, check=True)
    header, *rows = (tmp_path / "out/schedules/design-1-1-trip.csv").read_text("utf-8-sig").split()
    column = header.split(",").index("battery_kw")
    # It charges up to half of the 1,000 kW genset, under loads of 200, 200, 600 and 600 kW.
    assert [float(row.split(",")[column]) for row in rows] == [-300, -300, 0, 0]
