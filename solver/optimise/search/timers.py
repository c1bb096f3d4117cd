"""Minimum running and resting times, read off a label's own path, for each named genset."""

from solver.compiled import helper
from solver.optimise.search.state import MASK, PARENT, STEP, SWITCH, Span, Work
from solver.optimise.search.tables import DOWN_STEPS, GROUP, UP_STEPS, Plant


@helper
def held_gensets(plant: Plant, span: Span, work: Work, label: int, step: int) -> int:
    """A bit for each genset that may not switch at `step`. `work.held` gets when each may."""
    gensets, whole = len(plant.rated_kw), work.whole
    for g in range(gensets):
        work.held[g] = span.held[g]
    switch = whole[label, SWITCH]
    while switch >= 0 and whole[switch, STEP] + plant.longest_hold > step:
        before, mask = whole[switch, PARENT], whole[switch, MASK]
        for g in range(gensets):
            if (mask ^ whole[before, MASK]) >> g & 1:
                hold = plant.gensets[g, UP_STEPS if mask >> g & 1 else DOWN_STEPS]
                work.held[g] = max(work.held[g], whole[switch, STEP] + hold)
        switch = whole[before, SWITCH]
    held = 0
    for g in range(gensets):
        held |= (work.held[g] > step) << g
    return held


@helper
def switched(
    plant: Plant, mask: int, held: int, source: int, target: int
) -> tuple[int, int, float]:
    """The gensets that run after a change of set, the longest hold that begins, and start costs.

    The first twin that is free starts, and the last stops. The mask is -1 if too few are free.
    """
    gensets, hold, cost = len(plant.rated_kw), 0, 0.0
    for group in range(plant.counts.shape[1]):
        more = plant.counts[target, group] - plant.counts[source, group]
        for i in range(gensets):
            if more == 0:
                break
            g = i if more > 0 else gensets - 1 - i
            if plant.gensets[g, GROUP] != group or held >> g & 1 or (mask >> g & 1) == (more > 0):
                continue
            mask ^= 1 << g
            if more > 0:
                hold, cost = max(hold, plant.gensets[g, UP_STEPS]), cost + plant.start_cost[g]
                more -= 1
            else:
                hold = max(hold, plant.gensets[g, DOWN_STEPS])
                more += 1
        if more:
            return -1, 0, 0.0
    return mask, hold, cost
