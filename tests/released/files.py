"""The files that release 6113deb wrote, with make_fixtures.py. They are never made again."""

import zipfile
from pathlib import Path

HERE = Path(__file__).parent
RELEASE = HERE / "6113deb"
STUDIES = ("size", "cases", "sections", "simulate", "electric")
PASSWORD = "synthetic"

# 1,000 trips of 4 h and 1,600 kWh, at 20 kg/h and 0.2 kg/kWh. Fuel costs 1 per kg.
BASELINE_COST = 1000 * (4 * 20 + 1600 * 0.2)
# 400 kWh at 10 per kWh stop the genset for two hours of each trip.
SAVING = 1000 * 2 * 20 - 400 * 10


def unzipped(name, folder):
    with zipfile.ZipFile(RELEASE / name) as archive:
        archive.extractall(folder)
    return folder
