"""The balance of power in each island. x[i,t] is its shore power."""

from solver.arrays import Bools, Floats
from solver.milp.linear import Linear, add_up
from solver.milp.shafts import Shafts
from solver.milp.storage import Storage
from solver.milp.units import Units


def shore_limit(units: Units) -> dict[int, Linear]:
    """sum_i x[i,t] <= what the connection gives. Returns x, by island."""
    snapshots, program, plant = units.snapshots, units.program, units.snapshots.plant
    reached = plant.members[:, list(plant.shore.targets)].any(axis=1)
    connected = snapshots.operated & reached & (snapshots.shore_kw[:, None] > 0)
    shore_kw = {
        i: program.variables(
            "shore_kw", {"i": i, **snapshots.index}, ub=snapshots.shore_kw, where=connected[:, i]
        )
        for i in snapshots.islands
    }
    total_kw, shared = add_up(shore_kw.values(), snapshots.count), connected.sum(axis=1) > 1
    program.constrain("shore_limit", snapshots.index, total_kw, ub=snapshots.shore_kw, where=shared)
    return shore_kw


def power_balance(shafts: Shafts, i: int, packs: list[Storage], shore_kw: Linear) -> None:
    """load <= sum_j w[j] kW[j] + x[i,t] + sum_b (d - c) <= load + regenerated power

    The breakpoints j are those of the island's gensets and shaft machines.
    """
    units, snapshots = shafts.units, shafts.units.snapshots
    packs_kw = add_up((pack.discharge_kw - pack.charge_kw for pack in packs), snapshots.count)
    units.program.constrain(
        "power_balance",
        {"i": i, **snapshots.index},
        units.power_kw(i) + shafts.into_island_kw(i) + shore_kw + packs_kw,
        lb=snapshots.load_kw[:, i],
        ub=snapshots.load_kw[:, i] + snapshots.spill_kw[:, i],
        # Where a pack's power is substituted, its island balances by definition.
        where=snapshots.operated[:, i] & (~packs[0].alone if packs else True),
    )


def forced_discharge(shafts: Shafts, i: int, packs: list[Storage], shore_kw: Linear) -> None:
    """x + sum_b d >= sum_j w[j] max(0, load - kW[j]), and without x for the load beyond the shore.

    An integer solution satisfies this anyway. Without it, the relaxation runs a fraction of a unit
    at full efficiency, and no battery has to cover the time in which that unit is stopped.
    With shaft machines, no single curve gives the deficit, so each candidate has a variable for it.
    """
    units = shafts.units
    snapshots, constrain = units.snapshots, units.program.constrain

    def deficit_kw(name: str, load_kw: Floats, where: Bools) -> Linear:
        if snapshots.machines_in(i):
            return shafts.deficit_kw(name, i, load_kw, where)
        return units.deficit_kw(i, load_kw)

    load_kw, index = snapshots.load_kw[:, i], {"i": i, **snapshots.index}
    where = ((load_kw > 0) | bool(snapshots.machines_in(i))) & snapshots.operated[:, i]
    discharge_kw = add_up((pack.discharge_kw for pack in packs), snapshots.count)
    body = discharge_kw + shore_kw - deficit_kw("deficit", load_kw, where)
    constrain("forced_discharge", index, body, lb=0.0, where=where)
    where = where & (snapshots.shore_kw > 0)
    body = discharge_kw - deficit_kw("deficit_beyond_shore", load_kw - snapshots.shore_kw, where)
    constrain("forced_beyond_shore", index, body, lb=0.0, where=where)


def add_balance(shafts: Shafts, packs: list[Storage]) -> dict[int, Linear]:
    """Returns the shore power, by island."""
    units = shafts.units
    shore_kw = shore_limit(units)
    for i in units.snapshots.islands:
        own = [pack for pack in packs if pack.bus in units.snapshots.plant.islands[i]]
        power_balance(shafts, i, own, shore_kw[i])
        if own and not units.options.commitment:
            forced_discharge(shafts, i, own, shore_kw[i])
    return shore_kw
