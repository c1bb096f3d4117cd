"""Plots for a projector: few colours and few words, to be read from the back of the room."""

import numpy as np

from components.plots.binary import packed
from components.plots.labels import pack_name, short
from components.ui import format as fmt
from components.ui import theme
from components.ui.theme import Plot, Trace
from components.views.propulsion import shaft_runs
from components.views.thinning import keep_peaks
from components.views.view import View
from solver.arrays import Floats
from solver.schedule import Schedule
from solver.study.model import Study

# Less than this is a solver's rounding.
_NOISE_KW = 0.01
MARGIN = {"l": 58, "r": 8, "t": 30, "b": 44}


def split_plot(study: Study, schedule: Schedule, steps: slice | None) -> Plot:
    """Which source supplies the load, with all gensets added together.

    With shafts it shows the whole ship, in which PTO and PTI only move power about.
    """
    load, steps = schedule.load, steps or slice(None)
    time_s, battery_kw = load.time_s[steps], schedule.battery_kw[:, steps]
    charging_kw = np.minimum(battery_kw, 0).sum(axis=0)
    among = sum(pack.capacity_kwh > 0 for pack in schedule.packs)
    load_kw, unserved_kw = load.load_kw[steps], schedule.unserved_kw[:, steps].sum(axis=0)
    mains_kw = np.zeros(len(time_s))
    for run in shaft_runs(study, schedule):
        load_kw, unserved_kw = (
            load_kw + run.propeller_kw[steps],
            unserved_kw + run.unserved_kw[steps],
        )
        mains_kw += run.shaft.gearbox_efficiency * schedule.genset_kw[run.engines, steps].sum(
            axis=0
        )
    gensets_kw = schedule.genset_kw[: len(study.gensets), steps].sum(axis=0)
    gensets = "Gensets" if study.shafts or study.fuels or study.fuel.slip_share else "Diesel"
    areas = [
        ("Main engines", mains_kw, theme.genset_colour(len(study.gensets))),
        (gensets, gensets_kw, theme.DIESEL),
        ("Shore", schedule.shore_kw[:, steps].sum(axis=0), theme.SHORE),
    ]
    if study.engines:
        areas.append(("Battery", np.maximum(battery_kw, 0).sum(axis=0), theme.BATTERY))
    else:
        areas += [
            (short(pack_name(study, pack, among)), np.maximum(kw, 0), theme.pack_colour(i))
            for i, (pack, kw) in enumerate(zip(schedule.packs, battery_kw, strict=True))
        ]
    areas += [
        ("Unserved", unserved_kw, theme.UNSERVED),
        ("Charging", charging_kw, theme.CHARGING),
    ]
    areas = [area for area in areas if np.abs(area[1]).max() > _NOISE_KW]

    # Where the log stops, at a gap or at its end, the plot drops to zero.
    last = np.flatnonzero(np.diff(time_s, append=np.inf) > 1.5 * load.step_s)
    peaks = keep_peaks([load_kw, battery_kw.sum(axis=0)], 1500)
    kept = np.unique(np.concatenate([peaks, last, last[:-1] + 1]))
    stops = np.searchsorted(kept, last) + 1
    unit, unit_s = ("Hours", 3600) if time_s[-1] - time_s[0] > 7200 else ("Minutes", 60)
    x = (np.insert(time_s[kept], stops, time_s[last] + load.step_s) - time_s[0]) / unit_s

    def trace(name: str, kw: Floats, colour: str, width: float) -> Trace:
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": packed(x),
            "y": packed(np.insert(kw[kept], stops, 0.0)),
            "line": {"color": colour, "width": width, "shape": "hv", "simplify": False},
            "hovertemplate": "%{y:,.0f} kW",
        }

    traces = [
        trace(name, kw, colour, 0)
        | {"fillcolor": colour, "stackgroup": "out" if kw is charging_kw else "in"}
        for name, kw, colour in areas
    ]
    name = "Total load" if study.shafts else "Load"
    traces.append(trace(name, load_kw, theme.LOAD, 1.4 if len(x) < 400 else 0.7))
    return theme.plot(
        traces,
        showlegend=True,
        legend={"itemclick": False, "itemdoubleclick": False},
        hovermode="x unified",
        margin=MARGIN,
        xaxis=theme.axis(unit, range=[0, x[-1]], hoverformat=".1f", fixedrange=True),
        yaxis=theme.axis("kW", rangemode="tozero", zeroline=True, fixedrange=True),
    )


def _in_a_column(study: Study, name: str) -> str:
    """Main engines are often named by their side, in two words that need two lines."""
    two_lines = study.shafts and len(name) > 11
    return "<br>".join(short(line, 11) for line in (name.rsplit(" ", 1) if two_lines else [name]))


def hours_plot(view: View) -> Plot:
    """A column for before and one for after, stacked by engine."""
    baseline, design = view.summary.baseline, view.design
    columns = {"No battery": baseline} if baseline and design.capacity_kwh else {}
    columns["With battery" if design.capacity_kwh else "No battery"] = design
    if baseline and (design.fitted or design.removed):
        columns = {"Today": baseline, "New plant": design}
    hours = [outcome.running_h_per_year for outcome in columns.values()]
    totals = [sum(by_genset.values()) for by_genset in hours]
    top = max(totals) or 1.0
    traces = [
        {
            "type": "bar",
            "name": theme.plain(genset.name),
            "x": list(columns),
            "y": (own := [by_genset.get(genset.name, 0.0) for by_genset in hours]),
            "text": [_in_a_column(view.study, genset.name) * (h > 0.08 * top) for h in own],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "marker": {"color": theme.genset_colour(i), "line": {"color": theme.PAPER, "width": 1}},
            "hovertemplate": "%{y:,.0f} h a year",
        }
        for i, genset in enumerate(view.study.baseline_gensets)
    ]
    labels = [f"<b>{fmt.quantity(total, 'h')}</b>" for total in totals]
    if len(totals) > 1 and totals[0]:
        labels[1] = f"{fmt.change(*totals)}<br>{labels[1]}"
    return theme.plot(
        traces,
        barmode="stack",
        bargap=0.25,
        barcornerradius=0,
        showlegend=False,
        margin=MARGIN | {"l": 0, "r": 0, "t": 8},
        xaxis={
            "type": "category",
            "fixedrange": True,
            "tickfont": {"color": theme.INK, "size": 14},
        },
        yaxis={
            "visible": False,
            "range": [0, max(1.14 * top, 1.26 * totals[-1])],
            "fixedrange": True,
        },
        annotations=[
            {"x": i, "y": total, "yanchor": "bottom", "text": text, "font": {"size": 16}}
            for i, (total, text) in enumerate(zip(totals, labels, strict=True))
        ],
    )
