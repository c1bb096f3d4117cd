"""Leave out configurations that run an unnecessary unit. This only makes estimates faster."""

import numpy as np

from solver.arrays import Ints
from solver.compiled import kernel
from solver.dp.stages import Stages
from solver.dp.value_function import TINY_KWH, step_cost


@kernel
def drop_dominated(stages: Stages, counts: Ints, window: int) -> None:
    """A configuration is dominated at a step if one with a unit fewer can do the same for less.

    It is dropped where that holds for `window` steps both ways, so that starts cannot favour it.
    """
    (rows, configs), first, change_kwh = stages.floor_kwh.shape, stages.first, stages.change_kwh
    useful = np.zeros((rows, configs), dtype=np.bool_)
    for k in range(configs):
        more = counts[k] - counts
        smaller = [j for j in range(configs) if more[j].min() >= 0 and more[j].sum() == 1]
        marked = 0
        for row in range(rows):
            begin, end = first[row * configs + k], first[row * configs + k + 1]
            needed = begin < end
            for j in smaller:
                own, stop = first[row * configs + j], first[row * configs + j + 1]
                if needed and own < stop and stages.floor_kwh[row, j] <= stages.floor_kwh[row, k]:
                    needed = change_kwh[stop - 1] < change_kwh[end - 1] - TINY_KWH
                    for n in (begin, end - 1):
                        needed |= step_cost(stages, 0.0, own, stop, change_kwh[n]) > stages.cost[n]
            # The rows at the two ends cannot see what lies beyond them.
            if needed or row in (0, rows - 1):
                useful[max(marked, row - window) : row + window + 1, k] = True
                marked = row + window + 1
    begin = kept = 0
    for pair in range(rows * configs):
        end = first[pair + 1]
        for n in range(begin, end if useful[pair // configs, pair % configs] else begin):
            change_kwh[kept], stages.cost[kept] = change_kwh[n], stages.cost[n]
            for bus in range(stages.load_share.shape[1]):
                stages.load_share[kept, bus] = stages.load_share[n, bus]
            kept += 1
        begin, first[pair + 1] = end, kept
