"""The sweep, the step loop beside the same source in plain Python, and tuned controllers.

Targets: 864 designs in 30 s and 1 GB; a loop 100 times as fast; no compiling after a restart.
"""

import os
import subprocess
import sys
import time
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

import solver
from app.bundled import EXAMPLES
from benchmarks.measure import measure, print_table
from solver.api import check_controllers
from solver.loads.read import read_profiles
from solver.simulate.designs import plans
from solver.simulate.loop import run_steps
from solver.simulate.run import warm_up
from solver.simulate.runner import Simulator
from solver.simulate.state import State, Tables

CHECKED = ("supply-vessel", "dredger", "ferry", "harbour-tug", "lng-supply-vessel")
DREDGER = EXAMPLES / "large-dredger" / "study.yaml"


def plain(value: Any) -> Any:
    """Records as Python objects, since numpy's own would slow plain Python unfairly."""
    if isinstance(value, Tables | State):
        return type(value)(*map(plain, value))
    if not isinstance(value, np.ndarray) or not (names := value.dtype.names):
        return value
    objects = [SimpleNamespace(**dict(zip(names, row.item(), strict=True))) for row in value.flat]
    return np.array(objects).reshape(value.shape)


def step_ns(compiled: bool) -> float:
    """The loop alone, for one design through the first 100,000 steps, at the best of three runs."""
    study, steps = solver.read_study(DREDGER), 100_000
    load, plan = read_profiles(study)[0], plans(study)[0]
    cut = {
        name: getattr(load, name)[..., :steps].copy() for name in ("time_s", "section_kw", "mode")
    }
    simulator, times_s = Simulator(study, [replace(load, **cut)]), []
    for _ in range(3):
        arguments = simulator.arguments(0, plan.packs, plan.strategy, plan.settings, keep=False)
        arguments = arguments if compiled else tuple(map(plain, arguments))
        began_s = time.perf_counter()
        run_steps(*arguments)
        times_s.append(time.perf_counter() - began_s)
    return min(times_s) / steps * 1e9


def in_new_process(code: str, **environment: str) -> str:
    command = [sys.executable, "-c", f"from benchmarks.simulator import *; {code}"]
    return subprocess.check_output(command, env=os.environ | environment, text=True)


def tuned(name: str) -> list[list[str]]:
    study = solver.read_study(EXAMPLES / name / "study.yaml")
    sized = solver.size_battery(study)
    best, first_s = sized.summary.best, []
    began_s = time.perf_counter()
    progress = solver.Progress(interim=lambda _: first_s.append(time.perf_counter() - began_s))
    optimum = check_controllers(sized, progress).summary.designs[best]
    wall_s = min([*first_s, time.perf_counter() - began_s])
    designs = optimum.check.runs if optimum.check else []
    return [
        [
            f"{name} ({wall_s:.1f} s)",
            str(design.strategy),
            f"{design.lifetime_cost / optimum.lifetime_cost - 1:+.2%}",
            f"{design.simulation.share_of_optimum:.0%}",
            ", ".join(sorted({finding.rule for finding in design.findings})),
        ]
        for design in designs
        if design.simulation
    ]


def main() -> None:
    warm_up()
    with measure() as sweep:
        designs = solver.simulate_battery(solver.read_study(DREDGER)).summary.designs
    compiled_ns = step_ns(compiled=True)
    plain_ns = float(in_new_process("print(step_ns(False))", NUMBA_DISABLE_JIT="1"))
    with measure() as restart:
        log = in_new_process("warm_up()", NUMBA_DEBUG_CACHE="1")
    print_table(
        ["Large dredger", "Measured"],
        [
            [f"{len(designs)} designs", f"{sweep.wall_s:.1f} s, {sweep.peak_mb:,.0f} MB"],
            ["A step, compiled", f"{compiled_ns:,.0f} ns"],
            ["A step, plain Python", f"{plain_ns:,.0f} ns ({plain_ns / compiled_ns:,.0f} times)"],
            ["A restart", f"{restart.wall_s:.1f} s, {log.count('data saved')} kernels compiled"],
        ],
    )
    print_table(
        ["Tuned on", "Strategy", "Cost against the optimum", "Of its saving", "Findings"],
        [row for name in CHECKED for row in tuned(name)],
    )


if __name__ == "__main__":
    main()
