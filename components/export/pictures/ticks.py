"""Where the ticks of an axis stand, and what they say."""

import re
from datetime import datetime, timedelta

import numpy as np
from matplotlib.ticker import MaxNLocator

from components.export.pictures.values import Settings

EPOCH = datetime(1970, 1, 1)
_MINUTE_S, _HOUR_S, _DAY_S = 60, 3600, 86_400
_STEPS_S = (
    *(1, 2, 5, 10, 15, 30),
    *(n * _MINUTE_S for n in (1, 2, 5, 10, 15, 30)),
    *(n * _HOUR_S for n in (1, 2, 3, 6, 12)),
    *(n * _DAY_S for n in (1, 2, 3, 7, 14, 28, 56, 91, 182, 365)),
)

Ticks = tuple[list[float], list[str]]


def number_ticks(axis: Settings, low: float, high: float, count: int) -> Ticks:
    step = axis.get("dtick")
    if "tickvals" in axis:
        places = np.array(axis["tickvals"], float)
    elif isinstance(step, int | float) and (high - low) / step < 40:
        places = step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)
    else:
        places = np.array(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high))
    slack = 1e-9 * (high - low)
    kept = [float(place) for place in places if low - slack <= place <= high + slack]
    return kept, [_number(axis, round(place, 10) + 0) for place in kept]


def log_ticks(axis: Settings, low: float, high: float) -> Ticks:
    powers = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
    places = np.outer(powers, [1, 2, 5] if high < 30 * low else [1]).ravel()
    return number_ticks(axis | {"tickvals": places}, low, high, 0)


def _number(axis: Settings, value: float) -> str:
    percent = str(axis.get("tickformat", "")).endswith("%")
    text = f"{100 * value:,.10g}%" if percent else f"{value:,.12g}"
    return axis.get("tickprefix", "") + text.replace("-", "−") + axis.get("ticksuffix", "")


def date_ticks(axis: Settings, low_ms: float, high_ms: float, count: int) -> Ticks:
    span_s = (high_ms - low_ms) / 1000
    step_ms = 1000 * next((s for s in _STEPS_S if span_s / s <= count), _STEPS_S[-1])
    # Days are counted from the first one shown.
    origin_ms = low_ms - low_ms % (1000 * _DAY_S)
    first_ms = origin_ms + step_ms * np.ceil((low_ms - origin_ms) / step_ms)
    places = np.arange(first_ms, high_ms + 1, step_ms).tolist()
    pattern = axis.get("tickformat") or ("%-d %b\n%Y" if step_ms >= 1000 * _DAY_S else "%H:%M")
    for stop in axis.get("tickformatstops", ()):
        least, most = (end if isinstance(end, int | float) else None for end in stop["dtickrange"])
        if (least or 0) <= step_ms <= (most or np.inf):
            pattern = stop["value"]
            break
    labels, before = [], ""
    for place in places:
        # As in Plotly, the second line is given only where it changes.
        top, _, below = _written(EPOCH + timedelta(milliseconds=place), pattern).partition("\n")
        labels.append(top if below == before else f"{top}\n{below}")
        before = below
    return places, labels


def _written(moment: datetime, pattern: str) -> str:
    """Windows has no `%-d`, and no system has `%L`."""

    def part(found: re.Match[str]) -> str:
        if found[2] == "L":
            return f"{moment.microsecond // 1000:03d}"
        text = moment.strftime(f"%{found[2]}")
        return text.lstrip("0") or "0" if found[1] else text

    return re.sub(r"%(-?)([A-Za-z])", part, pattern)
