"""Fill what a study leaves out, from the library or by assumption, and record each assumption."""

import copy
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from solver.errors import Problem
from solver.study.currency import Exchange
from solver.study.fuel_factors import ANNEX_GWP, IN_INTENSITY, blended, fill_factors
from solver.study.fuels import fuel_place
from solver.study.library import Entry, LibraryKind, defaults, library
from solver.study.messages import unknown_name
from solver.study.money import FuelEu
from solver.study.named_efficiencies import count_converter_once, write_out_tables
from solver.study.plausible import HEATING_MJ_PER_KG

FUEL_PRICE_PER_T = 750  # euros
LIFE_YEARS = 10
DISCOUNT_RATE = 0.06

_INTENSITIES = {"well_to_tank_g_per_mj", "well_to_wake_g_per_mj"}

Data = dict[str, Any]
Path = tuple[str | int, ...]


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
    _gensets(data, data, assumed, problems, exchange, "gensets")
    _gensets(data, data, assumed, problems, exchange, "main_engines")
    if isinstance(electric := data.get("all_electric"), dict):
        _gensets(electric, data, assumed, problems, exchange, "all_electric", "diesel_plant")
    _batteries(data, assumed, problems, exchange)
    write_out_tables(data, assumed, problems)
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
    block: Data, data: Data, assumed: Data, problems: list[Problem], exchange: Exchange, *path: str
) -> None:
    is_main = path == ("main_engines",)
    for i, genset in _items(block, path[-1]):
        genset.setdefault("name", f"{'ME' if is_main else 'G'}{i + 1}")
        engine, fuel = genset.get("engine"), _fuel_named(data, genset.get("fuel"))
        share = _number(fuel.get("slip_share"))
        if share and not genset.keys() & {"methane_slip_g_kwh", "engine_class"}:
            assumed[".".join((*path, str(i), "methane_slip_g_kwh"))] = (
                f"{genset['name']} leaves {share:.1%} of its gas unburnt at every load. "
                "A real engine slips more at low load."
            )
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
    """The kg of `fuel` that hold the same energy as 1 kg of the engine's test fuel."""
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
            for key, text in count_converter_once(battery, entry, filled).items():
                assumed[f"batteries.{i}.{key}"] = text
        elif battery.get("calendar_model") == "fade" and str(battery.get("cell")) in known:
            battery.setdefault("calendar_fade", known[battery["cell"]].values.get("calendar_fade"))


def _modes(data: Data, assumed: Data, problems: list[Problem], exchange: Exchange) -> None:
    for name, mode in data["modes"].items() if isinstance(data.get("modes"), dict) else ():
        if isinstance(mode, dict) and "preset" in mode:
            entry = _entry("modes", mode["preset"], ("modes", name, "preset"), problems)
            if "shore" in mode:
                own = {k: v for k, v in entry.values.items() if not k.startswith("shore_")}
                entry = replace(entry, values=own)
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
        _factors(data, assumed, problems)
        if any(_fuel_named(data, name) is fuel for name in _fuels_named(data)):
            _fuel_price(fuel, assumed, exchange)
        _fill(fuel, {"prices": [{"per_t": FUEL_PRICE_PER_T}]})
        if fuel.get("fuel_eu") is True:
            fuel["fuel_eu"] = {}
        if isinstance(fuel.get("fuel_eu"), dict):
            penalty = Entry({"penalty_per_t": FuelEu().penalty_per_t})
            _fill_priced(fuel["fuel_eu"], penalty, exchange, "the FuelEU penalty")


def _fuels_named(data: Data) -> Iterator[Any]:
    """What each engine gives as its fuel and as its pilot fuel."""
    electric = data["all_electric"] if isinstance(data.get("all_electric"), dict) else {}
    for block, key in ((data, "gensets"), (data, "main_engines"), (electric, "diesel_plant")):
        for _, engine in _items(block, key):
            yield engine.get("fuel")
            if isinstance(engine.get("pilot"), dict):
                yield engine["pilot"].get("fuel")


