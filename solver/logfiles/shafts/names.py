"""What a column's name says about a shaft."""

import re
from typing import Literal

from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import ENERGY_KWH, POWER_KW, folded, has, tokens
from solver.logfiles.engines.columns import full_label
from solver.logfiles.engines.roles import RPM, is_main_engine
from solver.logfiles.signals import Signal

Quantity = Literal["power", "torque", "rpm"]
# "propulsion" is in doubt: it may drive a shaft, or belong to the electrical plant.
Place = Literal["shaft", "engine", "propulsion"]

TORQUE_KNM = {"Nm": 1e-3, "kNm": 1.0, "MNm": 1e3}
_TORQUE_UNIT = re.compile(r"(?<![a-z])([km]?)[ _]?n[ ·⋅*._-]?m(?![a-z])")
_SIDES = {
    "port": words.PORT,
    "starboard": words.STARBOARD,
    "centre": words.CENTRE,
    "forward": "fwd fore forward bow forre vorn",
    "aft": "aft stern akter achter",
}
_LETTERS = {"P": "port", "S": "starboard", "C": "centre"}


def _text(signal: Signal) -> str:
    """With the unit that stands beside the first number."""
    label = re.sub(r"(?<=[a-z]{2})(?=k?Nm|RPM|Rpm)", " ", full_label(signal)[:300])
    return folded(f"{label} {signal.sample[0][:40] if signal.sample else ''}")


def torque_unit(signal: Signal) -> str | None:
    match = _TORQUE_UNIT.search(_text(signal))
    return match and {"": "Nm", "k": "kNm", "m": "MNm"}[match[1]]


def quantity_of(signal: Signal) -> Quantity:
    """Whatever is neither torque nor speed is taken as power."""
    label = signal.label
    if signal.unit in (*POWER_KW, *ENERGY_KWH) and not has(label, "ps hp"):
        return "power"
    unit = torque_unit(signal)
    # By itself, "nm" is nautical miles.
    if has(label, words.TORQUE) or unit == "kNm" or (unit and place_of(label)):
        return "torque"
    if RPM.search(_text(signal).replace("_", " ")):
        return "rpm"
    turning = has(label, words.SPEED) or "n" in tokens(label)
    return "rpm" if turning and place_of(label) and not has(label, "kn kt kts knots") else "power"


def power_unit(signal: Signal) -> str | None:
    """On a shaft, HP is horsepower wherever it stands in the name."""
    return signal.unit or ("hp" if has(signal.label, "hp shp bhp") else None)


def has_other_unit(signal: Signal) -> bool:
    """A unit of torque or speed that is not converted."""
    return has(signal.label, "lb lbf lbs ft lbft ftlb kgf kgm kpm tf tm rps rad hz", inside=False)


def is_unnamed_engine(label: str) -> bool:
    """As in "Engine 1", which may drive a generator or a shaft."""
    named = has(label, words.NOT_SHAFT) or is_main_engine(label)
    return has(label, "engine eng") and not named


def place_of(label: str) -> Place | None:
    """Where between engine and propeller a column is measured. None for anything else."""
    label = re.sub(r"(?i)(?<![a-z])m[/.]e(?![a-z])", "ME", label)
    if has(label, words.NOT_SHAFT) or has(label, "machine maschine", inside=False):
        return None
    if has(label, "thruster"):
        sided = side_of(label) in ("port", "starboard") or has(label, "main azimuth")
        return "propulsion" if sided and not has(label, "bow baug bug") else None
    if has(label, words.SHAFT) and not has(label, "camshaft crankshaft"):
        return "propulsion" if has(label, "motor", inside=False) else "shaft"
    if has(label, "propulsion") and not has(label, "engine eng me"):
        return "propulsion"
    if is_main_engine(label) or has(label, "mainengine") or tokens(label)[:2] == ("brake", "power"):
        return "engine"
    return "propulsion" if has(label, words.PROPULSION) or is_unnamed_engine(label) else None


def side_of(label: str, unit: str | None = None) -> str | None:
    """As in "port" or "2"."""
    if unit == "PS":
        label = re.sub(r"(?i)ps\W*$", "", label)
    for side, names in _SIDES.items():
        if has(label, names, inside=False):
            return side
    if letter := re.search(r"(?<=\w)[ _]\(?([PSC])\)?(?=$|[ _])", label):
        return _LETTERS[letter[1]]
    return number_of(label)


def without_rpm(label: str) -> str:
    """So that "1/min" is neither a number nor a minimum."""
    return re.sub(RPM.pattern, " ", label[:300], flags=re.IGNORECASE)


def number_of(label: str) -> str | None:
    found = tokens(without_rpm(label))
    return next((t.lstrip("0") for t in found if t.isdecimal() and 0 < int(t[:4]) < 10), None)
