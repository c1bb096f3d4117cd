"""The mode rules, stated once for all methods.

A rule either limits which units may run (`allowed`, `missing_units`), or requires power or energy
of the battery (`requirements`). docs/architecture.md says how to add one.
"""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import helper, inline, kernel
from solver.plant import table as tb
from solver.plant.model import Plant
from solver.plant.shafts import machine_kw_for, max_taken_kw, shaft_short_kw
from solver.plant.table import PlantTable

# Columns of `rules_of`.
ONLINE_KW, MIN_STORED_KWH, LOSS_OF, EXTRA_KW, OTHER_SHARE, BATTERY_COUNTS, ENDURANCE_H = range(7)
NO_LOSS, ANY_SOURCE, OTHER_SECTION = range(3)


def rules_of(plant: Plant) -> Floats:
    """A row for each mode."""
    table = np.zeros((len(plant.modes), ENDURANCE_H + 1))
    for row, mode in zip(table, plant.modes, strict=True):
        row[ONLINE_KW], row[MIN_STORED_KWH] = mode.online_kw, mode.min_stored_kwh
        if reserve := mode.reserve:
            row[LOSS_OF] = ANY_SOURCE if reserve.loss_of == "any_source" else OTHER_SECTION
            row[EXTRA_KW], row[OTHER_SHARE] = reserve.extra_kw, reserve.other_section_share
            row[BATTERY_COUNTS], row[ENDURANCE_H] = reserve.battery, reserve.endurance_min / 60
    return table


def max_required_kw(rules: Floats, peak_kw: float) -> float:
    """An upper limit on the battery power that these rows of `rules_of` can require."""
    held_kw = peak_kw * max(1.0, rules[:, OTHER_SHARE].max())
    return float(max(held_kw + rules[:, EXTRA_KW].max(), rules[:, ONLINE_KW].max()))


def max_required_kwh(rules: Floats) -> float:
    """An upper limit on the stored energy that they can require, apart from that for reserve."""
    return float(rules[:, MIN_STORED_KWH].max())


def required_by_bus(rules: Floats) -> bool:
    """Whether they can require something of the pack on one bus, even with the ties closed."""
    return bool((rules[:, LOSS_OF] == OTHER_SECTION).any())


def allowed(plant: Plant, on: Bools) -> Bools:
    """By mode and row of `on`: no unit runs that the mode forbids."""
    may = np.array([unit.allowed for unit in plant.units], dtype=np.bool_)
    may = may.reshape(len(plant.units), len(plant.modes)).T
    return np.ascontiguousarray(np.all(may[:, None] | ~on[None], axis=2))


def missing_units(plant: Plant, totals: Floats, shaft_totals: Floats) -> Ints:
    """By mode and configuration: how many more units must run."""
    count, buses = totals[:, :, tb.COUNT].astype(np.int64), len(plant.buses)
    on_shafts = shaft_totals[:, :, tb.COUNT].astype(np.int64)
    return np.array(
        [
            np.maximum(
                np.maximum(0, mode.min_gensets_per_section - count[:, :buses]).sum(axis=1),
                mode.min_gensets - count[:, -1],
            )
            + np.maximum(0, mode.min_main_engines - on_shafts).sum(axis=1)
            for mode in plant.modes
        ]
    )


# What the rules can require of the packs in an island, summed over those packs:
# rated power; power sustained for the mode's endurance; power at the bus, for the peak of a step;
# and stored energy at the step's end. The last column is reserve that the battery may not provide.
POWER, RESERVE, DISCHARGE, STORED, UNMET = range(5)
# A requirement in kW or kWh counts as met within this. The audit allows far more.
TOLERANCE = 1e-6
_HUGE_KW = 1e12


