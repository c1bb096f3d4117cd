"""The Packs tab: the designs side by side, and what sizes each pack."""

from typing import Any

from dash import html

from components.plots.packs import cost_plot, needs_plot
from components.results.topology import topology_diagram
from components.ui.cards import card, cards, plot_card, table
from components.ui.format import money, number, quantity
from components.views.names import investment_label
from components.views.packs import NEED_TITLES, governing_needs, topology_scans, topology_title
from components.views.view import View
from solver.results.summary import Design


def packs_tab(view: View) -> html.Div:
    designs = view.summary.designs
    paired = [design for design in designs if design.topology]
    parts = [card("Designs", table("Designs", *design_rows(view), marked=view.place), wide=True)]
    if paired:
        diagrams = [topology_diagram(design, design is view.design) for design in paired]
        parts.append(card("Topologies", html.Div(diagrams, className="kw-topologies"), wide=True))
        scans = topology_scans(view)
        note = "The energy pack serves the load up to the threshold, and the power pack the rest."
        cost = cost_plot(scans, designs, view.currency)
        parts.append(plot_card("Cost against the threshold", cost, note=note, wide=True))
        shown = view.design if view.design.topology else paired[0]
        assert shown.electric
        threshold_kw = shown.electric.threshold_kw or 0
        for place, role in enumerate(("energy", "power")):
            title = f"What sizes the {role} pack, {shown.installed[place].battery}"
            at = quantity(threshold_kw, "kW")
            note = f"The highest line sets the size. At {at}: {_governing(shown, place)}."
            parts.append(plot_card(title, needs_plot(scans[0][0], place, threshold_kw), note=note))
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
        investment_label(view.study): [money(d.capex, view.currency) for d in designs],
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
        return html.B(text) if need in governing_needs(needs_kwh) else text

    rows = [
        [title, *(cell(needs, need) for _, needs in used)] for need, title in NEED_TITLES.items()
    ]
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
    if not (view.study.all_electric and view.study.recharges_between_jobs):
        return "The time that the packs spend charging at the quays."
    return f"After each job, at {quantity(view.study.all_electric.recharge_kw, 'kW')}."


def _governing(design: Design, place: int) -> str:
    assert design.electric
    names = [
        NEED_TITLES[need].lower() for need in governing_needs(design.electric.needs_kwh[place])
    ]
    return " and ".join(names) or "this pack is not needed"
