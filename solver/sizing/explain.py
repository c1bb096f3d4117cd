"""What the optimiser says about a design: its scan, what sets its size, and its lower bound.

Shipowners read these messages, so they use no terms of optimisation.
"""

import numpy as np

from solver.ageing.life import service_years
from solver.economics.costs import break_even_project_cost, connection_costs, project_costs
from solver.plant import rules as r
from solver.plant.design_space import DesignSpace, Packs, capacity_kwh, sizes_of
from solver.results.summary import NearestSize, SizePoint, SizingDetail
from solver.results.verdict import no_room
from solver.sizing.incumbent import Incumbent
from solver.sizing.option import BatteryOption
from solver.sizing.requirements import commitments_of, required
from solver.words import figure, money, years

# A limit counts as reached within this share.
_NEAR = 0.01
_NONE_PAYS = "No size that was tried saves more than it costs"


def detail(
    option: BatteryOption, best: Incumbent | None, provisional: bool, no_bound: str
) -> SizingDetail:
    """`no_bound` is the reason for having no lower bound, if it concerns the whole run."""
    chosen, baseline_cost, bound = option.chosen(best), option.baseline.cost, bound_of(option, best)
    price = None if chosen or provisional else _break_even(option, best)
    nearest = None if chosen or provisional else _nearest(option, best)
    limited_by, why = "", _why_none(option, best, price, provisional)
    if chosen:
        limited_by, why = _limit(option.space, chosen) if option.answered else ("", "")
    saving = baseline_cost - chosen.cost if chosen and baseline_cost is not None else 0.0
    return SizingDetail(
        scan=_scan(option, best),
        limited_by=limited_by,
        why=" ".join(filter(None, [why, _may_cost(option, nearest), _minimum_load(option, best)])),
        break_even_cost_per_kwh=price,
        nearest=nearest,
        proof=_no_proof(option, chosen, no_bound)
        if bound is None
        else _proof(option, chosen, bound),
        gap=(chosen.cost - bound) / saving if chosen and bound is not None and saving > 0 else None,
        provisional=provisional,
    )


def bound_of(option: BatteryOption, best: Incumbent | None) -> float | None:
    """The lower bound for this battery or none. It covers designs that keep the minimum load."""
    chosen, bound = option.chosen(best), option.bound
    cost = chosen.cost if chosen else option.baseline.cost
    if bound is None or cost is None or not option.proving:
        return None
    # `BatteryOption.prove` has logged a bound that is above a design's cost by more than rounding.
    return None if chosen and (chosen.low_load or bound > cost * (1 + 1e-5)) else min(bound, cost)


def _tried(option: BatteryOption, best: Incumbent | None) -> list[tuple[Packs, float]]:
    """The sizes of the scan and the best design, each with its lifetime cost."""
    low_load = best.low_load if best else 0
    found = [
        (point.packs, point.cost if point.evaluation.low_load <= low_load else np.inf)
        for point in option.scan.curve()
    ]
    if best:
        kwh = capacity_kwh(best.packs)
        # An estimate may lie a little above the saving of the best schedule, so it is capped.
        floor = best.cost if option.chosen(best) else -np.inf
        found = [(p, max(c, floor)) for p, c in found if abs(capacity_kwh(p) - kwh) > 0.03 * kwh]
        found.append((best.packs, best.cost))
    return found


def _scan(option: BatteryOption, best: Incumbent | None) -> list[SizePoint]:
    baseline_cost, found = option.baseline.cost, _tried(option, best)
    if baseline_cost is not None and not (option.space.fixed or option.battery_needed):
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


def _break_even(option: BatteryOption, best: Incumbent | None) -> float | None:
    """The highest price of cells at which the design nearest to paying would pay."""
    space, baseline_cost = option.space, option.baseline.cost
    if baseline_cost is None or best is None or not space.one_type:
        return None
    battery = space.batteries[0]
    one_more = battery.model_copy(update={"cost_per_kwh": battery.cost_per_kwh + 1})
    sets_of_cells = space.costs_of(one_more).per_kwh - space.costs[0].per_kwh
    loss = (best.cost - baseline_cost) / capacity_kwh(best.packs)
    price = battery.cost_per_kwh - max(0.0, loss) / sets_of_cells if sets_of_cells > 0 else 0.0
    return price if price > 1e-3 * battery.cost_per_kwh else None