@helper
def requirements(
    table: PlantTable,
    m: int,
    k: int,
    held_kw: Floats,
    shaft_kw: Floats,
    t: int,
    shore_kw: float,
    need: Floats,
) -> None:
    """Fill `need`, by island and the columns above, for configuration `k` in mode `m`.

    With L the island's peak load `held_kw[t]`, R the sum of its running units' ratings, and all
    powers in kW, each requirement is the following or 0, whichever is larger:

        RESERVE   = L + extra_kw - (R - largest rating)         loss of any source
        UNMET     = L + extra_kw - R                            the same, if the battery is lost
        RESERVE   = L + share * other buses' L + extra_kw - R   loss of the other section
        DISCHARGE = L - maximum power of the units - shore_kw
        POWER     = online_kw - R                               whole ship
        STORED    = min_stored_kwh, if no unit runs             whole ship, in kWh

    `shaft_kw[t]` has each propeller's peak. The PTI that it needs is part of L. The PTO that its
    main engines have to spare counts as one running unit. Power that a propeller lacks is UNMET.

    If the battery does not count as reserve, RESERVE becomes UNMET. The modes follow Bordin and Mo
    2019 (doi 10.1016/j.est.2019.03.021).
    """
    rules, totals, ship = table.rules, table.totals, len(need) - 1
    beyond_units_kw = 0.0
    all_pti_kw, all_pto_kw, _, shafts_short_kw = shaft_machines(table, k, ship, shaft_kw, t)
    for i in range(ship + 1):
        pti_kw, pto_kw, largest_kw, _ = shaft_machines(table, k, i, shaft_kw, t)
        load_kw, unmet_kw, reserve_kw, peak_kw = held_kw[t, i] + pti_kw, 0.0, 0.0, 0.0
        margin_kw = load_kw + rules[m, EXTRA_KW] - totals[k, i, tb.RATED_KW] - pto_kw
        if table.operated[m, i]:
            peak_kw = max(0.0, load_kw - totals[k, i, tb.MAX_KW] - pto_kw)
            beyond_units_kw += peak_kw
        if rules[m, LOSS_OF] == ANY_SOURCE and table.operated[m, i]:
            # After the loss of the packs, which count as one source; and of the largest unit.
            unmet_kw = margin_kw
            reserve_kw = margin_kw + max(largest_kw, totals[k, i, tb.LARGEST_KW])
        elif rules[m, LOSS_OF] == OTHER_SECTION and i < table.members.shape[1]:
            others_kw = held_kw[t, ship] + all_pti_kw - load_kw
            reserve_kw = margin_kw + rules[m, OTHER_SHARE] * others_kw
        if not rules[m, BATTERY_COUNTS]:
            unmet_kw, reserve_kw = reserve_kw, 0.0
        need[i, POWER] = need[i, STORED] = 0.0
        need[i, RESERVE], need[i, UNMET] = max(0.0, reserve_kw), max(0.0, unmet_kw)
        need[i, DISCHARGE] = max(0.0, peak_kw - shore_kw)
    # The islands share one shore connection.
    need[ship, DISCHARGE] = max(0.0, beyond_units_kw - shore_kw)
    need[ship, POWER] = max(0.0, rules[m, ONLINE_KW] - totals[k, ship, tb.RATED_KW] - all_pto_kw)
    need[ship, UNMET] = max(need[ship, UNMET], shafts_short_kw)
    if totals[k, ship, tb.COUNT] == 0 and all_pto_kw <= 0:
        need[ship, STORED] = rules[m, MIN_STORED_KWH]


@helper
def shaft_machines(
    table: PlantTable, k: int, i: int, shaft_kw: Floats, t: int
) -> tuple[float, float, float, float]:
    """Over island `i`'s shafts, in kW: PTI needed, PTO to spare, the largest PTO, and the lack."""
    pti_kw = pto_kw = largest_kw = short_kw = 0.0
    for s in range(len(table.shafts)):
        if table.members[i, int(table.shafts[s, tb.BUS])]:
            kw = machine_kw_for(table, s, max_taken_kw(table, k, s, shaft_kw[t, s]))
            pti_kw, pto_kw, largest_kw = (
                pti_kw + max(0.0, -kw),
                pto_kw + max(0.0, kw),
                max(largest_kw, kw),
            )
            short_kw += shaft_short_kw(table, k, s, shaft_kw[t, s])
    return pti_kw, pto_kw, largest_kw, short_kw


@kernel
def requirement_table(
    table: PlantTable,
    mode: Ints,
    held_kw: Floats,
    shaft_kw: Floats,
    shore_kw: Floats,
    steps: Ints,
    configs: Ints,
) -> Floats:
    """`requirements` for configuration `configs[n]` at step `steps[n]`, for each n."""
    need = np.empty((len(steps), len(table.members), UNMET + 1))
    for n, t in enumerate(steps):
        requirements(table, mode[t], configs[n], held_kw, shaft_kw, t, shore_kw[t], need[n])
    return need


def required_columns(table: PlantTable) -> Bools:
    """By mode and column: some configuration has such a requirement, at no load or a huge one."""
    modes, configs = table.allowed.shape
    held_kw = np.outer(np.tile([0.0, _HUGE_KW], modes), table.members.sum(axis=1))
    mode, shore_kw = np.repeat(np.arange(modes), 2), np.zeros(2 * modes)
    steps, every = np.divmod(np.arange(2 * modes * configs), configs)
    shaft_kw = np.zeros((2 * modes, len(table.shafts)))
    need = requirement_table(table, mode, held_kw, shaft_kw, shore_kw, steps, every)
    return np.asarray((need > 0).reshape(modes, -1, UNMET + 1).any(axis=1))


@inline
def reserve_kw(
    power_kw: float, above_min_kwh: float, efficiency: float, endurance_h: float
) -> float:
    """The reserve that a pack provides, in kW at the bus.

    reserve_kw = min(power_kw, above_min_kwh * efficiency / endurance_h)

    `above_min_kwh` is the energy above the minimum state of charge, and `efficiency` that of
    discharge. The endurance is the user's input, and is not taken from a class rule.
    """
    if endurance_h == 0:
        return power_kw
    return min(power_kw, max(0.0, above_min_kwh) * efficiency / endurance_h)
