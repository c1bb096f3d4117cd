"""Finds the columns that log a shaft's power."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import POWER_KW, has, tokens, unit_alone
from solver.logfiles.choice import could_be_load, is_sum, sample_kw, says_power
from solver.logfiles.notes import ShaftKind, ShaftSignal
from solver.logfiles.shafts.names import (
    TORQUE_KNM,
    Place,
    is_unnamed_engine,
    number_of,
    place_of,
    power_unit,
    quantity_of,
    side_of,
    torque_unit,
    without_rpm,
)
from solver.logfiles.shafts.read import KW_PER_KNM_RPM
from solver.logfiles.signals import Signal


@dataclass(frozen=True)
class Detected:
    signals: tuple[ShaftSignal, ...] = ()
    # Every column of mechanical power, also those that log the same shaft again.
    mechanical: frozenset[str] = field(default_factory=frozenset)
    # The columns that may be mechanical or electrical.
    doubtful: frozenset[str] = field(default_factory=frozenset)

    @property
    def sure(self) -> bool:
        return any(signal.kind != "propulsion" for signal in self.signals)


def detect_shafts(signals: Sequence[Signal]) -> Detected:
    # A shaft's meter may write nothing in port, so its first rows may be empty.
    numbers = [
        s if s.numeric else replace(s, numeric=True)
        for s in {s.name: s for s in signals}.values()
        if s.numeric
        or (not s.sample and (place_of(s.label) == "shaft" or quantity_of(s) != "power"))
    ]
    if not any(place_of(s.label) or quantity_of(s) == "torque" for s in numbers):
        return Detected()
    places = {s: place for s in numbers if (place := place_of(s.label)) and _is_power(s)}
    pairs = _torque_pairs(numbers)
    for torque, rpm in pairs:
        places |= dict.fromkeys(_equal_to(torque, rpm, numbers), place_of(torque.label) or "shaft")
    engines = [s for s, place in places.items() if place == "engine"]
    others = [s for s in numbers if says_power(s) and places.get(s) in (None, "propulsion")]
    if _generate(engines, others, [s for s in others if has(s.label, words.PROPULSION)]):
        places = {s: place for s, place in places.items() if place != "engine"}

    def powers(place: Place, kind: ShaftKind) -> list[ShaftSignal]:
        return [_signal(kind, s) for s in _best([s for s in places if places[s] == place])]

    found = powers("shaft", "power")
    doubtful = [pair for pair in pairs if place_of(pair[0].label) == "propulsion"]
    by_torque = [_signal("torque", *pair) for pair in pairs if pair not in doubtful]
    sides = {s.side for s in found}
    if len(found) < len(by_torque):
        found = [s for s in found if s.side] + [
            s for s in by_torque if s.side not in sides - {None}
        ]
    found = found or powers("engine", "engine") or powers("propulsion", "propulsion")
    found = found or [_signal("propulsion", *pair) for pair in doubtful]
    return Detected(
        tuple(found),
        frozenset(s.name for s, place in places.items() if place != "propulsion"),
        frozenset(s.name for s, place in places.items() if place == "propulsion"),
    )


def _signal(kind: ShaftKind, *own: Signal) -> ShaftSignal:
    side = side_of(own[0].label, own[0].unit)
    name = f"shaft {side}" if side and side.isdecimal() else side or "centre"
    return ShaftSignal(name, side, tuple(s.name for s in own), kind)


def _is_power(signal: Signal) -> bool:
    if not could_be_load(signal) or quantity_of(signal) != "power":
        return False
    if power_unit(signal) in POWER_KW:
        return not has(signal.label.lower().replace("thruster", ""), words.NOT_LOAD)
    return says_power(signal) and (signal.unit is not None or has(signal.label, words.LOAD))


def _best(columns: list[Signal]) -> list[Signal]:
    """The best of each side, or all that are equally good. A total beside its parts is dropped."""

    def rank(s: Signal) -> tuple[bool, ...]:
        return not has(s.label, words.NOT_MEASURED, inside=False), s.unit in POWER_KW, s.unit != "%"

    groups: dict[tuple[str | None, str | None], list[Signal]] = {}
    for s in columns:
        groups.setdefault((side_of(s.label, s.unit), number_of(s.label)), []).append(s)
    if len(groups) > 2:
        groups.pop((None, None), None)
    return [s for own in groups.values() for s in own if rank(s) == max(map(rank, own))]


def _is_bare(signal: Signal, group: str) -> bool:
    """As in "Speed 1 (rpm)": the name has the quantity, the side and the unit, and no more."""
    known = f"{group} {words.PORT} {words.STARBOARD} {words.CENTRE} {words.VALUE}"
    return all(
        len(token) < 2 or token.isdecimal() or unit_alone(token) or has(token, known)
        for token in tokens(signal.label)
    )


def _at_engine(signal: Signal) -> bool:
    return place_of(signal.label) == "engine" or is_unnamed_engine(signal.label)


def _torque_pairs(numbers: list[Signal]) -> list[tuple[Signal, Signal]]:
    usable = [
        s for s in numbers if s.unit != "%" and not has(without_rpm(s.label), words.NOT_MEASURED)
    ]
    torques, speeds = (
        [s for s in usable if quantity_of(s) == q and (place_of(s.label) or _is_bare(s, group))]
        for q, group in (("torque", words.TORQUE), ("rpm", f"{words.SPEED} min"))
    )
    torques = [s for s in torques if not _at_engine(s)] or torques
    pairs = []
    for torque in torques:
        # Across a gearbox, the engine's speed does not belong to the shaft's torque.
        near = [s for s in speeds if _at_engine(s) == _at_engine(torque)]
        own = [s for s in near if side_of(s.label) == side_of(torque.label)]
        own = own or (near if len(torques) == 1 else [])
        own = [s for s in own if place_of(s.label) == place_of(torque.label)] or own
        if len(own) == 1:
            pairs.append((torque, own[0]))
    return pairs


def _equal_to(torque: Signal, rpm: Signal, numbers: list[Signal]) -> list[Signal]:
    """A torque meter often calls its third column just "Power"."""
    knm, speed = sample_kw(torque) * TORQUE_KNM[torque_unit(torque) or "kNm"], sample_kw(rpm)
    size = min(len(knm), len(speed))
    kw = np.abs(KW_PER_KNM_RPM * knm[:size] * speed[:size])
    bare = [s for s in numbers if says_power(s) and _is_bare(s, words.LOAD)]
    if not kw.any():
        # The log begins with the shaft at rest.
        side = side_of(torque.label)
        return [s for s in bare if side_of(s.label) == side and not sample_kw(s).any()]
    return [s for s in bare if is_sum(sample_kw(s), [kw])]


def _generate(engines: list[Signal], others: list[Signal], motors: list[Signal]) -> bool:
    """Whether the "main engines" are the gensets of a diesel-electric ship."""
    parts = [sample_kw(s) for s in _best(engines) if not has(s.label, words.TOTAL)]
    if len(parts) < 2 or not others:
        return False
    if any(is_sum(sample_kw(s), parts) for s in others if s not in motors):
        return True
    if not 0 < len(motors) < len(others):
        return False
    # Propulsion and the other consumers take what the engines give, less the losses.
    given_kw = sum(float(np.nanmean(part)) for part in parts)
    return 0.8 * given_kw < sum(float(np.nanmean(sample_kw(s))) for s in others) < 1.03 * given_kw
