"""One job, step by step: settle, limit, branch and steady."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats
from solver.optimise.milp.choices import TooLarge
from solver.optimise.milp.cycling import cycles_as_worn
from solver.optimise.milp.highs import Highs, Unsolved
from solver.optimise.milp.jobs import Answer, Job
from solver.optimise.milp.limit import Limit, worthwhile_sizes
from solver.optimise.milp.model import Model, Plan
from solver.optimise.milp.program import Infeasible
from solver.optimise.milp.scope import Form, Scope
from solver.optimise.milp.settle import settle
from solver.optimise.milp.timeline import Timeline
from solver.optimise.milp.twins import name_twins

# Costs this close, as a share, are the same.
_SAME = 1e-7
# A bent curve is straightened round the last solution, and solved again, at most this often.
_PASSES = 3
_LOW_LOAD_KW = 1e-3
# Splitting goes on while each cut closes this share of what is left of the gap.
_WORTH_SPLITTING = 0.03
# With more variables than this for each second left, HiGHS would not get past the root.
_COLUMNS_PER_S = 1500
# Of the time left, what may go on turning the best plan into a solution to branch from.
_COMPLETING = 0.2
_TOO_LARGE = (
    "The log is too long, for a plant of this many gensets, to prove a limit on the saving."
)
_TOO_SLOW = "Time ran out before a limit on the saving was proved."


def answers_to(job: Job, send: Callable[[Answer], None]) -> None:
    run = _Run(job, send)
    steps = {"settle": run.settle, "limit": run.limit, "branch": run.branch, "steady": run.steady}
    for step in job.steps:
        try:
            steps[step]()
        except (TooLarge, Unsolved) as failure:
            if step == "limit":
                note = _TOO_LARGE if isinstance(failure, TooLarge) else _TOO_SLOW
                send(Answer(job.tag, step, note=note))


class _Run:
    def __init__(self, job: Job, send: Callable[[Answer], None]) -> None:
        self.job, self.send, self.deadline = job, send, time.monotonic() + job.seconds
        self.line = Timeline(job.study, job.loads)
        self.best: Plan | None = None
        self.bound = -np.inf if job.known_bound is None else job.known_bound
        self._limit: Limit | None = None
        self._settled = self._steady = False
        self._start = self._lined_up_start()
        self._low_load = self._excused_steps()
        cycles = cycles_as_worn(job.study, self.line.lined_up(job.start)) if job.start else {}
        self._settling = Scope(Form.FIXED, job.batteries, low_load=self._low_load, cycles=cycles)

    def settle(self) -> None:
        if self._start and not self._settled:
            self._settled = True
            self._try("settle", *self._start)

    def limit(self) -> None:
        sizes = worthwhile_sizes(self.line, self.job.batteries, self._cutoff)
        began = time.monotonic()
        self._limit = limit = Limit(self.line, sizes, self._cutoff, self.deadline)
        self._prove("limit", limit.bound)
        split_s = 2 * (time.monotonic() - began)
        while self.best and limit.can_split and not self._gap_is_met() and split_s < self._left_s:
            before = limit.bound
            with suppress(Unsolved):
                limit.split(self.deadline)
            self._prove("limit", limit.bound)
            if limit.bound - before <= _WORTH_SPLITTING * (self._cutoff - before):
                return

    def branch(self) -> None:
        self.settle()
        for form in (Form.COUNTED, Form.EXACT):
            if self._gap_is_met():
                return
            if "steady" in self.job.steps:
                self.steady()  # Now, because HiGHS may not come back in time.
            if not self._branch(form):
                return

    def steady(self) -> None:
        """This settles too, so a start goes straight in."""
        best = self.best
        source = (best.on, best.genset_kw, best.battery_kw) if best else self._start
        if self._steady or not source:
            return
        self._steady = self._settled = True
        on, kw, battery_kw = source
        plan = settle(self.line, self._fixed(on, kw), battery_kw, self.deadline, steady=True)
        if plan and (not best or plan.cost <= best.cost * (1 + _SAME)):
            self._keep("steady", plan)

    def _branch(self, form: Form) -> bool:
        """Whether the tree was searched to its end."""
        if self._limit:
            sizes = self._limit.sizes_under(self._cutoff)
        else:
            sizes = worthwhile_sizes(self.line, self.job.batteries, self._cutoff)
        # A design that had to run at low load is held to those steps, and so proves nothing.
        proves = not self.job.batteries or not np.any(self._low_load)
        try:
            model = Model(self.line, replace(sizes, form=form, low_load=self._low_load))
        except Infeasible:
            self._prove("branch", self._cutoff if proves else -np.inf)
            return False
        if self.best and len(model.program.columns) > _COLUMNS_PER_S * self._left_s:
            return False

        def on_solution(solution: Floats) -> None:
            plan = model.plan(solution)
            if self.best and plan.cost > self.best.cost * (1 - _SAME):
                return
            named: tuple[Bools, Floats] | None = (plan.on, plan.genset_kw)
            if form is Form.COUNTED:
                named = name_twins(self.line, plan.on, plan.genset_kw)
            if (
                named
                and self._try("branch", *named, plan.battery_kw)
                and "steady" in self.job.steps
            ):
                self.steady()

        def enough(bound: float) -> bool:
            if proves and bound > self.bound + 1e-3 * min(self._cutoff - bound, abs(bound)):
                self._prove("branch", bound)
            return self._gap_is_met(bound)

        bound, finished = Highs(model.program).branch(
            self.deadline,
            known=self._known(model),
            cutoff=self._cutoff * (1 + _SAME),
            on_solution=on_solution,
            enough=enough,
        )
        if proves:
            self._prove("branch", bound)
        return finished and not self._gap_is_met(bound)

    def _known(self, model: Model) -> Floats | None:
        """The best plan's running sets, as a solution of this model."""
        if not self.best:
            return None
        choices, same = model.engines.choices, True
        for group in choices.groups:
            counts = choices.sets[:, group].sum(axis=1)[choices.set]
            same &= counts == self.best.on[group].sum(axis=0)[choices.step]
        highs = Highs(model.program)
        highs.hold(model.engines.chosen, np.broadcast_to(same, len(choices.step)) * 1.0)
        try:
            return highs.solve(time.monotonic() + _COMPLETING * self._left_s)[0]
        except (Infeasible, Unsolved):
            return None

    def _try(self, step: str, on: Bools, kw: Floats, battery_kw: Floats) -> bool:
        """Settle these running gensets, and keep the plan if it is the best so far."""
        improved = False
        for _ in range(_PASSES):
            plan = settle(self.line, self._fixed(on, kw), battery_kw, self.deadline)
            if not plan or (self.best and plan.cost > self.best.cost * (1 - _SAME)):
                break
            self._keep(step, plan)
            improved, self._steady = True, False
            if plan.overstated < plan.cost * 10 * _SAME:
                break
            kw, battery_kw = plan.genset_kw, plan.battery_kw
        return improved

    def _fixed(self, on: Bools, kw: Floats) -> Scope:
        return replace(self._settling, on=on, near_kw=kw)

    def _keep(self, step: str, plan: Plan) -> None:
        self.best = plan
        self.send(Answer(self.job.tag, step, plan.schedules(self.line), plan.cost))

    def _prove(self, step: str, bound: float) -> None:
        bound = min(bound, self._cutoff)
        if bound > self.bound:
            self.bound = bound
            if np.isfinite(bound):
                self.send(Answer(self.job.tag, step, bound=float(bound)))

    @property
    def _left_s(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def _cutoff(self) -> float:
        """Dearer designs than this are of no interest. A fixed size is, even if it does not pay."""
        job, cost = self.job, self.best.cost if self.best else np.inf
        fixed = any(job.study.battery(name).fixed_capacity_kwh for name in job.batteries)
        return cost if fixed or job.baseline_cost is None else min(cost, job.baseline_cost)

    def _gap_is_met(self, bound: float = -np.inf) -> bool:
        cost, baseline_cost = self._cutoff, self.job.baseline_cost
        if not np.isfinite(cost):
            return self.bound == np.inf
        saving = 0.01 * cost if baseline_cost is None else abs(baseline_cost - cost)
        return cost - max(bound, self.bound) <= self.job.study.sizing.gap * saving + _SAME * cost

    def _lined_up_start(self) -> tuple[Bools, Floats, Floats] | None:
        if not self.job.start:
            return None
        schedules = self.line.lined_up(self.job.start)
        battery_kw = np.zeros((len(self.job.batteries), self.line.steps))
        for loop, schedule in zip(self.line.loops, schedules, strict=True):
            for pack, kw in zip(schedule.packs, schedule.battery_kw, strict=True):
                battery_kw[pack.section, loop.steps] = kw
        on = np.hstack([schedule.genset_on for schedule in schedules])
        return on, np.hstack([schedule.genset_kw for schedule in schedules]), battery_kw

    def _excused_steps(self) -> Bools | bool:
        """Where a genset may run under its minimum load."""
        if not self.job.batteries:
            return True
        if not self._start or not any(pack.capacity_kwh for pack in self.job.start[0].packs):
            return False
        on, kw, _ = self._start
        min_kw = np.array([[genset.min_kw] for genset in self.job.study.gensets])
        return np.asarray((on & (kw < min_kw - _LOW_LOAD_KW)).any(axis=0))
