"""From readings in the file's unit to kW."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.errors import InputError, Problem
from solver.logfiles.cells.names import ENERGY_KWH, OTHER, POWER_KW, is_per_unit, rating_in, tokens
from solver.logfiles.notes import Notes, listed, quoted
from solver.logfiles.series import Series
from solver.logfiles.signals import Signal
from solver.study.reading import ReadOptions

# More than any ship's switchboard supplies, in kW.
SURELY_WATTS = 150_000
# In readings. The last two bound the work on a column that is not a counter.
_FEW, _LONGEST_DIP, _MAX_FALLS = 3, 5000, 20_000


def to_kw(
    series: Series,
    signals: list[Signal],
    stated: list[str | None],
    loads: int,
    options: ReadOptions,
    notes: Notes,
) -> None:
    """Convert the first rows of `series`, one for each signal. The first `loads` are the load."""
    units = [options.unit or unit for unit in stated[:loads]]
    _check_stated(signals[:loads], stated[:loads], options, notes)
    guess = _guess(series, units, notes) if None in units else (units or ["kW"])[0]
    units += [unit or guess for unit in stated[loads:]]
    energies = []
    for i, signal in enumerate(signals):
        unit = units[i] or guess or "kW"
        if i < loads:
            notes.found["unit"] = unit
        if unit == "%":
            series.values[i] *= kw_per_percent(signal, series.values[i], options, notes)
        elif unit in ENERGY_KWH:
            series.values[i] *= ENERGY_KWH[unit]
            energies.append(i)
        elif unit != "kW":
            series.values[i] *= POWER_KW[unit]
    if energies:
        _spread_energy(series, energies, options, notes)


def _check_stated(
    signals: list[Signal], stated: list[str | None], options: ReadOptions, notes: Notes
) -> None:
    for signal, unit in zip(signals, stated, strict=True):
        if unit == OTHER and not options.unit:
            message = (
                f"{quoted(signal.name)} is not in a unit of power or energy. "
                "Choose another column, or give its unit."
            )
            raise InputError(Problem(message, ("read", "unit")))
        if unit == "PS" and not options.unit and "ps" in tokens(signal.label):
            text = f"In {quoted(signal.name)}, PS is read as metric horsepower, not as port side."
            notes.add("unit", text, "unit", asks=True)
        if unit and options.unit and unit != options.unit:
            text = (
                f"{quoted(signal.name)} is read in {options.unit}, though the file says otherwise."
            )
            notes.add("unit", text, "unit")


def _guess(series: Series, units: list[str | None], notes: Notes) -> str:
    bare = [i for i, unit in enumerate(units) if unit is None]
    sample = np.abs(series.values[bare, :: len(series.seconds) // 100_000 + 1])
    high = np.quantile(sample[sample > 0], 0.9) if (sample > 0).any() else 0
    unit = next(filter(None, units), "W" if high > SURELY_WATTS else "kW")
    text = f"No unit is given for {listed(series.names[i] for i in bare)}, so {unit} is assumed."
    if unit == "kW" and 0 < high < 30:
        text += " The numbers are small enough to be MW."
    if len(bare) == 1 and tokens(series.names[bare[0]])[-1:] == ("ps",):
        text += " If PS is horsepower and not port side, give that as the unit."
    notes.add("unit", text, "unit", asks=True)
    return unit


def kw_per_percent(signal: Signal, values: Floats, options: ReadOptions, notes: Notes) -> float:
    given = options.rated_kw
    rated_kw = (given.get(signal.name) if isinstance(given, dict) else given) or rating_in(
        signal.label
    )
    per_unit = is_per_unit(signal.label)
    if not rated_kw:
        form, whole = ("per unit", "1 p.u.") if per_unit else ("in percent", "100%")
        message = f"{quoted(signal.name)} is {form}. Give the rating that {whole} stands for."
        raise InputError(Problem(message, ("read", "rated_kw")))
    notes.found["rated_kw"] = rated_kw
    if per_unit:
        return rated_kw
    # A spreadsheet stores a cell that shows 45% as 0.45.
    if 0 < np.fmax.reduce(values) <= 1.2 and not any("%" in cell for cell in signal.sample):
        notes.add("unit", f"{quoted(signal.name)} stays near or below 1, so 1 is read as 100%.")
        return rated_kw
    return rated_kw / 100


def _is_counter(readings: Floats) -> bool:
    changes = np.concatenate([np.diff(row[~np.isnan(row)]) for row in readings])
    rises, falls = (changes > 0).sum(), (changes < 0).sum()
    if rises < max(3, 0.1 * len(changes)):
        return False
    # A total that dwarfs its changes is a counter even with a few more faulty readings.
    dwarfed = rises >= 8 and np.median(np.abs(changes)) < 0.002 * np.nanmedian(readings)
    return bool(falls <= (0.15 if dwarfed else 0.05) * rises)


def _spread_energy(series: Series, places: list[int], options: ReadOptions, notes: Notes) -> None:
    kind = options.energy or ("counter" if _is_counter(series.values[places]) else "following")
    notes.found["energy"] = kind
    if options.energy is None and (kind == "counter" or not series.regular):
        text = (
            "The energy readings only rise, so they are read as a running total."
            if kind == "counter"
            else "Each energy reading is spread over the time until the next."
        )
        notes.add("energy", text, "energy", asks=True)
    steps_s = np.diff(series.seconds)
    if kind == "counter":
        for i in places:
            _from_counter(series, i, notes)
        if len(steps_s):
            series.keep(np.arange(len(series.seconds)) < len(steps_s))
            series.last_s = float(steps_s[-1])
        return
    if series.regular:
        # A row that was lost took its energy with it.
        steps_s = np.where(steps_s > 1.5 * series.step_s, series.step_s, steps_s)
    if kind == "preceding":
        spans_s = np.append(series.step_s, steps_s)
        series.seconds, series.last_s = series.seconds - spans_s, float(spans_s[-1])
    else:
        spans_s = np.append(steps_s, series.step_s)
    series.values[places] *= 3600 / spans_s


def stray_readings(total: Floats, seconds: Floats) -> Bools:
    """Readings that leave a counter's course and return to it. A reset does not return."""
    stray = np.zeros(len(total), dtype=bool)

    def peak(without: slice) -> float:
        near = np.r_[max(0, without.start - 2) : without.start, without.stop : without.stop + 2]
        near = near[near < len(total)]
        return float((np.diff(total[near]) / np.diff(seconds[near])).max())

    for fall in np.flatnonzero(np.diff(total) < 0)[:_MAX_FALLS] + 1:
        if stray[fall - 1] or stray[fall]:
            continue
        high, low = total[fall - 1], total[fall]
        suspects = []
        if (back := total[fall : fall + _LONGEST_DIP] >= high).any():
            end = fall + int(back.argmax())
            if end - fall <= _FEW or total[end] - total[end - 1] >= 0.5 * (high - low):
                suspects.append(slice(fall, end))
        # Or the readings before the fall were too high.
        if (under := total[max(0, fall - 1 - _FEW) : fall][::-1] <= low).any():
            begin = fall - int(under.argmax())
            # A counter that began at zero and is reset is no lower than where it began.
            if total[begin] - total[begin - 1] >= 0.5 * (high - low):
                suspects.append(slice(begin, fall))
        if suspects:
            stray[min(suspects, key=peak)] = True
    return stray


def _from_counter(series: Series, i: int, notes: Notes) -> None:
    values = series.values[i]
    known = np.flatnonzero(~np.isnan(values))
    stray = np.zeros(len(values), dtype=bool)
    stray[known] = stray_readings(values[known], series.seconds[known])
    if stray.any():
        text = (
            f"The counter {quoted(series.names[i])} jumps and then returns in "
            f"{series.where(stray)}. "
            "The energy is spread evenly between the readings on either side."
        )
        notes.add("counter", text, at=series.spans(stray))
        known = known[~stray[known]]
    kw = np.diff(values[known]) / np.diff(series.seconds[known]) * 3600
    values[:] = np.nan
    if len(kw):
        values[known[0] : known[-1]] = np.repeat(kw, np.diff(known))
    series.blank[i] &= np.isnan(values)
    if (reset := values < 0).any():
        text = f"The counter {quoted(series.names[i])} decreases after {series.where(reset)}."
        notes.add("counter", f"{text} That interval is taken as missing.", at=series.spans(reset))
        values[reset] = np.nan