def _nearest(option: BatteryOption, best: Incumbent | None) -> NearestSize | None:
    """None if no size would pay, even if the whole job were free."""
    study, baseline_cost = option.space.study, option.baseline.cost
    if baseline_cost is None or best is None:
        return None
    sizes, sizes_kw = [], best.connections_kw
    before = option.baseline.incumbent
    built = connection_costs(study, before.connections_kw if before else ())[0]
    for packs, cost in _tried(option, best):
        project = sum(project_costs(study, packs, sizes_kw).values()) - built
        may = break_even_project_cost(project, baseline_cost - cost, study.economics.grant_share)
        if _NEAR * project < may < project:
            kwh, kw = (float(size.sum()) for size in sizes_of(packs))
            sizes.append(
                NearestSize(
                    capacity_kwh=kwh,
                    converter_kw=kw,
                    project_cost=project,
                    break_even_project_cost=may,
                )
            )
    return max(sizes, key=lambda s: s.break_even_project_cost / s.project_cost, default=None)


def _may_cost(option: BatteryOption, nearest: NearestSize | None) -> str:
    if nearest is None:
        return ""
    currency = option.space.study.currency
    return (
        f"The size nearest to paying is {figure(nearest.capacity_kwh)} kWh. It would pay if the "
        f"whole job cost less than about {money(nearest.break_even_project_cost, currency)}, "
        f"instead of {money(nearest.project_cost, currency)}."
    )


def _why_none(
    option: BatteryOption, best: Incumbent | None, price: float | None, provisional: bool
) -> str:
    if provisional:
        return "No size tried so far saves more than it costs."
    if not option.scan.curve():
        named = (no_room(option.space.study, battery) for battery in option.space.batteries)
        return next(filter(None, named), "The study's limits leave no room for this battery.")
    if best is None:
        return "No size that was tried can meet the rules without wearing out early."
    if price:
        below = f"{figure(price, 2)} {option.space.study.currency}/kWh"
        return f"{_NONE_PAYS}. The battery would pay if its cells cost less than {below}."
    if not option.space.one_type:
        return f"{_NONE_PAYS}."
    return f"{_NONE_PAYS}, even if its cells were free."


def _minimum_load(option: BatteryOption, best: Incumbent | None) -> str:
    """Say so where the minimum load, which the baseline may break, rules out a better design."""
    baseline_cost = option.baseline.cost
    if best is None or baseline_cost is None:
        return ""
    with_low_load = [
        point for point in option.scan.curve() if point.evaluation.low_load > best.low_load
    ]
    cheapest, cost = (
        min(with_low_load, key=lambda point: point.cost, default=None),
        min(best.cost, baseline_cost),
    )
    if cheapest is None or cost - cheapest.cost <= 0.05 * (baseline_cost - cost):
        return ""
    saving = money(baseline_cost - cheapest.cost, option.space.study.currency)
    return (
        f"If gensets could run below their minimum load, as they do with no battery, "
        f"{figure(cheapest.kwh)} kWh would save {saving}."
    )


def _limit(space: DesignSpace, design: Incumbent) -> tuple[str, str]:
    kwh, _ = sizes_of(design.packs)
    if space.all_fixed:
        return "the size given", "The study fixes this size, so no other was tried."
    for name, limit, per_kwh in space.limits():
        used, next_kwh = (kwh * per_kwh).sum(), (space.module_kwh * per_kwh).min()
        if used + next_kwh > limit * (1 + 1e-9) or used > limit * (1 - _NEAR):
            unit = {"size": "kWh", "weight": "t", "volume": "m³"}[name]
            return f"the {name} limit", (
                f"The {name} limit of {figure(limit)} {unit} does not allow a larger "
                "battery, which might save more."
            )
    if space.min_kwh and kwh.sum() < space.min_kwh * (1 + 1e-6) + space.module_kwh.max() * (
        1 - 1e-3
    ):
        return "the smallest system", (
            f"No system smaller than {figure(space.min_kwh)} kWh is on sale. "
            "A larger one would cost more than the extra saving."
        )
    if space.study.runs_on_battery:
        return _without_engines(space, design)
    need = required(space, design.packs, commitments_of(space, design.schedules))
    column, beyond = int(need.kwh.sum(axis=1).argmax()), "More capacity costs more than it saves."
    if space.rounded_up(need.kwh[column]).sum() < kwh.sum() * (1 - _NEAR / 2):
        return _in_use(space, design, reserved=bool(need.kw[[r.POWER, r.RESERVE]].any()))
    smallest, need_kw = "This is the smallest size that", figure(need.kw[column].sum())
    if column == r.STORED:
        return (
            "stored energy",
            f"{smallest} holds the stored energy that an operating mode requires. {beyond}",
        )
    if column == r.DISCHARGE:
        what = f"covers the {need_kw} kW of peak load that the running gensets cannot supply"
        return "peak power", f"{smallest} {what}. {beyond}"
    return (
        "reserve power",
        f"{smallest} provides {need_kw} kW of reserve instead of a genset. {beyond}",
    )


