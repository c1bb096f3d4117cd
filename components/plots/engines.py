"""What the engines do in a year, without the battery and with it."""

from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise
from typing import Any

import numpy as np

from components.plots.labels import name_margin, short
from components.plots.shafts import STATE_COLOURS
from components.ui import theme
from components.ui.format import number
from components.views.fuel_curves import sfoc_by_load
from components.views.names import capitalised
from components.views.propulsion import MEANINGS, STATES, STOPPED
from solver.arrays import Floats
from solver.results.summary import Design, Outcome
from solver.study.gensets import Genset
from solver.study.model import Study
from solver.study.plants import TODAY, absent


def way_colours(outcomes: Sequence[Outcome]) -> list[str]:
    """Grey without a battery, darker for the better operation; green with one, pale as ceiling."""
    without = sum(not isinstance(outcome, Design) for outcome in outcomes)
    shades = {1: [theme.BASELINE], 2: ["#c9d1d8", "#7f8f9e"]}
    greys = cycle(shades.get(without, ["#d5dce1", "#a3afba", "#66778a"]))
    greens = cycle([theme.BATTERY, theme.CHARGING])
    return [next(greens if isinstance(outcome, Design) else greys) for outcome in outcomes]


def hours_plot(study: Study, outcomes: Sequence[Outcome]) -> theme.Plot:
    rows = [outcome.running_h_per_year for outcome in outcomes]
    return _by_engine(study, outcomes, rows, "Hours a year")


def starts_plot(study: Study, outcomes: Sequence[Outcome]) -> theme.Plot:
    rows = [outcome.starts_per_year for outcome in outcomes]
    return _by_engine(study, outcomes, rows, "Starts a year")


def _by_engine(
    study: Study, outcomes: Sequence[Outcome], rows: Sequence[Mapping[str, float]], title: str
) -> theme.Plot:
    """The bars are horizontal, so that twelve long names still fit."""
    fitted = {name for one in outcomes if isinstance(one, Design) for name in one.fitted}
    unused = absent(study, TODAY) - fitted
    names = [engine.name for engine in study.engines if engine.name not in unused]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": short(outcome.label),
            "y": list(range(len(names))),
            "x": [row[name] for name in names],
            "text": [number(row[name], 2) for name in names],
            "textposition": "outside",
            "textfont": {"size": 11, "color": theme.MUTED},
            "constraintext": "none",
            "cliponaxis": False,
            "marker": {"color": colour},
            "customdata": [theme.plain(name) for name in names],
            "hovertemplate": "%{customdata}: %{text}<extra>%{fullData.name}</extra>",
        }
        for outcome, row, colour in zip(outcomes, rows, way_colours(outcomes), strict=True)
    ]
    ticks = [short(name, 16) for name in names]
    longest = max((value for row in rows for value in row.values()), default=0) or 1
    return theme.plot(
        bars,
        max(220, 100 + len(names) * (14 + 16 * len(bars))),
        xaxis=theme.axis(title, range=[0, 1.15 * longest], showgrid=True, showline=False, nticks=6),
        yaxis=theme.axis(
            tickvals=list(range(len(names))),
            ticktext=ticks,
            range=[len(names) - 0.5, -0.5],
            showgrid=False,
            tickfont={"color": theme.INK},
        ),
        margin={"l": name_margin(ticks)},
        bargap=0.25,
        bargroupgap=0.1,
        showlegend=True,
        dragmode=False,
    )


def states_plot(study: Study, hours: Mapping[str, Floats]) -> theme.Plot:
    """`hours` has, by the label of each way of operating, the hours a year by shaft and state."""
    several = len(study.shafts) > 1
    ticks = [
        f"{short(capitalised(shaft.name), 14)}: " * several + short(label)
        for shaft in study.shafts
        for label in hours
    ]
    rows = np.array([own[s] for s in range(len(study.shafts)) for own in hours.values()])
    # Half a row parts the shafts.
    places = [row + row // len(hours) / 2 for row in range(len(rows))]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": state,
            "y": places,
            "x": column.tolist(),
            "text": [number(h) if h > 0.045 * rows[0].sum() else "" for h in column],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"size": 11, "color": theme.INK},
            "marker": {"color": colour},
            "hovertext": [f"{state} ({meaning}): {number(h)} h a year" for h in column],
            "hovertemplate": "%{hovertext}<extra></extra>",
        }
        for state, meaning, colour, column in zip(
            STATES, MEANINGS, STATE_COLOURS, rows.T, strict=True
        )
        if column.any()
    ]
    return theme.plot(
        # The time at rest comes last, so that the working time starts at zero in every row.
        sorted(bars, key=lambda bar: bar["name"] == STATES[STOPPED]),
        110 + round(30 * (places[-1] + 1)),
        barmode="stack",
        uniformtext={"mode": "hide", "minsize": 11},
        barcornerradius=0,
        bargap=0.2,
        xaxis=theme.axis("Hours a year", showgrid=True, showline=False),
        yaxis=theme.axis(
            tickvals=places,
            ticktext=ticks,
            range=[places[-1] + 0.5, -0.5],
            showgrid=False,
            tickfont={"color": theme.INK},
        ),
        margin={"l": name_margin(ticks)},
        showlegend=True,
        dragmode=False,
    )


