"""How much work each stage of a sizing run does. It depends on counts alone, never on a clock."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.dp.cycle import Problem, Resolution
from solver.dp.lagrangian import Effort

# Up to this many steps in all, single cycles of the battery matter, and LPs are quick.
SHORT_STEPS = 1200
# Up to this many, branch and bound takes no longer than the search, and is part of the answer.
TINY_STEPS = 24
# Beyond this many steps in one scenario, it matters little where its cycle is cut.
_LONG_STEPS = 6000


@dataclass(frozen=True)
class Efforts:
    # For the Size plot, for the search around its peaks, and for the schedules.
    scan: Effort
    refine: Effort
    final: Effort
    baseline: Effort
    # On a short log an estimate can be far off, so each point of the plot gets real schedules.
    plot: Effort | None = None


def efforts_for(problems: Sequence[Problem]) -> Efforts:
    steps = [problem.scenario.load.steps for problem in problems]
    # Labels differ mostly in their timers, so long minimum times need a wider beam.
    width = 8 if any(problem.hold_steps > 3 or problem.ramped for problem in problems) else 2
    long, short = min(steps) > _LONG_STEPS, sum(steps) <= SHORT_STEPS
    # With no battery the grid has no size, so minimum times can be counted step by step.
    baseline = Effort(
        Resolution(2, 30, (12 if short else 4) * width, 1, 1 if long else 6 if short else 2),
        0,
        0.0,
        exact=True,
    )
    if short:
        one_bus = len(problems[0].configurations.plant.buses) == 1
        scan = Effort(
            Resolution(32, 4, 8, 12, 2 if max(steps) <= 200 and one_bus else 1, True),
            2,
            0.006,
            exact=False,
        )
        plot = Effort(Resolution(48, 4, 16, 16, 3, True), 3, 0.003, exact=True)
        final = Effort(Resolution(64, 5, 32, 24, 4, True), 3, 0.001, True, smooth=True, sweeps=3)
        return Efforts(scan, scan, final, baseline, plot)
    narrow = Resolution(32, 3, width // 2 + 1 if long else width, 6, prune=True)
    fine = Resolution(32, 3, 2 * width, 8, 2) if long else Resolution(48, 4, 16, 8, 2)
    return Efforts(
        scan=Effort(narrow, 2, 0.012, exact=False),
        refine=Effort(narrow, 2, 0.003, exact=False),
        final=Effort(fine, 3, 0.002, exact=True, smooth=True),
        baseline=baseline,
    )
