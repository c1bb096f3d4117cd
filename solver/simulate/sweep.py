"""Run many designs, and keep only their audited totals."""

from collections.abc import Sequence

from solver.evaluate.assess import assess_design
from solver.plant.cells import cell_layout
from solver.progress import Progress
from solver.repeated import one_run
from solver.results.summary import Design, Outcome, SimulationDetail
from solver.schedule import Schedule
from solver.simulate.designs import Plan
from solver.simulate.runner import Simulator
from solver.simulate.threads import each
from solver.study.strategies import strategies
from solver.words import figure


def run_plan(
    simulator: Simulator, plan: Plan, baseline: Outcome | None, *, keep: bool = False
) -> tuple[Design, Sequence[Schedule]]:
    """One audited design, and its schedules if `keep` is set."""
    study = simulator.study
    schedules = simulator.run(plan.packs, plan.strategy, plan.settings, keep=keep)
    battery = study.battery(plan.battery)
    layout = [cell_layout(battery, pack.capacity_kwh) for pack in plan.packs if battery.cell]
    detail = SimulationDetail(settings=dict(plan.settings), cell_layout=layout)
    size = f"{figure(sum(pack.capacity_kwh for pack in plan.packs))} kWh {plan.battery}"
    design = assess_design(
        study,
        plan.battery,
        schedules,
        baseline,
        strict=False,
        label=f"{size}, {strategies()[plan.strategy].title.lower()}",
        strategy=plan.strategy,
        simulation=detail,
    )
    return design, [one_run(schedule) for schedule in schedules] if keep else ()


def sweep(
    simulator: Simulator,
    plans: Sequence[Plan],
    baseline: Outcome | None,
    progress: Progress,
    *,
    keep: bool = False,
) -> list[tuple[Design, Sequence[Schedule]]]:
    """In the order of `plans`; fewer of them if the run is cancelled."""
    done = []
    for one in each(lambda plan: run_plan(simulator, plan, baseline, keep=keep), plans):
        done.append(one)
        progress.step(
            0.05 + 0.9 * len(done) / len(plans),
            f"Simulated {len(done):,} of {len(plans):,} designs",
        )
        if progress.cancelled():
            break
    return done
