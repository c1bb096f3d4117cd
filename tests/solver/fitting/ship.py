"""A day of three 450 kW gensets with known fuel curves, and logs of it with faulty sensors."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from solver.fitting.apply import fit_into
from solver.loads.read import read_profiles
from solver.plant.fuel import fuel_kg_h
from solver.study.parse import parse_study

NAMES = ("DG1", "DG2", "DG3")
LINES = tuple(np.poly1d(line) for line in ([0.191, 5.6], [0.2, 6.5], [0.21, 5.0]))
BENT = (np.poly1d([1.2e-4, 0.15, 9.0]),) * 3
# By genset: the hours that it runs, and those of them in which it idles.
RUNS = ([(0.5, 9), (13, 23.5)], [(0, 4), (7, 15), (18, 24)], [(2, 3.5), (5, 12), (16, 20)])
IDLE = ([(0.5, 0.7)], [(7, 7.4)], [(2, 3.5), (19.5, 20)])
STARTS = {"DG1": 2, "DG2": 2, "DG3": 3}


@dataclass
class Ship:
    seconds: np.ndarray
    on: np.ndarray
    kw: np.ndarray
    kg_h: np.ndarray
    curves: tuple
    random: np.random.Generator

    @property
    def step_s(self):
        return self.seconds[1]

    @property
    def fuel_t(self):
        return self.kg_h.sum() * self.step_s / 3.6e6

    def each(self, name, rows):
        return {name.format(i + 1): row for i, row in enumerate(rows)}

    def power(self):
        return self.each("DG{} Power (kW)", self.kw.round(1))

    def flow(self, kg_h=None, lag_s=30, faults=True):
        """With 3% of noise, a lag, an offset when stopped, spikes and dropouts."""
        kg_h = self.kg_h if kg_h is None else kg_h
        kept = np.exp(-self.step_s / lag_s)
        seen = lfilter([1 - kept], [1, -kept], kg_h) * self.random.normal(1, 0.03, kg_h.shape)
        seen += (kg_h == 0) * self.random.normal(0.5, 0.3, kg_h.shape)
        if faults:
            luck = self.random.random(kg_h.shape)
            seen = np.where(luck < 0.005, 3 * seen + 30, np.where(luck > 0.995, 0, seen))
        return seen

    def counted(self, kg_each):
        """A counter of whole units."""
        return np.floor(12_345.6 + np.cumsum(self.kg_h, axis=1) * self.step_s / 3600 / kg_each)


def ship(curves=LINES, step_s=30, seed=1, runs=RUNS, idle=IDLE, equal=False):
    random, seconds = np.random.default_rng(seed), np.arange(0, 86_400, step_s)

    def within(spans):
        hours = seconds / 3600
        return np.any([hours < 0, *((a <= hours) & (hours < b) for a, b in spans)], axis=0)

    on, idling = (np.array([within(spans) for spans in each]) for each in (runs, idle))
    levels = random.uniform(50, 350, (3, 72))[[0, 0, 0] if equal else [0, 1, 2]]
    kw = levels[:, seconds // 1200] + random.normal(0, 6, on.shape)
    kw = np.where(idling, random.uniform(0, 7.5, on.shape), kw) * on
    kg_h = np.array([curve(row) for curve, row in zip(curves, kw, strict=True)]) * on
    return Ship(seconds, on, kw, kg_h, curves, random)


def write(folder, made, columns):
    times = pd.Timestamp("2026-03-01") + pd.to_timedelta(made.seconds, "s")
    pd.DataFrame(columns, index=times).round(4).to_csv(folder / "log.csv", index_label="time")


def fields_of(**profile):
    return {
        "gensets": [{"name": name, "rated_kw": 450} for name in NAMES],
        "profiles": [{"name": "day", "file": "log.csv", "runs_per_year": 1, **profile}],
    }


def opened(folder, fields):
    study = parse_study(fields, folder)
    return study, read_profiles(study)


def fitted(folder, made, columns, **profile):
    """The study with its curves fitted, and its loads."""
    write(folder, made, columns)
    fields = fields_of(**profile)
    assert fit_into(fields, *opened(folder, fields))
    return opened(folder, fields)


def worst_error(study, made, places=range(3), low_kw=0):
    kw = np.linspace(low_kw, 350, 36)
    return max(
        np.abs(fuel_kg_h(study.gensets[i], kw) / made.curves[i](kw) - 1).max() for i in places
    )


def starts(load):
    return {name: int((on > np.roll(on, 1)).sum()) for name, on in load.logged_on.items()}
