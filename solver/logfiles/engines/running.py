"""When an engine runs. It may idle at no load, and no sensor is free of noise."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.logfiles.engines.meters import flow_edges
from solver.logfiles.notes import covered, last_known, runs

# No crew stops or runs a genset for less than this.
SHORTEST_S = 150
# The longest that an idling engine's power is taken to stay below the threshold.
_FLICKER_S = 1800
_VOTE_S = 30
_TURNING_RPM = 60
# Half the flow at no load, as a share of the flow under load: the lowest and highest believed.
_HALF_IDLE = (0.015, 0.08)


class Steps:
    """Measures runs of steps whose lengths may differ."""

    def __init__(self, spans_s: Floats) -> None:
        self.spans_s = spans_s
        self.size = len(spans_s)
        self.usual_s = float(np.median(spans_s[:: self.size // 10_000 + 1]))
        self._edges_s = np.append(0, np.cumsum(spans_s))

    def lasting_s(self, starts: Ints, ends: Ints) -> Floats:
        return np.asarray(self._edges_s[ends] - self._edges_s[starts])

    def sums(self, values: Floats | Bools, starts: Ints, ends: Ints) -> Floats:
        """Of runs that are in order, and not empty."""
        edges = np.column_stack([starts, ends]).ravel()
        edges = edges[edges < len(values)]
        return np.add.reduceat(values, edges, dtype=float)[::2] if len(edges) else np.zeros(0)

    def stops(self, on: Bools) -> tuple[Ints, Ints]:
        """Those with a run on both sides."""
        starts, ends = runs(on)
        return ends[:-1], starts[1:]


def _moving_mean(values: Floats | Bools, reach: int) -> Floats:
    total = np.cumsum(np.pad(values, (reach + 1, reach), "edge"), dtype=float)
    return np.asarray((total[2 * reach + 1 :] - total[: len(values)]) / (2 * reach + 1))


def by_power(kw: Floats, below_kw: float, steps: Steps) -> Bools:
    """An idling engine's power flickers round `below_kw`. A stopped one's stays near zero."""
    on, loaded = kw >= below_kw, kw >= 2 * below_kw
    on = (on & (kw > 0)) | _above_rest(kw, below_kw, steps)
    starts, ends = runs(on)
    if len(starts) > 1:
        idling = steps.sums(loaded, starts, ends) == 0
        after, until = ends[:-1], starts[1:]
        stop_s = steps.lasting_s(after, until)
        humming = steps.sums(kw, after, until) > 0.2 * below_kw * (until - after)
        flicker = (idling[:-1] | idling[1:]) & humming & (stop_s <= _FLICKER_S)
        short = flicker | (stop_s < SHORTEST_S)
        on |= covered(after[short], until[short], steps.size)
        starts, ends = runs(on)
    weak = steps.sums(kw, starts, ends) < 0.3 * below_kw * (ends - starts)
    brief = steps.lasting_s(starts, ends) < SHORTEST_S
    noise = (weak | brief) & (steps.sums(loaded, starts, ends) == 0)
    return on & ~covered(starts[noise], ends[noise], steps.size)


def _above_rest(kw: Floats, below_kw: float, steps: Steps) -> Bools:
    """Stretches of a few kW that stand out from what the same meter reads when it is stopped."""
    low = kw < 2 * below_kw
    if len(low_kw := kw[low]) < 10 or low_kw.max() <= 0.6 * below_kw:
        return np.zeros(steps.size, dtype=bool)
    level = _moving_mean(low_kw, max(2, round(_VOTE_S / steps.usual_s)))
    sample = slice(None, None, len(level) // 20_000 + 1)
    rest_kw = max(0.0, float(np.quantile(level[sample], 0.2)))
    raised = level > rest_kw + 0.2 * below_kw
    noise_kw = float(np.std(low_kw[sample][~raised[sample]]))
    on = np.zeros(steps.size, dtype=bool)
    on[low] = raised & (low_kw > rest_kw)
    starts, ends = steps.stops(on)
    short = (steps.lasting_s(starts, ends) < SHORTEST_S) & (steps.sums(kw, starts, ends) != 0)
    starts, ends = runs((on | covered(starts[short], ends[short], steps.size)) & low)
    lasting_s, size = steps.lasting_s(starts, ends), ends - starts
    clear = (
        steps.sums(kw, starts, ends) - rest_kw * size
        > 0.3 * below_kw * size + 4 * noise_kw * size**0.5
    )
    near = steps.sums(kw > 0.6 * below_kw, starts, ends) > 0
    crossing = steps.sums(kw >= below_kw, starts, ends) > 0
    idling = clear & (lasting_s >= SHORTEST_S) & (crossing | (near & (lasting_s <= _FLICKER_S)))
    return covered(starts[idling], ends[idling], steps.size)


def by_state(values: Floats, loaded: Bools, speed: bool) -> Bools | None:
    """From rpm, a flag or a status code. None if it does not follow the engine's power."""
    known = ~np.isnan(values)
    if not known.any():
        return None
    values = np.nan_to_num(values[last_known(known)])
    codes, counts = np.unique(values[loaded], return_counts=True)
    if speed or values.max() > 255:
        usual = np.median(values[loaded]) if loaded.any() else np.quantile(values, 0.99)
        on = values > max(_TURNING_RPM, 0.25 * float(usual))
    elif loaded.any() and (values == values.round()).all():
        # The code that it shows under load may be any, and 0 for "breaker open".
        on = np.isin(values, codes[counts > 0.2 * counts.sum()])
    else:
        on = values > 0.5
    return on if not loaded.any() or on[loaded].mean() >= 0.7 else None


