"""Shaft power from a log. 60 kNm at 100 rpm is 200π = 628.32 kW."""

import math

import pytest

from solver.errors import InputError
from solver.loads.read import read_profiles
from solver.study.parse import parse_study

KW_60_100 = 200 * math.pi


def log(head, *rows):
    lines = [f"2026-03-01 08:{i:02d}:00,{row}" for i, row in enumerate(rows)]
    return "\n".join([f"time,{head}", *lines]) + "\n"


def study_of(folder, text, shafts=("centre",), **profile):
    (folder / "day.csv").write_text(text)
    fields = {
        "name": "Tug",
        "gensets": [{"name": "DG1", "rated_kw": 500}, {"name": "DG2", "rated_kw": 500}],
        "main_engines": [{"name": f"ME{i + 1}", "rated_kw": 2000} for i in range(len(shafts))],
        "shafts": [{"name": s, "main_engines": [f"ME{i + 1}"]} for i, s in enumerate(shafts)],
        "profiles": [{"name": "day", "file": "day.csv", "days_per_year": 300, **profile}],
    }
    return parse_study(fields, folder=folder)


def load_of(folder, text, shafts=("centre",), **profile):
    return read_profiles(study_of(folder, text, shafts, **profile))[0]


def told(load):
    return " ".join(load.warnings)


def test_a_column_for_the_shaft(tmp_path):
    text = log("hotel_kw,propeller_kw", "100,900", "120,1500", "110,0")
    load = load_of(tmp_path, text, load="hotel_kw", shaft_load={"centre": "propeller_kw"})
    assert load.load_kw.tolist() == [100, 120, 110]
    assert load.shaft_kw.tolist() == [[900, 1500, 0]]
    assert load.warnings == ()
