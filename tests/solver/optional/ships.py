"""Small ships with optional equipment. Money is not discounted, and fuel costs 1,000 a tonne."""

from tests.builders import battery, genset, make_study

# Whole modules are quicker to search.
IN_MODULES = battery(charge_c=4, discharge_c=4, module_kwh=25)


def optional(cost, today=True):
    return {"optional": {"today": today, "cost": cost}}


def activities(*rows, name="trip", runs=4000, **fields):
    """Each row is minutes, kW and perhaps further fields."""
    listed = [
        {"duration_min": m, "load_kw": kw, **(more[0] if more else {})} for m, kw, *more in rows
    ]
    return {"name": name, "runs_per_year": runs, "activities": listed, **fields}


def hand_fields(**fields):
    """Two gensets of 1,000 kW, of which one may go. Each hour ends with 10 min at 1,100 kW."""
    return {
        "gensets": [genset("G1"), genset("G2", **optional(300_000))],
        "modes": {"sea": {"min_gensets": 1}},
        "profiles": [activities((50, 500), (10, 1100), mode="sea")],
        "batteries": [battery(charge_c=4, discharge_c=4)],
        "economics": {"life_years": 10},
        **fields,
    }


def hand_case(**fields):
    return make_study(**hand_fields(**fields))


def logged(folder, kw, step_s=600, **fields):
    """A profile of so few steps that the optimiser is exact."""
    rows = "".join(f"{i * step_s},{value}\n" for i, value in enumerate(kw))
    (folder / "trip.csv").write_text(f"time_s,load_kw\n{rows}")
    return {"name": "trip", "file": "trip.csv", "runs_per_year": 4000, **fields}


def short_case(folder, kw=(500, 500, 500, 500, 500, 1100), **fields):
    """The hand case in six steps."""
    own = {"profiles": [logged(folder, kw, mode="sea")], "batteries": [IN_MODULES]}
    return make_study(folder, **hand_fields(**own | fields))


def row(summary, label):
    return next(one for one in summary.plants if one.label == label)
