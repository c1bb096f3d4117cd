"""The optimiser on the examples, beside the best savings known from a separate implementation.

Targets: the dredger's first schedule in 5 s and its last in 45 s, under 2 GB; the supply vessel's
in 10 s and 60 s; ten times its length in twelve times the time, under 4 GB.
Further study files may be named on the command line.
"""

import sys
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import solver
from app.bundled import EXAMPLES
from benchmarks.measure import measure, print_table
from solver.loads.profile import LoadProfile
from solver.loads.read import read_profiles
from solver.optimise.run import size, size_once, warm_up

BEST_KNOWN = {
    ("dredger", "LTO"): 41_915_914,
    ("dredger", "NMC"): 42_008_339,
    ("supply-vessel", "NMC"): 14_057_981,
}


def sized(name: str, study: solver.Study) -> list[list[str]]:
    shown_s: list[float] = []
    began_s = time.monotonic()
    progress = solver.Progress(interim=lambda _: shown_s.append(time.monotonic() - began_s))
    with measure() as run:
        summary = size(study, read_profiles(study), progress, began_s).summary
    rows = []
    for design in summary.designs:
        assert summary.baseline and design.sizing and design.npv is not None
        known, gap = BEST_KNOWN.get((name, design.battery)), design.sizing.gap
        share = known and design.npv / (summary.baseline.lifetime_cost - known)
        rows.append(
            [
                f"{name}, {design.label}",
                f"{min(shown_s, default=run.wall_s):.1f}",
                f"{run.wall_s:.1f}",
                f"{run.peak_mb:,.0f}",
                f"{design.npv:,.0f}",
                f"{share:.1%}" if share else "",
                "none proved" if gap is None else f"{gap:.1%}",
            ]
        )
    return rows


def repeated(load: LoadProfile, times: int) -> LoadProfile:
    return replace(
        load,
        time_s=np.arange(load.steps * times) * load.step_s,
        section_kw=np.tile(load.section_kw, times),
        mode=np.tile(load.mode, times),
    )


def growth(study: solver.Study) -> list[list[str]]:
    """The whole search with no time limit, which would hide how the time grows."""
    rows = []
    for times in (1, 10):
        loads = [repeated(load, times) for load in read_profiles(study)]
        with measure() as run:
            npv = size_once(study, loads, seconds=3600, prove=False).summary.designs[0].npv
        rows.append(
            [f"{loads[0].steps:,}", f"{run.wall_s:.1f}", f"{run.peak_mb:,.0f}", f"{npv:,.0f}"]
        )
    return rows


def main(more: Sequence[str]) -> None:
    warm_up()
    names = ("dredger", "supply-vessel", "offshore-quay", "ferry")
    studies = {name: solver.read_study(EXAMPLES / name / "study.yaml") for name in names}
    studies |= {study.name: study for study in map(solver.read_study, more)}
    print_table(
        ["Case", "First schedule (s)", "Done (s)", "Memory (MB)", "Saving", "Of best known", "Gap"],
        [row for name, study in studies.items() for row in sized(name, study)],
    )
    print_table(
        ["Supply vessel, steps", "Time (s)", "Memory (MB)", "Saving"],
        growth(studies["supply-vessel"]),
    )


if __name__ == "__main__":
    main(sys.argv[1:])
