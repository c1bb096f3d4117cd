"""Finds readings that are probably not true, reports them, and repairs them as chosen."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from solver.arrays import Bools, Floats
from solver.logfiles.notes import Notes, covered, last_known, listed, quoted, runs
from solver.logfiles.series import Series
from solver.study.reading import ReadOptions
from solver.words import duration, figure

# Multiples of the highest load that lasts three readings.
_SPIKE, _IMPOSSIBLE_SPIKE = 3, 10
_STUCK_READINGS, _STUCK_S = 20, 600
_NEGATIVE = {
    "regeneration": "It is kept, as power fed back.",
    "zero": "It is set to zero.",
    "missing": "It is taken as missing.",
    "flip": "Every sign is reversed.",
}


def sustained_kw(values: Floats) -> float:
    """The highest load that three readings in a row reach, which no spike can raise."""
    if values.shape[1] < 3:
        return float(np.fmax.reduce(values, axis=None, initial=0))
    lowest = (np.minimum(np.minimum(row[:-2], row[1:-1]), row[2:]) for row in values)
    return max(float(np.fmax.reduce(row, initial=0)) for row in lowest)


def stopped_below_kw(top_kw: float, options: ReadOptions) -> float:
    if options.stopped_kw is not None:
        return options.stopped_kw
    return round(min(max(0.02 * top_kw, min(6, 0.05 * top_kw)), 25), 1)


def repair_stopped(
    series: Series,
    places: Mapping[int, Sequence[str]],
    top_kw: float,
    options: ReadOptions,
    notes: Notes,
) -> None:
    """A stopped genset's meter often reads a few kW either way.

    `places` has each genset's row, and the other columns that show whether it runs.
    """
    below_kw = stopped_below_kw(top_kw, options)
    for i, others in places.items():
        notes.found["stopped_kw"] = below_kw
        values = series.values[i]
        if (idle := (np.abs(values) < below_kw) & (values != 0)).any():
            text = (
                f"{quoted(series.names[i])} reads up to {figure(np.abs(values[idle]).max())} kW "
                f"in {series.where(idle)}. The genset is taken as stopped, at 0 kW"
            )
            text += f", unless {listed(others)} shows that it runs." if others else "."
            notes.add("stopped", text, "stopped_kw", at=series.spans(idle))
            values[idle] = 0


def flip_sign(series: Series, loads: int, options: ReadOptions, notes: Notes) -> None:
    values = series.values[:loads]
    below = int((values < 0).sum())
    mostly = below > 20 * int((values > 0).sum())
    if options.negative == "flip" or (options.negative is None and mostly):
        notes.found["negative"] = "flip"
        text = f"The load is logged as negative. {_NEGATIVE['flip']}"
        notes.add("negative", text, "negative", asks=options.negative is None)
        np.subtract(0, values, out=values)


def repair_negative(
    series: Series, loads: int, top_kw: float, options: ReadOptions, notes: Notes
) -> None:
    lowest_kw = np.fmin.reduce(series.values[:loads], axis=None, initial=0)
    choice = options.negative
    if choice in (None, "flip"):
        choice = "zero" if -lowest_kw < 0.01 * top_kw else "regeneration"
    for name, values in zip(series.names[:loads], series.values, strict=False):
        if (below := values < 0).any():
            notes.found.setdefault("negative", choice)
            text = (
                f"{quoted(name)} is negative, down to {figure(values[below].min())} kW, in "
                f"{series.where(below)}. {_NEGATIVE[choice]}"
            )
            asks = options.negative is None
            notes.add("negative", text, "negative", asks=asks, at=series.spans(below))
            if choice != "regeneration":
                values[below] = 0 if choice == "zero" else np.nan


def repair_spikes(
    series: Series, loads: int, top_kw: float, options: ReadOptions, notes: Notes, unit: str = "kW"
) -> None:
    if len(series.seconds) < 10 or top_kw <= 0:
        return
    for name, values in zip(series.names[:loads], series.values, strict=False):
        spikes = np.abs(values) > _SPIKE * top_kw
        starts, ends = runs(spikes)
        if not 0 < spikes.sum() <= max(3, 0.02 * len(values)) or (ends - starts).max() > 2:
            continue
        impossible = np.abs(values) > _IMPOSSIBLE_SPIKE * top_kw
        choice = options.spikes or ("remove" if impossible.any() and series.regular else "keep")
        notes.found["spikes"] = choice
        text = (
            f"{quoted(name)} spikes to {figure(np.abs(values[spikes]).max())} {unit} in "
            f"{series.where(spikes)}, far above the {figure(top_kw)} {unit} that it reaches "
            "elsewhere. " + ("This is kept." if choice == "keep" else "This is taken as missing.")
        )
        notes.add("spikes", text, "spikes", asks=not options.spikes, at=series.spans(spikes))
        if choice == "remove":
            values[spikes] = np.nan


def repair_stuck(
    series: Series, loads: int, top_kw: float, options: ReadOptions, notes: Notes
) -> None:
    for name, values in zip(series.names[:loads], series.values, strict=False):
        running = np.abs(values[1:]) > 0.02 * top_kw
        same = (values[1:] == values[:-1]) & running
        starts, ends = runs(same)
        lasting_s = series.seconds[ends] - series.seconds[starts] + series.step_s
        long = (ends - starts + 1 >= _STUCK_READINGS) & (lasting_s >= _STUCK_S)
        within = (ends - starts)[long].sum()
        elsewhere = running.sum() - within
        # A coarse meter, or a load made of flat steps, repeats itself everywhere.
        if not within or elsewhere < 10 * long.sum() or same.sum() - within > 0.4 * elsewhere:
            continue
        stuck = covered(starts[long] + 1, ends[long] + 1, len(values))
        choice = notes.found["stuck"] = options.stuck or "keep"
        text = (
            f"{quoted(name)} is stuck at one value for up to "
            f"{duration(lasting_s[long].max() / 3600)}, in {series.where(stuck)}. "
            + ("This is kept." if choice == "keep" else "This is taken as missing.")
        )
        notes.add("stuck", text, "stuck", asks=not options.stuck, at=series.spans(stuck))
        if choice == "leave_out":
            values[stuck] = np.nan


def repair_blanks(
    series: Series,
    loads: int,
    options: ReadOptions,
    notes: Notes,
    first: int = 0,
    running: Collection[str] = (),
) -> None:
    """Empty cells in one of several columns, while another has a reading.

    Rows before `first` are left alone. The columns in `running` are known not to be switched off.
    """
    has_reading = ~series.blank[:loads].all(axis=0)
    for i, name in enumerate(series.names[first:loads], first):
        values, blank = series.values[i], series.blank[i] & has_reading
        if not blank.any():
            continue
        choice = options.blanks or _meaning_of_blanks(values, blank)
        if choice == "zero" and name in running and not options.blanks:
            choice = "missing"
        before = values[last_known(~series.blank[i])]
        if choice == "missing":
            # A genset that was stopped when its readings ended is still stopped.
            values[blank & (before == 0)] = 0
        else:
            values[blank] = 0 if choice == "zero" else np.nan_to_num(before[blank])
        notes.found["blanks"] = choice
        meaning = {"zero": "switched off", "hold": "unchanged", "missing": "missing"}[choice]
        text = f"{quoted(name)} is empty in {series.where(blank)}. It is taken as {meaning}."
        notes.add("blanks", text, "blanks", asks=not options.blanks, at=series.spans(blank))


def _meaning_of_blanks(values: Floats, blank: Bools) -> str:
    starts, ends = runs(~blank)
    if len(starts) > 2 and np.median(ends - starts) <= 2 and blank.mean() > 0.25:
        return "hold"  # Written on change.
    starts, ends = runs(blank)
    return "missing" if (values == 0).any() or (ends - starts).max() <= 2 else "zero"
