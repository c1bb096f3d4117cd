"""The sliders for the price of each fuel, of the battery and of CO2."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, html

from components.plots.sensitivity import price_steps, round_step
from components.ui import format as fmt
from components.views.business import slider_prices
from components.views.fuels import fuel_name, priced_fuels
from components.views.names import capitalised
from components.views.types import Case, Prices

# Every study has these sliders. The first is for the fuel that the ship burns most of.
KEYS = ("fuel_per_t", "battery_per_kwh", "co2_per_t")
_MAX_IN_A_ROW = 5


def slider_ids(prefix: str, further: Any = ALL) -> list[Any]:
    """For each of `KEYS`, and then one that stands for the sliders of all further fuels."""
    return [*(f"{prefix}-{key}" for key in KEYS), {"type": f"{prefix}-fuel", "place": further}]


def readout_ids(prefix: str, further: Any = ALL) -> list[Any]:
    """As `slider_ids`."""
    fixed = (f"{prefix}-{key}-readout" for key in KEYS)
    return [*fixed, {"type": f"{prefix}-fuel-readout", "place": further}]


def slider_values(case: Case, prices: Prices) -> tuple[float, float, float, list[float]]:
    """As `slider_ids`."""
    main, *further = (prices.fuels_per_t[place] for place in priced_fuels(case))
    return main, prices.battery_per_kwh, prices.co2_per_t, further


def readouts(case: Case, prices: Prices) -> tuple[str, str, str, list[str]]:
    """As `readout_ids`."""

    def text(price: float, unit: str = "t") -> str:
        return fmt.quantity(price, f"{case.study.currency}/{unit}")

    main, battery, co2, further = slider_values(case, prices)
    return text(main), text(battery, "kWh"), text(co2), [*map(text, further)]


def price_sliders(case: Case, prefix: str) -> html.Div:
    """Each goes from zero to beyond the break-even price, with a mark at the study's price."""
    now, fuel, places = case.prices, case.study.fuel, priced_fuels(case)
    tops = [price_steps(price, break_even)[-1] for price, break_even in slider_prices(case)]
    names = [fuel_name(case.study, place) for place in places]
    labels = [
        *(f"Mean {n} price" if len(fuel.prices) > 1 else f"{capitalised(n)} price" for n in names),
        "Battery price",
        "CO₂ allowance" if fuel.eu_ets else "CO₂ price",
    ]
    further = range(len(places) - 1)
    ids, texts = (
        _as_shown(*named(prefix)[:-1], [named(prefix, i)[-1] for i in further])
        for named in (slider_ids, readout_ids)
    )
    values, said = _as_shown(*slider_values(case, now)), _as_shown(*readouts(case, now))
    parts = zip(labels, values, tops, said, ids, texts, strict=True)
    burns = any(year.fuel_t for year in (*case.totals, *(case.baseline_totals or ())))
    return html.Div(
        [_slider(*part) for part in parts],
        className="kw-sliders" if burns or further else "kw-sliders kw-no-fuel",
        style={"--sliders": min(len(labels), _MAX_IN_A_ROW)},
    )


def _as_shown(*by_id: Any) -> list[Any]:
    """From the order of `slider_ids` to that on the page, where the fuels stand together."""
    main, battery, co2, further = by_id
    return [main, *further, battery, co2]


def _slider(label: str, value: float, top: float, text: str, id: Any, readout_id: Any) -> html.Div:
    slider = dmc.Slider(
        id=id,
        value=value,
        min=0,
        max=float(top),
        step=round_step(top, 200),
        marks=[{"value": value}],
        label=None,
        thumbLabel=label,
        thumbSize=20,
        updatemode="drag",
    )
    return html.Div([html.Div([html.Span(label), html.Strong(text, id=readout_id)]), slider])


def chosen_prices(
    case: Case, fuel: Any, battery: Any, co2: Any, further: Sequence[Any] = ()
) -> Prices:
    """The sliders' values. An invalid value is replaced by the study's price."""

    def chosen(value: Any, own: float) -> float:
        valid = isinstance(value, int | float) and math.isfinite(value) and 0 <= value < 1e12
        return float(value) if valid and not math.isclose(value, own) else own

    prices = case.prices
    for place, value in zip(priced_fuels(case), (fuel, *further), strict=False):
        prices = prices.with_fuel(place, chosen(value, prices.fuels_per_t[place]))
    return replace(
        prices,
        battery_per_kwh=chosen(battery, prices.battery_per_kwh),
        co2_per_t=chosen(co2, prices.co2_per_t),
    )
