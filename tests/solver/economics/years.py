"""Yearly totals and cases with round numbers."""

from solver.economics.appraisal import appraise
from solver.results.summary import Totals
from solver.schedule import Pack


def year(fuel_t=0.0, hours=(0,), starts=None, damage=(), **fields):
    return Totals(
        **{
            "load_kwh": 1_000_000,
            "fuel_t": fuel_t,
            "running_h": hours,
            "starts": starts or [0] * len(hours),
            "low_load_h": [0] * len(hours),
            "shore_kwh": 0,
            "shore_cost": 0,
            "unserved_kwh": 0,
            "unserved_h": 0,
            "discharged_kwh": [0] * len(damage),
            "cycle_damage": damage,
            "mean_soc": [0.5] * len(damage),
            **fields,
        }
    )


def pack(capacity_kwh=200, converter_kw=0, battery="B", **fields):
    return Pack(battery=battery, capacity_kwh=capacity_kwh, converter_kw=converter_kw, **fields)


def saving(study, fuel_t, damage=0.0, capacity_kwh=200):
    """With the builders' prices, 200 kWh cost 100,000 and each tonne saved is worth 1,000."""
    design = [year(100 - fuel_t, damage=[damage])]
    return appraise(study, design, [pack(capacity_kwh)], [year(100)])
