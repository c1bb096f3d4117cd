"""How much work each stage of a sizing run does. It depends on counts alone, never on a clock."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.dp.cycle import Problem, Resolution
from solver.dp.lagrangian import Effort

# Up to this many steps in all, single cycles of the battery matter, and LPs are quick.
SHORT_STEPS = 1200
# Beyond this many steps in one scenario, it matters little where its cycle is cut.
_LONG_STEPS = 6000


@dataclass(frozen=True)
class Efforts:
    # For the Size plot, for the search around its peaks, and for the schedules.
    scan: Effort
    refine: Effort
    final: Effort
    baseline: Effort


def efforts_for(problems: Sequence[Problem]) -> Efforts:
    steps = [problem.scenario.load.steps for problem in problems]
    # Labels differ mostly in their timers, so long minimum times need a wider beam.
    width = 8 if any(problem.hold_steps > 3 or problem.ramped for problem in problems) else 2
    long = min(steps) > _LONG_STEPS
    # With no battery the grid has no size, so minimum times can be counted step by step.
    baseline = Effort(Resolution(2, 30, 4 * width, 1, 1 if long else 4), 0, 0.0, exact=True)
    if sum(steps) <= SHORT_STEPS:
        scan = Effort(Resolution(48, 4, 12, 12, 2, True, 24), 3, 0.004, exact=True)
        final = Effort(Resolution(64, 5, 64, 32, 5, True, 32), 3, 0.001, exact=True, smooth=True)
        return Efforts(scan, scan, final, baseline)
    narrow = Resolution(32, 3, width // 2 + 1 if long else width, 6)
    fine = Resolution(32, 3, 2 * width, 8, 2) if long else Resolution(48, 4, 16, 8, 3)
    return Efforts(
        scan=Effort(narrow, 2, 0.012, exact=False),
        refine=Effort(narrow if long else Resolution(32, 3, width, 6, 2), 2, 0.003, exact=False),
        final=Effort(fine, 3, 0.001, exact=True, smooth=True),
        baseline=baseline,
    )