def load_plot(genset: Genset, outcomes: Sequence[Outcome], hours: Sequence[Floats]) -> theme.Plot:
    """`hours` has, for each outcome, the hours a year in equal bands of load."""
    width = 100 / len(hours[0])
    lows = np.arange(len(hours[0])) * width
    data: list[dict[str, Any]] = [
        {
            "type": "bar",
            "name": short(outcome.label),
            "x": (lows + width / 2).tolist(),
            "y": row.tolist(),
            "marker": {"color": colour},
            "hovertext": [
                f"{number(h)} h a year at {low:g} to {low + width:g}% load"
                for low, h in zip(lows, row, strict=True)
            ],
            "hovertemplate": "%{hovertext}<extra>%{fullData.name}</extra>",
        }
        for outcome, row, colour in zip(outcomes, hours, way_colours(outcomes), strict=True)
    ]
    percent, sfoc_g_kwh = sfoc_by_load(genset, 10)
    data.append(
        {
            "type": "scatter",
            "mode": "lines",
            "name": "SFOC",
            "showlegend": False,
            "x": percent.tolist(),
            "y": sfoc_g_kwh.round(1).tolist(),
            "yaxis": "y2",
            "line": {"color": theme.INK, "width": 2},
            "hovertemplate": "%{y:.0f} g/kWh at %{x} load<extra></extra>",
        }
    )
    spread = max(float(np.ptp(sfoc_g_kwh)), 20)
    return theme.plot(
        data,
        290,
        xaxis=theme.axis("Engine load", range=[0, 100], ticksuffix="%", dtick=20),
        yaxis=theme.axis("Hours a year", rangemode="tozero"),
        yaxis2=theme.axis(
            "SFOC (g/kWh)",
            overlaying="y",
            side="right",
            showgrid=False,
            tickmode="auto",
            range=[max(0, sfoc_g_kwh.min() - spread / 2), sfoc_g_kwh.max() + spread / 10],
        ),
        annotations=[
            {
                "x": 10,
                "y": sfoc_g_kwh[0],
                "yref": "y2",
                "text": "SFOC",
                "xanchor": "left",
                "xshift": 6,
            }
        ],
        showlegend=True,
        margin={"r": 60},
        bargap=0.2,
        barcornerradius=2,
        dragmode=False,
    )


def changes_plot(
    outcomes: Sequence[Outcome], hours: Sequence[Floats], edges: Sequence[int], step: str
) -> theme.Plot:
    """`hours` has, for each outcome, the running hours below, between and above `edges`."""
    between = [f"{low}–{high}" for low, high in pairwise(edges)]
    classes = [f"0–{edges[0]}", *between, f"{edges[-1]}+"]
    bars = []
    for outcome, row, colour in zip(outcomes, hours, way_colours(outcomes), strict=True):
        shares = 100 * row / (row.sum() or 1)
        bars.append(
            {
                "type": "bar",
                "name": short(outcome.label),
                "x": classes,
                "y": shares.tolist(),
                "marker": {"color": colour},
                "hovertext": [f"{number(share, 2)}% of running time" for share in shares],
                "hovertemplate": "%{hovertext}<extra>%{fullData.name}</extra>",
            }
        )
    return theme.plot(
        bars,
        290,
        xaxis=theme.axis(f"Change in {step} (% of the rating)", type="category"),
        yaxis=theme.axis("Share of running time", ticksuffix="%", rangemode="tozero"),
        bargroupgap=0.08,
        showlegend=True,
        dragmode=False,
    )
