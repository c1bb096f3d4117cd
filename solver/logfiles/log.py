"""Reads a log from its files: the steps of the reader, in order."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError, Problem
from solver.logfiles import faults
from solver.logfiles.cells.names import POWER_KW, genset_of
from solver.logfiles.choice import logged_gensets
from solver.logfiles.engines.columns import find_columns, named_columns
from solver.logfiles.engines.read import EngineReader, Engines
from solver.logfiles.gaps import Held, hold
from solver.logfiles.groups import check_groups, chosen_rows, described
from solver.logfiles.memo import Memo, stamp
from solver.logfiles.notes import Notes, ShaftSignal, listed, quoted
from solver.logfiles.readings import read_series
from solver.logfiles.series import Series, combined
from solver.logfiles.shafts.detect import detect_shafts
from solver.logfiles.shafts.electrical import electrical_load, genset_signals
from solver.logfiles.shafts.match import WantedShaft, shaft_columns
from solver.logfiles.shafts.read import ShaftReader
from solver.logfiles.sheet import find_name
from solver.logfiles.signals import Signal
from solver.logfiles.sources import log_signals
from solver.logfiles.timeline import long_gap_s
from solver.logfiles.units import to_kw
from solver.study.reading import ReadOptions
from solver.words import duration, figure

# No ship draws a gigawatt.
_MAX_KW = 1e6
_CONSTANT = "a constant load"


@dataclass(frozen=True, eq=False)
class Log:
    """A cleaned log, on the file's own steps."""

    # The rows of `held`: the load's columns, the shafts, any gensets logged beside a total, then
    # the mode.
    names: tuple[str, ...]
    loads: int
    gensets: tuple[str, ...]
    modes: tuple[str, ...] | None
    held: Held
    # The median step.
    step_s: float
    dated: bool
    # The time of the file's first reading, whatever the crop.
    origin_s: float
    engines: Engines = field(default_factory=Engines)
    # The shafts that are read, by name.
    shafts: tuple[str, ...] = ()

    def shaft_kw(self, name: str) -> Floats:
        return np.asarray(self.held.values[self.loads + self.shafts.index(name)])

    @cached_property
    def load_kw(self) -> Floats:
        values = self.held.values
        return values[0] if self.loads == 1 else values[: self.loads].sum(axis=0)

    @property
    def duration_h(self) -> float:
        return float(self.held.spans_s.sum()) / 3600

    @property
    def energy_kwh(self) -> float:
        return float((self.load_kw * self.held.spans_s).sum()) / 3600

    @property
    def start(self) -> str | None:
        if not self.dated or not -4e9 < self.held.seconds[0] < 1e10:
            return None
        return (datetime(1970, 1, 1) + timedelta(seconds=round(self.held.seconds[0]))).isoformat()

    def column_kw(self, name: str) -> Floats:
        return np.asarray(self.held.values[self.names.index(name)])

    @property
    def nbytes(self) -> int:
        return self.held.values.nbytes + 3 * self.held.seconds.nbytes + self.engines.nbytes


@dataclass(frozen=True, eq=False)
class Reading:
    """A log, or the problems that prevent reading it, with what was detected in both cases."""

    notes: Notes
    # Before and after the crop.
    whole: Log | None = None
    cropped: Log | None = None
    problems: tuple[Problem, ...] = ()
    # Reads the same files again, for these columns of load, which may be none, and these shafts.
    again: Callable[[Sequence[str], Sequence[WantedShaft]], "Reading"] | None = None

    @cached_property
    def shafts(self) -> tuple[ShaftSignal, ...]:
        """The shaft signals that were found, with their power. Only asking for it reads them."""
        found = [s for s in self.notes.shafts if s.kind != "propulsion"]
        if not found or self.again is None:
            return tuple(found)
        log = self.again((), [WantedShaft(str(i), s.columns) for i, s in enumerate(found)]).cropped
        for i, signal in enumerate(found if log else ()):
            assert log is not None
            kw = log.shaft_kw(str(i))
            mean_kw = float(np.average(kw, weights=log.held.spans_s))
            found[i] = replace(signal, mean_kw=mean_kw, peak_kw=float(kw.max()))
        return tuple(found)

    @property
    def log(self) -> Log:
        if self.cropped is None:
            raise InputError(*self.problems)
        return self.cropped

    @property
    def warnings(self) -> list[str]:
        return [finding.text for finding in self.notes.findings]


