"""Starting values of gensets, batteries and shore connections, in the study's currency."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from solver.proposal.data import ferry_data, starting_data
from solver.proposal.marks import (
    PLANTS,
    Fields,
    is_number,
    items,
    lead,
    mark,
    marks,
    unmark,
    untouched,
)
from solver.study.batteries import Battery
from solver.study.complete import DISCOUNT_RATE, FUEL_PRICE_PER_T, LIFE_YEARS
from solver.study.currency import UNCONVERTED, Exchange
from solver.study.fields import Block
from solver.study.gensets import Genset
from solver.study.library import defaults, library, starting_values
from solver.study.money import FuelPrice
from solver.study.shores import Shore
from solver.words import figure

_ENGINES = (*PLANTS, "main_engines")
_MODELS: dict[str, type[Block]] = {
    **dict.fromkeys(_ENGINES, Genset),
    "batteries": Battery,
    "fuel.prices": FuelPrice,
    "shores": Shore,
}
_PEAK = ("peak_discharge_c", "peak_duration_min")


@dataclass(frozen=True)
class _Start:
    # None while it waits for the genset's rating.
    value: Any
    source: str
    currency: str = "EUR"


def start_batteries(fields: Fields) -> None:
    """Give a study that names no battery the library's usual ones, with their starting values."""
    if fields.get("batteries") is None:
        fields["batteries"] = [{"chemistry": name} for name in defaults("batteries")]
        for key, _ in items(fields, "batteries"):
            start_item(fields, key)


def start_prices(fields: Fields) -> None:
    """Write out the prices and terms that a study otherwise assumes unseen."""
    fields["fuel"] = {"type": "MGO", "prices": [{}]}
    start_item(fields, "fuel.prices.0")
    fields["economics"] = {"life_years": LIFE_YEARS, "discount_rate": DISCOUNT_RATE}
    mark(fields, "economics.life_years", f"A project life of {LIFE_YEARS} years is assumed.")
    mark(fields, "economics.discount_rate", f"A discount rate of {DISCOUNT_RATE:.0%} is assumed.")


def start_item(fields: Fields, key: str, skip: Collection[str] = ()) -> None:
    """Fill the blank fields of the item at the dotted path `key`."""
    path = key.rpartition(".")[0]
    item = dict(items(fields, path))[key]
    for name, start in _starts(fields, path, item).items():
        if item.get(name) is None and name not in skip:
            _write(fields, key, item, name, start, Exchange(fields))


def start_added(fields: Fields, key: str) -> None:
    """For an item that the user has added. It gets no cost or limit that all the others lack.

    Otherwise a battery added to an older study would be the only one that pays for installation.
    """
    path = key.rpartition(".")[0]
    others = {k: item for k, item in items(fields, path) if k != key}
    counted = {name for item in others.values() for name in item}
    if others and not any(k.rpartition(".")[0] in others for k in proposed(fields)):
        start_item(fields, key, _MODELS[path].model_fields.keys() - counted)
    else:
        start_item(fields, key)


def change_chemistry(fields: Fields, key: str) -> None:
    """Add the starting values that only the battery's new chemistry has."""
    if any(k.startswith(f"{key}.") for k in proposed(fields)):
        start_item(fields, key, _project_starts())


def follow(fields: Fields) -> None:
    """Compute the untouched values again, from today's ratings, chemistries and currency."""
    for path, key, item, name in list(_untouched(fields)):
        if start := _starts(fields, path, item).get(name):
            _write(fields, key, item, name, start, Exchange(fields))
        else:
            item.pop(name, None)
            unmark(fields, f"{key}.{name}")


def depends_on(fields: Fields) -> list[Any]:
    """Changes when `follow` has something to do."""
    exchange = Exchange(fields)
    return [
        [_rating(genset) for path in _ENGINES for _, genset in items(fields, path)],
        [(b.get("chemistry"), b.get("discharge_c")) for _, b in items(fields, "batteries")],
        exchange.currency,
        exchange.convert("per_t", 1, "EUR", ""),
        exchange.label("EUR"),
    ]


def proposed(fields: Fields) -> list[str]:
    """The dotted paths of the starting values that the user has not changed."""
    return [f"{key}.{name}" for _, key, _, name in _untouched(fields)]


def lacks_rate(fields: Fields) -> bool:
    """Whether a starting value in euros waits for the study's exchange rate."""
    exchange = Exchange(fields)
    for path, _, item, name in _untouched(fields):
        if (start := _starts(fields, path, item).get(name)) and start.currency == "EUR":
            exchange.convert(name, start.value, "EUR", name)
    return UNCONVERTED in exchange.remarks()


