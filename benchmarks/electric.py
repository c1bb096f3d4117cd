"""All-electric sizing of the tug, beside the same scan as a plain loop. Target: under 1 s."""

import numpy as np

import solver
from app.bundled import EXAMPLES
from benchmarks.measure import measure, print_table
from solver.loads.read import read_profiles


def plain_loop(study: solver.Study) -> float:
    """The cheapest parallel design, for lossless packs with a single cycle life."""
    assert study.all_electric
    jobs = read_profiles(study)
    runs = np.array([p.runs_per_year for p in study.profiles]) * study.economics.life_years
    peak_kw = max(job.load_kw.max() for job in jobs)
    all_kwh = np.array([job.load_kw.sum() * job.step_h for job in jobs])
    costs = []
    for threshold_kw in range(int(peak_kw) + 1):
        below = np.array([np.minimum(j.load_kw, threshold_kw).sum() * j.step_h for j in jobs])
        duties = (below, threshold_kw), (all_kwh - below, peak_kw - threshold_kw)
        cost = 0.0
        for battery, (kwh, kw) in zip(study.batteries, duties, strict=True):
            life = runs @ kwh / battery.cycle_life
            fade = 1 - (battery.end_of_life_capacity or 1)
            energy = kwh.max() / (battery.soc_max - battery.soc_min) + fade * life
            recharge = (kwh / all_kwh).max() * study.all_electric.recharge_kw / battery.charge_c
            cost += max(life, energy, recharge, kw / battery.discharge_c) * battery.cost_per_kwh
            cost += kw * battery.converter_cost_per_kw
        costs.append(cost)
    return min(costs)


def main() -> None:
    study = solver.read_study(EXAMPLES / "tug" / "study.yaml")
    solver.size_battery(study)
    with measure() as ours:
        summary = solver.size_battery(study).summary
    with measure() as plain:
        cost = plain_loop(study)
    print_table(
        ["Tug", "Time (s)", "Cheapest design (EUR)"],
        [
            [
                "Keelwatt: five designs, audited",
                f"{ours.wall_s:.3f}",
                f"{summary.designs[summary.best].capex:,.0f}",
            ],
            ["Plain loop: the parallel topology only", f"{plain.wall_s:.3f}", f"{cost:,.0f}"],
        ],
    )


if __name__ == "__main__":
    main()
