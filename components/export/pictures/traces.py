"""Draws each type of Plotly trace."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from components.export.pictures import ticks
from components.export.pictures.frame import Frame
from components.export.pictures.values import (
    Settings,
    array,
    colour,
    each,
    font,
    stroke,
    text_of,
    title_of,
)
from components.ui import theme
from solver.arrays import Floats

_SYMBOLS = {
    **{"circle": "o", "square": "s", "diamond": "D", "cross": "P", "x": "X", "star": "*"},
    **{"triangle-up": "^", "triangle-down": "v", "pentagon": "p", "line-ns": "|", "line-ew": "_"},
}
_STEPS: Settings = {"hv": "post", "vh": "pre", "hvh": "mid"}
_BARS = ("bar", "waterfall")
TYPES = ("scatter", *_BARS, "heatmap", "contour")
_SIDES = {"left": ("right", -6), "right": ("left", 6), "top": ("bottom", 6), "bottom": ("top", -6)}


class Key(NamedTuple):
    """An entry of the legend."""

    rank: float
    name: str
    handle: Any


def draw_traces(frame: Frame, traces: Sequence[Settings]) -> list[Key]:
    painter, keys = _Painter(frame, traces), []
    colours = cycle(frame.layout.get("colorway", [theme.DIESEL]))
    for place, (trace, default) in enumerate(zip(traces, colours, strict=False)):
        if trace.get("visible", True) is not True:
            continue
        # A later trace covers an earlier one, whatever they consist of.
        painter.z = 1 + place / len(traces)
        kind = trace.get("type", "scatter").removesuffix("gl")
        if kind not in TYPES:
            raise NotImplementedError(f"A trace of the type “{kind}” cannot be drawn for Word.")
        handle = getattr(painter, kind)(frame.panel(trace), trace, default)
        if handle is not None and trace.get("showlegend", True) and trace.get("name"):
            keys.append(Key(trace.get("legendrank", 1000), text_of(trace["name"]), handle))
    return sorted(keys, key=lambda key: key.rank)


class _Painter:
    def __init__(self, frame: Frame, traces: Sequence[Settings]) -> None:
        self.frame, self.z = frame, 1.0
        self._bars = [trace for trace in traces if trace.get("type") in _BARS]
        # The top of each stack so far, and the line before, which an area may reach to.
        self._stacks: dict[Any, Any] = defaultdict(float)
        self._before: dict[Axes, tuple[Floats, Floats]] = {}

    def scatter(self, panel: Axes, trace: Settings, default: str) -> Any:
        y = self.frame.positions(trace, "y", len(array(trace.get("x", []))))
        x = self.frame.positions(trace, "x", len(y))
        line, opacity = trace.get("line", {}), trace.get("opacity", 1)
        mode, step = trace.get("mode", "lines"), _STEPS.get(line.get("shape", ""))
        fill, floor = trace.get("fill"), np.zeros(len(y))
        if group := trace.get("stackgroup"):
            fill, floor = "tozeroy", floor + self._stacks[panel, group]
            y = self._stacks[panel, group] = floor + np.nan_to_num(y)
        elif fill == "tonexty" and panel in self._before:
            floor = np.interp(x, *self._before[panel])
        self._before[panel] = x, y
        own = line.get("color") or trace.get("marker", {}).get("color")
        default = own if isinstance(own, str) else default
        area = curve = marks = None
        if fill and fill != "none":
            tint = trace.get("fillcolor")
            shade = colour(tint, opacity) if tint else colour(default, 0.5 * opacity)
            look: Settings = {"facecolor": shade, "linewidth": 0, "zorder": self.z}
            if fill == "toself":
                panel.fill(x, y, **look)
            elif fill == "tozerox":
                panel.fill_betweenx(y, 0, x, **look)
            else:
                panel.fill_between(x, floor, y, step=step, **look).sticky_edges.x[:] = _ends(x)
            area = Patch(facecolor=shade)
        if "lines" in mode and line.get("width", 2):
            look = stroke(line, default) | {"zorder": self.z}
            look["color"] = colour(default, opacity)
            (curve,) = panel.plot(x, y, drawstyle=f"steps-{step}" if step else "default", **look)
            if "markers" not in mode:
                curve.sticky_edges.x[:] = _ends(x)
        if "markers" in mode:
            marks = self._markers(panel, trace, x, y, default)
        if "text" in mode:
            up, _, side = trace.get("textposition", "middle center").partition(" ")
            for point, text in zip(np.c_[x, y], each(trace.get("text", ""), len(x)), strict=False):
                self._label(panel, trace, text, point, side, up)
        return area or ((curve, marks) if curve and marks else curve or marks)

    def _markers(self, panel: Axes, trace: Settings, x: Floats, y: Floats, default: str) -> Line2D:
        marker, count = trace.get("marker", {}), len(x)
        edge, opacity = marker.get("line", {}), marker.get("opacity", 1) * trace.get("opacity", 1)
        looks = zip(
            each(marker.get("symbol", "circle"), count),
            self._colours(marker, count, default),
            each(marker.get("size", 6), count),
            strict=False,
        )
        alike: dict[tuple[str, Any, float], list[int]] = defaultdict(list)
        for place, look in enumerate(looks):
            alike[look].append(place)
        drawn = []
        for (symbol, (*rgb, alpha), size), places in alike.items():
            hollow, shade = symbol.endswith("-open"), (*rgb, alpha * opacity)
            drawn += panel.plot(
                x[places],
                y[places],
                linestyle="none",
                marker=_SYMBOLS.get(symbol.removesuffix("-open"), "o"),
                markersize=size * (0.8 if "diamond" in symbol else 1),
                markerfacecolor="none" if hollow else shade,
                markeredgecolor=shade if hollow else colour(edge.get("color", theme.INK)),
                markeredgewidth=edge.get("width", int(hollow)),
                clip_on=trace.get("cliponaxis", True),
                zorder=self.z,
            )
        return drawn[0] if drawn else Line2D([], [], linestyle="none")

    def _colours(self, marker: Settings, count: int, default: str) -> list[Any]:
        given = each(marker.get("color", default), count)
        if all(isinstance(one, str) for one in given):
            return [colour(one) for one in given]
        scale = Normalize(marker.get("cmin"), marker.get("cmax"))
        return [tuple(shade) for shade in _colour_map(marker)(scale(np.array(given, float)))]

    def bar(self, panel: Axes, trace: Settings, default: str) -> Patch | None:
        places, sizes = self._bar_values(trace)
        base = np.array(each(trace.get("base", 0), len(sizes)), float)
        if (mode := self.frame.layout.get("barmode")) in ("stack", "relative"):
            for i, (place, size) in enumerate(zip(places, sizes, strict=True)):
                stack = panel, trace.get("offsetgroup"), place, mode == "relative" and size < 0
                base[i] += self._stacks[stack]
                self._stacks[stack] += size
        colours = self._colours(trace.get("marker", {}), len(sizes), default)
        self._draw_bars(panel, trace, base, sizes, colours)
        return Patch(facecolor=colours[0]) if colours else None

    def waterfall(self, panel: Axes, trace: Settings, default: str) -> None:
        places, sizes = self._bar_values(trace)
        base, colours, total = np.zeros(len(sizes)), [], 0.0
        for i, measure in enumerate(each(trace.get("measure", "relative"), len(sizes))):
            kind = (
                "totals"
                if measure != "relative"
                else "decreasing"
                if sizes[i] < 0
                else "increasing"
            )
            colours.append(colour(trace.get(kind, {}).get("marker", {}).get("color", default)))
            base[i] = total if measure == "relative" else 0
            sizes[i] = total if measure == "total" else sizes[i]
            total = base[i] + sizes[i]
        self._draw_bars(panel, trace, base, sizes, colours)
        link = stroke(trace.get("connector", {}).get("line", {}), theme.RULE)
        draw = panel.vlines if trace.get("orientation") == "h" else panel.hlines
        draw((base + sizes)[:-1], places[:-1], places[1:], zorder=0.9, **link)

    def _bar_values(self, trace: Settings) -> tuple[Floats, Floats]:
        along, size = "yx" if trace.get("orientation") == "h" else "xy"
        sizes = np.nan_to_num(array(trace[size]))
        return self.frame.positions(trace, along, len(sizes)), sizes

    def _bar_places(self, panel: Axes, trace: Settings) -> tuple[Floats, Floats]:
        """The middle and the width of each bar."""
        layout, places = self.frame.layout, self._bar_values(trace)[0]
        others = [bar for bar in self._bars if self.frame.panel(bar) is panel]
        gaps = np.diff(np.unique(np.concatenate([self._bar_values(bar)[0] for bar in others])))
        gap = layout.get(f"{trace['type']}gap", 0.2)
        width = (gaps.min() if len(gaps) else 1) * (1 - gap)
        if layout.get("barmode", "group") == "group" and "offset" not in trace:
            groups = list(dict.fromkeys(bar.get("offsetgroup", id(bar)) for bar in others))
            width /= len(groups)
            own = groups.index(trace.get("offsetgroup", id(trace)))
            places = places + width * (own - (len(groups) - 1) / 2)
            width *= 1 - layout.get("bargroupgap", 0)
        widths = np.array(each(trace.get("width", width), len(places)), float)
        if "offset" in trace:
            places = places + np.array(each(trace["offset"], len(places))) + widths / 2
        return places, widths

    def _draw_bars(
        self, panel: Axes, trace: Settings, base: Floats, sizes: Floats, colours: list[Any]
    ) -> None:
        flat, (places, widths) = trace.get("orientation") == "h", self._bar_places(panel, trace)
        if (panel.get_xscale() if flat else panel.get_yscale()) == "log":
            # A bar on a logarithmic axis has no zero to start from.
            heights = np.concatenate([self._bar_values(bar)[1] for bar in self._bars])
            floor = heights[heights > 0].min(initial=np.inf) / 2
            base, sizes = base + floor, np.maximum(sizes - floor, 0)
        low, high, top = places - widths / 2, places + widths / 2, base + sizes
        corners = np.array([[low, base], [high, base], [high, top], [low, top]]).transpose(2, 0, 1)
        bars = PolyCollection(
            list(corners[..., ::-1] if flat else corners),
            facecolors=[(*rgb, alpha * trace.get("opacity", 1)) for *rgb, alpha in colours],
            linewidths=0,
            zorder=self.z,
        )
        (bars.sticky_edges.x if flat else bars.sticky_edges.y)[:] = base[:1].tolist()
        panel.add_collection(bars)
        panel.autoscale_view()
        position = trace.get("textposition", "inside")
        texts = each(trace.get("text", ""), len(sizes)) if position != "none" else []
        for i, text in enumerate(texts):
            outside = position == "outside"
            point = places[i], top[i] if outside else base[i] + sizes[i] / 2
            way = (("top", "bottom"), ("right", "left"))[flat][int(sizes[i] < 0)] * outside
            sides = (way, "") if flat else ("", way)
            self._label(panel, trace, text, point[::-1] if flat else point, *sides)

    def _label(
        self, panel: Axes, trace: Settings, text: Any, point: Any, side: str, up: str
    ) -> None:
        if text is None or text == "":
            return
        (ha, dx), (va, dy) = (_SIDES.get(way, ("center", 0)) for way in (side, up))
        panel.annotate(
            text_of(text),
            tuple(point),
            (dx * 0.7, dy * 0.7),
            textcoords="offset points",
            ha=ha,
            va="center_baseline" if va == "center" else va,
            annotation_clip=False,
            **font(trace.get("textfont")),
        )

    def heatmap(self, panel: Axes, trace: Settings, default: str) -> None:
        x, y, z, look = self._grid(trace)
        x_edges, y_edges = _edges(x, z.shape[1]), _edges(y, z.shape[0])
        if trace.get("zsmooth"):
            extent = (x_edges[0], x_edges[-1], y_edges[0], y_edges[-1])
            shades: Any = panel.imshow(
                z, extent=extent, origin="lower", aspect="auto", interpolation="bilinear", **look
            )
        else:
            shades = panel.pcolormesh(x_edges, y_edges, z, **look)
        for gap, edges, draw in (
            ("xgap", x_edges, panel.axvline),
            ("ygap", y_edges, panel.axhline),
        ):
            for edge in edges if trace.get(gap) else ():
                draw(edge, color=theme.PAPER, linewidth=trace[gap], zorder=self.z)
        for row, texts in enumerate(trace.get("text", ()) if "texttemplate" in trace else ()):
            for column, text in enumerate(texts):
                self._label(panel, trace, text, (x[column], y[row]), "", "")
        self._colour_bar(trace, shades)

    def contour(self, panel: Axes, trace: Settings, default: str) -> None:
        (x, y, z, look), wanted = self._grid(trace), trace.get("contours", {})
        levels = None
        if "start" in wanted:
            step = wanted.get("size") or 1
            levels = np.arange(wanted["start"], wanted["end"] + step / 2, step)
        if wanted.get("coloring", "fill") in ("fill", "heatmap"):
            self._colour_bar(trace, panel.contourf(x, y, z, levels=levels, extend="both", **look))
        if wanted.get("showlines", True):
            line = stroke({"width": 0.5} | trace.get("line", {}), theme.INK)
            lines = panel.contour(
                x, y, z, levels=levels, colors=[line["color"]], linewidths=line["linewidth"]
            )
            if wanted.get("showlabels"):
                panel.clabel(lines, fontsize=11)

    def _grid(self, trace: Settings) -> tuple[Floats, Floats, Floats, Settings]:
        z = array(trace["z"])
        low, high = trace.get("zmin", np.nanmin(z)), trace.get("zmax", np.nanmax(z))
        if (middle := trace.get("zmid")) is not None:
            reach = max(high - middle, middle - low) or 1
            low, high = middle - reach, middle + reach
        x, y = (
            self.frame.positions(trace, "x", z.shape[1]),
            self.frame.positions(trace, "y", len(z)),
        )
        return x, y, z, {"cmap": _colour_map(trace), "vmin": low, "vmax": high, "zorder": self.z}

    def _colour_bar(self, trace: Settings, shades: Any) -> None:
        if not trace.get("showscale", True) or self.frame.colour_bar:
            return
        settings, figure = trace.get("colorbar", {}), self.frame.figure
        self.frame.colour_bar = figure.add_axes((0, 0, 0.01, 1))
        bar, quiet = figure.colorbar(shades, self.frame.colour_bar), font({"color": theme.MUTED})
        low, high = shades.get_clim()
        places, labels = ticks.number_ticks(settings, low, high, 6)
        bar.set_ticks(places, labels=labels, **quiet)
        bar.set_label(title_of(settings), **quiet)
        bar.ax.tick_params(length=0)
        bar.ax.spines["outline"].set_visible(False)


def _colour_map(settings: Settings) -> LinearSegmentedColormap:
    scale = settings.get("colorscale")
    if not isinstance(scale, list | tuple):
        scale = [(0, theme.GRID), (1, theme.DIESEL)]
    stops = [(at, colour(text)) for at, text in scale]
    # So many shades that a map of codes keeps each code's own colour.
    return LinearSegmentedColormap.from_list("", stops, 2048)


def _edges(middles: Floats, cells: int) -> Floats:
    if len(middles) > cells:
        return middles
    half = np.diff(middles) / 2 if cells > 1 else np.array([0.5])
    return np.r_[middles[0] - half[0], middles[:-1] + half[: cells - 1], middles[-1] + half[-1]]


def _ends(x: Floats) -> list[float]:
    """A line reaches the sides of its panel, as in Plotly."""
    known = x[np.isfinite(x)]
    return [known.min(), known.max()] if len(known) else []
