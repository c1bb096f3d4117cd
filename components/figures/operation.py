"""One run through a profile: power split, state of charge, gensets and modes on one time axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from components import theme
from components.figures.labels import name_margin, pack_name, short
from components.figures.strips import genset_strips, mode_bands, mode_names
from components.figures.thinning import packed
from components.figures.timeline import STRETCHES, Grid, Window, grid, time_axis, within
from solver.compiled import Floats, Ints
from solver.plant.sets import section_of
from solver.schedule import Schedule
from solver.study.model import Study

# Less than this is a solver's rounding.
_NOISE_KW = 0.01
_KW = "%{y:,.0f} kW"
# In pixels.
_SOC, _STRIP, _MODES, _BETWEEN, _FRAME = 72, 17, 19, 18, 82


@dataclass(frozen=True)
class Reasons:
    """Why each genset runs at each step, as a place in `words`."""

    codes: Ints
    words: Sequence[str]


class _Shown:
    """The steps that are drawn, for the whole ship or for one section."""

    def __init__(self, study: Study, schedule: Schedule, cells: Grid, section: int | None) -> None:
        self.study, self.schedule, self.cells, self.section = study, schedule, cells, section
        self.sections = list(range(len(study.sections))) if section is None else [section]
        self.gensets = [i for i, s in enumerate(section_of(study)) if s in self.sections]
        self.packs = [
            i
            for i, pack in enumerate(schedule.packs)
            if pack.capacity_kwh and pack.section in self.sections
        ]
        steps = cells.steps
        load_kw = schedule.load.section_kw[self.sections, steps].sum(axis=0)
        peaks = [load_kw, -load_kw, schedule.genset_kw[self.gensets, steps].sum(axis=0)]
        for pack in self.packs:
            peaks += [schedule.battery_kw[pack, steps], -schedule.battery_kw[pack, steps]]
        for rows in (schedule.unserved_kw, schedule.shore_kw):
            if rows[:, steps].any():
                peaks.append(rows[self.sections, steps].sum(axis=0))
        picks = cells.peaks(peaks)
        self.placing = cells.placing(picks.shape[1])
        # One more point ends the last step.
        self.picks = np.append(picks, picks[-1, -1])
        # So does one after each stretch of log that a gap follows.
        ends = np.flatnonzero((self.picks[1:] < 0) & (self.picks[:-1] >= 0))
        self.gaps = self.picks < 0
        self.picks[ends + 1] = self.picks[ends]

    def at(self, rows: Floats) -> Floats:
        """The drawn steps of one row or several; 0 in a gap."""
        return np.where(self.gaps, 0.0, rows[..., self.picks])

    def trace(self, name: str, values: Floats, **settings: Any) -> theme.Trace:
        return {"type": "scatter", "mode": "lines", "name": name, "y": packed(values)} | (
            self.placing | settings
        )

    def area(self, name: str, kw: Floats, colour: str, **settings: Any) -> theme.Trace:
        look = {"line": {"width": 0, "shape": "hv", "color": colour}, "fillcolor": colour}
        return self.trace(name, kw, **{"stackgroup": "in", "hovertemplate": _KW} | look | settings)

    def line(self, name: str, values: Floats, colour: str, **settings: Any) -> theme.Trace:
        width = 1.5 if len(self.picks) < 400 else 1.1 if self.cells.single else 0.6
        line = {"color": colour, "width": width, "shape": "hv", "simplify": False}
        line |= settings.pop("line", {})
        return self.trace(name, np.where(self.picks < 0, np.nan, values), line=line, **settings)


def operation_figure(
    study: Study,
    schedule: Schedule,
    window_s: Window | None = None,
    *,
    strips: bool = True,
    section: int | None = None,
    reasons: Reasons | None = None,
    power_px: int = 230,
) -> theme.Figure:
    """Where the window holds more steps than pixels, each pixel keeps its highest and lowest."""
    load = schedule.load
    window_s = within(load, window_s)
    shown = _Shown(study, schedule, grid(load, window_s), section)
    data = [*_sources(shown, reasons), *_load(shown)]
    panels = {"y": (power_px, theme.axis("Power (kW)", rangemode="tozero", zeroline=True))}
    layout: dict[str, Any] = {"shapes": [], "annotations": []}
    if shown.packs:
        data += _charge(shown)
        panels["y2"] = _SOC if study.gensets else 110, _charge_axis()
        layout["shapes"] = _charge_limits(shown)
    cells = grid(load, window_s, STRETCHES)
    names = [short(study.gensets[i].name, 14) for i in shown.gensets] if strips else []
    if names:
        data.append(genset_strips(schedule, shown.gensets, cells) | {"yaxis": "y3"})
        panels["y3"] = _STRIP * len(names), _strip_axis(names)
    if strips and load.mode.any():
        bands, labels = mode_bands(study, cells)
        data += [bands | {"yaxis": "y4"}, *_mode_hover(shown)]
        panels["y4"] = _MODES, _strip_axis(["Mode"])
        layout["annotations"] = [label | {"yref": "y4"} for label in labels]

    height = sum(pixels for pixels, _ in panels.values()) + _BETWEEN * (len(panels) - 1)
    top = height
    for name, (pixels, axis) in panels.items():
        domain = [(top - pixels) / height, top / height]
        layout[name.replace("y", "yaxis")] = axis | {"domain": domain, "fixedrange": True}
        top -= pixels + _BETWEEN
    return theme.figure(
        data,
        height + _FRAME,
        xaxis=time_axis(load, window_s) | {"anchor": list(panels)[-1]},
        hovermode="x unified",
        hoversubplots="axis",
        hoverdistance=-1,
        # A click would take a source out of the stack, which then no longer meets the load.
        legend={"itemclick": False, "itemdoubleclick": False},
        showlegend=True,
        margin={"l": name_margin(names, 80), "t": 30, "r": 20},
        **layout,
    )


def _sources(shown: _Shown, reasons: Reasons | None) -> list[theme.Trace]:
    """What feeds the bus stands above zero, and what it feeds besides the load below."""
    study, schedule = shown.study, shown.schedule
    areas = []
    for i in shown.gensets:
        if not schedule.genset_on[i].any():
            continue
        running = shown.at(schedule.genset_on[i]) > 0
        words = np.array([f" · {theme.plain(w)}" for w in reasons.words] if reasons else [""])
        why = words[reasons.codes[i, shown.picks]] if reasons else ""
        areas.append(
            shown.area(
                short(study.gensets[i].name),
                shown.at(schedule.genset_kw[i]),
                theme.genset_colour(i),
                text=np.where(running, why, " · off").tolist(),
                hovertemplate=_KW + "%{text}",
            )
        )
    if schedule.shore_kw[shown.sections].max() > _NOISE_KW:
        shore_kw = shown.at(schedule.shore_kw)[shown.sections].sum(axis=0)
        areas.append(shown.area("Shore power", shore_kw, theme.SHORE))
    among = sum(pack.capacity_kwh > 0 for pack in schedule.packs)
    for i in shown.packs:
        name = short(pack_name(study, schedule.packs[i], among))
        kw, colour = shown.at(schedule.battery_kw[i]), theme.pack_colour(i)
        areas.append(shown.area(name, np.maximum(kw, 0), colour))
        if schedule.battery_kw[i].min() < -_NOISE_KW:
            label = "Charging" if among == 1 else f"{name}, charging"
            pale = theme.faded(colour, 0.45)
            look = {"stackgroup": "out", "showlegend": among == 1}
            areas.append(shown.area(label, np.minimum(kw, 0), pale, **look))
    if shown.section is not None and np.abs(tie_kw := _tie_kw(shown)).max() > _NOISE_KW:
        grey = theme.BASELINE
        areas.append(shown.area("In over the bus tie", np.maximum(tie_kw, 0), grey))
        pale = theme.faded(grey, 0.45)
        areas.append(shown.area("Out over the tie", np.minimum(tie_kw, 0), pale, stackgroup="out"))
    if schedule.unserved_kw[shown.sections].max() > _NOISE_KW:
        areas += _unserved(shown)
    return areas


def _tie_kw(shown: _Shown) -> Floats:
    """Into the section shown: what it lacks, as far as the other has it to spare."""
    schedule = shown.schedule
    spare_kw = shown.at(schedule.shore_kw) + shown.at(schedule.unserved_kw)
    spare_kw -= shown.at(schedule.load.section_kw)
    np.add.at(spare_kw, section_of(shown.study), shown.at(schedule.genset_kw))
    for pack, kw in zip(schedule.packs, shown.at(schedule.battery_kw), strict=True):
        spare_kw[pack.section] += kw
    here, there = spare_kw if shown.section == 0 else spare_kw[::-1]
    return np.maximum(0, np.minimum(-here, there)) - np.maximum(0, np.minimum(here, -there))


def _unserved(shown: _Shown) -> list[theme.Trace]:
    """A few seconds of it would be thinner than a pixel, so each moment also gets a mark."""
    kw = shown.at(shown.schedule.unserved_kw)[shown.sections].sum(axis=0)
    load_kw = shown.at(shown.schedule.load.section_kw)[shown.sections].sum(axis=0)
    marked = kw > _NOISE_KW
    marked[-1] = False
    marks = shown.trace(
        "Unserved moments",
        np.where(marked, load_kw, np.nan),
        mode="markers",
        marker={"color": theme.UNSERVED, "size": 7, "symbol": "triangle-down"},
        showlegend=False,
        hoverinfo="skip",
    )
    return [shown.area("Unserved", kw, theme.UNSERVED), marks]


def _load(shown: _Shown) -> list[theme.Trace]:
    load = shown.schedule.load
    kw = load.section_kw[:, shown.picks][shown.sections].sum(axis=0)
    return [shown.line("Load", kw, theme.LOAD, hovertemplate=_KW, legendrank=1)]


def _charge(shown: _Shown) -> list[theme.Trace]:
    """At each step's start, so that it lines up with the power that then changes it."""
    schedule, cells = shown.schedule, shown.cells
    among = sum(pack.capacity_kwh > 0 for pack in schedule.packs)
    lines = []
    for i in shown.packs:
        stored_kwh, picks = schedule.stored_kwh[i], shown.picks
        kwh = np.where(picks > 0, stored_kwh[picks - 1], schedule.stored_start_kwh[i])
        ends = shown.gaps.copy()
        ends[-1] = True
        kwh[ends] = stored_kwh[picks[ends]]
        if not cells.single:
            _keep_extremes(kwh[:-1].reshape(len(cells.filled), -1), stored_kwh, cells)
        name = pack_name(shown.study, schedule.packs[i], among)
        colour = theme.pack_colour(i)
        lines.append(
            shown.line(
                "State of charge" if among == 1 else f"{short(name)}, state of charge",
                kwh / schedule.packs[i].working_kwh,
                colour,
                line={"shape": "linear", "width": 1.8 if cells.single else 1},
                yaxis="y2",
                showlegend=False,
                hovertemplate="%{y:.0%}",
            )
        )
    return lines


