"""The units that may be typed after a number, and how they convert to a field's own."""

from decimal import Decimal

# In each group, the size of a unit by its spellings in lower case.
_GROUPS: tuple[dict[str, int], ...] = (
    {"w": 1, "kw kwe ekw": 10**3, "mw": 10**6},
    {"wh": 1, "kwh": 10**3, "mwh": 10**6, "gwh": 10**9},
    {
        "s sec secs second seconds": 1,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "d day days": 86400,
    },
    {"month months": 1, "y yr yrs year years": 12},
    {"g": 1, "kg": 10**3, "t mt tonne tonnes": 10**6},
    {"l litre litres liter liters": 1, "m³ m3": 10**3},
    {"kj": 1, "mj": 10**3, "gj": 10**6},
    {"× x": 1},
    {"eur € euro euros": 1},
    {"usd $": 1},
    {"gbp £": 1},
)
_SIZES = {
    name: (at, Decimal(size))
    for at, group in enumerate(_GROUPS)
    for names, size in group.items()
    for name in names.split()
}
_CROWNS = ("nok", "sek", "dkk", "isk")


def factor(typed: str, unit: str) -> Decimal | None:
    """How many of `unit` one of `typed` is, or None if they measure different things."""
    (top, per, bottom), (own_top, _, own_bottom) = (
        text.lower().replace(" per ", "/").replace(" ", "").partition("/") for text in (typed, unit)
    )
    above = _ratio(top, own_top)
    if not per and own_bottom:
        # "750 EUR" is accepted as a price per tonne, but "2 MW" is not a ramp rate.
        return above if above == 1 else None
    below = _ratio(bottom, own_bottom)
    return above / below if above and below else None


def _ratio(typed: str, own: str) -> Decimal | None:
    if typed == own or (typed == "kr" and own in _CROWNS) or (typed, own) == ("c", "°c"):
        return Decimal(1)
    if typed in _SIZES and own in _SIZES and _SIZES[typed][0] == _SIZES[own][0]:
        return _SIZES[typed][1] / _SIZES[own][1]
    return None
