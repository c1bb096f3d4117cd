"""How hard the battery works, and how it ages."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from components.plots.labels import pack_name, short
from components.ui import theme
from components.ui.format import number, percent
from components.views.battery import pack_health
from components.views.usage import CycleUse, RateUse
from components.views.view import View
from solver.arrays import Floats


def fitted_packs(view: View) -> dict[int, str]:
    """The name of each pack that has any capacity, by its place in the design."""
    packs = {i: pack for i, pack in enumerate(view.design.installed) if pack.capacity_kwh}
    return {i: pack_name(view.study, pack, len(packs)) for i, pack in packs.items()}


def health_plot(view: View) -> theme.Plot:
    project_years = view.study.economics.life_years
    lines, ends = [], set()
    for i, name in fitted_packs(view).items():
        health = pack_health(view, i)
        ends.add(health.end_of_life)
        lines.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": short(name),
                "x": health.years.round(4).tolist(),
                "y": health.capacity.round(5).tolist(),
                "line": {"color": theme.pack_colour(i), "width": 2.4},
                "hovertemplate": "%{y:.1%} after %{x:.1f} years<extra></extra>",
            }
        )
    across = {"xref": "paper", "x0": 0, "x1": 1, "type": "line"}
    dashed = {"line": {"color": theme.MUTED, "width": 1, "dash": "4px,4px"}}
    label = {"xref": "paper", "x": 0, "xanchor": "left", "yanchor": "top"}
    return theme.plot(
        lines,
        330,
        xaxis=theme.axis("Years in service", range=[0, project_years]),
        yaxis=theme.axis(
            "Remaining capacity", tickformat=".0%", range=[min(ends, default=0.8) - 0.06, 1.01]
        ),
        shapes=[across | dashed | {"y0": end, "y1": end} for end in sorted(ends)],
        annotations=[
            label
            | {"y": end, "text": f"End of life at {percent(end)}", "font": {"color": theme.MUTED}}
            for end in sorted(ends)
        ],
        dragmode=False,
    )


def depths_plot(names: Mapping[int, str], uses: Sequence[CycleUse]) -> theme.Plot:
    bars = []
    width = 100 * uses[0].band
    for (i, name), use in zip(names.items(), uses, strict=True):
        cycles, damage = use.cycles, use.damage
        lows = np.arange(len(cycles)) * width
        wear = [f", {percent(d / damage.sum())} of the wear" if d else "" for d in damage]
        words = [
            f"{number(count)} cycles a year at {low:g} to {low + width:g}%{share}"
            for count, low, share in zip(cycles, lows, wear, strict=True)
        ]
        bars.append(_bars(name, lows + width / 2, cycles, words, theme.pack_colour(i)))
    counts = [count for use in uses for count in use.cycles if count] or [1]
    # Shallow cycles can be a thousand times as many as the deep ones that cause the wear.
    steep = max(counts) > 50 * min(counts)
    scale = {"type": "log", "dtick": 1} if steep else {"rangemode": "tozero"}
    return theme.plot(
        bars,
        290,
        xaxis=theme.axis(
            "Depth, as a share of capacity",
            range=[0, width * len(lows)],
            ticksuffix="%",
            dtick=2 * width,
        ),
        yaxis=theme.axis("Cycles a year" + (" (log scale)" if steep else ""), **scale),
        bargap=0.15,
        dragmode=False,
    )


def rates_plot(names: Mapping[int, str], uses: Sequence[RateUse]) -> theme.Plot:
    """Charging lies to the left of zero."""
    bars, widest = [], uses[0].band_c * len(uses[0].charging_h)
    for (i, name), use in zip(names.items(), uses, strict=True):
        lows, colour = np.arange(len(use.charging_h)) * use.band_c, theme.pack_colour(i)
        for doing, sign, hours, shade in (
            ("charging", -1, use.charging_h, theme.faded(colour, 0.45)),
            ("discharging", 1, use.discharging_h, colour),
        ):
            words = [
                f"{number(h)} h a year {doing} at {number(low)} to {number(low + use.band_c)} C"
                for h, low in zip(hours, lows, strict=True)
            ]
            label = doing.capitalize() if len(names) == 1 else name
            bar = _bars(label, sign * (lows + use.band_c / 2), hours, words, shade)
            listed = len(names) == 1 or sign > 0
            width = 0.85 * use.band_c / len(names)
            place = {"width": width, "offset": (list(names).index(i) - len(names) / 2) * width}
            bars.append(bar | place | {"showlegend": listed, "legendgroup": label})
    return theme.plot(
        bars,
        290,
        xaxis=theme.axis("C-rate at the cells (charging below zero)", range=[-widest, widest]),
        yaxis=theme.axis("Hours a year", rangemode="tozero"),
        barmode="overlay",
        barcornerradius=2,
        dragmode=False,
    )


def _bars(name: str, x: Floats, y: Floats, words: list[str], colour: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "name": short(name),
        "x": x.tolist(),
        "y": y.tolist(),
        "marker": {"color": colour},
        "hovertext": words,
        "hovertemplate": "%{hovertext}<extra></extra>",
    }
