"""One small log, and ways to write it."""

import pandas as pd

from solver.logfiles.log import read_log
from solver.study.reading import ReadOptions

KW = [1200.5, 1500.25, 900.0, 1100.0, 1300.75, 1000.0]
TIMES = pd.date_range("2024-02-28 23:57", periods=len(KW), freq="min")


def table(head, row, separator=",", times=TIMES, kw=KW):
    """`row` makes each line's cells from its time and load."""
    lines = [head] if head else []
    lines += [separator.join(map(str, row(t, v))) for t, v in zip(times, kw, strict=True)]
    return "\n".join(lines) + "\n"


def clean(kw=KW, freq="min"):
    times = pd.date_range(TIMES[0], periods=len(kw), freq=freq)
    return table("time,load_kw", lambda t, v: (t, v), times=times, kw=kw)


def read(folder, content, name="log.csv", load=(), **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_log([path], load, ReadOptions(**options))


def questions(reading):
    return {finding.option for finding in reading.notes.findings if finding.asks}


def told(reading):
    return " ".join(reading.warnings)
