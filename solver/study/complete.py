"""Fill what a study leaves out, from the library or by assumption, and record each assumption."""

import copy
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from solver.errors import Problem
from solver.study.currency import Exchange
from solver.study.library import Entry, LibraryKind, defaults, library
from solver.study.messages import unknown_name
from solver.study.money import FuelEu
from solver.study.plausible import HEATING_MJ_PER_KG

FUEL_PRICE_PER_T = 750  # euros
LIFE_YEARS = 10
DISCOUNT_RATE = 0.06

Data = dict[str, Any]


def complete(given: Data) -> tuple[Data, list[Problem]]:
    """A copy with the missing fields filled. The study model reports malformed ones later."""
    data = _without_blanks(given)
    problems: list[Problem] = []
    assumed = data["assumed"] if isinstance(data.get("assumed"), dict) else {}
    data.setdefault("assumed", assumed)
    exchange = Exchange(data)
    _profiles(data, assumed)
    # Before the gensets, whose library curves follow the fuel's heating value.
    _fuel(data, assumed, problems, exchange)
    _gensets(data, data["fuel"], assumed, problems, exchange, "gensets")
    _gensets(data, data["fuel"], assumed, problems, exchange, "main_engines")
    if isinstance(electric := data.get("all_electric"), dict):
        _gensets(
            electric, data["fuel"], assumed, problems, exchange, "all_electric", "diesel_plant"
        )
    _batteries(data, assumed, problems, exchange)
    _modes(data, assumed, problems, exchange)
    _economics(data, assumed)
    assumed.update(exchange.remarks())
    return data, problems


def _without_blanks(value: Any) -> Any:
    if isinstance(value, dict):
        # A mode with nothing under its name is a mode with no rules.
        modes = value["modes"] if isinstance(value.get("modes"), dict) else {}
        blank: Data = {name: {} for name, rules in modes.items() if rules is None}
        kept = {k: _without_blanks(v) for k, v in value.items() if v is not None}
        return kept | {"modes": kept["modes"] | blank} if blank else kept
    if isinstance(value, list | tuple):
        return [_without_blanks(item) for item in value]
    return value


def _items(data: Data, key: str) -> Iterator[tuple[int, Data]]:
    if isinstance(data.get(key), list):
        yield from ((i, item) for i, item in enumerate(data[key]) if isinstance(item, dict))


def _entry(
    kind: LibraryKind, name: Any, path: tuple[str | int, ...], problems: list[Problem]
) -> Entry:
    entries = library(kind)
    for known, entry in entries.items():
        if known.casefold() == str(name).casefold():
            return entry
    problems.append(Problem(unknown_name(str(name), entries, "in the library"), path))
    return Entry({})


def _fill(block: Data, values: Data) -> list[str]:
    missing = [key for key in values if key not in block]
    block.update({key: copy.deepcopy(values[key]) for key in missing})
    return missing


def _fill_priced(block: Data, entry: Entry, exchange: Exchange, what: str) -> list[str]:
    filled = _fill(block, entry.values)
    block.update({key: exchange.convert(key, block[key], entry.currency, what) for key in filled})
    return filled


def _shown(value: Any) -> str:
    return f"{value:,.10g}" if isinstance(value, int | float) else str(value)


def _profiles(data: Data, assumed: Data) -> None:
    profiles = list(_items(data, "profiles"))
    open_ended = [(i, p) for i, p in profiles if not p.keys() & {"days_per_year", "runs_per_year"}]
    days = [p.get("days_per_year") for _, p in profiles]
    days_left = 365 - sum(d for d in days if isinstance(d, int | float))
    for i, profile in profiles:
        profile.setdefault("name", PurePath(str(profile.get("file", f"profile {i + 1}"))).stem)
    for i, profile in open_ended if days_left > 0 else ():
        profile["days_per_year"] = days_left / len(open_ended)
        assumed[f"profiles.{i}.days_per_year"] = (
            f"“{profile['name']}” stands for {profile['days_per_year']:.0f} days a year."
        )


def nearest_engine(rated_kw: Any) -> str:
    """The library engine whose fuel curve is assumed for a genset of this rating."""
    size_kw = rated_kw if isinstance(rated_kw, int | float) and rated_kw > 0 else 1000
    engines = defaults("engines").items()
    ratings = {name: entry.values["rated_kw"] for name, entry in engines if not entry.propeller_law}
    return min(ratings, key=lambda name: abs(math.log(ratings[name]) - math.log(size_kw)))


def _gensets(
    block: Data, fuel: Any, assumed: Data, problems: list[Problem], exchange: Exchange, *path: str
) -> None:
    is_main = path == ("main_engines",)
    for i, genset in _items(block, path[-1]):
        genset.setdefault("name", f"{'ME' if is_main else 'G'}{i + 1}")
        engine = genset.get("engine")
        if "fuel_curve" in genset:
            continue
        if engine is None:
            engine = nearest_engine(genset.get("rated_kw"))
            entry = library("engines")[engine]
            entry = replace(
                entry, values={k: v for k, v in entry.values.items() if k != "rated_kw"}
            )
        else:
            entry = _entry("engines", engine, (*path, i, "engine"), problems)
        if is_main:
            # The library's curves are at the shaft already.
            values = {k: v for k, v in entry.values.items() if k != "generator_efficiency"}
            entry = replace(entry, values=values)
        _fill_priced(genset, entry, exchange, f"genset {genset['name']}")
        where = ".".join((*path, str(i), "fuel_curve"))
        text = f"{genset['name']} has the fuel curve of a {engine}"
        if is_main and not entry.propeller_law:
            text += ", tested at constant speed and not on the propeller law"
        elif entry.propeller_law and not is_main:
            text += ", a main engine tested on the propeller law and not at constant speed"
        if (ratio := _heating_ratio(entry, fuel)) != 1 and "fuel_curve" in genset:
            genset["fuel_curve"] = _scaled(genset["fuel_curve"], ratio)
            text += f", × {ratio:.3g} for this fuel's heating value against that of {entry.fuel}"
        assumed[where] = f"{text}."


