"""The power split: each source as an area, stacked under the load.

Where a pixel covers many steps, the areas are averages, so that they still show energy and add
up. The peaks are drawn pale behind them, and the load line follows the highest sample.
"""

from typing import Any

import numpy as np

from components.plots import stepped
from components.plots.binary import packed
from components.plots.labels import pack_name, short
from components.plots.stepped import KW, ended
from components.plots.time_axis import placing
from components.ui import theme
from components.views.reasons import Reasons
from components.views.shown import Shown
from solver.arrays import Floats

# Less than this is a solver's rounding.
NOISE_KW = 0.01
_PEAKS = theme.faded(theme.BASELINE, 0.3)


def power_split(shown: Shown, reasons: Reasons | None) -> list[theme.Trace]:
    """Power into the bus is above zero. Charging, PTI and power out over the tie are below."""
    schedule, cells = shown.schedule, shown.cells
    load_kw = shown.here(schedule.load.section_kw)
    traces = [] if cells.single else _peaks(shown, load_kw)
    traces += [engine(shown, i, reasons) for i in shown.gensets if schedule.genset_on[i].any()]
    if shown.shafts:
        machine_kw = np.array([run.machine_kw for run in shown.shafts])
        pto_kw, pti_kw = (np.maximum(kw, 0).sum(axis=0) for kw in (machine_kw, -machine_kw))
        if not cells.single:
            traces[:0] = machine_peaks(shown, "Peaks of PTI", -pti_kw)
        traces += machine(shown, ("From PTO", "To PTI"), pto_kw, pti_kw)
    if (shore_kw := shown.here(schedule.shore_kw)).max() > NOISE_KW:
        traces.append(_source(shown, "Shore power", shore_kw, theme.SHORE))
    traces += _packs(shown)
    if shown.section is not None and np.abs(tie_kw := _tie_kw(shown)).max() > NOISE_KW:
        grey, pale = theme.BASELINE, theme.faded(theme.BASELINE, 0.45)
        traces.append(_source(shown, "In over the tie", np.maximum(tie_kw, 0), grey))
        traces.append(_sink(shown, "Out over the tie", np.minimum(tie_kw, 0), pale))
    return traces + load(shown, "Load", load_kw, shown.here(schedule.unserved_kw))


def load(
    shown: Shown, name: str, load_kw: Floats, unserved_kw: Floats, where: str = ""
) -> list[theme.Trace]:
    """The load's line, with the part of the load that nothing supplies."""
    line = _load_line(shown, name, load_kw)
    if unserved_kw.max() <= NOISE_KW:
        return [line]
    unserved = _source(shown, f"Unserved{where}", unserved_kw, theme.UNSERVED)
    return [unserved, line, _unserved_marks(shown, unserved_kw, load_kw)]


def machine(
    shown: Shown, names: tuple[str, str], in_kw: Floats, out_kw: Floats
) -> list[theme.Trace]:
    """What shaft machines bring into a panel, and what they take out. Only positive kW count."""
    colour, traces = theme.SHAFT_MACHINE, []
    if in_kw.max() > NOISE_KW:
        traces.append(_source(shown, names[0], np.maximum(in_kw, 0), colour, showlegend=False))
    if out_kw.max() > NOISE_KW:
        traces.append(_sink(shown, names[1], np.minimum(-out_kw, 0), colour, showlegend=False))
    return traces


def machine_peaks(shown: Shown, name: str, out_kw: Floats) -> list[theme.Trace]:
    """`out_kw` is never above zero."""
    if out_kw.min() >= -NOISE_KW:
        return []
    pale = theme.faded(theme.SHAFT_MACHINE, 0.25)
    return [peak_area(shown, name, shown.cells.lowest(out_kw), pale, "machine peaks")]


def peak_area(
    shown: Shown, name: str, kw: Floats, colour: str = _PEAKS, stack: str = "peaks"
) -> theme.Trace:
    """`kw` is by cell."""
    quiet = {"hoverinfo": "skip", "hovertemplate": None, "showlegend": False}
    return stepped.area(shown, name, kw, colour, stackgroup=stack, **quiet)


def _source(shown: Shown, name: str, kw: Floats, colour: str, **settings: Any) -> theme.Trace:
    """`kw` is at each step of the log, and all of one sign."""
    cells, hover = shown.cells, {"hovertemplate": KW}
    if not cells.single:
        peak_kw = np.maximum(cells.highest(kw), -cells.lowest(kw))
        hover = {"hovertemplate": KW + ", peak %{customdata:,.0f} kW"}
        settings["customdata"] = packed(ended(peak_kw))
    if "text" in settings:
        hover["hovertemplate"] += "%{text}"
    return stepped.area(shown, name, cells.mean(kw), colour, **hover | settings)


