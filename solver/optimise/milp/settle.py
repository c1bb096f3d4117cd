"""The LP for known running gensets: it sets power and size, and can steady the engines."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.optimise.milp.highs import Highs, Unsolved
from solver.optimise.milp.linear import Linear, add_up
from solver.optimise.milp.model import Model, Plan
from solver.optimise.milp.program import Infeasible
from solver.optimise.milp.scope import Scope
from solver.optimise.milp.timeline import Timeline

# Tries at barring only the steps that burn energy, before every step is given a direction.
_GENTLE_TRIES = 3
# In steadying, a kW through the battery counts as this much of a kW of change in engine power.
_CYCLING = 1e-3


def settle(
    line: Timeline, scope: Scope, battery_kw: Floats, deadline: float, steady: bool = False
) -> Plan | None:
    """None if these gensets cannot keep the rules, or time is up.

    An LP may charge and discharge at once to be rid of surplus. Where it does, the step is held
    to one direction and the LP solved again; as a last resort, to the direction of `battery_kw`.
    """
    direction = np.zeros_like(battery_kw)
    for tries in range(_GENTLE_TRIES + 1):
        if tries == _GENTLE_TRIES:
            direction = np.where(battery_kw > 1e-6, 1.0, -1.0)
        try:
            model = Model(line, replace(scope, direction=direction))
            solution = _solve(model, deadline, steady)
        except Unsolved:
            return None
        except Infeasible:
            if not tries:
                return None
            continue
        plan, burning = model.plan(solution), model.burning(solution)
        if not burning.any():
            return plan
        direction = np.where(burning, np.where(plan.battery_kw > 1e-6, 1.0, -1.0), direction)
    return None


def _solve(model: Model, deadline: float, steady: bool) -> Floats:
    unrest = steadiness(model) if steady else None
    highs = Highs(model.program)
    solution, _ = highs.solve(deadline)
    if modules := [store.modules for store in model.stores if store.modules is not None]:
        # Again as an LP: that is exact to rounding, and has duals.
        for count in modules:
            highs.hold(count, count.at(solution).round())
        solution, _ = highs.solve(deadline)
    return solution if unrest is None else highs.break_ties(unrest, deadline)


def steadiness(model: Model) -> Linear:
    """sum_t |p[t] - p[t-1]| over gensets that run in both steps, and a little for battery use."""
    line, on, program = model.line, model.scope.on, model.program
    assert on is not None
    terms = [store.discharge_kw * _CYCLING for store in model.stores]
    for running, kw in zip(on, model.engines.genset_kw, strict=True):
        both = running & running[line.before]
        rise_kw = program.variables_at("rise_kw", both)
        program.require("rise", rise_kw - kw + kw[line.before], least=0.0, where=both)
        fall_kw = program.variables_at("fall_kw", both)
        program.require("fall", fall_kw + kw - kw[line.before], least=0.0, where=both)
        terms.append(rise_kw + fall_kw)
    return add_up(terms, line.steps).total()
