"""Which running sets are worth searching at each step, for one battery size."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import lean
from solver.optimise.search.step import TINY, bus_load_kw, engines_per_h, pack_needs
from solver.optimise.search.tables import LOW_KW, TOP_KW, WHOLE, Plant, Trip
from solver.plant.packs import CHARGE_KW
from solver.plant.rules import TIE_OPEN

# The rules bar it; it will not be wanted for long; labels may stay in it; they may also enter it.
BARRED, SPENT, STAY, OPEN = range(4)
# A set's drawbacks: cost, what it lacks and its surplus on each bus, and the energy it ties up.
_COST, _LACK, _SURPLUS, _TIED, _DRAWBACKS = 0, 1, 3, 5, 8


def screen_sets(plant: Plant, trip: Trip, packs: Floats, worth: float, spare: int) -> Ints:
    """By step and set. A set is wanted where fewer than `spare` others beat it in every way."""
    sets = len(plant.masks)
    screen = np.zeros((len(trip.mode), sets), dtype=np.uint8)
    _screen(plant, trip, packs, worth, spare, screen, np.empty((sets, _DRAWBACKS)))
    _widen(screen, plant.longest_hold)
    return screen


@lean
def _screen(
    plant: Plant, trip: Trip, packs: Floats, worth: float, spare: int, screen: Ints, bad: Floats
) -> None:
    sets = len(plant.masks)
    for t in range(len(trip.mode)):
        m = trip.mode[t]
        apart = plant.rules[m, TIE_OPEN] > 0
        for s in range(sets):
            if not plant.permitted[m, s]:
                continue
            short, least_0, least_1, pooled_kw, _ = pack_needs(plant, trip, packs, t, s)
            if short > 10 * TINY:
                continue
            screen[t, s] = SPENT
            bad[s, _COST] = bad[s, _LACK + 1] = bad[s, _SURPLUS + 1] = 0.0
            bad[s, _TIED], bad[s, _TIED + 1], bad[s, _TIED + 2] = least_0, least_1, pooled_kw
            for side in range(1 + apart):
                bus = side if apart else WHOLE
                load_kw, top_kw = bus_load_kw(trip, t, bus), plant.buses[s, bus, TOP_KW]
                kw = min(max(load_kw, 0.0), top_kw)
                bad[s, _COST] += engines_per_h(plant, trip, s, bus, kw) + worth * (load_kw - kw)
                charge_kw = packs[side, m, CHARGE_KW] + (not apart) * packs[1, m, CHARGE_KW]
                bad[s, _LACK + side] = max(0.0, load_kw + charge_kw - top_kw)
                bad[s, _SURPLUS + side] = max(0.0, plant.buses[s, bus, LOW_KW] - max(load_kw, 0.0))
        for s in range(sets):
            if screen[t, s] == BARRED:
                continue
            beaten = 0
            for other in range(sets):
                if screen[t, other] != BARRED and bad[other, _COST] < bad[s, _COST] - 1e-9:
                    way = 1
                    while way < _DRAWBACKS and bad[other, way] <= bad[s, way]:
                        way += 1
                    beaten += way == _DRAWBACKS
                    if beaten == spare:
                        break
            if beaten < spare:
                screen[t, s] = OPEN


@lean
def _widen(screen: Ints, hold: int) -> None:
    """Open each set one minimum time before it is wanted, and let it bridge two."""
    steps = len(screen)
    for s in range(screen.shape[1]):
        away = 2 * hold + 1
        for t in range(min(steps, away) - 1, -1, -1):
            away = t if screen[t, s] == OPEN else away
        for t in range(steps - 1, -1, -1):
            away = 0 if screen[t, s] == OPEN else away + 1
            if screen[t, s] != BARRED and away <= 2 * hold:
                screen[t, s] = OPEN if away <= hold else STAY
