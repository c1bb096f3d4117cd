"""Adds a smaller genset that the optimiser may choose to buy."""

import copy

from app.editor.draft import assume, list_at
from app.editor.names import free_name
from app.store.drafts import Draft
from components.views.form import Form, is_number, lookup
from components.views.optional import smaller_engines, todays_ratings
from solver.errors import InputError
from solver.study.currency import Exchange
from solver.study.shaft_checks import MAX_ENGINES
from solver.words import figure

# For a genset with its switchgear and installation. Assumed.
_EUR_PER_KW = 550
# From the smallest genset of today's plant: in proportion to the rating, and as they are.
_SCALED = ("min_kw", "max_kw", "maintenance_per_h", "start_cost", "ramp_kw_min")
_SAME = ("section", "fuel", "pilot", "engine_class", "methane_slip_g_kwh")
_TIMES = ("min_up_min", "min_down_min")


def add_candidate(draft: Draft, engine: str) -> str:
    """`engine` is from the library, or empty for half the smallest rating. Returns what to say."""
    form = Form(draft)
    if not (ratings := todays_ratings(form)):
        raise InputError("Enter the rating of one of today's gensets first.")
    if len(form.items("gensets")) + len(form.items("main_engines")) >= MAX_ENGINES:
        raise InputError(f"A study can have {MAX_ENGINES} gensets and main engines.")
    if engine and engine not in smaller_engines(form):
        raise InputError(f"{engine} is not smaller than today's gensets. Choose another.")
    smallest = min(ratings, key=ratings.__getitem__)
    model = form.effective(smallest)
    rated_kw = smaller_engines(form)[engine] if engine else _rounded(ratings[smallest] / 2)
    taken = [*form.names("gensets"), *form.names("main_engines")]
    name = free_name(engine or "Small genset", taken)
    new: Draft = {"name": name} | ({"engine": engine} if engine else {"rated_kw": rated_kw})
    share = rated_kw / ratings[smallest]
    new |= {k: _rounded(model[k] * share) for k in _SCALED if is_number(model.get(k))}
    new |= {k: copy.deepcopy(model[k]) for k in (*_SAME, *_TIMES) if k in model}
    if is_number(new.get("max_kw")):
        new["max_kw"] = min(new["max_kw"], rated_kw)
    exchange = Exchange(draft)
    per_kw = exchange.convert("cost_per_kwh", _EUR_PER_KW, "EUR", name)
    # Without an exchange rate, the form asks for the price.
    priced = exchange.label("EUR") == exchange.currency
    new["optional"] = {"today": False} | ({"cost": _rounded(per_kw * rated_kw)} if priced else {})
    gensets = list_at(draft, ("gensets",))
    gensets.append(new)
    here = ("gensets", len(gensets) - 1)
    said = f"The limits and the costs of running {name} follow those of {model['name']}."
    for key in (key for key in (*_SCALED, *_TIMES) if key in new):
        assume(draft, (*here, key), said)
    if priced:
        price = f"{figure(per_kw)} {exchange.currency} for each kW"
        assume(draft, (*here, "optional", "cost"), f"{name} is assumed to cost {price}, installed.")
    return (
        f"Added “{name}” as a candidate. Enter its price. To let it replace one of today's "
        f"gensets, make that one optional.{_allow(draft, name, model['name'])}"
    )


def _allow(draft: Draft, name: str, like: str) -> str:
    """In each mode that lists its gensets, and allows the genset `like`."""
    lists = {m: lookup(draft, ("modes", m, "gensets")) for m in Form(draft).names("modes")}
    modes = [mode for mode, names in lists.items() if isinstance(names, list) and like in names]
    for mode in modes:
        lists[mode].append(name)
    return f" Like {like}, it may run in: {', '.join(modes)}." if modes else ""


def _rounded(value: float) -> float:
    rounded = float(f"{value:.3g}")
    return int(rounded) if rounded == int(rounded) else rounded
