"""The time axis of the operation plot, and the position of a trace on it."""

from typing import Any

from components.ui import theme
from components.views.timeline import Grid, Window, moment, whole
from solver.loads.profile import LoadProfile


def placing(cells: Grid, shift: float = 0.0) -> dict[str, Any]:
    """One point at the start of each cell, moved by `shift` cells.

    On an even grid Plotly needs only the first time and the spacing, so no other times are sent.
    """
    first = moment(cells.load, cells.start_s + shift * cells.width_s)
    return {"x0": first, "dx": 1000 * cells.width_s}


def time_axis(load: LoadProfile, window_s: Window) -> dict[str, Any]:
    days = whole(load)[1] / 86400
    if load.start:
        day, month = "%-d %b %Y", "%b %Y"
    else:
        day = month = "Year %-y, day %-j" if days > 365 else "Day %-j" if days > 1 else ""
    below = f"\n{day}" if day else ""
    clock = "%H:%M:%S.%L" if load.step_s < 1 else "%H:%M:%S" if load.step_s % 60 else "%H:%M"
    formats = [
        ([None, 999], f"%H:%M:%S.%L{below}"),
        ([1000, 59_999], f"%H:%M:%S{below}"),
        ([60_000, 86_399_999], f"%H:%M{below}"),
        ([86_400_000, "M1"], "%-d %b\n%Y" if load.start else day or "%H:%M"),
        (["M1", None], month),
    ]
    first, last = (moment(load, time_s) for time_s in whole(load))
    return theme.axis(
        ""
        if day
        else "Time of day"
        if load.clock_s == 0
        else "Time from the start (hours:minutes)",
        type="date",
        range=[moment(load, time_s) for time_s in window_s],
        minallowed=first,
        maxallowed=last,
        tickformatstops=[{"dtickrange": span, "value": text} for span, text in formats],
        hoverformat=f"{day}, {clock}" if day else clock,
        ticks="outside",
        ticklen=4,
        tickcolor=theme.RULE,
        tickangle=0,
        ticklabelstandoff=2,
        showspikes=True,
        spikemode="across",
        spikethickness=1,
        spikedash="solid",
        spikecolor=theme.BASELINE,
    )
