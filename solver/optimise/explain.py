"""What the optimiser says about a design: its scan, what sets its size, and what is proved."""

import numpy as np

from solver.economics.rates import pack_costs
from solver.optimise.contender import Audited, Contender
from solver.optimise.shelf import Shelf, capacity_kwh, sizes_of
from solver.optimise.thresholds import Threshold
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant.sets import set_facts
from solver.results.summary import SizePoint, SizingDetail
from solver.words import figure, money, years

# A limit counts as reached within this share.
_NEAR = 0.01


def detail(contender: Contender, running: bool) -> SizingDetail:
    chosen, baseline_cost, bound = contender.chosen, contender.baseline.cost, bound_of(contender)
    price = None if chosen else _break_even(contender)
    limited_by, why = _limit(contender, chosen) if chosen else ("", _why_none(contender, price))
    saving = baseline_cost - chosen.cost if chosen and baseline_cost is not None else 0.0
    return SizingDetail(
        scan=_scan(contender),
        limited_by=limited_by,
        why=" ".join(filter(None, [why, _minimum_load(contender)])),
        break_even_cost_per_kwh=price,
        proof=_proof(contender, bound, running),
        gap=(chosen.cost - bound) / saving if chosen and bound is not None and saving > 0 else None,
    )


def bound_of(contender: Contender) -> float | None:
    """The model holds the minimum load, so it proves nothing of a design that cannot."""
    chosen, best, bound = contender.chosen, contender.best, contender.bound
    cost = chosen.cost if chosen else contender.baseline.cost
    if bound is None or cost is None or (best and best.excused):
        return None
    # Beyond rounding, the model's rule for wear was stricter than the battery's own curve.
    return min(bound, cost) if bound <= cost * (1 + 1e-5) else None


def _scan(contender: Contender) -> list[SizePoint]:
    baseline_cost, best = contender.baseline.cost, contender.best
    excused = best.excused if best else 0
    found = [
        (trial.packs, trial.cost if trial.excused <= excused else np.inf)
        for trial in contender.search.curve()
    ]
    if best:
        kwh = capacity_kwh(best.packs)
        found = [one for one in found if abs(capacity_kwh(one[0]) - kwh) > 0.03 * kwh]
        found.append((best.packs, best.cost))
    if baseline_cost is not None and not contender.shelf.fixed:
        found.append(((), baseline_cost))
    return [
        SizePoint(
            capacity_kwh=capacity_kwh(packs),
            converter_kw=sum(pack.converter_kw for pack in packs),
            lifetime_cost=cost if np.isfinite(cost) else None,
            npv=baseline_cost - cost if baseline_cost is not None and np.isfinite(cost) else None,
        )
        for packs, cost in sorted(found, key=lambda one: capacity_kwh(one[0]))
    ]


def _break_even(contender: Contender) -> float | None:
    """The highest price of cells at which some size tried would pay."""
    shelf, baseline_cost, best = contender.shelf, contender.baseline.cost, contender.best
    if baseline_cost is None or best is None or len(set(shelf.names)) > 1:
        return None
    battery = shelf.batteries[0]
    dearer = battery.model_copy(update={"cost_per_kwh": battery.cost_per_kwh + 1})
    sets_of_cells = pack_costs(shelf.study, dearer).per_kwh - shelf.costs[0].per_kwh
    tried = [t for t in contender.search.curve() if t.excused <= best.excused]
    sizes = [(best.cost, best.packs), *((t.cost, t.packs) for t in tried)]
    loss = min((cost - baseline_cost) / capacity_kwh(packs) for cost, packs in sizes)
    price = battery.cost_per_kwh - max(0.0, loss) / sets_of_cells if sets_of_cells > 0 else 0.0
    return price if price > 1e-3 * battery.cost_per_kwh else None


def _why_none(contender: Contender, price: float | None) -> str:
    study = contender.shelf.study
    if not contender.search.trials:
        return "The study's limits or fixed size leave no room for this battery."
    if not contender.scanned:
        return "No size tried so far saves what it costs."
    if contender.best is None:
        return "No size tried can keep the rules within its cycle life."
    if price:
        below = f"{figure(price, 2)} {study.currency}/kWh"
        return f"No size saves what it costs. One would if its cells cost less than {below}."
    if len(set(contender.shelf.names)) > 1:
        return "No size saves what it costs."
    return "No size tried saves what it costs, even if its cells were free."


def _minimum_load(contender: Contender) -> str:
    """Say so where the minimum load, which the baseline may break, rules out a better design."""
    best, baseline_cost = contender.best, contender.baseline.cost
    if best is None or baseline_cost is None:
        return ""
    lax = [
        trial for trial in contender.search.trials.copy().values() if trial.excused > best.excused
    ]
    cheapest = min(lax, key=lambda trial: trial.cost, default=None)
    cost = min(best.cost, baseline_cost)
    if cheapest is None or cost - cheapest.cost <= 0.05 * (baseline_cost - cost):
        return ""
    saving = money(baseline_cost - cheapest.cost, contender.shelf.study.currency)
    return (
        f"If gensets could run below their minimum load, as they do with no battery, "
        f"{figure(capacity_kwh(cheapest.packs))} kWh would save {saving}."
    )