_readings: Memo[Reading] = Memo(lambda r: r.whole.nbytes if r.whole else 0, 200_000_000)


def read_log(
    paths: Sequence[Path],
    load: Sequence[str] = (),
    options: ReadOptions | None = None,
    mode_column: str | None = None,
    shafts: Sequence[WantedShaft] = (),
    load_kw: float | None = None,
) -> Reading:
    """`load` names the columns to sum; with none, they are chosen. Bad input does not raise.

    `load_kw` is a constant electrical load, for a log that has only the `shafts`.
    """
    options = options or ReadOptions()
    uncropped = options.model_copy(
        update={"crop_from_h": None, "crop_to_h": None, "even_step_s": None, "gensets": {}}
    )

    def attempt() -> Reading:
        notes = Notes()
        try:
            # Absurd numbers get their own error message, so NumPy's warnings are not needed.
            with np.errstate(all="ignore"):
                log = _read(paths, load, uncropped, mode_column, shafts, load_kw, notes)
        except InputError as error:
            return Reading(notes, problems=error.problems)
        return Reading(notes, log, log)

    try:
        key = (*map(stamp, paths), tuple(load), uncropped.model_dump_json(), mode_column)
    except InputError as error:
        return Reading(Notes(), problems=error.problems)
    reading = _cropped(_readings.get((*key, tuple(shafts), load_kw), attempt), options)
    if not reading.notes.shafts:
        return reading
    unused = dict.fromkeys(("fuel_columns", "fuel_return_columns", "running_columns"), False)
    alone = options.model_copy(update=unused)
    return replace(reading, again=lambda own, of: read_log(paths, own, alone, None, of, 0.0))


def _read(
    paths: Sequence[Path],
    asked: Sequence[str],
    options: ReadOptions,
    mode: str | None,
    wanted: Sequence[WantedShaft],
    load_kw: float | None,
    notes: Notes,
) -> Log:
    if options.only:
        notes.found["only"] = described(options)
    sought = [*asked, *(name for shaft in wanted for name in shaft.columns or ())]
    signals = chosen_rows(log_signals(paths, sought, options, notes), options)
    notes.signals = list(dict.fromkeys(signal.name for signal in signals))
    file = paths[0].name
    load = [notes.signals[find_name(name, notes.signals, file, "load")] for name in asked]
    if len(set(load)) < len(load):
        raise InputError(Problem("A column is named twice. Name each once.", ("load",)))
    detected = detect_shafts(signals)
    notes.shafts = detected.signals
    shafts = ShaftReader(
        shaft_columns(wanted, load, file, notes) if wanted else {}, signals, options
    )
    named = [*named_columns(options), *shafts.columns]
    if not load and load_kw is None:
        load = electrical_load(signals, named, detected, bool(wanted), notes)
    elif not load and not shafts.columns:
        message = "No column of the file is read. Name one, or describe the profile by activities."
        raise InputError(Problem(message, ("shaft_load",)))
    notes.found["load"] = tuple(load)
    if mode is not None:
        mode = notes.signals[find_name(mode, notes.signals, file, "mode_column")]
        if mode in (*load, *shafts.columns):
            message = f"{quoted(mode)} is the load. Choose another column for the modes."
            raise InputError(Problem(message, ("mode_column",)))
    check_groups([s for s in signals if s.name in (load or shafts.columns)], mode, options, notes)
    gensets = list(dict.fromkeys(s.name for s in signals if s.name in load and genset_of(s.label)))
    signals = genset_signals(signals, load, [*named, mode], detected, bool(wanted))
    beside = (
        [] if gensets else [n for n in _gensets_beside(signals, load) if n not in (mode, *named)]
    )
    names, modes = [*load, *shafts.columns, *beside, *filter(None, [mode])], list[str]()
    logged = tuple(gensets or beside)
    columns = find_columns(signals, names, logged, options, notes)
    engines = EngineReader(columns, signals, options)
    tracks = _tracks(signals, load, shafts, beside, modes, mode, engines, options, notes)
    engines.take_rest(notes)
    for source in {signal.source for signal in signals}:
        source.sheet.release()
    del signals
    step_s = min((track.step_s for track in tracks if track.step_s), default=0.0)
    if not step_s:
        message = (
            "The log has a single reading. Add more rows, or give its duration as the time step."
        )
        raise InputError(Problem(message, ("read", "step_s")))
    for track in tracks:
        track.step_s, track.last_s = track.step_s or step_s, track.last_s or step_s
    if options.step_s and abs(options.step_s / step_s - 1) > 0.01:
        text = f"The file has times of its own, {step_s:g} s apart, so the given step is not used."
        notes.add("time", text, "step_s")
    series = combined(tracks, names, long_gap_s(step_s, options), notes)
    del tracks
    origin_s = float(series.seconds[0])
    if len(load) > 1:
        faults.repair_blanks(series, len(load), options, notes)
    if shafts.columns:
        series = shafts.to_power(series, len(load), notes)
        if load_kw is not None and not load:
            load, series = [_CONSTANT], _with_constant(series, load_kw)
        names = series.names
    required = len(load) + len(shafts.shafts)
    for i in range(required, required + len(beside)):
        series.values[i, series.blank[i]] = 0
    held = hold(series, required, options, notes)
    power = {n: held.values[i] for i, n in enumerate(names) if n in logged or columns.of(n)}
    found = engines.finish(held, power, long_gap_s(step_s, options), notes)
    labels = tuple(modes) if mode else None
    log = Log(tuple(names), len(load), logged, labels, held, step_s, series.dated, origin_s, found)
    log = replace(log, shafts=tuple(shafts.shafts))
    _check(log, notes)
    return log


