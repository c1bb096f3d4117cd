"""What a column's name says about it."""

import re
import unicodedata
from functools import cache, lru_cache

from solver.logfiles.cells import vocabulary as words

POWER_KW = {"W": 1e-3, "kW": 1.0, "MW": 1e3, "PS": 0.73549875, "hp": 0.74569987}
ENERGY_KWH = {"Wh": 1e-3, "kWh": 1.0, "MWh": 1e3}
# Any other unit that we know. A column in one of these is never the load.
OTHER = "other"

_UNITS = {
    **{unit.lower(): unit for unit in ("W", "kW", "MW", *ENERGY_KWH)},
    **dict.fromkeys(("%", "pct", "percent", "prozent", "prosent"), "%"),
    **dict.fromkeys(("kwe", "ekw", "kilowatt", "kilowatts", "квт", "千瓦"), "kW"),
    **dict.fromkeys(("mwe", "megawatt", "megawatts", "мвт"), "MW"),
    **dict.fromkeys(("watt", "watts", "вт"), "W"),
}
# These also mean port side, high pressure and control valve, so any other unit comes first.
_HORSEPOWER = {
    **dict.fromkeys(("ps", "cv", "hk", "pk", "bhk"), "PS"),
    **dict.fromkeys(("hp", "bhp", "shp", "horsepower"), "hp"),
}
_PER_UNIT = re.compile(r"(?i)(?<![a-z])(p\.? ?u\.?|per[ _-]unit)[)\] ]*$")
# A price or a consumption for each kWh. "Power / kW" is only a way to write the unit.
_PER_ENERGY = re.compile(
    r"(?i)(?:[€$£]|(?<![a-zø])(?:euro?|usd|nok|sek|dkk|gbp|kr|ct|øre|g|kg|l|co2e?))"
    r"[ _]*(?:/|per|_)[ _]*[km]wh|[(\[]\s*[^\s()\[\]]+\s*/\s*[km]wh?\s*[)\]]"
)
_OTHER_UNITS = "kva kvar mva mvar kvarh kv hz rpm kn kt kts knots knm nm kg bar degc deg"
_OTHER_IN_BRACKETS = "a v c °c ° m l t l/h t/h m/s m3 m3/h"
_TIME_UNITS = {
    "milliseconds": "ms msec millis milliseconds",
    "seconds": "s sec secs second seconds sek sekunder sekunden",
    "minutes": "min mins minute minutes minutter minuten",
    "hours": "h hr hrs hour hours timer stunde stunden std",
    "days": "d day days dag dager tag tage",
}
_WORD = re.compile(r"[^\W\d_]+|\d+|%")
_BRACKETED = re.compile(r"[(\[]\s*([^()\[\]]*?)\s*[)\]]")


def folded(text: str) -> str:
    """Without case and accents."""
    parts = unicodedata.normalize("NFKD", text.lower().replace("ß", "ss"))
    return unicodedata.normalize("NFC", "".join(c for c in parts if not unicodedata.combining(c)))


@lru_cache(maxsize=8192)
def tokens(name: str) -> tuple[str, ...]:
    """The words and numbers of a name: "DG1_ActivePowerKW" gives dg, 1, active, power, kw."""
    name = re.sub(
        r"(?<=[a-z]{2})(?=kWh?\b)|(?<=[a-z])(?=[A-Z])(?!Wh?e?(?![a-z])|VA)", " ", name[:300]
    )
    # Tools that split names into words make "K W" of kW, which would pass for watts.
    name = re.sub(r"(?i)(?<![a-z])([km])[ _-](wh?)(?![a-z])", r"\1\2", name)
    return tuple(_WORD.findall(folded(name)))


@cache
def _entries(group: str) -> tuple[frozenset[str], tuple[str, ...]]:
    entries = group.split()
    inside = tuple(word for word in entries if len(word) >= 5 or word >= "\u3000")
    return frozenset(entries), inside


def has(name: str, group: str, *, inside: bool = True) -> bool:
    """Whether a name holds a word of a group from the vocabulary."""
    whole, parts = _entries(group)
    return any(
        token in whole or (inside and any(part in token for part in parts))
        for token in tokens(name)
    )


def within(part: tuple[str, ...], whole: tuple[str, ...]) -> bool:
    """Whether the tokens of one name stand together in another."""
    return bool(part) and any(whole[i : i + len(part)] == part for i in range(len(whole)))


def is_time_name(name: str) -> bool:
    found = tokens(name)
    if len(found) == 1 and time_unit(name):
        return True
    # "t" and "data" mean time only by themselves: not in "Fuel (t)" or "Load data".
    rest = " ".join(t for i, t in enumerate(found) if i == 0 or t not in ("t", "data"))
    named = has(rest, words.TIME) or any(t.endswith(("zeit", "time", "tid")) for t in found)
    return named and unit_of(name) in (None, OTHER)