def _untouched(fields: Fields) -> Iterator[tuple[str, str, Fields, str]]:
    for path, model in _MODELS.items() if marks(fields) else ():
        for key, item in items(fields, path):
            for name in model.model_fields:
                if name != "rated_kw" and untouched(
                    fields, f"{key}.{name}", _title(model, name), item.get(name)
                ):
                    yield path, key, item, name


def _title(model: type[Block], name: str) -> str:
    return "Fuel price" if model is FuelPrice else str(model.model_fields[name].title)


def _write(
    fields: Fields, key: str, item: Fields, name: str, start: _Start, exchange: Exchange
) -> None:
    model = _MODELS[key.rpartition(".")[0]]
    if start.value is None:
        item.pop(name, None)
        mark(
            fields, f"{key}.{name}", f"{lead(_title(model, name), None)}not known without a rating."
        )
        return
    value = exchange.convert(name, start.value, start.currency, key)
    item[name] = int(value) if is_number(value) and value == int(value) else value
    extra: Any = model.model_fields[name].json_schema_extra
    unit = str(extra["unit"]).replace("{currency}", exchange.label(start.currency))
    said = f"{lead(_title(model, name), value)}{unit}"
    if model is Genset and "per_kw" in starting_data()["gensets"][name]:
        kind = "main engine" if key.startswith("main_engines") else "genset"
        said += f" for a {kind} of {figure(_rating(item) or 0)} kW"
    mark(fields, f"{key}.{name}", f"{said}. {start.source}")


def _starts(fields: Fields, path: str, item: Fields) -> dict[str, _Start]:
    if _MODELS[path] is FuelPrice:
        return {"per_t": _Start(FUEL_PRICE_PER_T, "It is assumed. Enter what the ship pays.")}
    if _MODELS[path] is Shore:
        return {name: _Start(**given) for name, given in ferry_data()["shore"].items()}
    if _MODELS[path] is Battery:
        return _battery_starts(fields, item)
    rated_kw = _rating(item)
    return {
        name: _Start(
            given.get("value", rated_kw and _rounded(given.get("per_kw", 0) * rated_kw, 3)),
            given["source"],
        )
        for name, given in starting_data()["gensets"].items()
        if name in Genset.model_fields
    }


def _battery_starts(fields: Fields, battery: Fields) -> dict[str, _Start]:
    chemistry = str(battery.get("chemistry")).casefold()
    entry = next((e for k, e in library("batteries").items() if k.casefold() == chemistry), None)
    own = starting_values(chemistry) if entry else {}
    starts = {name: _Start(*own[name], entry.currency) for name in own} if entry else {}
    if not entry or not entry.starting:
        # The installation costs the same, whoever makes the cells.
        given = entry.values if entry else {}
        starts = {name: start for name, start in _project_starts().items() if name not in given}
    rate, peak = battery.get("discharge_c"), starts.get(_PEAK[0])
    if peak and is_number(rate) and rate > peak.value:
        starts = {name: start for name, start in starts.items() if name not in _PEAK}
    gensets = (genset for path in PLANTS for _, genset in items(fields, path))
    installed_kw = sum(_rating(g) or 0 for g in gensets if not _is_candidate(g))
    for name, scale in starting_data()["scaled"].items() if installed_kw else ():
        low, high = scale["limits"]
        ratio = installed_kw / starting_data()["reference_kw"]
        factor = min(max(ratio ** scale["exponent"], low), high)
        if (start := starts.get(name)) and factor != 1:
            source = f"{start.source} It is scaled to a plant of {figure(installed_kw)} kW."
            starts[name] = _Start(_rounded(start.value * factor, 2), source, start.currency)
    return {name: start for name, start in starts.items() if name in Battery.model_fields}


def _project_starts() -> dict[str, _Start]:
    """Those that the library's usual batteries have in common."""
    usual = [
        (starting_values(k), e.currency) for k, e in defaults("batteries").items() if e.starting
    ]
    first, currency = usual[0] if usual else ({}, "")
    return {
        name: _Start(*given, currency)
        for name, given in first.items()
        if all(name in other for other, _ in usual)
    }


def _is_candidate(genset: Fields) -> bool:
    return isinstance(optional := genset.get("optional"), dict) and optional.get("today") is False


def _rating(genset: Fields) -> float | None:
    rated_kw = genset.get("rated_kw")
    if rated_kw is None:
        engine = str(genset.get("engine")).casefold()
        entries = (e for name, e in library("engines").items() if name.casefold() == engine)
        rated_kw = next((entry.values.get("rated_kw") for entry in entries), None)
    return rated_kw if is_number(rated_kw) and 0 < rated_kw <= 1e6 else None


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
