"""A synthetic log of three gensets, made from known fuel curves."""

import numpy as np
import pandas as pd

RATED_KW = 450
KG_L = 0.85
# Fuel at no load in kg/h, and extra fuel in kg/kWh.
CURVES = {"DG1": (5.6, 0.191), "DG2": (7.0, 0.2), "DG3": (6.2, 0.196)}
# DG1 stops for the night, DG2 runs for each of the two jobs, and DG3 runs through the night.
STARTS_PER_DAY = {"DG1": 1, "DG2": 2, "DG3": 1}


def write_metered_log(path, days=2):
    """DG2 idles at 0 to 6 kW for half an hour before each job."""
    random = np.random.default_rng(7)
    minutes = np.arange(days * 1440)
    hour = minutes % 1440 / 60
    job = ((hour >= 9) & (hour < 12)) | ((hour >= 15) & (hour < 18))
    idle = ((hour >= 8.5) & (hour < 9)) | ((hour >= 14.5) & (hour < 15))
    day = (hour >= 6) & (hour < 21)
    swing = np.sin(minutes / 23)
    load_kw = np.where(job, 480 + 260 * swing, np.where(day, 230 + 110 * swing, 110 + 60 * swing))
    on = {"DG1": day, "DG2": job | idle, "DG3": ~day}
    kw = {
        "DG1": np.where(job, load_kw / 2, load_kw * day),
        "DG2": np.where(job, load_kw / 2, idle * random.uniform(0, 6, len(minutes))),
        "DG3": load_kw * ~day,
    }
    table = {"time": pd.Timestamp("2026-03-01") + pd.to_timedelta(minutes, "min")}
    for name, (idle_kg_h, slope_kg_kwh) in CURVES.items():
        kg_h = on[name] * (idle_kg_h + slope_kg_kwh * kw[name])
        table[f"{name} power (kW)"] = kw[name].round(1)
        table[f"{name} fuel (l/h)"] = (kg_h / KG_L * random.normal(1, 0.02, len(kg_h))).round(2)
    table["mode"] = np.where(job, "DP", np.where(day, "Transit", "Port"))
    pd.DataFrame(table).to_csv(path, index=False)
    return path
