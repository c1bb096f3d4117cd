"""Format numbers, money and durations for messages."""

import math


def figure(value: float, digits: int = 3) -> str:
    """Round to `digits` significant digits, but keep all whole units: 1,067, 38.2, 0.045."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value):g}"
    places = min(6, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def money(value: float, currency: str = "") -> str:
    """Three significant digits: 2.00 M EUR, 619 k EUR, 4,370 EUR."""
    rounded = float(f"{value:.3g}")
    if abs(rounded) >= 1e6:
        text = f"{rounded / 1e6:,.{max(0, 8 - math.floor(math.log10(abs(rounded))))}f} M"
    elif abs(rounded) >= 1e4:
        text = f"{figure(rounded / 1e3)} k"
    else:
        text = f"{round(rounded):,}"
    return f"{text} {currency}".rstrip()


def years(value: float) -> str:
    text = figure(value, 2) if value < 1 else f"{value:,.1f}".removesuffix(".0")
    return f"{text} year{'' if text == '1' else 's'}"


def duration(hours: float) -> str:
    if hours < 1 / 30:
        return f"{figure(hours * 3600, 2)} s"
    return f"{figure(hours * 60, 2)} min" if hours < 2 else f"{figure(hours, 2)} h"


def article(text: str) -> str:
    """ "A" or "An", for a phrase that begins with a number."""
    first = text.split()[0].split(",")[0].split(".")[0]
    return "An" if first.startswith("8") or first in ("11", "18") else "A"
