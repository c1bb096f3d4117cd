"""A user's program for release 6113deb. It must run unchanged, in a folder that has `studies/`."""

from pathlib import Path

import yaml

import solver
from solver import Cancelled, InputError, Progress, Result, Study

steps, interim = [], []
progress = Progress(
    step=lambda share, text: steps.append((share, text)),
    interim=interim.append,
    cancelled=lambda: False,
)

study = solver.read_study("studies/size.yaml")
assert isinstance(study, Study)
result = solver.size_battery(study, time_limit_s=300, progress=progress)
assert isinstance(result, Result)
assert steps
assert interim
assert all(isinstance(one, Result) for one in interim)
assert result.study.sizing.time_limit_s == 300
best = result.summary.designs[result.summary.best]
print(f"size {best.capacity_kwh:.0f} {best.npv:.0f} {result.summary.baseline.lifetime_cost:.0f}")

solver.write_result(result, "out")
assert solver.read_result("out").summary.verdict == result.summary.verdict

fields = yaml.safe_load(Path("studies/simulate.yaml").read_text())
sweep = solver.parse_study(fields, "studies")
designs = solver.simulate_battery(sweep, progress=progress).summary.designs
print("simulate", *sorted({f"{design.capex:.0f}" for design in designs}))

try:
    solver.parse_study(fields | {"gensets": [{"rated_kw": -5}]}, "studies")
except InputError as error:
    print("refused", "rated_kw" in str(error))

try:
    solver.simulate_battery(sweep, progress=Progress(cancelled=lambda: True))
except Cancelled:
    print("cancelled")