def _sink(shown: Shown, name: str, kw: Floats, colour: str, **settings: Any) -> theme.Trace:
    return _source(shown, name, kw, colour, stackgroup="out", **settings)


def engine(
    shown: Shown, place: int, reasons: Reasons | None, efficiency: float = 1.0
) -> theme.Trace:
    """Over many steps, the reason shown is that of the step with the highest power."""
    schedule, cells = shown.schedule, shown.cells
    kw, why = schedule.genset_kw[place], ""
    if reasons:
        words = np.array([f" · {theme.plain(word)}" for word in reasons.words])
        why = words[reasons.codes[place, cells.peaks(kw + schedule.genset_on[place])]]
    text = ended(np.where(cells.highest(schedule.genset_on[place]), why, " · off")).tolist()
    name = short(shown.study.engines[place].name)
    return _source(shown, name, efficiency * kw, theme.genset_colour(place), text=text)


def _packs(shown: Shown) -> list[theme.Trace]:
    schedule, areas = shown.schedule, []
    among = sum(pack.capacity_kwh > 0 for pack in schedule.packs)
    for i in shown.packs:
        name = short(pack_name(shown.study, schedule.packs[i], among))
        kw, colour = schedule.battery_kw[i], theme.pack_colour(i)
        areas.append(_source(shown, name, np.maximum(kw, 0), colour))
        if kw.min() < -NOISE_KW:
            label = "Charging" if among == 1 else f"{name}, charging"
            pale = theme.faded(colour, 0.5)
            areas.append(_sink(shown, label, np.minimum(kw, 0), pale, showlegend=among == 1))
    return areas


def _tie_kw(shown: Shown) -> Floats:
    """Into the section shown: its deficit, up to the surplus of the other section."""
    schedule = shown.schedule
    spare_kw = schedule.shore_kw + schedule.unserved_kw - schedule.load.section_kw
    for place, section in enumerate(shown.genset_sections):
        spare_kw[section] += schedule.genset_kw[place]
    for run in shown.all_shafts:
        spare_kw[run.shaft.bus] += run.machine_kw
    for pack, kw in zip(schedule.packs, schedule.battery_kw, strict=True):
        spare_kw[pack.section] += kw
    here, there = spare_kw if shown.section == 0 else spare_kw[::-1]
    return np.maximum(0, np.minimum(-here, there)) - np.maximum(0, np.minimum(here, -there))


def _peaks(shown: Shown, load_kw: Floats) -> list[theme.Trace]:
    """Each cell's highest load, with the battery's part of it on top, and its peak charging."""
    cells = shown.cells
    peak_kw = cells.highest(load_kw)
    if not shown.packs:
        return [peak_area(shown, "Peaks", peak_kw)]
    battery_kw = shown.schedule.battery_kw[shown.packs].sum(axis=0)
    shaved_kw = np.clip(battery_kw[cells.peaks(load_kw)], 0, np.maximum(peak_kw, 0))
    charge_kw = np.minimum(cells.lowest(battery_kw), 0)
    green, pale = theme.faded(theme.BATTERY, 0.4), theme.faded(theme.BATTERY, 0.2)
    return [
        peak_area(shown, "Peaks", peak_kw - shaved_kw),
        peak_area(shown, "Peaks from the battery", shaved_kw, green),
        peak_area(shown, "Peaks of charging", charge_kw, pale, "charging"),
    ]


def _load_line(shown: Shown, name: str, load_kw: Floats) -> theme.Trace:
    cells = shown.cells
    if cells.single:
        return stepped.line(
            shown, name, cells.mean(load_kw), theme.LOAD, hovertemplate=KW, legendrank=1
        )
    spread = np.column_stack([ended(cells.mean(load_kw)), ended(cells.lowest(load_kw))])
    return stepped.line(
        shown,
        name,
        cells.highest(load_kw),
        theme.LOAD,
        line={"width": 0.7},
        customdata=packed(spread),
        hovertemplate="%{customdata[0]:,.0f} kW, from %{customdata[1]:,.0f} to " + KW,
        legendrank=1,
    )


def _unserved_marks(shown: Shown, unserved_kw: Floats, load_kw: Floats) -> theme.Trace:
    """A few seconds of it would be thinner than a pixel, so each moment also gets a mark."""
    cells = shown.cells
    return stepped.trace(
        shown,
        "Unserved moments",
        np.where(cells.highest(unserved_kw) > NOISE_KW, cells.highest(load_kw), np.nan),
        **placing(cells, shift=0.5),
        mode="markers",
        marker={"color": theme.UNSERVED, "size": 8, "symbol": "triangle-down"},
        showlegend=False,
        hoverinfo="skip",
    )
