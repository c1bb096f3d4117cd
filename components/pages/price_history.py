"""The screen that turns a price history into the study's fuel prices."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.pages.home import file_zone
from components.plots.price_history import histogram
from components.ui import format as fmt
from components.ui.cards import graph, table
from components.ui.parts import note
from components.views.importing import PRICE_UNITS
from components.views.types import History, Part
from solver.arrays import Floats

UPLOADED, FORM, PREVIEW, SCENARIOS, USE, CANCEL = (
    f"history-{name}" for name in ("uploaded", "form", "preview", "scenarios", "use", "cancel")
)
# The pattern-matching types of the choices: those that need the file read again, and the rest.
READING, CHOICE = "history-reading", "history-choice"

_ORDERS = {"day_first": "Day first", "month_first": "Month first"}
_DENSITIES = "Gas oil is about 860, heavy fuel 980, Brent crude 835."
_CUTS = (
    "For example 25, 75. Each part gives one price, which is its median. The probability of "
    "that price is the part's share of the rows."
)


def screen(study_id: str, limit_mb: float) -> html.Div:
    how = "A table with a date and a price in each row: CSV, Excel or any other usual format."
    buttons = [
        html.Button("Cancel", id=CANCEL, className="kw-button"),
        html.Button("Use these prices", id=USE, disabled=True, className="kw-button primary"),
    ]
    return html.Div(
        [
            file_zone(limit_mb, study_id, UPLOADED, "Drop a price history", how),
            html.Div([html.Div(id=FORM), html.Div(id=PREVIEW)], className="kw-history-body"),
            html.Div(buttons, className="kw-screen-foot"),
            dcc.Store(id=UPLOADED),
            dcc.Store(id=SCENARIOS),
        ],
        className="kw-builder",
    )


def form(history: History, currency: str, kept: dict[str, Any]) -> html.Div:
    """`kept` holds the choices made so far, by name."""

    def select(kind: str, name: str, label: str, options: dict[str, str], value: Any) -> dmc.Select:
        return dmc.Select(
            id={"type": kind, "name": name},
            label=label,
            data=[{"value": key, "label": text} for key, text in options.items()],
            value=value,
            placeholder="Choose",
            allowDeselect=False,
        )

    def reading(name: str, label: str, names: Sequence[str], minimum: int = 2) -> dmc.Select | None:
        options = {key: _ORDERS.get(key, key) if name == "date_order" else key for key in names}
        value = getattr(history, name)
        return select(READING, name, label, options, value) if len(names) >= minimum else None

    def text(name: str, label: str, value: str = "", **props: Any) -> dmc.TextInput:
        id = {"type": CHOICE, "name": name}
        return dmc.TextInput(id=id, label=label, value=kept.get(name, value), debounce=250, **props)

    days, rate = history.days, "1" if history.currency == currency else ""
    dates = [] if days is None else [("first", "From", days.min()), ("last", "Until", days.max())]
    fields = [
        reading("sheet", "Sheet", history.sheets),
        reading("column", f"Price column in {history.file}", history.columns, minimum=1),
        reading("date_column", "Date column", history.date_columns),
        reading("date_order", "Dates are", list(_ORDERS) if history.date_order else []),
        *(
            text(n, label, str(d), className="half", placeholder="YYYY-MM-DD")
            for n, label, d in dates
        ),
        text("cuts", "Cut at percentiles", "75", description=_CUTS),
        select(CHOICE, "unit", "The prices are per", PRICE_UNITS, kept.get("unit", history.unit)),
        text("density", "Density (kg/m³)", description=f"For a volume. {_DENSITIES}"),
        text(
            "rate",
            f"{currency} for one {history.currency or 'unit of the file’s currency'}",
            rate,
            description=f"1 if the file is in {currency}.",
        ),
        text(
            "premium",
            f"Add ({currency}/t)",
            "0",
            description="For refining and delivery, if the history is not of bunker prices.",
        ),
    ]
    return html.Div([field for field in fields if field is not None], className="kw-history-form")


def preview(
    history: History,
    prices: Floats,
    parts: list[Part],
    per_t: list[float] | None,
    currency: str,
    remarks: list[tuple[str, str]],
) -> list[Any]:
    """`per_t` is None until the unit and currency are settled. A remark has a tone and a text."""
    rows = [
        [
            f"{fmt.price(part.lowest)} to {fmt.price(part.highest)}",
            f"{part.count:,}",
            fmt.price(part.median),
            fmt.number(per_t[i]) if per_t else fmt.NOTHING,
            f"{part.share:.1%}",
        ]
        for i, part in enumerate(parts)
    ]
    head = ["Prices in the file", "Rows", "Median", f"Fuel price ({currency}/t)", "Probability"]
    return [
        graph(histogram(prices, parts, history.column), "Histogram of the prices"),
        table("Price scenarios", head, rows),
        *(note(text, tone=tone) for tone, text in remarks),
        *(note(warning, tone="warn") for warning in history.warnings),
    ]
