"""Puts each engine's signals together: its fuel flow, and when it ran."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.errors import InputError
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import has
from solver.logfiles.engines import running
from solver.logfiles.engines.columns import PLANT, EngineColumns
from solver.logfiles.engines.meters import Meter, flow_of
from solver.logfiles.engines.tracks import Track, joined, values_in
from solver.logfiles.faults import sustained_kw
from solver.logfiles.gaps import Held
from solver.logfiles.notes import Notes, count, listed, quoted, runs
from solver.logfiles.readings import read_series
from solver.logfiles.series import Series
from solver.logfiles.signals import Signal
from solver.study.reading import ReadOptions
from solver.words import duration


@dataclass(frozen=True, eq=False)
class Engines:
    """Keyed as `EngineColumns` is. Each array has a value for each step of the log."""

    meters: dict[str, Meter] = field(default_factory=dict)
    on: dict[str, Bools] = field(default_factory=dict)

    def at(self, places: Ints) -> "Engines":
        meters = {key: replace(m, per_h=m.per_h[places]) for key, m in self.meters.items()}
        return Engines(meters, {key: on[places] for key, on in self.on.items()})

    @property
    def nbytes(self) -> int:
        return sum(a.nbytes for a in (*self.on.values(), *(m.per_h for m in self.meters.values())))


class EngineReader:
    """Collects readings while the load is read, without changing the load's rows or times."""

    def __init__(self, columns: EngineColumns, signals: Sequence[Signal], options: ReadOptions):
        self.columns, self._options = columns, options
        names = columns.names
        self._waiting = [signal for signal in signals if signal.name in names]
        self._parts: dict[str, list[tuple[Floats, Floats]]] = {name: [] for name in names}
        # Each genset's power before small readings were set to zero.
        self._raw_kw: dict[str, list[tuple[Floats, Floats]]] = {}
        self._stopped_kw = 0.0

    def beside(self, signal: Signal) -> list[Signal]:
        """Those still to be read that share the rows of `signal`."""
        return [s for s in self._waiting if s.source is signal.source and s.places is signal.places]

    def take(self, signals: Sequence[Signal], series: Series) -> None:
        assert series.rows is not None
        for signal in signals:
            values = values_in(signal, series.rows, self._options)
            self._parts[signal.name].append((series.seconds, values))
            self._waiting.remove(signal)

    def take_rest(self, notes: Notes) -> None:
        """Signals with rows of their own. A fault in one does not stop the load being read."""
        while self._waiting:
            group = self.beside(self._waiting[0])
            try:
                if found := read_series([], group, [], None, self._options, Notes()):
                    self.take(group, found[0])
            except InputError as error:
                names = listed(signal.name for signal in group)
                notes.add("fuel", f"{names} is not read. {error.problems[0].message}")
            self._waiting = [signal for signal in self._waiting if signal not in group]

    def keep_raw(self, series: Series, places: Sequence[int], stopped_kw: float) -> None:
        self._stopped_kw = stopped_kw
        for i in places:
            part = series.seconds, series.values[i].copy()
            self._raw_kw.setdefault(series.names[i], []).append(part)

    def finish(
        self, held: Held, power: Mapping[str, Floats], long_s: float, notes: Notes
    ) -> Engines:
        """`power` has rows of `held`. They get back the small readings of an engine that runs."""
        if len(power) < 2 and not self._parts:
            return Engines()
        tracks = {name: joined(parts) for name, parts in self._parts.items()}
        meters = self._meters(tracks, held, long_s, notes)
        steps = running.Steps(held.spans_s)
        top_kw = max((sustained_kw(kw[np.newaxis]) for kw in power.values()), default=0.0)
        below_kw = max(self._stopped_kw, 0.005 * top_kw)
        nowhere = np.zeros(steps.size, dtype=bool)
        loaded = {engine: kw > max(2 * below_kw, 0.04 * top_kw) for engine, kw in power.items()}
        thresholds = {
            engine: running.idle_threshold(m.per_h, power.get(engine), loaded.get(engine, nowhere))
            for engine, m in meters.items()
            if engine != PLANT
        }
        # An engine that never took load has no flow of its own to judge idling by.
        usual = float(np.median([t for t in thresholds.values() if t] or [np.inf]))
        on = {}
        for engine in dict.fromkeys([*power, *self.columns.running, *thresholds]):
            busy, meter = loaded.get(engine, nowhere), meters.get(engine)
            raw_kw = self._unrepaired_kw(engine, power[engine], held) if engine in power else None
            signal, turning = self._states(engine, tracks, held, busy, notes)
            if meter and not turning:
                threshold = (thresholds[engine] or usual) if power else usual
                burning = meter.per_h > threshold
                if meter.counter and raw_kw is not None:
                    burning = running.by_counter(meter.per_h, threshold, busy, steps)
                    burning |= running.by_power(raw_kw, below_kw, steps)
                elif raw_kw is not None and (lost := np.isnan(meter.per_h)).any():
                    burning |= lost & running.by_power(raw_kw, below_kw, steps)
                signal = burning if signal is None else signal | burning
            if signal is not None:
                on[engine] = running.settled(signal, busy, steps)
            elif raw_kw is not None:
                on[engine] = running.by_power(raw_kw, below_kw, steps)
                _report_idling(engine, raw_kw >= max(below_kw, 1e-9), on[engine], steps, notes)
            if raw_kw is not None:
                idling = on[engine] & (raw_kw > 0) & (power[engine] == 0)
                power[engine][idling] = raw_kw[idling]
        for engine, meter in meters.items():
            if engine in on:
                _clean(meter, on[engine], loaded.get(engine, nowhere))
            elif loaded:
                any_on = np.any(list(on.values()), axis=0)
                _clean(meter, any_on, np.any(list(loaded.values()), axis=0))
            if not (meter.per_h > 0).any() and np.isnan(meter.per_h).any():
                text = f"{listed(meter.columns)} shows no fuel under load, so it is not used."
                notes.add("fuel", text, "fuel_columns")
        return Engines(meters, on)

    def _unrepaired_kw(self, engine: str, kw: Floats, held: Held) -> Floats:
        parts = self._raw_kw.get(engine, [])
        if len(parts) == 1 and np.array_equal(parts[0][0], held.seconds):
            raw_kw = parts[0][1]
        else:
            raw_kw = joined(parts).held_at(held)
        return np.where(kw == 0, np.nan_to_num(raw_kw), kw)

    def _meters(
        self, tracks: Mapping[str, Track], held: Held, long_s: float, notes: Notes
    ) -> dict[str, Meter]:
        meters, units = {}, self.columns.units
        for engine, supply in self.columns.supply.items():
            names = (*supply, *self.columns.returns.get(engine, ()))
            flows = {n: flow_of(n, tracks[n], units[n], held, long_s, notes) for n in names}
            per_h = np.sum([f if n in supply else -f for n, (f, _) in flows.items()], axis=0)
            if np.isnan(per_h).all():
                notes.add(
                    "fuel", f"{listed(names)} has too few readings to be used as a fuel meter."
                )
                continue
            counter = any(counted for _, counted in flows.values())
            meters[engine] = Meter(names, per_h, units[names[0]].volume, counter)
        used = [name for meter in meters.values() for name in meter.columns]
        if gallons := [name for name in used if units[name].doubtful]:
            text = (
                f"{listed(gallons)} is read in US gallons. If they are imperial, give `fuel_unit`."
            )
            notes.add("fuel", text, "fuel_unit")
        litres = [name for name in used if units[name].volume]
        if litres and self._options.fuel_density_kg_l is None:
            text = (
                f"Fuel is metered by volume in {listed(litres)}. Give its density from the bunker "
                "delivery note. Until then, a typical density for the fuel type is assumed."
            )
            notes.add("fuel", text, "fuel_density_kg_l", asks=True)
        return meters

    def _states(
        self, engine: str, tracks: Mapping[str, Track], held: Held, loaded: Bools, notes: Notes
    ) -> tuple[Bools | None, bool]:
        """When the engine's signals say that it runs, and whether they show idling too."""
        found, turning = [], False
        detected = self._options.running_columns is None
        for name, kind in self.columns.running.get(engine, {}).items():
            on = running.by_state(tracks[name].held_at(held), loaded, kind == "rpm")
            # A status that never changes may only say that the genset is in order.
            vague = detected and kind == "running" and not has(name, words.RUNNING)
            if on is None or (vague and on.all() and loaded.mean() < 0.9):
                text = f"{quoted(name)} does not show when the genset runs, so it is not used."
                notes.add("running", text, "running_columns")
                continue
            found.append(on)
            turning |= kind != "breaker" and not vague
        return (np.any(found, axis=0) if found else None), turning


def _clean(meter: Meter, on: Bools, loaded: Bools) -> None:
    """The offset of a stopped meter is not fuel, and no engine gives power without fuel."""
    if not meter.counter:
        meter.per_h[~on] = 0
    if not meter.counter or not (meter.per_h > 0).any():
        meter.per_h[loaded & (meter.per_h <= 0)] = np.nan


def _report_idling(
    engine: str, above: Bools, on: Bools, steps: running.Steps, notes: Notes
) -> None:
    before, after = len(runs(above)[0]), len(runs(on)[0])
    idle_s, parts = float(steps.spans_s[on & ~above].sum()), []
    if before > after:
        parts.append(
            f"{quoted(engine)} rises from near zero {count(before, 'time')}, with stops or runs "
            f"too short to be real. They are counted as {count(after, 'run')} of the genset."
        )
    if idle_s:
        parts.append(
            f"For {duration(idle_s / 3600)} of its lowest readings, {quoted(engine)} is taken as "
            "idling and not as stopped."
        )
    if parts:
        notes.add("running", " ".join(parts), "stopped_kw")
