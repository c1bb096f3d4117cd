"""Keelwatt's answer, beside the textbook MILP and PyPSA for 120 s each, all on HiGHS.

Target: a saving at least as good as theirs. PyPSA takes only the cases with one profile and price.
"""

import multiprocessing
from collections.abc import Callable
from typing import Any

import solver
from app.bundled import EXAMPLES
from benchmarks.measure import measure, print_table
from benchmarks.textbook import Found, solve_textbook
from benchmarks.with_pypsa import solve_with_pypsa
from solver.loads.read import read_profiles
from solver.sizing.run import warm_up

THEIRS_S = 120


def cases() -> dict[str, solver.Study]:
    dredger, supply, quay = (
        solver.read_study(EXAMPLES / name / "study.yaml")
        for name in ("dredger", "supply-vessel", "offshore-quay")
    )
    dredger = dredger.model_copy(update={"batteries": dredger.batteries[:1]})
    price = dredger.fuel.prices[0].model_copy(update={"probability": 1.0})

    def alone(place: int) -> solver.Study:
        profile = dredger.profiles[place].model_copy(update={"days_per_year": 250.0})
        fuel = dredger.fuel.model_copy(update={"prices": (price,)})
        return dredger.model_copy(update={"profiles": (profile,), "fuel": fuel})

    return {
        "Dredger, LTO": dredger,
        "Its long haul alone": alone(0),
        "Its short haul alone": alone(1),
        "Supply vessel": supply,
        "Quay, open tie": quay.model_copy(update={"batteries": quay.batteries[:1]}),
    }


def peer(solve: Callable[..., Found], baseline_cost: float, *case: Any) -> str:
    """In a process that can be ended, since HiGHS overruns its time limit."""
    with multiprocessing.get_context("spawn").Pool(1) as pool, measure() as run:
        try:
            found = pool.apply_async(solve, (*case, THEIRS_S)).get(3 * THEIRS_S)
        except multiprocessing.TimeoutError:
            found = Found(None, False)
    saving = "no schedule" if found.cost is None else f"{baseline_cost - found.cost:,.0f}"
    return f"{saving}{', proved' if found.proved else ''} ({run.wall_s:.0f} s)"


def main() -> None:
    warm_up()
    rows = []
    for name, study in cases().items():
        with measure() as run:
            summary = solver.size_battery(study, proof=False).summary
        assert summary.baseline
        baseline_cost, loads = summary.baseline.lifetime_cost, read_profiles(study)
        batteries = [study.batteries[0].name] * len(study.sections)
        rows.append(
            [
                name,
                f"{summary.designs[0].npv:,.0f} ({run.wall_s:.1f} s)",
                peer(solve_textbook, baseline_cost, study, loads, batteries),
                peer(solve_with_pypsa, baseline_cost, study, loads[0]) if "alone" in name else "",
            ]
        )
    print_table(["Saving", "Keelwatt", "Textbook MILP", "PyPSA"], rows)


if __name__ == "__main__":
    main()
