"""From the columns of each shaft to its power in kW."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError, Problem
from solver.logfiles import faults
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import OTHER, has, tokens
from solver.logfiles.notes import Notes, joined, listed, quoted
from solver.logfiles.series import Series
from solver.logfiles.shafts.names import (
    TORQUE_KNM,
    Quantity,
    has_other_unit,
    power_unit,
    quantity_of,
    torque_unit,
)
from solver.logfiles.sheet import find_name
from solver.logfiles.signals import Signal
from solver.logfiles.units import SURELY_WATTS, kw_per_percent
from solver.study.reading import ReadOptions
from solver.words import figure

KW_PER_KNM_RPM = 2 * math.pi / 60
# A windmilling propeller gives back less than this share of the shaft's highest power. Assumed.
_WINDMILLING = 0.1
# A tachometer at rest may read this share of full speed either way.
_AT_REST = 0.02
_UNITS = "read", "shaft_units"


class ShaftReader:
    """`shafts` has the columns of each shaft."""

    def __init__(
        self, shafts: Mapping[str, Sequence[str]], signals: Sequence[Signal], options: ReadOptions
    ) -> None:
        self.shafts, self._options = shafts, options
        self.columns = list(dict.fromkeys(name for names in shafts.values() for name in names))
        known = list(dict.fromkeys(signal.name for signal in signals))
        self._given = {
            known[find_name(name, known, "the log", *_UNITS)]: unit
            for name, unit in (options.shaft_units.items() if shafts else ())
        }
        self._quantity = {s.name: self._quantity_of(s) for s in signals if s.name in self.columns}
        self._bare_torque: set[str] = set()
        for shaft in shafts:
            self._check(shaft)

    def _quantity_of(self, signal: Signal) -> Quantity:
        if unit := self._given.get(signal.name):
            return "rpm" if unit == "rpm" else "torque" if unit in TORQUE_KNM else "power"
        return quantity_of(signal)

    def _of(self, shaft: str, quantity: Quantity) -> list[str]:
        return [name for name in self.shafts[shaft] if self._quantity[name] == quantity]

    def _check(self, shaft: str) -> None:
        power, torque, rpm = (self._of(shaft, q) for q in ("power", "torque", "rpm"))
        if len(set(self.shafts[shaft])) < len(self.shafts[shaft]):
            message = "A column is named twice. Name each once."
        elif torque and not rpm:
            message = f"{listed(torque)} is a torque. Also name the column of the shaft's rpm."
        elif torque and power:
            message = f"Name either the power, {listed(power)}, or the torque, {listed(torque)}."
        elif not torque and not power:
            message = f"{listed(rpm)} is a speed. Also name the column of the shaft's torque."
        elif len(rpm) not in (0, 1, len(torque or power)):
            message = f"{listed(rpm)} are all speeds. Name one, or one for each torque."
        else:
            return
        message += " If a column is something else, give its unit in `read.shaft_units`."
        raise InputError(Problem(message, ("shaft_load", shaft)))

    def scale(
        self,
        series: Series,
        own: list[Signal],
        stated: Sequence[str | None],
        load_in_percent: bool,
        notes: Notes,
    ) -> list[str | None]:
        """Put torque in kNm and percent in kW. Gives the units that are left to convert."""
        units: list[str | None] = []
        for signal, in_file in zip(own, stated, strict=True):
            name, values = signal.name, series.values[series.names.index(signal.name)]
            quantity, given = self._quantity[name], self._given.get(name)
            unit = given or in_file or power_unit(signal)
            foreign = quantity != "power" and (
                unit == "%" or (not given and has_other_unit(signal))
            )
            if quantity == "torque" and not foreign:
                if not (unit := given or torque_unit(signal)):
                    self._bare_torque.add(name)
                values *= TORQUE_KNM[unit or "kNm"]
            elif unit == "%" and quantity == "power":
                values *= self._kw_per_percent(signal, values, load_in_percent, notes)
            elif foreign or (unit == OTHER and quantity == "power"):
                message = (
                    f"{quoted(name)} is not a power, a torque in kNm or Nm, or a speed in rpm. "
                    "Choose another column, or give its unit."
                )
                raise InputError(Problem(message, _UNITS))
            elif quantity == "power":
                if unit == "PS" and not given and "ps" in tokens(signal.label):
                    text = f"In {quoted(name)}, PS is read as metric horsepower, not as port side."
                    notes.add("shaft", text, "shaft_units", asks=True)
                units.append(unit or _guessed_unit(name, values, notes))
                continue
            units.append("kW")
        return units

    def _kw_per_percent(
        self, signal: Signal, values: Floats, load_in_percent: bool, notes: Notes
    ) -> float:
        options = self._options
        if load_in_percent and not isinstance(options.rated_kw, dict):
            # One rating belongs to the load's columns.
            options = options.model_copy(update={"rated_kw": None})
        return kw_per_percent(signal, values, options, notes)

    def repair(self, series: Series, notes: Notes) -> None:
        """Each column is judged by its own size. A shaft may well keep one speed."""
        for i, name in enumerate(series.names):
            if quantity := self._quantity.get(name):
                one = replace(series, names=[name], values=series.values[i : i + 1])
                top = faults.sustained_kw(np.abs(one.values))
                unit = {"power": "kW", "torque": "kNm", "rpm": "rpm"}[quantity]
                faults.repair_spikes(one, 1, top, self._options, notes, unit)
                if quantity != "rpm":
                    faults.repair_stuck(one, 1, top, self._options, notes)

    def to_power(self, series: Series, loads: int, notes: Notes) -> Series:
        """Replace the shafts' columns, which follow the load's, by a row for each shaft."""
        end = loads + len(self.columns)
        if loads and (empty := np.all(series.blank[:loads], axis=0)).any():
            text = f"There is no electrical load in {series.where(empty)}. It is taken as missing."
            notes.add("empty", text, at=series.spans(empty))
        faults.repair_blanks(
            series, end, self._options, notes, loads, self._lost_while_turning(series)
        )
        rows = dict(zip(series.names, series.values, strict=True))
        kw = np.array([self._power_kw(shaft, rows, series, notes) for shaft in self.shafts])
        for name in self.columns:
            users = [shaft for shaft, names in self.shafts.items() if name in names]
            if len(users) > 1 and self._quantity[name] != "rpm":
                total = has(name, words.TOTAL) and all(len(self.shafts[s]) == 1 for s in users)
                kw[[list(self.shafts).index(s) for s in users]] /= len(users) if total else 1
                how = "They share it equally." if total else "Each takes the whole of it."
                notes.add("shaft", f"{quoted(name)} is read for the shafts {listed(users)}. {how}")
        names = [joined(list(columns)) for columns in self.shafts.values()]
        return replace(
            series,
            names=[*series.names[:loads], *names, *series.names[end:]],
            values=np.vstack([series.values[:loads], kw, series.values[end:]]),
            blank=np.vstack([series.blank[:loads], np.isnan(kw), series.blank[end:]]),
        )

    def _lost_while_turning(self, series: Series) -> set[str]:
        """Columns that are empty while the shaft's torque or rpm shows that it turns."""
        lost = set()
        for columns in self.shafts.values():
            for name, other in permutations(columns, 2):
                blank = series.blank[series.names.index(name)]
                if self._quantity[name] != self._quantity[other] and blank.any():
                    size = np.abs(series.values[series.names.index(other)])
                    if (size[blank] > 0.1 * np.fmax.reduce(size)).mean() > 0.5:
                        lost.add(name)
        return lost

    def _power_kw(
        self, shaft: str, rows: Mapping[str, Floats], series: Series, notes: Notes
    ) -> Floats:
        speeds, total = self._of(shaft, "rpm"), np.zeros(len(series.seconds))
        for i, name in enumerate(self._of(shaft, "torque") or self._of(shaft, "power")):
            rpm = rows[speeds[i % len(speeds)]] if speeds else None
            kw, label = rows[name].copy(), quoted(name)
            if rpm is not None and self._quantity[name] == "torque":
                # A shaft at rest gives no power, whatever its torque meter reads.
                kw = np.where(rpm == 0, 0, KW_PER_KNM_RPM * kw * np.abs(rpm))
                label = f"The power from {listed([name, speeds[i % len(speeds)]])}"
            if name in self._bare_torque:
                unit = "Nm" if _usual_high(kw) > SURELY_WATTS else "kNm"
                kw *= TORQUE_KNM[unit]
                text = f"No unit is given for {quoted(name)}, so {unit} is assumed."
                notes.add("shaft", text, "shaft_units", asks=True)
            total += self._unsigned(kw, rpm, label, series, notes)
        return total

    def _unsigned(
        self, kw: Floats, rpm: Floats | None, label: str, series: Series, notes: Notes
    ) -> Floats:
        """`kw` has the sign of the logged power or torque."""
        choice = self._options.shaft_negative
        astern = None if rpm is None else rpm < -_AT_REST * np.fmax.reduce(np.abs(rpm))
        if astern is not None and astern.any():
            # Some meters sign the torque by the direction of rotation, and some do not.
            kw[astern] *= -1 if np.nansum(kw[astern]) < 0 else 1
            text = (
                f"The shaft turns astern in {series.where(astern)}. {label} counts there as it "
                "does ahead."
            )
            notes.add("shaft", text, at=series.spans(astern))
            choice = choice or "zero"
        if not (below := kw < 0).any():
            return kw
        asks, lowest_kw = choice is None, float(kw[below].min())
        if choice is None:
            top_kw = max(faults.sustained_kw(np.abs(kw)[np.newaxis]), _usual_high(kw))
            choice = "astern" if -lowest_kw > _WINDMILLING * top_kw else "zero"
        notes.found["shaft_negative"] = choice
        text = f"{label} is negative, down to {figure(lowest_kw)} kW, in {series.where(below)}. "
        if choice == "astern":
            text += "This is taken as running astern, and counts as power."
        else:
            text += "This is taken as a windmilling propeller, and counts as zero."
        notes.add("shaft", text, "shaft_negative", asks=asks, at=series.spans(below))
        kw[below] = -kw[below] if choice == "astern" else 0
        return kw


def _usual_high(values: Floats) -> float:
    sample = np.abs(values[:: len(values) // 100_000 + 1])
    return float(np.quantile(sample[sample > 0], 0.9)) if (sample > 0).any() else 0.0


def _guessed_unit(name: str, values: Floats, notes: Notes) -> str:
    high = _usual_high(values)
    unit = "W" if high > SURELY_WATTS else "kW"
    text = f"No unit is given for {quoted(name)}, so {unit} is assumed."
    text += " The numbers are small enough to be MW." if 0 < high < 30 else ""
    notes.add("shaft", text, "shaft_units", asks=True)
    return unit
