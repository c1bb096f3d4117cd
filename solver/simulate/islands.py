"""The islands that the bus ties make: what is in each, its load, and its shore power."""

from solver.compiled import helper
from solver.simulate.state import NOW, Inputs, Rows, State, Tables


@helper
def enter_mode(tables: Tables, state: State, m: int) -> bool:
    """Put each unit and pack in its island for mode `m`. Returns whether a tie has moved."""
    run, plant, moved = state.run[0], tables.plant, False
    run.islands = 0
    for i in range(len(state.buses)):
        if not plant.operated[m, i]:
            continue
        state.operated[run.islands] = i
        run.islands += 1
        if run.step == 0 or not plant.operated[run.mode, i]:
            bus, moved = state.buses[i], True
            bus.above_s = bus.below_s = bus.overload_s = 0.0
            bus.steps = 0
        for u in range(len(state.units)):
            if plant.members[i, state.units[u].bus]:
                state.units[u].island = i
        for p in range(len(state.packs)):
            if plant.members[i, state.packs[p].bus]:
                state.packs[p].island = i
    return moved


@helper
def take_load(state: State, inputs: Inputs, t: int) -> None:
    """Give each island its load at step `t`, less shore power where that comes first."""
    run = state.run[0]
    run.shore_kw = inputs.shore_kw[t, len(state.buses) - 1]
    run.shore_per_kwh, run.shore_cheaper_h = inputs.shore_per_kwh[t], inputs.shore_cheaper_h[t]
    for i in range(len(state.buses)):
        state.load_kw[NOW, i] = inputs.load_kw[t, i]
    for i in state.operated[: run.islands]:
        bus, load_kw, offered_kw = state.buses[i], inputs.load_kw[t, i], inputs.shore_kw[t, i]
        bus.shore_kw = min(offered_kw, max(0.0, load_kw)) if inputs.shore_first[t] else 0.0
        bus.load_kw, bus.shore_spare_kw = load_kw - bus.shore_kw, offered_kw - bus.shore_kw


@helper
def write_buses(tables: Tables, state: State, rows: Rows, t: int) -> None:
    """An island's shore power and unserved load are booked to its buses by their loads."""
    members, buses = tables.plant.members, len(rows.shore_kw)
    for i in state.operated[: state.run[0].islands]:
        shore_kw, unserved_kw = state.buses[i].shore_kw, state.buses[i].unserved_kw
        # Each bus alone is the island at its own place.
        if i < buses:
            rows.shore_kw[i, t], rows.unserved_kw[i, t] = shore_kw, unserved_kw
            continue
        total_kw, count = 0.0, 0
        for b in range(buses):
            if members[i, b]:
                total_kw, count = total_kw + max(0.0, state.load_kw[NOW, b]), count + 1
        for b in range(buses):
            if members[i, b]:
                share = max(0.0, state.load_kw[NOW, b]) / total_kw if total_kw > 0 else 1 / count
                rows.shore_kw[b, t], rows.unserved_kw[b, t] = share * shore_kw, share * unserved_kw
