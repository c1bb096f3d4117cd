"""The kinds of breach, the log in which the compiled checks record them, and their messages."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import inline
from solver.plant.model import Plant
from solver.results.summary import Finding
from solver.schedule import Schedule
from solver.words import duration, figure

# Rule name and message. {by} is the amount at the first breach, and {who} the genset. The rules
# that `solver.audit.modes` checks are listed there, and follow these in the log.
KINDS = (
    ("balance", "Supply and load differ by {by} kW"),
    ("genset_power", "{who} is {by} kW outside its power limits"),
    ("battery_power", "The battery is {by} kW beyond its power limit"),
    ("stored_energy", "Stored energy differs by {by} kWh from what was charged and discharged"),
    ("soc_window", "The battery is {by} kWh outside its SOC window"),
    ("shore_power", "Shore power is {by} kW outside the limits of the connection"),
    ("shaft_balance", "A shaft's supply and load differ by {by} kW"),
    ("machine_power", "A shaft machine is {by} kW outside its limits"),
    ("unserved", "{by} kW of load is not served"),
    ("gensets", "{who} runs in a mode that does not allow it"),
    ("min_up_min", "{who} stops {by} min before its minimum running time is over"),
    ("min_down_min", "{who} starts {by} min before its minimum rest time is over"),
    ("ramp", "{who} changes load by {by} kW more than its ramp limit"),
    ("min_kw", "{who} runs {by} kW below its minimum load"),
    ("load_sharing", "The power of {who} differs by {by} kW from its share of the load"),
    ("peak", "The available power is {by} kW less than the peak load"),
    ("soc_start", "The stored energy at the start differs by {by} kWh from the given value"),
)
(
    BALANCE,
    GENSET_POWER,
    BATTERY_POWER,
    STORED_ENERGY,
    SOC_WINDOW,
    SHORE_POWER,
    SHAFT_BALANCE,
    MACHINE_POWER,
    UNSERVED,
    GENSETS,
    MIN_UP,
    MIN_DOWN,
    RAMP,
    MIN_LOAD,
    SHARING,
    PEAK,
    SOC_START,
) = range(len(KINDS))
_STEPS, _FIRST, _AMOUNT, _GENSET, _PERIODS = range(5)
# Steps that a compiled check screens at a time.
BLOCK = 256


def new_log(mode_rules: int = 0, mode: Ints | None = None) -> Floats:
    """A row for each of `KINDS`, and then one for each mode rule.

    From column `_PERIODS` on, the steps are counted for each period in which `mode` is constant.
    A last row holds the first step of each period.
    """
    starts = np.r_[0, [] if mode is None else np.flatnonzero(mode[1:] != mode[:-1]) + 1]
    log = np.zeros((len(KINDS) + mode_rules + 1, _PERIODS + len(starts)))
    log[-1, _PERIODS:] = starts
    return log


@inline
def block_end(mode: Ints, first: int) -> int:
    """Where the block that begins at `first` ends. It lies within one mode."""
    block, others = mode[first : first + BLOCK], 0
    for t in range(len(block)):
        others += block[t] != block[0]
    length = 1 if others else len(block)
    while others and block[length] == block[0]:
        length += 1
    return first + length


@inline
def note(log: Floats, kind: int, step: int, amount: float, genset: int) -> None:
    if log[kind, _STEPS] == 0 or step < log[kind, _FIRST]:
        log[kind, _FIRST], log[kind, _AMOUNT], log[kind, _GENSET] = step, amount, genset
    log[kind, _STEPS] += 1
    low, high = _PERIODS, log.shape[1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if log[len(log) - 1, middle] <= step else (low, middle)
    log[kind, low] += 1


def findings(
    plant: Plant,
    schedule: Schedule,
    log: Floats,
    mode_rules: Mapping[str, str],
    runs: int = 1,
    mode_names: Sequence[str] = (),
) -> list[Finding]:
    """Where the schedule is several `runs` end to end, steps and hours are those of a mean run."""
    found, load, kinds = [], schedule.load, [*KINDS, *mode_rules.items()]
    # Mode rules matter more to the reader than minimum times and ramps, so they come first.
    for kind in sorted(np.flatnonzero(log[:, _STEPS]), key=lambda k: MIN_UP <= k < len(KINDS)):
        (rule, words), (steps, first, amount, genset) = kinds[kind], log[kind, :_PERIODS]
        who = plant.units[int(genset)].name if plant.units else ""
        if kind == GENSETS and plant.units[int(genset)].shaft is not None:
            rule = "main_engines"
        hours = min(steps, load.steps) * load.step_h / runs
        period_mode = load.mode[log[-1, _PERIODS:].astype(int)]
        by_mode = np.bincount(period_mode, log[kind, _PERIODS:])[1:] * hours / steps
        steps = np.ceil(steps / runs)
        message = f"{words.format(by=figure(abs(amount)), who=who)} at {load.moment(int(first))}"
        if steps > 1:
            events = kind in (MIN_UP, MIN_DOWN, RAMP)
            extent = f"{steps:,.0f} times" if events else f"for {duration(hours)}"
            message += f"; in all, this happens {extent}"
        found.append(
            Finding(
                rule=rule,
                profile=load.name,
                message=f"{message}.",
                physics=bool(kind < UNSERVED),
                steps=int(steps),
                first_time_s=float(load.time_s[int(first)]),
                hours=hours,
                hours_by_mode={
                    n: h for n, h in zip(mode_names, by_mode.tolist(), strict=False) if h
                },
            )
        )
    return found


def note_where(log: Floats, kind: int, amounts: Floats, tolerance: float, genset: int = 0) -> None:
    """Note every step whose amount is above the tolerance."""
    steps = np.flatnonzero(amounts > tolerance)
    if len(steps):
        note(log, kind, int(steps[0]), float(amounts[steps[0]]), genset)
        log[kind, _STEPS] += len(steps) - 1
        periods = np.searchsorted(log[-1, _PERIODS:], steps[1:], side="right") - 1
        log[kind, _PERIODS:] += np.bincount(periods, minlength=log.shape[1] - _PERIODS)
