"""The style of every plot: its template, and the fixed colour of each power source.

Plots are plain dicts in the light colours. On a dark page `assets/plots.css` swaps the neutral
colours below, so a change of theme redraws nothing and a downloaded plot suits a white slide.
"""

import html
from typing import Any, Literal

Plot = dict[str, Any]
Trace = dict[str, Any]
Tone = Literal["good", "bad", "warn", "plain"]

FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"

# Neutrals. `assets/plots.css` selects each by its value.
INK = "#17242f"
MUTED = "#566572"
RULE = "#c3ccd4"
GRID = "#e9edf0"
PAPER = "#ffffff"

# Hues after Okabe and Ito, "Color Universal Design" (2008). Clear on white and on near-black.
BATTERY = "#009e73"
CHARGING = "#7fd1b4"
SHORE = "#cc79a7"
UNSERVED = "#d55e00"
WARNING = "#e69f00"
DIESEL = "#4f86c0"
SHAFT_MACHINE = "#d4b31e"
BOOST = "#7d6bc4"
BASELINE = "#9aa7b3"
LOAD = INK
GAIN = BATTERY
LOSS = UNSERVED

# All are shades of blue, to be recognised as diesel. Neighbours in a stack differ in lightness.
_GENSETS = (
    *(DIESEL, "#9cc2e8", "#62709b", "#bcc4e4", "#3593c9", "#aed8f0"),
    *("#6461ab", "#bdb5e6", "#46708a", "#9dbccd", "#4a7fd6", "#c2d4f5"),
)
_MODES = ("#7d8fb3", WARNING, SHORE, "#56b4e9", "#b3a512", "#7d6bc4", "#a87c5f")
_PACKS = (BATTERY, WARNING)
_SERIES = (BATTERY, WARNING, DIESEL, SHORE, "#56b4e9", UNSERVED, "#b3a512", "#7d6bc4")


def genset_colour(place: int) -> str:
    return _GENSETS[place % len(_GENSETS)]


def pack_colour(place: int) -> str:
    return _PACKS[place % len(_PACKS)]


def series_colour(place: int) -> str:
    """For what is compared: a battery type by its place in the study, a strategy, a run."""
    return _SERIES[place % len(_SERIES)]


def mode_colour(place: int) -> str:
    """Pale, since a name is written on it; never the battery's green or the red of a fault.

    Place -1 is for steps that have no mode.
    """
    return faded(_MODES[place % len(_MODES)], 0.26) if place >= 0 else faded(BASELINE, 0.16)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: object) -> str:
    """A user's text for Plotly, which would read tags, `%{...}` and `$...$` as markup."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


_AXIS = {
    "automargin": True,
    "gridcolor": GRID,
    "linecolor": RULE,
    "zerolinecolor": RULE,
    "zeroline": False,
    "separatethousands": True,
    "exponentformat": "none",
    "ticklabelstandoff": 6,
    "tickfont": {"color": MUTED, "size": 12},
    "title": {"font": {"color": MUTED, "size": 12}, "standoff": 10},
}

TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": "rgba(0,0,0,0)",
        "colorway": list(_SERIES),
        # Enough for the usual labels in any of the fonts: if they need more, Plotly draws twice.
        "margin": {"l": 78, "r": 30, "t": 14, "b": 57},
        "xaxis": {**_AXIS, "showgrid": False, "showline": True},
        "yaxis": _AXIS,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.0,
            "yanchor": "bottom",
            "traceorder": "normal",
            "bgcolor": "rgba(0,0,0,0)",
            "font": {"size": 12},
        },
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": PAPER,
            "bordercolor": RULE,
            "font": {"family": FONT, "size": 12, "color": INK},
            "align": "left",
            "namelength": -1,
        },
        "annotationdefaults": {"showarrow": False, "font": {"size": 12}, "arrowcolor": MUTED},
        "bargap": 0.3,
        "barcornerradius": 3,
    }
}

# Plotly's toolbar links to its cloud and has no keyboard access; `cards.graph` adds our own.
GRAPH_CONFIG = {
    "displayModeBar": False,
    "displaylogo": False,
    "showSendToCloud": False,
    "showTips": False,
    "showAxisRangeEntryBoxes": False,
    "responsive": True,
    "doubleClick": "reset",
}


def plot(data: list[Trace], height: int = 320, **layout: Any) -> Plot:
    listed = sum(trace.get("showlegend", True) for trace in data)
    if layout.get("showlegend", listed > 1):
        layout["margin"] = {"t": 43} | layout.get("margin", {})
    return {"data": data, "layout": {"template": TEMPLATE, "height": height, **layout}}


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    # Plotly keeps room for a title even when it is empty.
    return {"title": {"text": title}, **settings} if title else settings
