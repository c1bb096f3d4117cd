"""Ten million clean rows, beside `pandas.read_csv` with date parsing, each in a new process.

Target: at most twice the median time, under 2 GB. Another number of rows may be given.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.measure import measure, print_table

RUNS = 5
READERS = {
    "pandas.read_csv": "import pandas; "
    "print(pandas.read_csv(path, parse_dates=['time']).load_kw.sum() / 3600)",
    "Keelwatt": "from solver.logfiles.inspect import inspect_file; "
    "print(inspect_file(path).energy_kwh)",
}


def write_log(path: Path, rows: int) -> None:
    seconds = np.arange(rows)
    kw = 1500 + 600 * np.sin(seconds / 5000) + np.random.default_rng(0).normal(0, 40, rows)
    table = pa.table(
        {"time": np.datetime64("2024-01-01T00:00:00") + seconds, "load_kw": kw.round(1)}
    )
    csv.write_csv(table, path)


def main(rows: int) -> None:
    found = []
    with tempfile.TemporaryDirectory() as folder:
        write_log(path := Path(folder) / "log.csv", rows)
        pa.default_memory_pool().release_unused()
        with measure() as idle:
            pass
        for name, code in READERS.items():
            program = f"import pathlib, sys; path = pathlib.Path(sys.argv[1]); {code}"
            runs = []
            for _ in range(RUNS):
                with measure() as run:
                    kwh = float(subprocess.check_output([sys.executable, "-c", program, path]))
                runs.append(run)
            run = sorted(runs, key=lambda run: run.wall_s)[RUNS // 2]
            own_mb = run.peak_mb - idle.peak_mb
            found.append([name, f"{run.wall_s:.1f}", f"{own_mb:,.0f}", f"{kwh:,.1f}"])
    print_table([f"{rows:,} rows", "Time (s)", "Memory (MB)", "Energy (kWh)"], found)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000_000)