def _keep_extremes(drawn_kwh: Floats, stored_kwh: Floats, cells: Grid) -> None:
    """Stretch each cell's points to its true lowest and highest: they were picked for power."""
    rows = np.flatnonzero(cells.filled)
    starts, stored_kwh = cells.edges[rows], stored_kwh[: cells.edges[-1]]
    order = np.argsort(drawn_kwh[rows], axis=1, kind="stable")
    drawn_kwh[rows, order[:, 0]] = np.minimum.reduceat(stored_kwh, starts)
    drawn_kwh[rows, order[:, -1]] = np.maximum.reduceat(stored_kwh, starts)


def _charge_axis() -> dict[str, Any]:
    return theme.axis(
        "State of<br>charge", range=[-0.03, 1.03], tickvals=[0, 0.5, 1], tickformat=".0%"
    )


def _charge_limits(shown: _Shown) -> list[dict[str, Any]]:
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
    rows = {"tickvals": list(range(len(names))), "range": [len(names) - 0.5, -0.5]}
    return theme.axis(ticktext=names, showgrid=False, ticks="", **rows)


def _mode_hover(shown: _Shown) -> list[theme.Trace]:
    """An unseen line that names the mode, since a narrow band has no room for a label."""
    modes = shown.schedule.load.mode[shown.picks]
    if modes.min() == modes.max():
        return []
    names = np.array([short(name, 40) for name in mode_names(shown.study)])
    unseen = {"line": {"width": 0}, "yaxis": "y4", "showlegend": False}
    hover = {"text": names[modes].tolist(), "hovertemplate": "%{text}"}
    return [shown.trace("Mode", np.zeros(len(modes)), **unseen, **hover)]
