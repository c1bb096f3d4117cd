"""One run through a profile: power split, state of charge, engines and modes on one time axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.plots import stepped
from components.plots.binary import packed
from components.plots.labels import name_margin, pack_name, short
from components.plots.shafts import machine_key, shaft_split, state_strips
from components.plots.split import power_split
from components.plots.stepped import ended
from components.plots.strips import engine_strips, mode_bands, mode_names
from components.plots.time_axis import time_axis
from components.ui import theme
from components.views.names import capitalised, shaft_title
from components.views.reasons import Reasons
from components.views.shown import Shown
from components.views.timeline import STRETCHES, Window, grid, within
from solver.schedule import Schedule
from solver.study.model import Study

# In pixels.
_SOC, _STRIP, _MODES, _BETWEEN, _FRAME = 72, 17, 19, 18, 100
_SHAFT, _SWITCHBOARD = 120, 160
_STRIP_CELLS = 800


def operation_plot(
    study: Study,
    schedule: Schedule,
    window_s: Window | None = None,
    *,
    strips: bool = True,
    section: int | None = None,
    reasons: Reasons | None = None,
    power_px: int = 220,
    stretches: int = STRETCHES,
) -> theme.Plot:
    """A window with too many steps to draw is cut into `stretches`, each keeping its peaks."""
    load = schedule.load
    window_s = within(load, window_s)
    shown = Shown(study, schedule, grid(load, window_s, stretches=stretches), section)
    data = power_split(shown, reasons)
    # From the top down.
    panels: dict[str, tuple[int, dict[str, Any]]] = {}
    for place, run in enumerate(shown.shafts):
        axis_name = f"y{6 + place}"
        data += [trace | {"yaxis": axis_name} for trace in shaft_split(shown, run, reasons)]
        title = short(shaft_title(run.shaft.name), 18)
        panels[axis_name] = _SHAFT, _power_axis(f"{title}<br>(kW)") | {"nticks": 5}
    if shown.shafts:
        data += machine_key(shown)
        panels["y"] = _SWITCHBOARD, _power_axis("Switchboard<br>(kW)")
    else:
        panels["y"] = power_px, _power_axis("Power (kW)")
    layout: dict[str, Any] = {"shapes": [], "annotations": []}
    if shown.packs:
        data += _charge(shown)
        panels["y2"] = _SOC if study.engines else 110, _charge_axis()
        layout["shapes"] = _charge_limits(shown)
    cells = grid(load, window_s, _STRIP_CELLS, _STRIP_CELLS)
    names = [short(study.engines[i].name, 14) for i in shown.engines] if strips else []
    if names:
        data.append(engine_strips(schedule, shown.engines, cells) | {"yaxis": "y3"})
        panels["y3"] = _STRIP * len(names), _strip_axis([*names])
    if strips and shown.shafts:
        traces, labels = state_strips(shown, cells)
        data += [trace | {"yaxis": "y5"} for trace in traces]
        drives = [short(f"{capitalised(run.shaft.name)} drive", 16) for run in shown.shafts]
        panels["y5"] = (_MODES + 2) * len(drives), _strip_axis(drives)
        layout["annotations"] += [label | {"yref": "y5"} for label in labels]
        names += drives
    if strips and load.mode.any():
        bands, labels = mode_bands(study, cells)
        data += [bands | {"yaxis": "y4"}, *_mode_hover(shown)]
        panels["y4"] = _MODES, _strip_axis(["Mode"])
        layout["annotations"] += [label | {"yref": "y4"} for label in labels]

    height = sum(pixels for pixels, _ in panels.values()) + _BETWEEN * (len(panels) - 1)
    top = height
    for name, (pixels, axis) in panels.items():
        domain = [(top - pixels) / height, top / height]
        layout[name.replace("y", "yaxis")] = axis | {"domain": domain, "fixedrange": True}
        top -= pixels + _BETWEEN
    return theme.plot(
        data,
        height + _FRAME,
        xaxis=time_axis(load, window_s) | {"anchor": list(panels)[-1]},
        hovermode="x unified",
        hoversubplots="axis",
        hoverdistance=-1,
        # A click would take a source out of the stack, which then no longer meets the load.
        legend={"itemclick": False, "itemdoubleclick": False},
        showlegend=True,
        margin={"l": name_margin(names, 86)},
        **layout,
    )


def _power_axis(title: str) -> dict[str, Any]:
    return theme.axis(title, rangemode="tozero", zeroline=True)


def _charge(shown: Shown) -> list[theme.Trace]:
    """At each step's start, so that it lines up with the power that then changes it.

    Where a cell holds many steps, a band runs from its lowest to its highest.
    """
    schedule, cells = shown.schedule, shown.cells
    among = sum(pack.capacity_kwh > 0 for pack in schedule.packs)
    lines = []
    for i in shown.packs:
        soc = np.r_[schedule.stored_start_kwh[i], schedule.stored_kwh[i]]
        soc /= schedule.packs[i].working_kwh
        pack = short(pack_name(shown.study, schedule.packs[i], among))
        name = "State of charge" if among == 1 else f"{pack}, state of charge"
        colour, below = theme.pack_colour(i), {"yaxis": "y2", "showlegend": False}
        if cells.single:
            known = np.append(cells.filled, False)
            points = np.where(known | np.roll(known, 1), soc[cells.edges], np.nan)
            line = {"color": colour, "width": 1.8 if len(points) < 1500 else 1.4}
            lines.append(
                stepped.trace(shown, name, points, line=line, hovertemplate="%{y:.0%}", **below)
            )
            continue
        lowest, highest = cells.lowest(soc[1:]), cells.highest(soc[1:])
        lines += [
            stepped.line(shown, f"{name}, lowest", lowest, colour, hoverinfo="skip", **below),
            stepped.line(
                shown,
                name,
                highest,
                colour,
                fill="tonexty",
                fillcolor=theme.faded(colour, 0.55),
                customdata=packed(ended(lowest)),
                hovertemplate="%{customdata:.0%} to %{y:.0%}",
                **below,
            ),
        ]
    return lines


def _charge_axis() -> dict[str, Any]:
    return theme.axis(
        "State of<br>charge", range=[-0.03, 1.03], tickvals=[0, 0.5, 1], tickformat=".0%"
    )


def _charge_limits(shown: Shown) -> list[dict[str, Any]]:
    batteries = [shown.study.battery(shown.schedule.packs[i].battery) for i in shown.packs]
    windows = dict.fromkeys((battery.soc_min, battery.soc_max) for battery in batteries)
    across = {"xref": "paper", "x0": 0, "x1": 1, "yref": "y2", "layer": "between"}
    tint = {"type": "rect", "fillcolor": theme.faded(theme.BATTERY, 0.07), "line": {"width": 0}}
    edge = {"type": "line", "line": {"color": theme.BASELINE, "width": 1, "dash": "3px,3px"}}
    return [
        across | shape
        for low, high in windows
        for shape in (
            tint | {"y0": low, "y1": high},
            edge | {"y0": low, "y1": low},
            edge | {"y0": high, "y1": high},
        )
    ]


def _strip_axis(names: Sequence[str]) -> dict[str, Any]:
    rows: dict[str, Any] = {"tickvals": list(range(len(names))), "range": [len(names) - 0.5, -0.5]}
    return theme.axis(ticktext=names, showgrid=False, ticks="", **rows)


def _mode_hover(shown: Shown) -> list[theme.Trace]:
    modes = shown.cells.highest(shown.schedule.load.mode)
    if modes.min() == modes.max():
        return []
    names = np.array([short(name, 40) for name in mode_names(shown.study)])
    return [stepped.hover_line(shown, "Mode", names[modes].tolist()) | {"yaxis": "y4"}]