def _fuel_named(data: Data, name: Any) -> Data:
    """Empty for an unknown name, which the checks report."""
    own = data["fuel"] if isinstance(data["fuel"], dict) else {}
    others = [fuel for _, fuel in _items(data, "fuels")]
    labels = [(str(fuel.get("name")), str(fuel.get("type"))) for fuel in others]
    place = fuel_place(None if name is None else str(name), str(own.get("type", "MGO")), labels)
    return {} if place is None else [own, *others][place]


def _number(given: Any) -> float | None:
    try:
        return float(given)
    except (TypeError, ValueError, OverflowError):
        return None


def _factors(data: Data, assumed: Data, problems: list[Problem]) -> None:
    rule = data["fuel"]["fuel_eu"] if isinstance(data["fuel"].get("fuel_eu"), dict) else {}
    gwp = rule.get("gwp_ch4", ANNEX_GWP[0]), rule.get("gwp_n2o", ANNEX_GWP[1])
    fuels: list[tuple[Path, Data]] = [(("fuel",), data["fuel"])]
    fuels += [(("fuels", i), fuel) for i, fuel in _items(data, "fuels")]
    listed: dict[str, Data] = {}

    def fill(fuel: Data, kind: Any, path: Path) -> Data:
        entry = _entry("fuels", kind, path, problems)
        guessed = entry.confidence_of.get("well_to_tank_g_per_mj") == "assumed"
        if guessed and rule_on and not fuel.keys() & _INTENSITIES:
            assumed[".".join(map(str, (*path[:-1], "well_to_tank_g_per_mj")))] = (
                f"{kind} has a well-to-tank intensity of "
                f"{_shown(entry.values['well_to_tank_g_per_mj'])} g/MJ. Enter the figure on its "
                "certificate."
            )
        fill_factors(fuel, entry.values, gwp)
        return fuel

    rule_on = data["fuel"].get("fuel_eu", False) is not False
    # Blends come last, since a part may be one of the other fuels.
    for path, fuel in sorted(fuels, key=lambda one: bool(one[1].get("blend"))):
        is_other = path[0] == "fuels"
        if isinstance(blend := fuel.get("blend"), dict) and blend:
            parts = [
                (share, listed.get(str(part).casefold()) or fill({}, part, (*path, "blend")))
                for part, share in blend.items()
            ]
            _blend(fuel, parts, gwp, path, problems)
        else:
            if is_other:
                fuel.setdefault("type", fuel.get("name", "MGO"))
            fill(fuel, fuel.get("type", "MGO"), (*path, "type"))
            if is_other:
                listed[str(fuel.get("name", fuel["type"])).casefold()] = fuel
        if is_other:
            fuel.setdefault("name", fuel["type"])
        # A wrong type or blend has its own message, so the factors are not asked for as well.
        if any(problem.path[: len(path)] == path for problem in problems):
            _fill(fuel, library("fuels")["MGO"].values)


def _blend(
    fuel: Data,
    parts: list[tuple[Any, Data]],
    gwp: tuple[Any, Any],
    path: Path,
    problems: list[Problem],
) -> None:
    label = f"{'/'.join(map(str, fuel['blend']))} blend"
    if fuel.setdefault("type", label) != label:
        problems.append(Problem("Give a fuel type or a blend, not both.", (*path, "blend")))
    try:
        shares = [(float(share), part) for share, part in parts]
        values = blended(shares)
    except (KeyError, TypeError, ValueError, ArithmeticError):
        # The model, or the look-up of the part, reports what is wrong.
        _fill(fuel, library("fuels")["MGO"].values)
        return
    if abs((total := sum(share for share, _ in shares)) - 1) > 1.5e-3:
        message = f"The shares add up to {total:.1%}. Make them add up to 100% (1 in a study file)."
        problems.append(Problem(message, (*path, "blend")))
    # A part's own well-to-wake intensity holds, unless the blend has factors of its own.
    fill_factors(fuel, values, gwp if fuel.keys() & IN_INTENSITY else ANNEX_GWP)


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