def _with_constant(series: Series, load_kw: float) -> Series:
    row = np.full(len(series.seconds), load_kw)
    values, blank = np.vstack([row, series.values]), np.vstack([np.isnan(row), series.blank])
    return replace(series, names=[_CONSTANT, *series.names], values=values, blank=blank)


def _gensets_beside(signals: list[Signal], load: list[str]) -> list[str]:
    """Gensets that are logged in the same rows as their total."""
    rows = {(s.source, id(s.places)) for s in signals if s.name in load}
    near = [s for s in signals if (s.source, id(s.places)) in rows]
    return [s.name for s in logged_gensets(near) if s.unit is None or s.unit in POWER_KW]


def _tracks(
    signals: list[Signal],
    load: list[str],
    shafts: ShaftReader,
    beside: list[str],
    modes: list[str],
    mode: str | None,
    engines: EngineReader,
    options: ReadOptions,
    notes: Notes,
) -> list[Series]:
    """A series in kW for each set of rows, with its faults repaired."""
    groups: dict[tuple[int, int], list[Signal]] = {}
    for name in (*load, *shafts.columns, *beside, mode):
        for signal in (s for s in signals if s.name == name):
            groups.setdefault((id(signal.source), id(signal.places)), []).append(signal)
    several = len({source for source, _ in groups}) > 1
    read: list[tuple[Series, list[Signal], int, str]] = []
    for group in groups.values():
        notes.where = f"In {quoted(group[0].source.sheet.name)}: " if several else ""
        own, turning, others = (
            [s for s in group if s.name in names] for names in (load, shafts.columns, beside)
        )
        labels = next((s for s in group if s.name == mode), None)
        source, extras = group[0].source, engines.beside(group[0])
        if extras:
            source.sheet.fetch([*source.times, *(s.column for s in (*group, *extras))])
        if found := read_series(own + turning, others, modes, labels, options, notes, len(turning)):
            series, units = found
            engines.take(extras, series)
            if turning:
                rows = slice(len(own), len(own) + len(turning))
                in_percent = "%" in (options.unit or unit for unit in units[: len(own)])
                units[rows] = shafts.scale(series, turning, units[rows], in_percent, notes)
            to_kw(series, own + turning + others, units, len(own), options, notes)
            faults.flip_sign(series, len(own), options, notes)
            read.append((series, own + turning + others, len(own), notes.where))
    if load and not any(loads for _, _, loads, _ in read):
        message = f"No row has a number in {listed(load)}. Choose another column."
        raise InputError(Problem(message, ("load",)))
    for shaft, columns in shafts.shafts.items():
        if empty := [n for n in columns if not any(n in series.names for series, *_ in read)]:
            message = f"No row has a number in {listed(empty)}. Choose another column."
            raise InputError(Problem(message, ("shaft_load", shaft)))
    top_kw = max(
        (faults.sustained_kw(series.values[:loads]) for series, _, loads, _ in read if loads),
        default=0.0,
    )
    for series, group, loads, notes.where in read:
        gensets = [
            i for i, s in enumerate(group) if genset_of(s.label) and s.name not in shafts.columns
        ]
        engines.keep_raw(series, gensets, faults.stopped_below_kw(top_kw, options))
        for summed, said in ((True, notes), (False, Notes())):
            places = {
                i: engines.columns.of(group[i].name) for i in gensets if (i < loads) == summed
            }
            faults.repair_stopped(series, places, top_kw, options, said)
        # A table of activities was typed, not measured: it has no spikes and no stuck sensor.
        measured = not group[0].source.durations
        if measured:
            faults.repair_spikes(series, loads, top_kw, options, notes)
        faults.repair_negative(series, loads, top_kw, options, notes)
        if measured:
            faults.repair_stuck(series, loads, top_kw, options, notes)
            shafts.repair(series, notes)
    notes.where = ""
    return [series for series, *_ in read]


