"""The tornado chart, and the map of net present value over fuel and battery price."""

import math
from collections.abc import Sequence

import numpy as np

from components.plots.cash import NAMES_DOWN
from components.plots.labels import name_margin, short
from components.ui import format as fmt
from components.ui import theme
from components.ui.theme import Plot, Trace, plain
from components.views.names import capitalised
from components.views.types import NpvPlane, Swing
from solver.arrays import Floats

# The index of the map's trace that marks the point chosen by the user.
CHOSEN_TRACE = 3


def setting(swing: Swing, value: float) -> str:
    """One end of a swing, without its unit where it has one."""
    if swing.unit == "×":
        return fmt.change(1.0, value)
    return f"{100 * value:.3g}%" if swing.unit == "share" else fmt.number(value)


def swing_unit(swing: Swing, currency: str) -> str:
    return "" if swing.unit in ("×", "share") else swing.unit.replace("{currency}", currency)


def tornado_plot(swings: Sequence[Swing], npv: float, currency: str) -> Plot:
    ends = [npv, *(value for s in swings for value in (s.npv_at_low, s.npv_at_high))]
    scale, unit = fmt.money_scale(ends, currency)
    names = [_swing_name(swing, currency) for swing in swings]
    traces = []
    lows = [(s.low, s.npv_at_low) for s in swings]
    highs = [(s.high, s.npv_at_high) for s in swings]
    for side, other in ((lows, highs), (highs, lows)):
        # Where both ends fall on one side, the shorter bar's label would lie on the longer bar.
        moved = [
            abs(end - npv) > 0.5 and (far - npv) / (end - npv) <= 1
            for (_, end), (_, far) in zip(side, other, strict=True)
        ]
        settings = [setting(s, value) for s, (value, _) in zip(swings, side, strict=True)]
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "y": names,
                "base": npv / scale,
                "x": [(end - npv) / scale for _, end in side],
                "marker": {"color": [theme.GAIN if end > npv else theme.LOSS for _, end in side]},
                "text": [text * shown for text, shown in zip(settings, moved, strict=True)],
                "textposition": "outside",
                "textfont": {"color": theme.INK, "size": 12},
                "constraintext": "none",
                "cliponaxis": False,
                "hovertext": [
                    plain(f"{s.name} {text} {swing_unit(s, currency)}".rstrip())
                    + f"<br>Net present value {plain(fmt.money(end, currency))}"
                    for s, text, (_, end) in zip(swings, settings, side, strict=True)
                ],
                "hovertemplate": "%{hovertext}<extra></extra>",
            }
        )
    low, high = min(ends) / scale, max(ends) / scale
    room = 0.22 * ((high - low) or 1.0)
    across = {"type": "line", "yref": "paper", "y0": 0, "y1": 1}
    return theme.plot(
        traces,
        max(360, 80 + 40 * len(swings)),
        barmode="overlay",
        bargap=0.45,
        showlegend=False,
        margin={"t": 24, "l": name_margin(line for name in names for line in name.split("<br>"))},
        xaxis=theme.axis(
            f"Net present value ({plain(unit)})",
            range=[low - room, high + room],
            showgrid=True,
            zeroline=True,
            zerolinecolor=theme.MUTED,
            fixedrange=True,
        ),
        yaxis=NAMES_DOWN,
        shapes=[
            across
            | {"x0": npv / scale, "x1": npv / scale, "line": {"color": theme.INK, "width": 1}}
        ],
        annotations=[
            {"x": npv / scale, "y": 1, "yref": "paper", "yanchor": "bottom", "text": fmt.money(npv)}
        ],
    )


def _swing_name(swing: Swing, currency: str) -> str:
    name = plain(capitalised(swing.name))
    if swing.unit == "×":
        return name
    now = f"{setting(swing, swing.base)} {swing_unit(swing, currency)}".rstrip()
    return f"{name}<br>now {plain(now)}"


