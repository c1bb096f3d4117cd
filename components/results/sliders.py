"""The sliders for fuel, battery and CO2 price."""

import math
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.plots.sensitivity import price_steps, round_step
from components.ui import format as fmt
from components.views.business import slider_prices
from components.views.types import Case, Prices

KEYS = ("fuel_per_t", "battery_per_kwh", "co2_per_t")


def _values(prices: Prices) -> list[float]:
    return [getattr(prices, key) for key in KEYS]


def slider_ids(prefix: str) -> list[str]:
    return [f"{prefix}-{key}" for key in KEYS]


def readout_ids(prefix: str) -> list[str]:
    return [f"{prefix}-{key}-readout" for key in KEYS]


def price_sliders(case: Case, prefix: str) -> html.Div:
    """Each goes from zero to beyond the break-even price, with a mark at the study's price."""
    now, fuel = case.prices, case.study.fuel
    tops = [price_steps(price, break_even)[-1] for price, break_even in slider_prices(case)]
    labels = (
        "Mean fuel price" if len(fuel.prices) > 1 else "Fuel price",
        "Battery price",
        "CO₂ allowance" if fuel.eu_ets else "CO₂ price",
    )
    parts = zip(
        labels,
        _values(now),
        tops,
        readouts(case, now),
        slider_ids(prefix),
        readout_ids(prefix),
        strict=True,
    )
    burns = any(year.fuel_t for year in (*case.totals, *(case.baseline_totals or ())))
    look = "kw-sliders" if burns else "kw-sliders kw-no-fuel"
    return html.Div([_slider(*part) for part in parts], className=look)


def _slider(label: str, value: float, top: float, text: str, id: str, readout_id: str) -> html.Div:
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


def readouts(case: Case, prices: Prices) -> list[str]:
    units = ("t", "kWh", "t")
    return [
        fmt.quantity(price, f"{case.study.currency}/{unit}")
        for price, unit in zip(_values(prices), units, strict=True)
    ]


def chosen_prices(case: Case, *values: Any) -> Prices:
    """The sliders' values. An invalid value is replaced by the study's price."""

    def valid(value: Any) -> bool:
        return isinstance(value, int | float) and math.isfinite(value) and 0 <= value < 1e12

    pairs = zip(values, _values(case.prices), strict=True)
    fuel, battery, co2 = (
        float(v) if valid(v) and not math.isclose(v, own) else own for v, own in pairs
    )
    return replace(case.prices, fuel_per_t=fuel, battery_per_kwh=battery, co2_per_t=co2)
