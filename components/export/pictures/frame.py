"""The panels of a picture: one for each pair of Plotly's axes that a trace uses."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, BboxTransformTo, Transform, blended_transform_factory

from components.export.pictures import ticks
from components.export.pictures.values import (
    Settings,
    array,
    colour,
    font,
    is_bold,
    merged,
    text_of,
    title_of,
)
from components.ui import theme
from solver.arrays import Floats

_EDGE_PX = 4


class Frame:
    """Axes go by Plotly's names: "x", "y", "y2" and so on."""

    def __init__(self, figure: Figure, layout: Settings, traces: Sequence[Settings]) -> None:
        self.figure, self.layout = figure, layout
        self._categories: dict[str, dict[Any, int]] = {}
        pairs = dict.fromkeys(map(_pair, traces or [{}]))
        self.panels = {pair: figure.add_axes((0, 0, 1, 1), facecolor="none") for pair in pairs}
        self.colour_bar: Axes | None = None
        # Plotly's "paper": what lies within the margins, in shares of the picture.
        self._paper = Bbox.unit()
        self._place(**{"l": 60, "r": 20, "t": 10, "b": 50} | layout.get("margin", {}))
        for (x, y), panel in self.panels.items():
            panel.set_xscale("log" if self.axis(x).get("type") == "log" else "linear")
            panel.set_yscale("log" if self.axis(y).get("type") == "log" else "linear")

    def axis(self, name: str) -> Settings:
        template = self.layout.get("template", {}).get("layout", {}).get(f"{name[0]}axis", {})
        return merged(template, self.layout.get(f"{name[0]}axis{name[1:]}", {}))

    def panel(self, trace: Settings) -> Axes:
        return self.panels[_pair(trace)]

    def positions(self, trace: Settings, letter: str, count: int = 0) -> Floats:
        """A trace's x or y. Without them, it has `count` evenly spaced ones."""
        name = trace.get(f"{letter}axis", letter)
        if trace.get(letter) is not None:
            return self.along(name, trace[letter])
        first = self.along(name, [trace.get(f"{letter}0", 0)])[0]
        return np.asarray(first + trace.get(f"d{letter}", 1) * np.arange(count))

    def along(self, name: str, values: Any) -> Floats:
        """A date becomes milliseconds, and a category its place in the order of appearance."""
        found, kind = array(values), self.axis(name.split()[0]).get("type")
        if found.dtype != object and kind != "category":
            return found
        if kind == "date":
            moments = (datetime.fromisoformat(text).replace(tzinfo=None) for text in found)
            return np.array([1000 * (moment - ticks.EPOCH).total_seconds() for moment in moments])
        known = self._categories.setdefault(name, {})
        return np.array([known.setdefault(value, len(known)) for value in found], float)

    def locate(self, item: Settings, *keys: str) -> tuple[Axes, Transform, list[float]]:
        """For a shape or an annotation: its panel, its coordinate system, and those of `keys`."""
        refs = {letter: item.get(f"{letter}ref", letter) for letter in "xy"}
        wanted = {ref.split()[0] for ref in refs.values()} - {"paper"}
        panel = self.panels[max(self.panels, key=lambda pair: len(wanted & set(pair)))]
        paper = BboxTransformTo(self._paper) + self.figure.transFigure
        systems = [
            paper if ref == "paper" else panel.transAxes if "domain" in ref else panel.transData
            for ref in refs.values()
        ]
        values = [item.get(key, 0.5) for key in keys]
        places = [
            float(self.along(refs[key[0]], [value])[0] if isinstance(value, str) else value)
            for key, value in zip(keys, values, strict=True)
        ]
        return panel, blended_transform_factory(*systems), places

    def finish_axes(self) -> None:
        for name in dict.fromkeys(name for pair in self.panels for name in pair):
            own = {pair: panel for pair, panel in self.panels.items() if name in pair}
            axis, limits = self.axis(name), self._limits(name, list(own.values()))
            # Of the panels that share an axis, one has its labels.
            labelled = next((p for p in own if axis.get("anchor") in p), next(iter(own)))
            for pair, panel in own.items():
                self._finish(panel, name, limits, pair == labelled)

    def _limits(self, name: str, panels: list[Axes]) -> tuple[float, float]:
        axis, letter = self.axis(name), name[0]
        if axis.get("range") and None not in axis["range"]:
            ends = self.along(name, axis["range"]) if axis.get("type") == "date" else axis["range"]
            first, last = 10.0 ** np.array(ends) if axis.get("type") == "log" else ends
            if first != last:
                return first, last
        for panel in panels:
            panel.margins(x=0.04 if panel.collections and not panel.lines else 0.02, y=0.06)
        ends = [end for panel in panels for end in getattr(panel, f"get_{letter}lim")()]
        low, high = min(ends), max(ends)
        if name in self._categories:
            low, high = -0.5, len(self._categories[name]) - 0.5
        elif axis.get("rangemode") == "tozero" and axis.get("type") != "log":
            least = min(getattr(panel.dataLim, f"{letter}0") for panel in panels)
            low, high = (0 if least >= 0 else low), max(high, 0)
        high += high <= low
        return (high, low) if axis.get("autorange") == "reversed" else (low, high)

    def _ticks(self, name: str, low: float, high: float, length_px: float) -> ticks.Ticks:
        axis = self.axis(name)
        count = axis.get("nticks") or max(2, round(length_px / (70 if name[0] == "x" else 36)))
        if "ticktext" in axis:
            return list(self.along(name, axis["tickvals"])), list(axis["ticktext"])
        if known := self._categories.get(name):
            return [*map(float, known.values())], [*map(str, known)]
        if axis.get("type") == "date":
            return ticks.date_ticks(axis, low, high, count)
        if axis.get("type") == "log":
            return ticks.log_ticks(axis, low, high)
        return ticks.number_ticks(axis, low, high, count)

    def _finish(self, panel: Axes, name: str, limits: tuple[float, float], labelled: bool) -> None:
        axis, across = self.axis(name), name[0] == "x"
        drawn, sides = (
            (panel.xaxis, ("bottom", "top")) if across else (panel.yaxis, ("left", "right"))
        )
        side = axis.get("side", sides[0])
        shown = axis.get("visible", True)
        length_px = panel.bbox.width if across else panel.bbox.height
        places, labels = (
            self._ticks(name, min(limits), max(limits), length_px) if shown else ([], [])
        )
        drawn.set_ticks([], minor=True)
        drawn.set_ticks_position(side)
        drawn.set_label_position(side)
        drawn.set_ticks(places if labelled else [])
        if labelled and axis.get("showticklabels", True):
            texts = drawn.set_ticklabels([*map(text_of, labels)], **font(axis.get("tickfont")))
            for text, markup in zip(texts, labels, strict=True):
                text.set_fontweight("bold" if is_bold(markup) else "normal")
            if across and sum(len(label.split("\n")[0]) + 1 for label in labels) > length_px / 6.5:
                for text in texts:
                    text.set(rotation=30, horizontalalignment="right", rotation_mode="anchor")
        else:
            drawn.set_ticklabels([])
        length = 4 if axis.get("ticks") == "outside" else 0
        drawn.set_tick_params(length=length, pad=6 - length / 2, color=theme.RULE)
        if labelled and shown:
            title = axis.get("title")
            look = font(title.get("font") if isinstance(title, dict) else None)
            drawn.set_label_text(title_of(axis), **look)
            drawn.labelpad = 8
        (panel.set_xlim if across else panel.set_ylim)(limits)
        panel.set_axisbelow(True)
        if shown and axis.get("showgrid", True):
            drawn.grid(True, color=colour(axis.get("gridcolor", theme.GRID)), linewidth=1)
        for own in sides:
            lined = shown and labelled and own == side and axis.get("showline", False)
            panel.spines[own].set(visible=lined, color=theme.RULE, linewidth=1)
        if shown and axis.get("zeroline") and min(limits) <= 0 <= max(limits):
            look = {"color": colour(axis.get("zerolinecolor", theme.RULE)), "linewidth": 1}
            (panel.axvline if across else panel.axhline)(0, zorder=0.8, **look)

    def fit(self, legend_px: float) -> None:
        """Widen the margins where a label needs it, as Plotly's `automargin` does."""
        whole, margin = self.figure.bbox, self._margin
        boxes = [
            box
            for panel in self.panels.values()
            for axis in (panel.xaxis, panel.yaxis)
            if (box := axis.get_tightbbox()) and box.width
        ]
        if boxes:
            used = Bbox.union(boxes)
            margin["l"] += max(0, _EDGE_PX - used.x0)
            margin["r"] += max(0, used.x1 + _EDGE_PX - whole.width)
            margin["b"] += _EDGE_PX - used.y0
        ends = (text.get_window_extent().x1 for text in self.figure.texts)
        margin["r"] += min(whole.width / 3, 1.3 * max(0, max(ends, default=0) - whole.width))
        margin["r"] += 64 * bool(self.colour_bar)
        # A label may stand above the panels, under the legend.
        raised = any(
            note.get("yref") == "paper" and note.get("y", 0) >= 1
            for note in self.layout.get("annotations", ())
        )
        margin["t"] = max(margin["t"], legend_px + 8 + 16 * raised if legend_px else 0)
        self._place(**margin)

    def _place(self, **margin: float) -> None:
        self._margin, (width, height) = margin, self.figure.bbox.size
        left, bottom = margin["l"] / width, margin["b"] / height
        right, top = 1 - margin["r"] / width, 1 - margin["t"] / height
        self._paper.set_points(np.array([[left, bottom], [right, top]]))
        for pair, panel in self.panels.items():
            (x0, x1), (y0, y1) = map(self._domain, pair)
            panel.set_position(Bbox([[x0, y0], [x1, y1]]).transformed(BboxTransformTo(self._paper)))
        if self.colour_bar:
            self.colour_bar.set_position((right + 14 / width, bottom, 10 / width, top - bottom))

    def _domain(self, name: str) -> Sequence[float]:
        return self.axis(self.axis(name).get("overlaying") or name).get("domain", (0, 1))


def _pair(trace: Settings) -> tuple[str, str]:
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")
