"""The key figures that are shown under the verdict."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from components.ui import format as fmt
from components.ui.theme import Tone
from components.views.ceiling import FORESIGHT, ceiling_only
from components.views.fuels import has_slip
from components.views.names import investment_label
from components.views.view import View
from solver.results.plants import changes_plant
from solver.results.summary import Design, Outcome
from solver.results.verdict import is_undecided


class KeyFigure(NamedTuple):
    label: str
    value: str
    note: str = ""
    tone: Tone = "plain"


def key_figures(view: View) -> list[KeyFigure]:
    design, baseline, currency = view.design, view.summary.baseline, view.currency
    life = fmt.years(view.study.economics.life_years)
    cost = KeyFigure("Lifetime cost", fmt.money(design.lifetime_cost, currency), f"over {life}")
    if not design.capacity_kwh and not changes_plant(design):
        return [cost, *_physical(view, None), *_break_even(view)]
    power = fmt.quantity(design.converter_kw, "kW")
    several = sum(pack.capacity_kwh > 0 for pack in design.installed) > 1
    converter = f"{power} of converters" if several else f"{power} converter"
    note = _equipment(view) if changes_plant(design) else converter
    investment = KeyFigure(investment_label(view.study), fmt.money(design.capex, currency), note)
    if baseline is None or design.npv is None:
        if not design.electric:
            return [investment, cost, *_physical(view, None)]
        running = [cost] if design.lifetime_cost > 1.0001 * design.capex else []
        return [*_against_one_pack(view), investment, *running, *_batteries(view)][:5]
    if is_undecided(design):
        unknown = KeyFigure("Net saving", "Not known", "the run did not finish", "warn")
        return [unknown, investment, KeyFigure("Payback", "Not known"), *_physical(view, baseline)]
    saving, payback, physical = (
        _saving(view, design),
        _payback(view, design),
        _physical(view, baseline),
    )
    ceiling = KeyFigure("Ceiling", fmt.money(view.optimum.npv, currency), FORESIGHT)
    if view.basis == "controller":
        return [saving, ceiling, investment, payback, *physical]
    if not ceiling_only(view.basis) or design.npv <= 0:
        return [saving, investment, payback, *physical]
    if view.basis == "checking":
        saving = KeyFigure("Net saving", "Not yet", "being checked")
    else:
        saving = KeyFigure("Net saving", "Not known", "no controller keeps every rule", "warn")
    at_best = [f._replace(label=f"{f.label}, at best") for f in (payback, *physical)]
    return [saving, ceiling, investment, *at_best]


def _equipment(view: View) -> str:
    """The part of the investment that is not the battery's."""
    cost = view.design.totals[0].equipment_cost
    if not view.design.capacity_kwh:
        return "a saving against today’s plant" if cost < 0 else "for the change of plant"
    amount = fmt.money(abs(cost), view.currency)
    return f"after {amount} saved on the plant" if cost < 0 else f"with {amount} for the plant"


def earnings(view: View, run: Design) -> list[KeyFigure]:
    """Of one simulated run, which need not be the design that is shown."""
    baseline = view.summary.baseline
    money = [] if run.npv is None else [_saving(view, run), _payback(view, run)]
    return [
        *money,
        _against(run, baseline, "Fuel a year", "t", lambda o: o.fuel_t_per_year),
        _against(run, baseline, "Starts a year", "", lambda o: sum(o.starts_per_year.values())),
    ]


def _saving(view: View, design: Design) -> KeyFigure:
    npv = design.npv or 0.0
    return KeyFigure(
        "Net saving" if npv > 0 else "Net loss",
        fmt.money(abs(npv), view.currency),
        f"over {fmt.years(view.study.economics.life_years)}",
        "good" if npv > 0 else "bad",
    )


def _payback(view: View, design: Design) -> KeyFigure:
    if design.payback_years is None:
        if design.capex < 0 and (design.npv or 0) < 0:
            return KeyFigure("Payback", "None", "later costs outweigh the first saving", "bad")
        return KeyFigure("Payback", "Never" if design.capex > 0 else "Immediate")
    if design.npv is not None and design.npv <= 0:
        # Simple payback leaves out replacements and interest, and may look good.
        late = design.payback_years > view.study.economics.life_years
        why = "after the project ends" if late else "before interest and new cells"
        said = fmt.years(design.payback_years) if design.payback_years < 100 else "100+ years"
        return KeyFigure("Payback", said, why, "bad")
    lasts = f"battery lasts {fmt.life(design.life_years)}" if design.life_years else ""
    return KeyFigure("Payback", fmt.years(design.payback_years), lasts)


