"""Plotly's arrays, colours and text, in the forms that Matplotlib takes."""

import base64
import html
import re
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba

from components.ui.theme import INK

Settings = dict[str, Any]
Colour = tuple[float, float, float, float]

_DASHES = {"dot": "3,3", "dash": "9,9", "longdash": "15,15", "dashdot": "9,3,3,3"}


def merged(below: Settings, above: Settings) -> Settings:
    """`above` wins, at every depth."""
    both = dict(below)
    for key, value in above.items():
        nested = isinstance(value, dict) and isinstance(below.get(key), dict)
        both[key] = merged(below[key], value) if nested else value
    return both


def array(values: Any) -> np.ndarray:
    """Numbers, with NaN for what is missing, or else text."""
    if isinstance(values, dict):
        found = np.frombuffer(base64.b64decode(values["bdata"]), f"<{values['dtype']}")
        shape = [int(length) for length in values.get("shape", "-1").split(",")]
        return found.reshape(shape).astype(float)
    found = np.array(values, dtype=object)
    return found if any(isinstance(value, str) for value in found.flat) else found.astype(float)


def each(value: Any, count: int) -> list[Any]:
    """A setting that is given once, or for each point."""
    if isinstance(value, dict):
        value = array(value)
    return list(value) if isinstance(value, list | tuple | np.ndarray) else [value] * count


def colour(text: str, opacity: float = 1.0) -> Colour:
    if text.startswith("rgb"):
        red, green, blue, alpha = [*map(float, re.findall(r"[\d.]+(?:e-\d+)?", text)), 1.0][:4]
        return red / 255, green / 255, blue / 255, alpha * opacity
    red, green, blue, alpha = to_rgba(text)
    return red, green, blue, alpha * opacity


def text_of(markup: Any) -> str:
    """Tags are removed first, so that a user's own, which are escaped, remain as text."""
    return html.unescape(re.sub("<[^>]*>", "", re.sub(r"<br\s*/?>", "\n", str(markup))))


def title_of(settings: Settings) -> str:
    title = settings.get("title") or ""
    return text_of(title.get("text", "") if isinstance(title, dict) else title)


def is_bold(markup: Any) -> bool:
    return bool(re.fullmatch("<b>[^<]*</b>", str(markup)))


def font(settings: Settings | None, size: float = 12) -> Settings:
    settings = settings or {}
    return {"fontsize": settings.get("size", size), "color": colour(settings.get("color", INK))}


def stroke(line: Settings, default: str) -> Settings:
    width, dash = line.get("width", 2), line.get("dash", "solid")
    lengths = re.findall(r"[\d.]+", _DASHES.get(dash) or dash)
    # Matplotlib counts dashes in line widths.
    style = (0, [float(px) / max(width, 1) for px in lengths]) if lengths and width else "-"
    return {"color": colour(line.get("color", default)), "linewidth": width, "linestyle": style}
