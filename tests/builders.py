"""Small studies and loads with round numbers, for working by hand."""

import numpy as np

from solver.loads.profile import LoadProfile
from solver.study.parse import parse_study


def genset(name="G1", rated_kw=1000, **fields):
    curve = {"idle_kg_h": 20, "slope_kg_kwh": 0.2}
    return {"name": name, "rated_kw": rated_kw, "fuel_curve": curve, **fields}


def battery(name="B", **fields):
    return {"name": name, "cost_per_kwh": 500, "charge_c": 1, "discharge_c": 1, **fields}


def profile(name="trip", **fields):
    weight = {} if "days_per_year" in fields else {"runs_per_year": 1}
    return {"name": name, "file": f"{name}.csv", **weight, **fields}


def make_study(folder=".", **fields):
    """One genset, one lossless battery, fuel at 1 a kg, and one run of "trip" in one year."""
    return parse_study(
        {
            "gensets": [genset()],
            "batteries": [battery()],
            "profiles": [profile()],
            "fuel": {"prices": [{"per_t": 1000}]},
            "economics": {"life_years": 1},
            **fields,
        },
        folder,
    )


def make_load(kw, step_s=3600, name="trip", mode=0, **fields):
    """`kw` is one row, or a row per section. `mode` is one number, or one per step."""
    section_kw = np.atleast_2d(np.array(kw, dtype=float))
    steps = section_kw.shape[1]
    return LoadProfile(
        name=name,
        step_s=float(step_s),
        time_s=np.arange(steps) * float(step_s),
        section_kw=section_kw,
        mode=np.full(steps, mode, dtype=np.int16),
        **fields,
    )
