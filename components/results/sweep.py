"""The Designs tab: a sweep's scatter plot, its table, and the criteria that filter both."""

from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import dcc, html

from components.plots.operation import operation_plot
from components.plots.sweep import AXES, sweep_plot
from components.ui.cards import card, cards, graph, later, picker
from components.ui.theme import Plot
from components.views.memo import remembered
from components.views.names import design_names, investment_label, strategy_title
from components.views.schedules import schedules_of
from components.views.sweep import (
    criteria_in_use,
    is_rejected,
    loses_money,
    on_front,
    settings_text,
    standing,
    swept_settings,
)
from components.views.view import View
from solver.results.result import Result
from solver.study.simulation import Criteria

KEY = "designs"
PLOT, GRID, CHOSEN, COUNT = (f"{KEY}-{part}" for part in ("plot", "grid", "chosen", "count"))
ACROSS, ONLY, CRITERION, JUDGED = (f"{KEY}-{p}" for p in ("across", "only", "criterion", "judged"))
_ONLY = {"all": "All", "passed": "Passed", "front": "Pareto front"}


def sweep_tab(view: View) -> html.Div:
    plot, rows, count = narrowed(view, "all", "capex")
    across = picker(ACROSS, "Plot against", {key: axis[0] for key, axis in AXES.items()}, "capex")
    controls = [picker(ONLY, "Designs listed", _ONLY, "all"), across]
    grid = dag.AgGrid(
        id=GRID,
        rowData=rows,
        columnDefs=_columns(view),
        defaultColDef={"wrapHeaderText": True, "suppressMovable": True},
        getRowId="'' + params.data.place",
        selectedRows={"ids": [str(view.place)]},
        rowClassRules={"kw-rejected": "params.data.rejected"},
        dashGridOptions={
            "rowSelection": {
                "mode": "singleRow",
                "checkboxes": False,
                "enableClickSelection": True,
            },
            "rowHeight": 34,
            "headerHeight": 48,
            "animateRows": False,
            "enableBrowserTooltips": True,
            "localeText": {"noRowsToShow": "No design meets these criteria"},
        },
        className="kw-results-grid",
        style={"height": 68 + 34 * min(len(rows), 11)},
    )
    return cards(
        card(
            "Every design",
            html.Div(controls, className="kw-results-pickers"),
            graph(plot, "Every design", id=PLOT),
            note="Click a point or a row to see that design.",
        ),
        html.Div(chosen_card(view), id=CHOSEN, className="kw-results-chosen"),
        later(
            card(
                "Criteria and figures",
                _criteria_form(view),
                grid,
                dcc.Store(id=JUDGED),
                note=html.Span(count, id=COUNT, role="status"),
                wide=True,
            )
        ),
    )


def narrowed(view: View, only: str, across: str) -> tuple[Plot, list[dict[str, Any]], str]:
    """The plot, the table's rows, and how many designs pass."""
    designs = view.summary.designs
    passed = [i for i, design in enumerate(designs) if not is_rejected(design)]
    front = [i for i, design in enumerate(designs) if on_front(design)]
    places = {"passed": passed, "front": front}.get(only, range(len(designs)))
    plot = sweep_plot(view, places, design_names(view.summary), across)
    rows = _rows(view.result)
    order = sorted(places, key=lambda i: (is_rejected(designs[i]), designs[i].lifetime_cost))
    meet = "meets" if len(passed) == 1 else "meet"
    count = f"{len(passed):,} of {len(designs):,} designs {meet} the criteria."
    if losing := sum(loses_money(designs[i]) for i in passed):
        count += f" Of those, {losing:,} {'loses' if losing == 1 else 'lose'} money."
    return plot, [rows[i] for i in order], count


def chosen_card(view: View) -> html.Section:

    schedule = schedules_of(view)[0]
    plot = operation_plot(view.study, schedule, strips=False, power_px=200, stretches=150)
    settings = settings_text(view.design)
    title = design_names(view.summary)[view.place]
    return card(
        title,
        graph(plot, title),
        html.P(
            f"The profile “{schedule.load.name}”. The other tabs now show this design too.",
            className="kw-tile-foot",
        ),
        note=settings[:1].upper() + settings[1:],
    )