def _heating_ratio(engine: Entry, fuel: Any) -> float:
    """The kg of the study's fuel that hold the same energy as 1 kg of the engine's test fuel."""
    try:
        tested = float(library("fuels")[engine.fuel].values["energy_mj_per_kg"])
        burnt = float(fuel["energy_mj_per_kg"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return 1.0
    return tested / burnt if HEATING_MJ_PER_KG[0] <= burnt <= HEATING_MJ_PER_KG[1] else 1.0


def _scaled(curve: Any, ratio: float) -> Any:
    """Every value of a fuel curve, in either form, is a mass of fuel."""
    if isinstance(curve, dict):
        return {key: _scaled(value, ratio) for key, value in curve.items()}
    return float(f"{curve * ratio:.6g}") if isinstance(curve, int | float) else curve


def _batteries(data: Data, assumed: Data, problems: list[Problem], exchange: Exchange) -> None:
    known = library("batteries")
    data.setdefault("batteries", [{"chemistry": name} for name in defaults("batteries")])
    for i, battery in _items(data, "batteries"):
        if "chemistry" in battery:
            chemistry = battery["chemistry"]
            battery.setdefault("name", chemistry)
            entry = _entry("batteries", chemistry, ("batteries", i, "chemistry"), problems)
            if filled := _fill_priced(battery, entry, exchange, f"battery {battery['name']}"):
                whose = f"typical {chemistry}" if entry.default else "the library's"
                text = f"{battery['name']} has {whose} values where none is given"
                if "cost_per_kwh" in filled:
                    currency = exchange.label(entry.currency)
                    text += f", and costs {_shown(battery['cost_per_kwh'])} {currency}/kWh"
                assumed[f"batteries.{i}"] = f"{text}."
        elif battery.get("calendar_model") == "fade" and str(battery.get("cell")) in known:
            battery.setdefault("calendar_fade", known[battery["cell"]].values.get("calendar_fade"))


def _modes(data: Data, assumed: Data, problems: list[Problem], exchange: Exchange) -> None:
    for name, mode in data["modes"].items() if isinstance(data.get("modes"), dict) else ():
        if isinstance(mode, dict) and "preset" in mode:
            entry = _entry("modes", mode["preset"], ("modes", name, "preset"), problems)
            filled = _fill_priced(mode, entry, exchange, f"mode “{name}”")
            if isinstance(mode.get("reserve"), dict):
                filled += _fill(mode["reserve"], entry.values.get("reserve", {}))
            sentences = {
                "min_stored_kwh": "a minimum stored energy of {} kWh",
                "shore_kw": "{} kW of shore power",
                "shore_price_per_kwh": f"shore power at {{}} {exchange.label(entry.currency)}/kWh",
            }
            for key in sentences.keys() & filled:
                assumed[f"modes.{name}.{key}"] = (
                    f"Mode “{name}” has {sentences[key].replace('{}', _shown(mode[key]), 1)}."
                )


def _fuel(data: Data, assumed: Data, problems: list[Problem], exchange: Exchange) -> None:
    fuel = data.setdefault("fuel", {})
    if isinstance(fuel, dict):
        electric = data.get("all_electric")
        has_engines = (
            data.get("gensets")
            or data.get("main_engines")
            or (isinstance(electric, dict) and electric.get("diesel_plant"))
        )
        if has_engines:
            _fuel_price(fuel, assumed, exchange)
        _fill(fuel, {"prices": [{"per_t": FUEL_PRICE_PER_T}]})
        entry = _entry("fuels", fuel.get("type", "MGO"), ("fuel", "type"), problems)
        _fill_priced(fuel, entry, exchange, "fuel")
        if fuel.get("fuel_eu") is True:
            fuel["fuel_eu"] = {}
        if isinstance(fuel.get("fuel_eu"), dict):
            penalty = Entry({"penalty_per_t": FuelEu().penalty_per_t})
            _fill_priced(fuel["fuel_eu"], penalty, exchange, "the FuelEU penalty")


def _fuel_price(fuel: Data, assumed: Data, exchange: Exchange) -> None:
    where = "fuel.prices.0.per_t"
    if _fill(fuel, {"prices": [{}]}):
        where = "fuel.prices"
    # The dashboard writes the assumed price into its draft, where it must still follow the rate.
    elif not str(assumed.get(where)).startswith("Fuel costs "):
        return
    if (first := dict(_items(fuel, "prices")).get(0)) is not None:
        first["per_t"] = exchange.convert("per_t", FUEL_PRICE_PER_T, "EUR", "fuel")
        assumed[where] = f"Fuel costs {_shown(first['per_t'])} {exchange.label('EUR')} a tonne."


def _economics(data: Data, assumed: Data) -> None:
    given = data.get("economics")
    # Adding only the exchange rate must not remove the assumed discount rate.
    if given is None or (isinstance(given, dict) and given.keys() == {"per_eur"}):
        data["economics"] = {"discount_rate": DISCOUNT_RATE, **(given or {})}
        assumed["economics.discount_rate"] = f"Money is discounted at {DISCOUNT_RATE:.0%} a year."
    if isinstance(data["economics"], dict) and _fill(data["economics"], {"life_years": LIFE_YEARS}):
        assumed["economics.life_years"] = f"The project lasts {LIFE_YEARS} years."
