"""The ferries of the hand calculations: ten years, no discounting, and lossless cells at 500."""

import solver
from tests.builders import genset

QUAY, SAILING = {"mode": "quay"}, {"mode": "sailing"}
CELLS = {"name": "B", "cost_per_kwh": 500}


def ferry(shore, profile, **fields):
    return solver.parse_study(
        {
            "shores": [{"name": "north", **shore}],
            "modes": {"quay": {"shore": "north"}, "sailing": {}},
            "profiles": [{"name": "day", **profile}],
            "batteries": [CELLS],
            "fuel": {"prices": [{"per_t": 1000}]},
            "economics": {"life_years": 10},
            **fields,
        }
    )


def ten_trips(shore=None, **fields):
    """Each crossing takes 200 kWh, and 10 minutes at 900 kW give 150 kWh back."""
    trip = [
        {"duration_min": 20, "load_kw": 600, **SAILING},
        {"duration_min": 10, "load_kw": 0, **QUAY},
    ]
    timetable = {"first_departure": "06:00", "trips": 10, "trip": trip, "lay_up": QUAY}
    shore = {"max_kw": 900, "price_per_kwh": 0.1, **(shore or {})}
    return ferry(shore, {"days_per_year": 300, "timetable": timetable}, **fields)


def all_day_at_the_quay(starts_at="00:00", **fields):
    shore = {"max_kw": 400, "price_per_kwh": {"00:00": 0.05, "06:00": 0.25}}
    day = {"activities": [{"duration_min": 1440, "load_kw": 100, **QUAY}], "days_per_year": 365}
    return ferry(shore, {**day, "starts_at": starts_at}, **fields)


def best(study, **options):
    summary = solver.size_battery(study, **{"proof": False} | options).summary
    return summary.designs[summary.best]


DIESEL = {"gensets": [genset()]}