def map_plot(plane: NpvPlane, currency: str, fuel_name: str = "fuel") -> Plot:
    prices, burnt = plane.prices, short(capitalised(fuel_name))
    fuel = price_steps(prices.fuel_per_t, plane.break_even_fuel_per_t)
    battery = price_steps(prices.battery_per_kwh, plane.break_even_battery_per_kwh)
    npv = plane.at(fuel, battery)
    scale, unit = fmt.money_scale([abs(npv).max()], currency)
    name, quiet = plain(currency), {"size": 12, "color": theme.MUTED}
    shades = {
        "type": "heatmap",
        "x": fuel.tolist(),
        "y": battery.tolist(),
        "z": (npv / scale).round(4).tolist(),
        "zmid": 0,
        # Transparent at zero, so that it suits a light and a dark page.
        "colorscale": [
            [0, theme.faded(theme.LOSS, 0.9)],
            [0.5, theme.faded(theme.LOSS, 0.08)],
            [0.5, theme.faded(theme.GAIN, 0.08)],
            [1, theme.faded(theme.GAIN, 0.9)],
        ],
        "zsmooth": "best",
        "colorbar": {
            "title": {"text": f"Net present value ({plain(unit)})", "side": "right", "font": quiet},
            "thickness": 10,
            "outlinewidth": 0,
            "tickfont": quiet,
        },
        "hovertemplate": f"{burnt} %{{x:,}} {name}/t<br>Battery %{{y:,}} {name}/kWh<br>"
        f"Net present value %{{z:,.3~r}} {plain(unit)}<extra></extra>",
    }
    marks = {"type": "scatter", "mode": "markers", "hoverinfo": "skip", "cliponaxis": False}
    study = {"name": "This study", "x": [prices.fuel_per_t], "y": [prices.battery_per_kwh]}
    dot = {"size": 11, "color": theme.INK, "line": {"color": theme.PAPER, "width": 2}}
    ring = {"size": 15, "symbol": "circle-open", "color": theme.INK, "line": {"width": 2}}
    traces: list[Trace] = [
        shades,
        _break_even_line(plane, fuel, battery),
        marks | study | {"marker": dot},
        marks | {"name": "Chosen", "x": [], "y": [], "marker": ring, "showlegend": False},
    ]
    fixed = {"showgrid": False, "fixedrange": True}
    return theme.plot(
        traces,
        360,
        showlegend=True,
        xaxis=theme.axis(f"{burnt} price ({name}/t)", range=[0, fuel[-1]], **fixed),
        yaxis=theme.axis(f"Battery price ({name}/kWh)", range=[0, battery[-1]], **fixed),
    )


def round_step(span: float, steps: int) -> float:
    """1, 2 or 5 times a power of ten, that cuts `span` into at most so many steps."""
    power = 10.0 ** math.floor(math.log10(span / steps))
    return next(k * power for k in (1, 2, 5, 10) if k * power * steps >= span)


def price_steps(price: float, break_even: float | None = None) -> Floats:
    """Round prices from zero to twice `price`, or further to include the break-even price."""
    top = max(2 * price, min(1.2 * (break_even or 0), 8 * price or math.inf)) or 1000.0
    step = round_step(top, 60)
    return np.round(np.arange(math.ceil(top / step) + 1) * step, 6)


def _break_even_line(plane: NpvPlane, fuel: Floats, battery: Floats) -> Trace:
    ends = fuel[[0, -1]]
    at_no_price = plane.at(ends, battery[:1])[0]
    # Each kWh is bought at least once and sold at most once, so the slope is rarely zero.
    slope = plane.per_battery_price or -1e-6
    return {
        "type": "scatter",
        "mode": "lines",
        "name": "Break-even",
        "x": ends.tolist(),
        "y": (-at_no_price / slope).tolist(),
        "line": {"color": theme.INK, "width": 2},
        "hoverinfo": "skip",
    }