def _money_scale(result: Result) -> tuple[float, str]:
    """In thousands if at least three digits remain."""
    currency = result.summary.currency
    large = max(design.capex for design in result.summary.designs) >= 1e5
    return (1e3, f"k\N{NO-BREAK SPACE}{currency}") if large else (1.0, currency)


@remembered(1)
def _rows(result: Result) -> list[dict[str, Any]]:
    swept, described = swept_settings(result)
    divisor, _ = _money_scale(result)

    def rounded(value: float | None, by: float = 1.0) -> float | None:
        return None if value is None else round(value / by, 3)

    rows = []
    for place, design in enumerate(result.summary.designs):
        rows.append(
            {
                "place": place,
                "battery": design.battery,
                "kwh": rounded(design.capacity_kwh),
                "strategy": strategy_title(design),
                "npv": rounded(design.npv, divisor),
                "cost": rounded(design.lifetime_cost, divisor),
                "capex": rounded(design.capex, divisor),
                "payback": rounded(design.payback_years),
                "life": rounded(design.life_years),
                "unserved": rounded(design.unserved_kwh_per_year),
                "rejected": is_rejected(design),
                "why": standing(design, result.summary.currency),
                **{f"s{i}": described[place].get(title) for i, title in enumerate(swept)},
            }
        )
    return rows


def _columns(view: View) -> list[dict[str, Any]]:
    _, unit = _money_scale(view.result)

    def number(field: str, title: str, digits: int = 0, width: int = 96) -> dict[str, Any]:
        shown = f"params.value == null ? '–' : d3.format(',.{digits}f')(params.value)"
        return {
            "field": field,
            "headerName": title,
            "type": "numericColumn",
            "width": width,
            "valueFormatter": {"function": shown},
            "comparator": {"function": "inOrder"},
        }

    def words(field: str, title: str, width: int) -> dict[str, Any]:
        sort = {"comparator": {"function": "inOrder"}, "cellDataType": "text"}
        return {"field": field, "headerName": title, "width": width, "tooltipField": field, **sort}

    saving = view.summary.baseline is not None
    return [
        number("place", "No.", width=58)
        | {"valueFormatter": {"function": "'' + (params.value + 1)"}, "pinned": "left"},
        words("battery", "Battery", 76),
        number("kwh", "Capacity (kWh)", width=84),
        words("strategy", "Strategy", 128),
        number("npv", f"Net saving ({unit})") if saving else number("cost", f"Cost ({unit})"),
        number("capex", f"{investment_label(view.study)} ({unit})"),
        number("payback", "Payback (years)", 1, 80),
        number("life", "Life (years)", 1, 72),
        words("why", "Verdict", 212)
        | {"wrapText": True, "autoHeight": True, "cellClass": "kw-wrapped"},
        number("unserved", "Unserved (kWh a year)", width=116),
        *(words(f"s{i}", title, 130) for i, title in enumerate(swept_settings(view.result)[0])),
    ]


def shown_as_percent(name: str) -> bool:
    extra = Criteria.model_fields[name].json_schema_extra
    return isinstance(extra, dict) and extra["unit"] == "share"


def _criteria_form(view: View) -> html.Div:

    criteria = criteria_in_use(view)
    numbers, switches = [], []
    for name, info in Criteria.model_fields.items():
        shared: dict[str, Any] = {"id": {"type": CRITERION, "name": name}, "size": "xs"}
        value = getattr(criteria, name)
        if info.annotation is bool:
            switches.append(dmc.Checkbox(label=info.title, checked=value, **shared))
            continue
        percent = shown_as_percent(name)
        numbers.append(
            dmc.NumberInput(
                label=info.title,
                value="" if value is None else round(value * (100 if percent else 1), 10),
                rightSection="%" if percent else "years",
                rightSectionWidth=48,
                rightSectionPointerEvents="none",
                placeholder="no limit",
                allowNegative=False,
                debounce=500,
                **shared,
            )
        )
    return html.Div([*numbers, html.Div(switches)], className="kw-results-criteria")