def _check(log: Log, notes: Notes) -> None:
    peak_kw = float(np.abs(log.load_kw).max())
    if not peak_kw < _MAX_KW:
        message = (
            f"The load reaches {peak_kw:.3g} kW, more than any ship draws. "
            "Check the column, its unit, its decimal mark and its error codes."
        )
        raise InputError(Problem(message, ("read", "unit")))
    if not (log.step_s <= 32 * 86_400 and 0 < log.duration_h < 1e6):
        message = "The times are too far apart for a load log. Check their column and format."
        raise InputError(Problem(message, ("read", "time_format")))
    for shaft in log.shafts:
        if not (top_kw := float(log.shaft_kw(shaft).max())) < _MAX_KW:
            message = (
                f"The shaft's power reaches {top_kw:.3g} kW, more than any ship has. "
                "Check its columns, their units and their error codes."
            )
            raise InputError(Problem(message, ("shaft_load", shaft)))
    if peak_kw == 0 and log.names[0] != _CONSTANT:
        notes.add("load", "The load is zero throughout.", "load", asks=True)
    if log.step_s > 6 * 3600:
        text = f"The readings are {duration(log.step_s / 3600)} apart, too far to size a battery."
        notes.add("time", text, "time_format", asks=True)


def _cropped(reading: Reading, options: ReadOptions) -> Reading:
    log = reading.whole
    if log is None or (options.crop_from_h is None and options.crop_to_h is None):
        return reading
    from_s = log.origin_s + round((options.crop_from_h or 0) * 3600, 3)
    to_s = log.origin_s + round(options.crop_to_h * 3600, 3) if options.crop_to_h else math.inf
    held = log.held.between(from_s, to_s)
    if not len(held.seconds):
        end_h = (log.held.seconds[-1] + log.held.spans_s[-1] - log.origin_s) / 3600
        message = (
            f"The crop holds no readings. Choose a period within the {figure(end_h)} h logged."
        )
        return Reading(reading.notes, log, None, (Problem(message, ("read", "crop_from_h")),))
    findings = [
        finding
        for finding in reading.notes.findings
        if finding.spans_s is None
        or ((finding.spans_s[:, 1] > from_s) & (finding.spans_s[:, 0] < to_s)).any()
    ]
    places = np.searchsorted(log.held.seconds, held.seconds, "right") - 1
    cropped = replace(log, held=held, engines=log.engines.at(places))
    return Reading(replace(reading.notes, findings=findings), log, cropped)