def _without_engines(space: DesignSpace, design: Incumbent) -> tuple[str, str]:
    """An all-electric ship must do its work, so a smaller battery cannot just be used less."""
    study, (kwh, _) = space.study, sizes_of(design.packs)
    limited_by, _ = _in_use(space, design, reserved=False)
    if limited_by == "cycle life":
        life = years(min(service_years(b, study.economics.life_years) for b in space.batteries))
        return limited_by, f"A smaller battery would wear out in less than {life}."
    balance = "The size is balanced against the cost of the chargers and of the electricity."
    if limited_by == "stored energy":
        return limited_by, f"The battery runs from full to empty. {balance}"
    kw = np.hstack([schedule.battery_kw.sum(axis=0) for schedule in design.schedules])
    for name, used_kw, cells_kw in (
        ("peak power", kw.max(), kwh @ (space.discharge_c * space.efficiency[1])),
        ("charge rate", -kw.min(), kwh @ (space.charge_c / space.efficiency[0])),
    ):
        if used_kw > (1 - _NEAR) * cells_kw:
            return name, f"The cells work at their highest rate, {figure(used_kw)} kW. {balance}"
    if limited_by == "module size":
        return limited_by, "Only whole modules can be bought, and this number of them is best."
    if study.sizing.missed_charges:
        return "missed charges", f"The battery holds just enough for the missed charges. {balance}"
    return "stored energy", balance


def _in_use(space: DesignSpace, design: Incumbent, reserved: bool) -> tuple[str, str]:
    """From the limits that the schedules reach."""
    study, packs = space.study, design.packs
    used, emptied = np.zeros(len(packs)), False
    for schedule, measured in zip(design.schedules, design.measured, strict=True):
        used += study.fuel.probabilities[schedule.price or 0] * np.array(
            measured.totals.cycle_damage
        )
        window_kwh = space.window * sizes_of(packs)[0]
        emptied |= (np.ptp(schedule.stored_kwh, axis=1) > (1 - _NEAR) * window_kwh).any()
    service = np.array([service_years(b, study.economics.life_years) for b in space.batteries])
    balance = "A larger one would cost more than the extra saving."
    if (used * service).max() >= 1 - 2 * _NEAR:
        also = " The battery also provides reserve instead of a genset." * reserved
        return "cycle life", (
            f"The battery uses up its cycle life in {years(service.min())}. "
            f"A smaller one would have to be used less. {balance}{also}"
        )
    if reserved:
        return "reserve power", (
            "The battery provides reserve instead of a genset. "
            f"A smaller one could do so less often. {balance}"
        )
    smaller = f"A smaller battery would save less fuel. {balance}"
    if emptied:
        return "stored energy", f"The battery runs from full to empty. {smaller}"
    if space.module_kwh.any():
        return "module size", "Only whole modules can be bought, and this number of them is best."
    return "price", smaller


def _no_proof(option: BatteryOption, chosen: Incumbent | None, of_the_run: str) -> str:
    reason = of_the_run or "the log is too long for a plant of this size"
    if chosen and chosen.low_load:
        reason = "a genset must run below its minimum load"
    elif option.solver_failed:
        reason = "the calculation for this check failed"
    elif option.space.losses_by_load and option.space.separate and not of_the_run:
        reason = "this check does not cover separate batteries with a converter efficiency table"
    return f"Keelwatt has not checked whether a better design exists, because {reason}."


def _proof(option: BatteryOption, chosen: Incumbent | None, bound: float) -> str:
    study, baseline_cost = option.space.study, option.baseline.cost

    def amount(value: float) -> str:
        return money(value, study.currency)

    what = "schedule for this size" if option.space.all_fixed else "design with this battery"
    if chosen is None:
        room = (baseline_cost or 0.0) - bound
        if room <= 1e-6 * bound:
            return f"Keelwatt checked that no {what} saves money."
        return f"A {what} that pays might exist, but it would save at most {amount(room)}."
    room = chosen.cost - bound
    if room <= 1e-6 * chosen.cost:
        return f"This is the best {what}: Keelwatt checked that no other costs less."
    if baseline_cost is None or chosen.cost >= baseline_cost:
        return f"A cheaper {what} might exist, but it would cost at most {amount(room)} less."
    saving = baseline_cost - chosen.cost
    said = (
        f"It saves {amount(saving)}. Keelwatt checked that no {what} "
        f"saves more than {amount(baseline_cost - bound)}."
    )
    if room > study.sizing.gap * saving + 1e-6 * chosen.cost:
        said += f" A better one might exist, and would save at most {amount(room)} more."
    return said
