"""Keeps mechanical power and main engines out of the electrical load and the gensets."""

from collections.abc import Sequence

from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import has
from solver.logfiles.choice import choose_load, could_be_load, is_sum, sample_kw, says_power
from solver.logfiles.notes import Notes
from solver.logfiles.shafts.detect import Detected
from solver.logfiles.shafts.match import described
from solver.logfiles.shafts.names import place_of, quantity_of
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
    if not found.signals and not found.mechanical and not has_shafts:
        return choose_load(free or signals, notes)
    rest = [s for s in free if s.name not in found.mechanical and quantity_of(s) == "power"]
    if has_shafts:
        shafts = [s for s in signals if s.name in _shaft_columns(notes) and says_power(s)]
        # Propulsion beside the shafts' own columns is the same power again, or their total.
        rest = [s for s in rest if s.name not in found.doubtful or has(s.label, "thruster")]
        rest = [s for s in rest if not _includes(s, shafts, rest)]
        rest = [s for s in rest if not has(s.label, words.NOT_LOAD) or says_power(s)]
        if not any(map(could_be_load, rest)):
            raise InputError(Problem(f"The log has no electrical load. {_NO_LOAD}", ("load",)))
        return choose_load(rest, notes)
    if any(says_power(s) and not has(s.label, "battery ess bess solar pv") for s in rest):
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


def _unnamed(signal: Signal) -> bool:
    return could_be_load(signal) and not has(signal.label, words.NOT_LOAD)


def _includes(total: Signal, shafts: list[Signal], others: list[Signal]) -> bool:
    """Whether a column is the sum of the shafts, with or without an electrical load."""
    if not shafts or not says_power(total):
        return False
    parts = [sample_kw(s) for s in shafts]
    if not any(part.any() for part in parts):
        return False
    rest = [sample_kw(s) for s in others if s is not total and says_power(s)]
    return any(is_sum(sample_kw(total), parts + more) for more in ([], rest, *([r] for r in rest)))


def genset_signals(
    signals: list[Signal], used: Sequence[str | None], found: Detected, has_shafts: bool
) -> list[Signal]:
    """Without the unused signals that are, or may be, a main engine's."""
    if not found.mechanical and not has_shafts:
        return signals
    if not has_shafts and found.mechanical.intersection(used):
        return signals
    # "Engine 1" is a genset only if the gensets' power is named in the same way.
    vague = not any(s.name in used and _only_engine(s.label) for s in signals)
    return [
        s
        for s in signals
        if s.name in used
        or not (
            s.name in found.mechanical
            or (has_shafts and place_of(s.label))
            or (has_shafts and vague and _only_engine(s.label))
        )
    ]


def _only_engine(label: str) -> bool:
    return has(label, "engine eng") and not has(label, words.NOT_SHAFT) and not place_of(label)