def time_unit(name: str) -> str | None:
    found = set(tokens(name))
    return next((unit for unit, names in _TIME_UNITS.items() if found & set(names.split())), None)


def unit_alone(text: str) -> str | None:
    """The unit, where a cell holds nothing else."""
    text = folded(text).strip(" ()[]").removeprefix("in ")
    if text in _UNITS:
        return _UNITS[text]
    if text in _HORSEPOWER:
        return _HORSEPOWER[text]
    if _PER_UNIT.match(text):
        return "%"
    return OTHER if text in f"{_OTHER_UNITS} {_OTHER_IN_BRACKETS} kg/h".split() else None


def unit_of(name: str) -> str | None:
    """The unit that a column's name states."""
    if _PER_ENERGY.search(name[:300]):
        return OTHER
    return _plain_unit(name) or _horsepower(name) or ("%" if is_per_unit(name) else None)


def is_per_unit(name: str) -> bool:
    """Whether 1 stands for the rating, as in "Load (p.u.)"."""
    return bool(_PER_UNIT.search(name[:300]))


def _horsepower(name: str) -> str | None:
    found = tokens(name)
    stated = [folded(inner) for inner in _BRACKETED.findall(name[:300])]
    # Without brackets, PS is far more often the port side.
    if found and (found[-1] != "ps" or found[-2:-1] in (("in",), ("leistung",))):
        named = has(name, f"{words.LOAD} {words.GENSET} {words.PART} {words.TOTAL} horsepower")
        stated += found[-1:] if named else ()
    if has(name, "section bus busbar swbd msb switchboard side", inside=False):
        stated = [text for text in stated if text != "ps"]
    return next((_HORSEPOWER[text] for text in stated if text in _HORSEPOWER), None)


def _plain_unit(name: str) -> str | None:
    for inner in reversed(_BRACKETED.findall(name[:300])):
        if folded(inner) in _HORSEPOWER:
            continue
        # "Bus (A)" is a section, not a current.
        if (unit := unit_alone(inner)) and not (unit == OTHER and has(name, words.SECTION)):
            return unit
    found = tokens(name)
    if has(name, _OTHER_UNITS, inside=False):
        return OTHER
    if "%" in found:
        return "%"
    for i, token in reversed(list(enumerate(found))):
        if token in _UNITS and (token != "w" or i == len(found) - 1):
            return _UNITS[token]
        for unit in ("kwh", "mwh", "kw", "mw"):
            if token.endswith(unit) and has(
                token.removesuffix(unit), f"{words.LOAD} {words.TOTAL}"
            ):
                return _UNITS[unit]
    return None


def rating_in(text: str) -> float | None:
    """The kW in "% of 2000 kW"."""
    match = re.search(r"%\s*(?:of|von|av|van|de)\s*(\d{1,7}(?:\.\d{1,2})?)\s*([kM]W|$|[)\]])", text)
    return float(match[1]) * POWER_KW.get(match[2], 1.0) or None if match else None


def genset_of(name: str) -> str | None:
    """Which genset a column logs, as in "dg 2", or None."""
    found = [t for t in tokens(name) if t not in ("no", "nr", "set")]
    if has(name, words.TOTAL):
        return None
    for i, token in enumerate(found):
        if has(token, words.GENSET) or token == "me":
            label = next((t for t in found[i + 1 :] + found[:i] if _tells_apart(t)), None)
            if label is not None:
                return f"{token} {label.lstrip('0') or '0'}"
            if i and found[i - 1] in ("harbour", "harbor", "emergency", "shaft"):
                return f"{token} {found[i - 1]}"
    return None


def _tells_apart(token: str) -> bool:
    sides = ("a", "b", "c", "d", "port", "ps", "stbd", "sb", "starboard", "fwd", "aft", "centre")
    return (token.isdecimal() and len(token) <= 2) or token in sides


def known_words(text: str) -> int:
    """How many of the words in a header we know."""
    group = f"{words.TIME} {words.LOAD} {words.TOTAL} {words.VALUE} {words.GENSET}"
    found = _WORD.findall(folded(text[:4000]))[:200]
    return sum(token in _UNITS or has(token, group) for token in found)


def section_of(name: str) -> str | None:
    """Which side of the switchboard a column logs, or None."""
    found = tokens(name)
    if has(name, f"{words.TOTAL} {words.PART}") or genset_of(name):
        return None
    for side, names in (("port", words.PORT), ("starboard", words.STARBOARD)):
        if has(name, names, inside=False):
            return side
    if has(name, words.SECTION, inside=False):
        return next((t.lstrip("0") for t in found if _tells_apart(t)), None)
    return None
