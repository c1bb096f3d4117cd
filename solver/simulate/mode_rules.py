"""What the mode's requirements mean for the choice of configuration, and for the packs.

No rule is stated here. `solver.plant.rules.requirements` says what the packs of each island must
provide, and `solver.plant.packs.provided` says what one pack counts for.
"""

import math

from solver.compiled import helper
from solver.plant import rules as r
from solver.plant.packs import needed_kwh, provided
from solver.simulate.battery import can_give_kw, drawn_kw
from solver.simulate.bus import clip
from solver.simulate.state import NOW, State, Tables

# Worse than any shortfall in kW.
_MISSING_UNIT = 1e9
_TINY = 1e-12
# An optimised size meets its rule only to the solver's tolerance. The audit allows twice this.
_ROUNDING = 5e-4


@helper
def _fill_need(tables: Tables, state: State, k: int, row: int) -> None:
    run = state.run[0]
    k += run.main_set * len(tables.counts)
    # Most steps ask twice for the same: to check the configuration, and to hold energy back.
    key = 1 + (run.step * len(tables.plant.totals) + k) * len(state.load_kw) + row
    if key == run.need_key:
        return
    run.need_key = key
    r.requirements(
        tables.plant, run.mode, k, state.load_kw, state.shaft_kw, row, run.shore_kw, state.need
    )
    # Carrying the load is the controller's job. What it fails to carry is reported as unserved.
    for i in range(len(state.need)):
        state.need[i, r.DISCHARGE] = 0.0


@helper
def _provided(state: State, p: int, column: int, stored_kwh: float) -> float:
    run = state.run[0]
    return provided(state.pack_limits[p], run.mode, column, stored_kwh, run.endurance_h)


@helper
def _left_kwh(tables: Tables, state: State, k: int, p: int) -> float:
    """In a pack at the step's end, after its part of the load that configuration `k` leaves."""
    pack = state.packs[p]
    bus = state.buses[pack.island]
    lacking_kw = bus.load_kw - bus.shore_spare_kw - tables.engines[k, pack.island].top_kw
    forced_kw = pack.utmost_kw * clip(lacking_kw / (bus.utmost_kw + _TINY), 0.0, 1.0)
    return pack.stored_kwh - drawn_kw(pack, forced_kw)[0] * state.run[0].step_h


@helper
def shortfall(tables: Tables, state: State, k: int, row: int) -> float:
    """By how much configuration `k` would break the rules at this step's end; 0 if it keeps them.

    `row` is `NOW` for the present load, or `PEAK` for the highest recent load.
    """
    run, ship = state.run[0], len(state.need) - 1
    short, reserve_kw = _MISSING_UNIT * tables.plant.missing[run.mode, k], 0.0
    if not state.modes[run.mode].has_requirements:
        return short
    _fill_need(tables, state, k, row)
    for i in range(ship + 1):
        for column in range(r.UNMET + 1):
            lacking = state.need[i, column]
            if lacking <= 0:
                continue
            for p in range(len(state.packs)):
                if tables.plant.members[i, state.packs[p].bus]:
                    lacking -= _provided(state, p, column, _left_kwh(tables, state, k, p))
            # These are losses of different sources. One happens at a time, so the worst counts.
            if column == r.UNMET or (column == r.RESERVE and i == ship):
                reserve_kw = max(reserve_kw, lacking)
            else:
                short += max(0.0, lacking)
    return short + reserve_kw if short + reserve_kw > _ROUNDING else 0.0


@helper
def _part(tables: Tables, state: State, i: int, column: int, p: int) -> float:
    """Pack `p`'s part of one requirement on island `i`.

    The packs share it by what their usable energy adds. Where that adds nothing, they share it by
    what they provide when empty.
    """
    own_empty = own_added = all_empty = all_added = 0.0
    for q in range(len(state.packs)):
        pack = state.packs[q]
        if tables.plant.members[i, pack.bus]:
            empty = _provided(state, q, column, pack.low_kwh)
            added = _provided(state, q, column, pack.stored_kwh) - empty
            all_empty, all_added = all_empty + empty, all_added + added
            if q == p:
                own_empty, own_added = empty, added
    need = state.need[i, column]
    if all_added > 0:
        return own_empty + (need - all_empty) * own_added / (all_added + _TINY)
    if all_empty > 0:
        return need * own_empty / all_empty
    # No other pack can stand in for that of a section, so it is counted on even when empty.
    return need if i < len(state.need) - 1 else 0.0


@helper
def hold_back(tables: Tables, state: State, k: int, chosen: bool) -> None:
    """Keep in the packs the energy that the rules require beside configuration `k`.

    If it is the `chosen` one, the power that the packs are counted on for adds to their peak.
    """
    run, packs, buses = state.run[0], state.packs, state.buses
    _fill_need(tables, state, k, NOW)
    for p in range(len(packs)):
        buses[packs[p].island].discharge_kw, packs[p].kept_kwh = 0.0, packs[p].low_kwh
    for i in range(len(state.need)):
        for column in range(r.UNMET):
            for p in range(len(packs) if state.need[i, column] > 0 else 0):
                pack = packs[p]
                if not tables.plant.members[i, pack.bus]:
                    continue
                part = _part(tables, state, i, column, p)
                part = min(part, _provided(state, p, column, math.inf))
                kwh = needed_kwh(state.pack_limits[p], run.mode, column, part, run.endurance_h)
                pack.kept_kwh = max(pack.kept_kwh, kwh)
                if chosen and column != r.STORED:
                    pack.peak_kw = max(pack.peak_kw, part)
    for p in range(len(packs)):
        pack = packs[p]
        pack.discharge_kw = can_give_kw(pack, pack.kept_kwh, run.steps_per_h)
        buses[pack.island].discharge_kw += pack.discharge_kw
