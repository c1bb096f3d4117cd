"""Small studies and loads with round numbers, for working by hand."""

import numpy as np

from solver.loads.profile import LoadProfile
from solver.schedule import Pack, Schedule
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


def make_schedule(load, genset_kw=(), battery_kw=(), packs=(), start_kwh=(), **fields):
    """A schedule whose gensets run where they give power, and whose packs are lossless."""

    def rows(values):
        return np.array(values, dtype=float).reshape(-1, load.steps)

    start_kwh = np.array(start_kwh, dtype=float)
    given = {name: rows(v) if name.endswith(("_kw", "_kwh")) else v for name, v in fields.items()}
    if "genset_on" in given:
        given["genset_on"] = rows(given["genset_on"]) > 0
    defaults = {
        "genset_on": rows(genset_kw) > 0,
        "stored_kwh": start_kwh[:, None] - rows(battery_kw).cumsum(axis=1) * load.step_h,
        "shore_kw": np.zeros_like(load.section_kw),
        "unserved_kw": np.zeros_like(load.section_kw),
        "looped": False,
    }
    return Schedule(
        load=load,
        packs=tuple(packs),
        genset_kw=rows(genset_kw),
        battery_kw=rows(battery_kw),
        stored_start_kwh=start_kwh,
        **defaults | given,
    )


def pack(capacity_kwh=100, converter_kw=100, battery="B", **fields):
    return Pack(battery=battery, capacity_kwh=capacity_kwh, converter_kw=converter_kw, **fields)


def shaft_plant(modes=("pto", "pti"), **machine):
    """The fields of one shaft, "centre", with a main engine of 2,000 kW and a genset of 500 kW."""
    machine = {"rated_kw": 400, "efficiency": 0.95, "modes": list(modes), **machine}
    curves = {"idle_kg_h": 12, "slope_kg_kwh": 0.22}, {"idle_kg_h": 40, "slope_kg_kwh": 0.18}
    return {
        "gensets": [genset("G1", 500, fuel_curve=curves[0])],
        "main_engines": [genset("ME1", 2000, fuel_curve=curves[1])],
        "shafts": [
            {"name": "centre", "main_engines": ["ME1"], "shaft_machine": machine if modes else None}
        ],
    }
