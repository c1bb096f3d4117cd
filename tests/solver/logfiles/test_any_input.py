"""Random dialects read back the same energy, and damaged files give a result or a message."""

import gzip
import math
import os

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.logfiles.files import limits
from tests.solver.logfiles.files import clean, read
from tests.solver.logfiles.test_forms import FORMS

# A long run: KEELWATT_FUZZ=20000 pytest tests/solver/loads/test_any_input.py
EXAMPLES = int(os.environ.get("KEELWATT_FUZZ", "150"))
TIME_FORMATS = [
    "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S+02:00", "%d.%m.%Y %H:%M:%S", "%d/%m/%Y %H:%M:%S",
    "%m/%d/%Y %I:%M:%S %p", "%d-%b-%Y %H:%M:%S", "epoch", "epoch_ms", "excel",
]  # fmt: skip


def stamp(time, form):
    if form == "excel":
        return f"{time.timestamp() / 86400 + 25569:.8f}"
    if form.startswith("epoch"):
        return str(int(time.timestamp()) * (1000 if form == "epoch_ms" else 1))
    return time.strftime(form)


@st.composite
def dialects(draw):
    """A file, and the energy that it holds."""

    def pick(*options):
        return draw(st.sampled_from(options))

    kw = [v / 100 for v in draw(st.lists(st.integers(90_000, 250_000), min_size=4, max_size=30))]
    step_s, form, separator = pick(1, 10, 60, 900), pick(*TIME_FORMATS), pick(",", ";", "\t", "|")
    decimal, thousands = pick((".", ""), (".", ","), (",", ""), (",", "."), (",", " "))
    unit, per_kw, digits = pick(("kW", 1, 2), ("W", 1000, 1), ("MW", 0.001, 5))
    marks = str.maketrans({".": decimal, ",": thousands})
    start = pd.Timestamp(pick("2024-02-28 23:50", "2023-12-31 23:58", "2025-07-14 11:55"))
    rows = []
    for i, value in enumerate(kw):
        time = stamp(start + pd.Timedelta(seconds=i * step_s), form)
        time = time.translate(marks) if form == "excel" else time
        rows.append([time, f"{value * per_kw:,.{digits}f}".translate(marks)])
    time, load = pick(
        ("Time", "Load"), ("Zeit", "Leistung"), ("Tijd", "Vermogen"), ("Tid", "Effekt")
    )
    head = pick(
        [[time, f"{load} ({unit})"]], [[time, f"{load}_{unit}"]], [[time, load], ["", unit]]
    )
    rows, order, quote = head + rows[:: pick(1, -1)], pick(1, -1), pick(True, False)
    lines = [
        separator.join(f'"{c}"' if quote or separator in c else c for c in row[::order])
        for row in rows
    ]
    text = pick("\n", "\r\n").join([*pick([], ["MV Sjøblomst, main switchboard", ""]), *lines])
    content = text.encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    return pick(bytes, gzip.compress)(content), sum(kw) * step_s / 3600


@given(dialect=dialects())
@settings(max_examples=EXAMPLES)
def test_one_profile_in_any_dialect_has_the_same_energy(tmp_path_factory, dialect):
    content, kwh = dialect
    assert read(tmp_path_factory.mktemp("log"), content).log.energy_kwh == pytest.approx(kwh)


SCRAPS = [
    b"",
    b"\n",
    b",",
    b";",
    b'"',
    b"\x00",
    b"\xff\xfe",
    b"-",
    b"1e999",
    b"NaN",
    b":",
    b"9" * 30,
]


@given(
    name=st.sampled_from(sorted(FORMS)),
    edits=st.lists(
        st.tuples(
            st.floats(0, 1), st.integers(0, 40), st.sampled_from(SCRAPS) | st.binary(max_size=8)
        ),
        min_size=1,
        max_size=6,
    ),
)
@settings(max_examples=EXAMPLES)
def test_a_damaged_file_gives_a_result_or_a_message(tmp_path_factory, name, edits):
    content = FORMS[name] if isinstance(FORMS[name], bytes) else FORMS[name].encode()
    for share, cut, scrap in edits:
        at = int(share * len(content))
        content = content[:at] + scrap + content[at + cut :]
    reading = read(tmp_path_factory.mktemp("log"), content, name)
    if reading.problems:
        assert all(problem.message.endswith((".", "?")) for problem in reading.problems)
    else:
        assert math.isfinite(reading.log.energy_kwh)
        assert reading.log.duration_h > 0


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [("MAX_BYTES", 5000, "unpacked"), ("MAX_ROWS", 100, "rows"), ("MAX_VALUES", 500, "values")],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_over_a_limit_is_refused_with_the_mend(
    tmp_path, monkeypatch, limit, value, words, pack
):
    monkeypatch.setattr(limits, limit, value)
    (problem,) = read(tmp_path, pack(clean([500] * 1000).encode())).problems
    assert words in problem.message
    assert "shorter period" in problem.message
