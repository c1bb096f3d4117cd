"""Keeps mechanical power and main engines out of the electrical load and the gensets."""

from collections.abc import Sequence

import numpy as np

from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import genset_of, has
from solver.logfiles.choice import (
    choose_load,
    could_be_load,
    is_sum,
    logged_gensets,
    sample_kw,
    says_power,
)
from solver.logfiles.notes import Notes
from solver.logfiles.shafts.detect import Detected
from solver.logfiles.shafts.match import described
from solver.logfiles.shafts.names import is_unnamed_engine, place_of, quantity_of
from solver.logfiles.signals import Signal

_NO_LOAD = (
    "Name the column of the electrical load in `load`, or give a constant one, such as "
    "`load_kw: 100`."
)


def electrical_load(
    signals: list[Signal], named: Sequence[str], found: Detected, has_shafts: bool, notes: Notes
) -> list[str]:
    """The load's columns. `named` are those that the profile uses for something else."""
    free = [s for s in signals if s.name not in named]
    if not found.sure and not has_shafts:
        return choose_load(free or signals, notes)
    rest = [s for s in free if s.name not in found.mechanical and quantity_of(s) == "power"]
    if not logged_gensets(rest):
        rest = [s for s in rest if not has(s.label, "pto pti")]
    if has_shafts:
        shafts = [s for s in signals if s.name in _shaft_columns(notes) and says_power(s)]
        # Propulsion beside the shafts' own columns is the same power again, or their total.
        sure = [s for s in rest if s.name not in found.doubtful or has(s.label, "thruster")]
        engines = [s for s in rest if is_unnamed_engine(s.label)]
        rest = sure if any(map(says_power, sure)) else sure + engines
        rest = [s for s in rest if not _includes(s, shafts, rest)]
        rest = [s for s in rest if not has(s.label, words.NOT_LOAD) or says_power(s)]
        if not any(map(could_be_load, rest)):
            raise InputError(Problem(f"The log has no electrical load. {_NO_LOAD}", ("load",)))
        return choose_load(rest, notes)
    if any(map(_is_electrical, rest)):
        return choose_load(rest, notes)
    if not found.mechanical and not any(says_power(s) or _unnamed(s) for s in rest):
        message = (
            f"The log has shaft power in {described(found.signals)}, but no electrical load. "
            "A study with a shaft can read it, with a constant electrical load such as "
            "`load_kw: 100`."
        )
        raise InputError(Problem(message, ("load",)))
    # With nothing else logged, the shaft's power is the load, as for an electric conversion.
    return choose_load(free or signals, notes)


def _shaft_columns(notes: Notes) -> set[str]:
    return {name for names in notes.found["shaft_load"].values() for name in names}


def _is_electrical(signal: Signal) -> bool:
    """Whether it can stand for the switchboard's load, unlike a thruster or a shore connection."""
    label = signal.label
    whole = has(label, f"{words.ELECTRIC} {words.GENSET} hotel") or not has(label, words.PART)
    return says_power(signal) and whole and not is_unnamed_engine(label)


def _unnamed(signal: Signal) -> bool:
    return could_be_load(signal) and not has(signal.label, words.NOT_LOAD)


def _includes(total: Signal, shafts: list[Signal], others: list[Signal]) -> bool:
    """Whether a column is the sum of the shafts, with or without an electrical load."""
    if not shafts or not says_power(total) or genset_of(total.label):
        return False
    parts = [sample_kw(s) for s in shafts]
    if not sum(np.nansum(part) for part in parts) > 0.1 * np.nansum(sample_kw(total)):
        return False
    rest = [sample_kw(s) for s in others if s is not total and says_power(s)]
    return any(is_sum(sample_kw(total), parts + more) for more in ([], rest, *([r] for r in rest)))


def genset_signals(
    signals: list[Signal],
    load: Sequence[str],
    named: Sequence[str | None],
    found: Detected,
    has_shafts: bool,
) -> list[Signal]:
    """Without the unused signals that are, or may be, a main engine's."""
    if not found.mechanical and not has_shafts:
        return signals
    if not has_shafts and found.mechanical.intersection(load):
        return signals
    # "Engine 1" is a genset only if the gensets' power is named in the same way.
    keep_engines = any(s.name in load and is_unnamed_engine(s.label) for s in signals)

    def foreign(signal: Signal) -> bool:
        if signal.name in found.mechanical or not has_shafts:
            return signal.name in found.mechanical
        return not keep_engines if is_unnamed_engine(signal.label) else bool(place_of(signal.label))

    return [s for s in signals if s.name in (*load, *named) or not foreign(s)]