def idle_threshold(per_h: Floats, kw: Floats | None, loaded: Bools) -> float | None:
    """Half of the flow at no load: above the offset of a stopped meter, below an idling engine."""
    used = np.flatnonzero((per_h > 0) & (loaded if kw is not None else True))
    used = used[:: len(used) // 20_000 + 1]
    if len(used) < 3:
        return None
    top, idle = float(np.quantile(per_h[used], 0.9)), np.nan
    if kw is not None:
        thirds = np.array_split(used[np.argsort(kw[used])], 3)
        (low_kw, low), _, (high_kw, high) = (
            (kw[part].mean(), np.minimum(per_h[part], 1.5 * top).mean()) for part in thirds
        )
        if high_kw > 1.2 * low_kw:
            idle = low - low_kw * (high - low) / (high_kw - low_kw)
    return 0.04 * top if np.isnan(idle) else float(np.clip(idle / 2, *np.multiply(_HALF_IDLE, top)))


def by_counter(per_h: Floats, threshold: float, loaded: Bools, steps: Steps) -> Bools:
    """A coarse counter spreads one rise over a whole stop, so idling needs a rise of its own."""
    edges = flow_edges(per_h)
    starts, ends = edges[:-1], edges[1:]
    under_load = steps.sums(loaded, starts, ends) > 0
    own = np.repeat(~under_load, ends - starts)
    doubtful = under_load & (steps.lasting_s(starts, ends) > _FLICKER_S)
    starts, ends = runs((per_h > threshold) & ~loaded & ~np.repeat(doubtful, ends - starts))
    sure = steps.sums(own * steps.spans_s, starts, ends) >= SHORTEST_S
    return covered(starts[sure], ends[sure], steps.size)


def settled(on: Bools, loaded: Bools, steps: Steps) -> Bools:
    """A signal without its noise and dropouts. An engine under load runs, whatever it says."""
    if steps.usual_s < SHORTEST_S:
        on = _moving_mean(on, max(1, round(_VOTE_S / steps.usual_s))) > 0.5
    starts, ends = runs(loaded)
    # One reading of power, with every other signal at rest, is a fault of the power meter.
    lone = (ends - starts == 1) & (steps.lasting_s(starts, ends) < SHORTEST_S)
    on = on | (loaded & ~covered(starts[lone], ends[lone], steps.size))
    starts, ends = steps.stops(on)
    short = steps.lasting_s(starts, ends) < SHORTEST_S
    on |= covered(starts[short], ends[short], steps.size)
    starts, ends = runs(on)
    noise = (steps.lasting_s(starts, ends) < SHORTEST_S) & (steps.sums(loaded, starts, ends) == 0)
    noise &= (starts > 0) & (ends < steps.size)
    return on & ~covered(starts[noise], ends[noise], steps.size)