def _limit(contender: Contender, design: Audited) -> tuple[str, str]:
    shelf, packs = contender.shelf, design.packs
    kwh, _ = sizes_of(packs)
    if shelf.all_fixed:
        return "the size given", "The study fixes this size, so no other was tried."
    for name, limit, per_kwh in shelf.limits():
        next_kwh = (shelf.module_kwh * per_kwh).min()
        if kwh @ per_kwh + next_kwh > limit * (1 + 1e-9) or kwh @ per_kwh > limit * (1 - _NEAR):
            unit = {"size": "kWh", "weight": "t", "volume": "m³"}[name]
            return f"the {name} limit", (
                f"The {name} limit of {figure(limit)} {unit} allows no more; "
                "a larger battery might save more."
            )
    if found := next((t for t in contender.search.thresholds if _is_at(t, design)), None):
        return _threshold(shelf, found)
    return _in_use(shelf, design)


def _is_at(threshold: Threshold, design: Audited) -> bool:
    kwh, needed_kwh = capacity_kwh(design.packs), capacity_kwh(threshold.packs)
    return needed_kwh * (1 - 1e-4) <= kwh <= needed_kwh * (1 + _NEAR / 2)


def _threshold(shelf: Shelf, threshold: Threshold) -> tuple[str, str]:
    kw = figure(sum(pack.converter_kw for pack in threshold.packs))
    beyond = "More capacity costs more than it saves."
    if threshold.rule == "min_stored_kwh":
        return "stored energy", (
            f"This is the least that holds the energy required while no genset runs. {beyond}"
        )
    if threshold.rule == "peak":
        return "peak power", (
            f"This is the least that gives the {kw} kW of peak load beyond the gensets "
            f"that run. {beyond}"
        )
    return "reserve power", (
        f"This is the least that stands in for a genset as reserve, with {kw} kW. {beyond}"
    )


def _in_use(shelf: Shelf, design: Audited) -> tuple[str, str]:
    """From what the schedules press against."""
    study, packs = shelf.study, design.packs
    limits, rules = pk.pack_table(study, packs), r.rule_table(study)
    used = np.zeros(len(packs))
    emptied = strained = reserved = False
    for schedule, measured in zip(design.schedules, design.measured, strict=True):
        weight = study.fuel.probabilities[schedule.price or 0]
        used += weight * np.array(measured.totals.cycle_damage)
        mode = schedule.load.mode
        for pack, battery, rows, kw, kwh in zip(
            packs, shelf.batteries, limits, schedule.battery_kw, schedule.stored_kwh, strict=True
        ):
            if pack.capacity_kwh:
                emptied |= np.ptp(kwh) >= (1 - _NEAR) * (rows[0, pk.HIGH_KWH] - rows[0, pk.LOW_KWH])
                cells_kw = pack.capacity_kwh * battery.discharge_c * rows[mode, pk.DISCHARGE_EFF]
                strained |= (kw >= (1 - _NEAR) * cells_kw).any()
        facts, held_kw = set_facts(study, schedule.genset_on.T), schedule.load.held_kw
        counted = np.flatnonzero(rules[mode, r.BATTERY_COUNTS])
        for t in counted[:: len(counted) // 2000 + 1]:
            both_kw = held_kw[0, t], held_kw[1:, t].sum()
            reserved |= any(r.reserve_need_kw(rules, mode[t], facts, t, *both_kw)[1:])
    service = np.array([pk.service_years(b, study.economics.life_years) for b in shelf.batteries])
    balance = "a further kWh would cost more than it saves."
    if (used * service).max() >= 1 - 2 * _NEAR:
        also = " It also stands in for a genset as reserve." * reserved
        return "cycle life", (
            f"The battery uses all of its cycles in {years(service.min())}. "
            f"A smaller one would have to rest more; {balance}{also}"
        )
    if reserved:
        return "reserve power", (
            "The battery stands in for a genset as reserve. A smaller one would do so less often; "
            + balance
        )
    if emptied:
        return "stored energy", (
            "The battery runs from full to empty. A smaller one would spare the engines less; "
            + balance
        )
    if strained:
        return "peak power", (
            f"The cells work at their highest rate. A smaller battery gives less; {balance}"
        )
    if shelf.module_kwh.any():
        return "module size", "Only whole modules can be bought, and this number of them is best."
    return "price", f"A smaller battery would spare the engines less; {balance}"


def _proof(contender: Contender, bound: float | None, running: bool) -> str:
    study, chosen, baseline_cost = contender.shelf.study, contender.chosen, contender.baseline.cost

    def amount(value: float) -> str:
        return money(value, study.currency)

    if bound is None:
        if contender.best and contender.best.excused:
            return "No limit on the saving was proved, as a genset must run below its minimum load."
        if running:
            return "No limit on the saving has been proved yet."
        return contender.unproved or "No limit on the saving was proved before the run ended."
    what = "schedule for this size" if contender.shelf.all_fixed else "design with this battery"
    if chosen is None:
        room = (baseline_cost or 0.0) - bound
        if room <= 1e-6 * bound:
            return f"Proved: no {what} saves anything."
        return (
            f"None that pays was found. It is proved only that none saves more than {amount(room)}."
        )
    if chosen.cost - bound <= 1e-6 * chosen.cost:
        return f"Proved best: no {what} costs less."
    if baseline_cost is None or chosen.cost >= baseline_cost:
        return f"No {what} costs more than {amount(chosen.cost - bound)} less than this one."
    saving = baseline_cost - chosen.cost
    said = f"Saves {amount(saving)}; no {what} saves more than {amount(baseline_cost - bound)}."
    if chosen.cost - bound > study.sizing.gap * saving + 1e-6 * chosen.cost and not running:
        said += " Whether anything in between can be reached is not proved."
    return said
