"""Which columns belong to each shaft of a study."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import has, tokens, within
from solver.logfiles.notes import Notes, ShaftSignal, joined, listed, quoted
from solver.logfiles.shafts.names import number_of, side_of
from solver.logfiles.sheet import find_name


@dataclass(frozen=True)
class WantedShaft:
    name: str
    # None to detect them. Empty for a shaft whose power does not come from the log.
    columns: tuple[str, ...] | None = None
    main_engines: tuple[str, ...] = ()


def shaft_columns(
    wanted: Sequence[WantedShaft], load: Sequence[str], file: str, notes: Notes
) -> dict[str, tuple[str, ...]]:
    """For each shaft that is read from the log."""
    columns = {
        shaft.name: tuple(
            notes.signals[find_name(name, notes.signals, file, "shaft_load", shaft.name)]
            for name in shaft.columns
        )
        for shaft in wanted
        if shaft.columns
    }
    for name, own in columns.items():
        if both := [column for column in own if column in load]:
            message = f"{listed(both)} is also the electrical load. Name it in one place only."
            raise InputError(Problem(message, ("shaft_load", name)))
    taken = {*load, *(column for own in columns.values() for column in own)}
    free = [signal for signal in notes.shafts if signal.columns[0] not in taken]
    missing = [shaft for shaft in wanted if shaft.columns is None]
    matched = {shaft.name: _matching(shaft, wanted, free, notes.shafts) for shaft in missing}
    used = [signal for own in matched.values() for signal in own]
    if len(missing) == len(wanted) > 1 == len(free) and has(free[0].columns[0], words.TOTAL):
        matched, used = dict.fromkeys(matched, free), free
    for name, signals in matched.items():
        if not signals or len(set(used)) < len(used):
            raise InputError(Problem(_question(name, free, notes), ("shaft_load", name)))
        columns[name] = tuple(column for signal in signals for column in signal.columns)
        text = f"The power of the shaft {quoted(name)} is taken from {described(signals)}."
        if signals[0].kind == "engine":
            text += " An engine's power includes the gearbox's loss and any shaft generator's load."
        notes.add("shaft", text, "shaft_load", asks=True)
    notes.found["shaft_load"] = columns
    return columns


def described(signals: Sequence[ShaftSignal]) -> str:
    return joined([" with ".join(map(quoted, signal.columns)) for signal in signals])


def _matching(
    shaft: WantedShaft,
    wanted: Sequence[WantedShaft],
    free: list[ShaftSignal],
    every: Sequence[ShaftSignal],
) -> list[ShaftSignal]:
    """Empty unless it is clear. Ships differ in which side they call number 1."""
    by_engine = [
        [s for s in free if s.kind == "engine" and _same(engine, s)]
        for engine in shaft.main_engines
    ]
    if by_engine and all(len(own) == 1 for own in by_engine):
        return [own[0] for own in by_engine]
    near = [s for s in free if _same(shaft.name, s)]
    if near and all(s.kind == "engine" for s in near) and len(near) == len(shaft.main_engines):
        return near
    if not near and len(wanted) == len(every) == 1:
        sides = {side_of(shaft.name), every[0].side} - {None, "1", "centre"}
        near = free if len(sides) < 2 else []
    # One of several engines does not give the shaft's power.
    partial = any(s.kind == "engine" and s.side for s in near) and len(shaft.main_engines) > 1
    return near if len(near) == 1 and not partial else []


def _same(name: str, signal: ShaftSignal) -> bool:
    column, side = signal.columns[0], side_of(name)
    if side and side.isdecimal():
        return side == number_of(column)
    return side == signal.side if side else within(tokens(name), tokens(column))


def _question(shaft: str, free: Sequence[ShaftSignal], notes: Notes) -> str:
    offer = (
        f"The log has {described(free)}." if free else f"The log has {listed(notes.signals, 30)}."
    )
    return (
        f"It is not clear which column has the power of the shaft {quoted(shaft)}. {offer} "
        "Name its power, or its torque and its rpm. Give 0 if the shaft is stopped in this profile."
    )
