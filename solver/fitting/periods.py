"""A meter's readings as means over periods of some minutes, which is what a curve is fitted to.

Averaging removes the noise of both meters and the steps of a counter. It loses nothing of a bent
curve, because each period keeps the share of its time at each load.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.fitting.operation import Operation
from solver.loads.profile import FuelMeter
from solver.logfiles.engines.meters import flow_edges

# A curve is its flow at these loads, in percent of the rating, and straight between them.
PERCENT = np.arange(0.0, 101, 5)
_PERIOD_S, _FEWEST, _MOST = 600, 40, 3000
# An engine burns more just after a start, and its meter may lag by up to this.
_START_S, _LAG_S = 180, 300
_SPIKE_WINDOW = 9
# A period is long enough for a counter to rise by this many of its last digit.
_DIGITS = 40
# A counter is cut into periods in several ways, so that the error of its last digit averages out.
_COPIES = 8


@dataclass(frozen=True, eq=False)
class Periods:
    kg_h: Floats
    # Where periods overlap, each has only its share of their hours, and counts as less than one.
    hours: Floats
    counts: Floats
    # How far a counter's last digit can put `kg_h` out.
    slack_kg_h: Floats
    # By period, genset and `PERCENT`: the weights that turn curves into the period's mean flow.
    shares: Floats

    def __len__(self) -> int:
        return len(self.kg_h)

    def flow_kg_h(self, curves: Floats) -> Floats:
        """`curves` has a row for each genset."""
        return np.asarray(np.einsum("pgk,gk->p", self.shares, curves))

    def running(self, genset: int) -> Floats:
        """The share of each period in which it runs."""
        return np.asarray(self.shares[:, genset].sum(axis=1))

    def load_percent(self, genset: int) -> Floats:
        """Its mean load while it runs."""
        return self.shares[:, genset] @ PERCENT / np.maximum(self.running(genset), 1e-9)


def joined(parts: Sequence[Periods]) -> Periods:
    names = ("kg_h", "hours", "counts", "slack_kg_h", "shares")
    return Periods(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


def periods_of(
    meter: FuelMeter, operation: Operation, places: Sequence[int], rated_kw: Floats, step_s: float
) -> tuple[Periods, Bools]:
    """The periods of a meter on the gensets at `places`, and the steps with a true reading."""
    on, kw = operation.on[list(places)], operation.kw[list(places)]
    running = np.asarray(on.any(axis=0))
    starting = _just_started(on, step_s)
    terms = np.vstack([on, kw / rated_kw[list(places), None]])
    kg_h, true = meter.kg_h, ~np.isnan(meter.kg_h)
    if not meter.counter and (true & running).sum() > 2 * _SPIKE_WINDOW:
        kg_h, spikes = _without_spikes(kg_h, terms, running, starting)
        true &= ~spikes
    digit = _last_digit(kg_h) if meter.counter else 0.0
    # A counter does not show exactly when an idling engine stopped.
    unsettled = starting | (_just_started(on[:, ::-1], _START_S)[::-1] & meter.counter)
    starts, ends, copies = _cut(kg_h, running, unsettled, step_s, digit)
    mean_kg_h = _sums(np.nan_to_num(kg_h), starts, ends) / (ends - starts)
    lag = _lag_steps(mean_kg_h, terms, starts, ends, step_s)
    shares = np.zeros((len(starts), len(rated_kw), len(PERCENT)))
    for i in places:
        position = operation.kw[i] / rated_kw[i] * (len(PERCENT) - 1)
        for shift, weight in ((math.floor(lag), 1 - lag % 1), (math.floor(lag) + 1, lag % 1)):
            if weight:
                shares[:, i] += weight * _shares(operation.on[i], position, starts, ends, shift)
    lengths = ends - starts
    slack_kg_h = np.minimum(digit, np.abs(mean_kg_h)) / lengths
    counts = np.full(len(starts), 1 / copies)
    return Periods(mean_kg_h, counts * lengths * step_s / 3600, counts, slack_kg_h, shares), true


def _sums(values: Floats | Bools, starts: Ints, ends: Ints) -> Floats:
    total = np.append(0, np.cumsum(values))
    return np.asarray(total[ends] - total[starts])


def _last_digit(kg_h: Floats) -> float:
    """The resolution of a counter, as the flow that it amounts to in one step."""
    edges = flow_edges(kg_h)
    rises = kg_h[edges[:-1]] * np.diff(edges)
    jumps = np.abs(np.diff(kg_h[edges[:-1]]))
    if not (rises > 0).any():
        return 0.0
    # A slow counter rises by one digit at a time; a fast one's rises differ by one digit.
    slow = np.diff(edges)[rises > 0] > 1
    one = float(np.quantile(rises[rises > 0], 0.05))
    if slow.mean() > 0.3 or not (jumps > 0).any():
        return one
    return min(one, float(np.quantile(jumps[jumps > 0], 0.3)))


def _just_started(on: Bools, step_s: float) -> Bools:
    started = np.append(False, (on[:, 1:] > on[:, :-1]).any(axis=0))
    steps = np.arange(len(started))
    return _sums(started, (steps + 1 - math.ceil(_START_S / step_s)).clip(0), steps + 1) > 0


def _line(terms: Floats, kg_h: Floats) -> Floats:
    """A rough fit of least absolute error. `terms` has a column for each unknown."""
    weights = np.ones(len(kg_h))
    for _ in range(6):
        weighted = terms.T * weights
        found = np.linalg.lstsq(weighted @ terms, weighted @ kg_h, rcond=1e-10)[0]
        weights = 1 / (np.abs(kg_h - terms @ found) + 0.002 * np.median(np.abs(kg_h)) + 1e-9)
    return np.asarray(found)


def _without_spikes(
    kg_h: Floats, terms: Floats, running: Bools, starting: Bools
) -> tuple[Floats, Bools]:
    """Replace readings that leave their neighbours though the load does not (a Hampel filter)."""
    from scipy.ndimage import median_filter

    used = np.flatnonzero(running & ~np.isnan(kg_h))
    sample = used[:: len(used) // 20_000 + 1]
    expected = (_line(terms[:, sample].T, kg_h[sample]) @ terms)[used]
    expected += median_filter(kg_h[used] - expected, _SPIKE_WINDOW, mode="mirror")
    size = np.abs(expected) + 0.3 * np.median(np.abs(expected)) + 1e-9
    off = np.abs(kg_h[used] - expected) / size
    wrong = off > max(0.1, 7 * float(np.median(off)))
    # The extra fuel of a start is real.
    wrong &= ~starting[used] | (kg_h[used] > 2 * np.quantile(expected, 0.99))
    spikes, kg_h = np.zeros(len(kg_h), dtype=bool), kg_h.copy()
    spikes[used[wrong]], kg_h[used[wrong]] = True, expected[wrong]
    return kg_h, spikes


def _cut(
    kg_h: Floats, running: Bools, unsettled: Bools, step_s: float, digit: float
) -> tuple[Ints, Ints, int]:
    """The first step of each usable period, the step after its last, and how many overlap."""
    steps, missing = len(kg_h), np.isnan(kg_h)
    metered = int((running & ~missing).sum())
    counted = _DIGITS * digit * metered / max(float(np.nansum(kg_h)), 1e-9)
    length = min(max(_PERIOD_S / step_s, counted), metered / _FEWEST * (2 if digit else 1))
    length = max(1, round(length), metered // _MOST)
    states = np.flatnonzero(np.diff([running, unsettled], axis=1).any(axis=0)) + 1
    rises = flow_edges(kg_h)
    single = np.diff(rises)[~missing[rises[:-1]]] == 1
    if digit and single.mean() > 0.05:
        # A counter that is read at every step also rises within a run of equal flows.
        rises = np.union1d(rises, np.flatnonzero(kg_h >= 0.99 * digit))
    copies = min(length, _COPIES, max(1, _MOST * length // max(metered, 1))) if digit else 1
    cuts = []
    for copy in range(copies):
        edges = np.union1d(np.arange(copy * length // copies, steps, length), states)
        if digit:
            # Only at one of its rises is a counter's total known.
            edges = rises[np.searchsorted(rises, edges)].astype(np.int64)
        edges = np.unique(np.r_[0, edges, np.flatnonzero(np.diff(missing)) + 1, steps])
        cuts.append([edges[:-1], edges[1:]])
    starts, ends = np.hstack(cuts)
    order = np.argsort(starts, kind="stable")
    starts, ends = starts[order], ends[order]
    usable = ~missing[starts] & (_sums(running, starts, ends) > 0)
    settled = usable & (_sums(unsettled, starts, ends) == 0)
    if settled.sum() >= max(10 * copies, 0.25 * usable.sum()):
        usable = settled
    return starts[usable], ends[usable], copies


def _lag_steps(kg_h: Floats, terms: Floats, starts: Ints, ends: Ints, step_s: float) -> float:
    """How long after the power the meter shows its fuel."""
    if len(kg_h) < 10 + 2 * len(terms):
        return 0.0
    totals = np.hstack([np.zeros((len(terms), 1)), np.cumsum(terms, axis=1)])
    last = terms.shape[1]

    def total_at(edges: Floats) -> Floats:
        whole = np.floor(edges).astype(int).clip(0, last - 1)
        return np.asarray(totals[:, whole] + (edges - whole) * terms[:, whole])

    def error(lag: float) -> float:
        means = ((total_at(ends - lag) - total_at(starts - lag)) / (ends - starts)).T
        return float((np.abs(kg_h - means @ _line(means, kg_h)) * (ends - starts)).sum())

    reach = max(1.0, _LAG_S / step_s)
    best = min(np.linspace(-reach, reach, 21), key=error)
    best = min(best + np.linspace(-reach, reach, 11) / 10, key=error)
    return float(best) if error(best) < 0.98 * error(0.0) else 0.0


def _shares(on: Bools, position: Floats, starts: Ints, ends: Ints, shift: int) -> Floats:
    lengths, points = ends - starts, len(PERCENT)
    period = np.repeat(np.arange(len(starts)), lengths)
    step = np.arange(len(period)) + (starts - (np.cumsum(lengths) - lengths))[period]
    step = (step - shift).clip(0, len(on) - 1)
    below = position[step].astype(int).clip(0, points - 2)
    above, cell, size = position[step] - below, period * points + below, len(starts) * points
    sums = np.bincount(cell, on[step] * (1 - above), size)
    sums = sums + np.bincount(cell + 1, on[step] * above, size)
    return np.asarray(sums.reshape(-1, points) / lengths[:, None])