def _against(
    design: Design,
    baseline: Outcome | None,
    label: str,
    unit: str,
    value: Callable[[Outcome], float],
) -> KeyFigure:
    after = value(design)
    text = fmt.quantity(after, unit).rstrip()
    if baseline is None or not (before := value(baseline)):
        return KeyFigure(label, text)
    change = fmt.change(before, after)
    if change == "no change":
        return KeyFigure(label, text, change)
    note = f"{change} from {fmt.quantity(before, unit)}".rstrip()
    return KeyFigure(label, text, note, "good" if after < before else "bad")


def _physical(view: View, baseline: Outcome | None) -> list[KeyFigure]:
    against = partial(_against, view.design, baseline)
    if view.study.shores and (view.summary.battery_only or not view.study.engines):
        sizes = [fmt.number(kw) for kw in view.design.shore_connections_kw.values() if kw]
        energy = f"{fmt.quantity(view.design.shore_kwh_per_year / 1000, 'MWh')} a year"
        largest = fmt.quantity(max(view.design.shore_connections_kw.values()), "kW")
        title = f"Largest of {len(sizes)} chargers" if len(sizes) > 1 else "Charger"
        chargers = KeyFigure(title, largest, energy)
        diesel = baseline and view.study.baseline_gensets
        return [chargers, *[against("CO₂ a year", "t", lambda o: o.co2_t_per_year)] * bool(diesel)]
    if not view.study.engines:
        return [against("CO₂ a year", "t", lambda o: o.co2_t_per_year)] if baseline else []
    slips = any(map(has_slip, filter(None, (view.design, baseline))))
    return [
        against("Fuel a year", "t", lambda o: o.fuel_t_per_year),
        *[against("Methane a year", "t", lambda o: o.methane_t_per_year or 0.0)] * slips,
        against("Engine hours a year", "h", lambda o: sum(o.running_h_per_year.values())),
    ]


def _against_one_pack(view: View) -> list[KeyFigure]:
    """What an all-electric design saves over the cheapest other design with one chemistry."""
    design = view.design
    singles = [d for d in view.summary.designs if d.topology is None and d is not design]
    if not singles:
        return []
    single = min(singles, key=lambda other: other.lifetime_cost)
    saved = single.lifetime_cost - design.lifetime_cost
    if abs(saved) < 1e-4 * single.lifetime_cost:
        return []
    amount, note = fmt.money(abs(saved), view.currency), f"against {single.battery} alone"
    if saved > 0:
        return [KeyFigure("Saving", amount, note, "good")]
    return [KeyFigure("Extra cost", amount, note, "bad")]


def _batteries(view: View) -> list[KeyFigure]:
    design = view.design
    names = " and ".join(name for name, kwh in design.packs.items() if kwh)
    found = [KeyFigure("Capacity", fmt.quantity(design.capacity_kwh, "kWh"), names)]
    if design.electric:
        minutes = design.electric.recharge_min
        longest = fmt.duration(60 * max(minutes.values()))
        found.append(
            KeyFigure("Recharge", longest, "longest of all jobs" if len(minutes) > 1 else "")
        )
    if design.weight_t is not None:
        room = "" if design.volume_m3 is None else f"in {fmt.quantity(design.volume_m3, 'm³', 2)}"
        found.append(KeyFigure("Weight", fmt.quantity(design.weight_t, "t", 2), room))
    if design.life_years is not None:
        found.append(KeyFigure("Battery life", fmt.life(design.life_years)))
    return found


def _break_even(view: View) -> list[KeyFigure]:
    design, unit = view.design, f"{view.currency}/kWh"
    if not (design.sizing and design.sizing.break_even_cost_per_kwh):
        return []
    asked = [b.cost_per_kwh for b in view.study.batteries if b.name == design.battery]
    note = f"priced at {fmt.quantity(asked[0], unit)}" if asked else ""
    price = fmt.quantity(design.sizing.break_even_cost_per_kwh, unit, 2)
    return [KeyFigure(f"{design.battery} would pay below", price, note)]
