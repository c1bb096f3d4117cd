"""The Prices step: fuel, and how money is counted over time."""

from dash import html

from components.forms import blocks, fuels
from components.forms.plant import TARIFF
from components.forms.questions import RATE, needs_rate
from components.ui.icons import icon
from components.ui.parts import Node, button, note
from components.views.form import Form, Path
from components.views.plant_kind import HYBRID, between_jobs, kind_of
from solver.study.currency import code
from solver.study.electric import AllElectric
from solver.study.model import Study
from solver.study.money import Economics, Fuel


def step(form: Form) -> list[Node]:
    return [
        _electricity(form) if between_jobs(form) else _at_the_quays(form),
        _fuel(form, kind_of(form) != HYBRID),
        fuels.section(form),
        _economics(form),
    ]


def unconverted(form: Form, price: str, items: list[Path]) -> Node:
    """Warns if a library price in euros is shown as if it were in another currency."""
    if not needs_rate(form) or not any(form.mark((*item, price)) for item in items):
        return None
    text = (
        "Prices that you have not entered are in euros. Give the exchange rate under Economics "
        f"in the Prices step, or enter yours in {form.currency}."
    )
    return note(text, tone="warn")


def _electricity(form: Form) -> Node:
    infos = AllElectric.model_fields
    return blocks.section(
        "Electricity",
        "With this price and a diesel plant to compare with, the results show a payback.",
        blocks.panel(*(blocks.field(form, ("all_electric", name), infos[name]) for name in TARIFF)),
    )


def _at_the_quays(form: Form) -> Node:
    goto = {"do": "goto", "step": "plant", "path": "shores.0.price_per_kwh"}
    link = button("Show them", goto, "kw-link")
    text = "Each shore connection has its own electricity price. "
    return note(text, link) if form.items("shores") else None


def _fuel(form: Form, electric: bool) -> Node:
    info = Fuel.model_fields["prices"]
    rows, error, add = blocks.items(form, ("fuel", "prices"), info)
    does = {"do": "open", "screen": "price-history"}
    history = button([icon("chart", 14), "From a price history"], does, "quiet small")
    buttons = html.Div([add, history], className="kw-buttons")
    return blocks.section(
        f"Fuel: {form.fuel_names()[0]}" if form.items("fuels") else "Fuel",
        "Only for the diesel plant to compare with." if electric else info.description or "",
        unconverted(form, "per_t", [("fuel", "prices", 0)]),
        html.Div([rows, error, buttons], className="kw-item kw-prices"),
        blocks.error_of(form, ("fuel",), "Fuel"),
        blocks.panel(
            *blocks.fields(
                form,
                ("fuel",),
                Fuel,
                skip=["prices"],
                custom=fuels.custom(form, ("fuel",)),
                more="Growth, EU ETS and FuelEU",
            )
        ),
    )


def _economics(form: Form) -> Node:
    # The rate is shown beside a currency that needs it, and otherwise among the rare settings.
    foreign = code(form.currency) != "EUR"
    return blocks.section(
        "Economics",
        Study.model_fields["economics"].description or "",
        blocks.error_of(form, ("economics",), "Economics"),
        blocks.panel(
            blocks.field(form, ("currency",), Study.model_fields["currency"], late=True),
            blocks.field(form, RATE, Economics.model_fields["per_eur"]) if foreign else None,
            *blocks.fields(form, ("economics",), Economics, skip=["per_eur"] if foreign else []),
        ),
    )
