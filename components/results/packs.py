"""The Packs tab: the designs side by side, and what sizes each pack."""

from typing import Any

from dash import html

from components.plots.packs import cost_figure, needs_figure, topology_title
from components.results.topology import topology_diagram
from components.ui.cards import card, cards, plot_card, table
from components.ui.format import money, number, quantity
from components.views.view import View
from solver.electric.limits import feasible
from solver.electric.needs import NEEDS
from solver.electric.scan import scan_designs
from solver.results.summary import Design


def packs_tab(view: View) -> html.Div:
    study, loads, designs = view.study, view.result.loads, view.summary.designs
    pairs = [scan for scan in scan_designs(study, loads) if scan.topology]
    paired = [design for design in designs if design.topology]
    parts = [card("Designs", table("Designs", *design_rows(view), marked=view.place), wide=True)]
    if paired:
        diagrams = [topology_diagram(design, design is view.design) for design in paired]
        parts.append(card("Topologies", html.Div(diagrams, className="kw-topologies"), wide=True))
        allowed = [(scan, feasible(study, loads, scan)) for scan in pairs]
        note = "The energy pack serves the load up to the threshold, and the power pack the rest."
        cost = cost_figure(allowed, designs, view.currency)
        parts.append(plot_card("Cost against the threshold", cost, note=note, wide=True))
        shown = view.design if view.design.topology else paired[0]
        assert shown.electric
        threshold_kw = shown.electric.threshold_kw or 0
        for place, role in enumerate(("energy", "power")):
            title = f"What sizes the {role} pack, {shown.installed[place].battery}"
            at = quantity(threshold_kw, "kW")
            note = f"The highest line governs. At {at}: {_governing(shown, place)}."
            parts.append(plot_card(title, needs_figure(pairs[0], place, threshold_kw), note=note))
    parts.append(
        card(
            "The four needs",
            table("Needs", *need_rows(view.design)),
            note="The largest, in bold, sets the size.",
        )
    )
    parts.append(
        card("Recharge time", table("Recharge time", *recharge_rows(view)), note=_charger(view))
    )
    return cards(*parts)


def design_rows(view: View) -> tuple[list[str], list[list[str]]]:
    designs = view.summary.designs
    columns = {
        "Design": [
            topology_title(d.topology) if d.topology else f"{d.battery} alone" for d in designs
        ],
        **{
            f"{name} (kWh)": [number(d.packs.get(name) or None) for d in designs]
            for name in dict.fromkeys(name for d in designs for name in d.packs)
        },
        "Threshold (kW)": [
            number(d.electric.threshold_kw if d.electric else None) for d in designs
        ],
        "Converters (kW)": [number(d.converter_kw) for d in designs],
        "Weight (t)": [number(d.weight_t) for d in designs],
        "Volume (m³)": [number(d.volume_m3) for d in designs],
        "Investment": [money(d.capex, view.currency) for d in designs],
    }
    if any(design.lifetime_cost > 1.0001 * design.capex for design in designs):
        columns["Lifetime cost"] = [money(d.lifetime_cost, view.currency) for d in designs]
    known = {title: cells for title, cells in columns.items() if set(cells) != {number(None)}}
    return list(known), [list(row) for row in zip(*known.values(), strict=True)]


def need_rows(design: Design) -> tuple[list[str], list[list[Any]]]:
    assert design.electric
    pairs = zip(design.installed, design.electric.needs_kwh, strict=True)
    used = [(pack, needs) for pack, needs in pairs if pack.capacity_kwh]

    def cell(needs_kwh: dict[str, float], need: str) -> Any:
        text = number(needs_kwh[need])
        return html.B(text) if need in _largest(needs_kwh) else text

    rows = [[title, *(cell(needs, need) for _, needs in used)] for need, title in NEEDS.items()]
    return ["Need", *(f"{pack.battery} (kWh)" for pack, _ in used)], rows


def recharge_rows(view: View) -> tuple[list[str], list[list[str]]]:
    assert view.design.electric
    minutes = view.design.electric.recharge_min
    rows = [
        [job.name, number(60 * job.duration_h), number(minutes[job.name])]
        for job in view.result.loads
    ]
    return ["Job", "Lasts (min)", "Recharge (min)"], rows


def _charger(view: View) -> str:
    assert view.study.all_electric
    return f"After each job, at {quantity(view.study.all_electric.recharge_kw, 'kW')}."


def _governing(design: Design, place: int) -> str:
    assert design.electric
    names = [NEEDS[need].lower() for need in _largest(design.electric.needs_kwh[place])]
    return " and ".join(names) or "this pack is not needed"


def _largest(needs_kwh: dict[str, float]) -> list[str]:
    """The best threshold often lies where two needs cross."""
    largest_kwh = max(needs_kwh.values())
    return [need for need, kwh in needs_kwh.items() if kwh and kwh >= 0.998 * largest_kwh]
