"""Synthetic stand-ins for the recorded logs, with their columns, faults and peaks."""

import numpy as np
import pandas as pd


def ocean_ship(path):
    """A logger's workbook: shaft power beside the load, a jump of the clock, text in three rows."""
    minutes = np.arange(3000)
    load_kw = (400 + 40 * np.sin(minutes / 90)).round()
    load_kw[2500:2600] = 856
    table = pd.DataFrame(
        {
            "Datetime": pd.Timestamp("2018-11-10")
            + pd.to_timedelta(minutes + 23 * 60 * (minutes > 1000), "min"),
            "Consump1 Rate (kg/h)": 1020 + minutes % 17,
            "Speed 1 (rpm)": 74 + minutes % 2,
            "Power1 (kW)": 4650 + minutes % 31,
            "Aux Power1 (kW)": load_kw.astype(object),
        }
    )
    table.loc[[300, 900, 2000], "Aux Power1 (kW)"] = "shifted"
    table.to_excel(path, index=False, engine="xlsxwriter")
    return path


def cruise_ship(path):
    """A year at 15 minutes, with an unnamed time column, no units, and heat beside the load."""
    time = pd.date_range("2013-12-03", periods=365 * 96, freq="15min")
    day = np.arange(len(time)) / 96
    shape = 0.08 + np.clip(np.sin(2 * np.pi * day), 0, None) ** 2 * (0.6 + 0.4 * np.cos(day / 3))
    columns = {
        "totalElectricDemand": 23_333 * shape / shape.max(),
        "heatDemand": 1500 + 300 * np.cos(day / 58),
    }
    pd.DataFrame(columns, index=time).to_csv(path)
    return path
