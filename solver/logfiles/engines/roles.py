"""Which columns log fuel or running, by their names and units."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import (
    ENERGY_KWH,
    POWER_KW,
    folded,
    genset_of,
    has,
    tokens,
    unit_of,
)

Kind = Literal["fuel", "rpm", "running", "breaker"]

US_GALLON_L, IMPERIAL_GALLON_L = 3.785411784, 4.54609
# Each pattern, its size in litres or kg, and whether it is a volume.
_AMOUNTS = (
    (r"(?:imp(?:erial)?|uk)[ .]*gal(?:lon)?s?", IMPERIAL_GALLON_L, True),
    (r"(?:us ?)?gal(?:lon)?s?", US_GALLON_L, True),
    (r"m\^?3|cbm|м3", 1000.0, True),
    (r"l|lt|ltrs?|lit(?:er|re|ro|ri|raa?)[sn]?|dm3|л|升|リットル", 1.0, True),
    (r"kgs?|кг|公斤|千克", 1.0, False),
    (r"t|mt|tonn?e?[sn]?|т|吨", 1000.0, False),
    (r"g", 0.001, False),
)
_PER_HOUR = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "t", "time", "std", "u", "uur"), 1.0),
    **dict.fromkeys(("hora", "heure", "ч", "час", "小时", "時"), 1.0),
    **dict.fromkeys(("min", "minute"), 60.0),
    **dict.fromkeys(("s", "sec", "second"), 3600.0),
    **dict.fromkeys(("d", "day", "24h", "dag", "tag"), 1 / 24),
}
_SHORT = {
    **{"lph": "l/h", "lh": "l/h", "lhr": "l/h", "lpm": "l/min", "kgh": "kg/h", "kgph": "kg/h"},
    **{"kghr": "kg/h", "m3h": "m3/h", "tph": "t/h", "gph": "gal/h", "galh": "gal/h"},
}
_START, _END = r"(?<![a-zа-яø])", r"(?![a-zа-яø])"
_AMOUNT = "|".join(pattern for pattern, _, _ in _AMOUNTS)
_FLOW = re.compile(
    rf"{_START}({_AMOUNT})(?: ?/ ?| per | pro | pr\.? | )({'|'.join(_PER_HOUR)}){_END}"
)
# With no time after it, a unit counts only in brackets or at the end of the name.
_TOTAL = re.compile(rf"[(\[] ?({_AMOUNT}) ?[)\]]|{_START}({_AMOUNT})$")
RPM = re.compile(rf"{_START}(?:rpm|[1ruot] ?/ ?min|tr/min|об/мин|min\^?[-−]1){_END}")
_PER_OTHER = re.compile(r"/ ?(?:[km]wh|nm|km|mile|m3|l|kg|t(?=onn))(?![a-z])")


@dataclass(frozen=True)
class FuelUnit:
    # Litres or kg: in each hour for a flow, otherwise in all.
    size: float
    volume: bool
    flow: bool
    # Gallons that are not said to be US or imperial.
    doubtful: bool = False


@dataclass(frozen=True)
class Role:
    kind: Kind
    # As `genset_of` gives it, or a bare number. None for the whole plant.
    engine: str | None
    unit: FuelUnit | None = None


def _plain(label: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label[:300]).replace("_", " ")
    text = re.sub(r"\bm3h\b|[a-z]+", lambda m: _SHORT.get(m[0], m[0]), folded(text))
    return text.strip()


def _split(label: str) -> tuple[FuelUnit | None, str]:
    """A name's unit of fuel, and the name without it."""
    text = _plain(label)
    flow = _FLOW.search(text)
    match = flow or _TOTAL.search(text)
    if match is None:
        return None, text
    amount = match[1] or match[2]
    size, volume = next((s, v) for pattern, s, v in _AMOUNTS if re.fullmatch(pattern, amount))
    size *= _PER_HOUR[match[2]] if flow else 1.0
    unit = FuelUnit(size, volume, bool(flow), amount.startswith("gal"))
    return unit, f"{text[: match.start()]} {text[match.end() :]}"


def fuel_unit(label: str) -> FuelUnit | None:
    return _split(label)[0]


def engine_in(name: str) -> str | None:
    """As `genset_of`, but "DG1 fuel total" is one genset's counter."""
    kept = [token for token in tokens(name) if not has(token, words.TOTAL)]
    others = [token for token in kept if token != "diesel"]
    return genset_of(" ".join(others)) or genset_of(" ".join(kept))


def is_main_engine(name: str) -> bool:
    if has(name, "gen genset generator dg"):
        return False
    return has(name, words.MAIN_ENGINE) or (has(name, "main") and has(name, "engine eng"))


@lru_cache(maxsize=4096)
def role_of(label: str) -> Role | None:
    if unit_of(label) in (*POWER_KW, *ENERGY_KWH, "%") and not has(label, "ps hp"):
        return None
    unit, rest = _split(label)
    rest, rpm = RPM.subn(" ", rest)
    if has(rest, words.NOT_ENGINE_SIGNAL) or _PER_OTHER.search(rest):
        return None
    engine = engine_in(rest)
    fuel, used = has(rest, words.FUEL), has(rest, words.USED)
    if unit is None:
        metered = fuel and (used or has(rest, words.METER)) and unit_of(label) is None
    else:
        burner = has(rest, words.GENSET)
        metered = fuel or (used and (unit.volume or unit.flow or burner)) or (unit.flow and burner)
        metered |= bool(engine) and (unit.volume or has(rest, words.METER))
    if metered:
        return Role("fuel", engine or _number(rest), unit)
    if engine is None or unit or fuel or has(rest, words.HOURS, inside=False):
        return None
    if rpm or has(rest, words.SPEED):
        return Role("rpm", engine)
    if unit_of(label) or has(rest, words.LOAD):
        return None
    if has(rest, words.BREAKER):
        return Role("breaker", engine)
    return Role("running", engine) if has(rest, f"{words.RUNNING} {words.STATUS}") else None


def _number(name: str) -> str | None:
    numbers = [token for token in tokens(name) if token.isdecimal()]
    return numbers[0].lstrip("0") if len(numbers) == 1 and len(numbers[0]) <= 2 else None
