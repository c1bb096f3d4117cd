"""What the commands print fits 80 columns, with one line for each row of a table."""

import os
import re
import subprocess
import sys
from contextlib import suppress

import pytest
import yaml
from rich.cells import cell_len

import solver
from app.terminal import print_summary
from app.terminal.layout import Row, table, wrapped
from tests.app.support import ROOT
from tests.builders import battery, make_study, profile

LONG = "Lithium iron phosphate from the second offer, with liquid cooling [bold]"
TRIP = "time_s,load_kw\n0,200\n3600,200\n7200,600\n10800,600\n"


@pytest.fixture(autouse=True)
def _columns(monkeypatch, tmp_path):
    monkeypatch.setenv("COLUMNS", "80")
    (tmp_path / "trip.csv").write_text(TRIP)


def printed(result, capsys):
    print_summary(result.summary)
    out = capsys.readouterr().out
    assert max(map(cell_len, out.splitlines())) <= 80
    return out


def tables(out):
    """The rows of each table, and its key as one text for each number."""
    for block in out.split("\n\n"):
        _, *parts = re.split(r"^-{20,}\n", block, flags=re.M)
        if parts:
            entries = re.split(r"^ *(C?\d+)  ", "".join(parts[1:]), flags=re.M)[1:]
            texts = (" ".join(text.split()) for text in entries[1::2])
            yield parts[0].splitlines(), dict(zip(entries[::2], texts, strict=True))


def test_long_names_and_cases_are_in_full_in_the_key(tmp_path, capsys):
    offers = [battery(f"{LONG} {n}", cost_per_kwh=10 * n, fixed_capacity_kwh=400) for n in (1, 2)]
    market = {"name": "A market in which fuel costs twice as much", "prices": [{"per_t": 2000}]}
    study = make_study(
        tmp_path,
        batteries=offers,
        profiles=[profile(runs_per_year=1000)],
        sizing={"cases": {"price_sets": [market]}},
    )
    (rows, key), (cases, case_key) = tables(printed(solver.size_battery(study), capsys))
    # The battery saves 40 kg of idle fuel in each of 1,000 trips, and costs 4,000 or 8,000.
    assert [row.split()[-7:] for row in rows[1:]] == [
        ["4,000", "364", "k", "36", "k", "0.1", "360"],
        ["8,000", "368", "k", "32", "k", "0.2", "360"],
    ]
    assert key == {"1": f"400 kWh {LONG} 1", "2": f"400 kWh {LONG} 2"}
    (case,) = cases
    assert "76 k" in case
    assert market["name"] in case_key["C1"]
    assert f"400 kWh {LONG} 1" in case_key["C1"]


def test_the_rows_of_a_sweep_can_be_told_apart(tmp_path, capsys):
    strategies = [{"name": "load_smoothing", "window_s": [7200, 9000]}, {"name": "peak_shaving"}]
    study = make_study(tmp_path, simulation={"capacity_kwh": [100, 200], "strategies": strategies})
    result = solver.simulate_battery(study)
    ((rows, key),) = tables(printed(result, capsys))
    assert len(rows) == 1 + 6
    for row in rows[1:]:
        number = row.split()[0]
        design, said = result.summary.designs[int(number) - 1], key.get(number, row)
        assert f"{design.capacity_kwh:.0f} kWh" in said
        assert design.strategy.replace("_", " ") in said
        if window_s := design.simulation.settings.get("window_s"):
            assert f"{window_s:,.0f} s" in said


def test_a_large_sweep_names_its_strategy_and_says_where_the_other_designs_are(tmp_path, capsys):
    sweep = {"capacity_kwh": list(range(100, 1300, 100)), "strategies": ["peak_shaving"]}
    out = printed(solver.simulate_battery(make_study(tmp_path, simulation=sweep)), capsys)
    ((rows, _),) = tables(out)
    assert len(rows) == 1 + 10
    assert re.search("peak.shaving", out)
    assert re.search(r"summary\.json.* 12 ", out)


def test_all_electric_designs_keep_their_packs_and_topology(examples, capsys):
    result = solver.size_battery(solver.read_study(examples / "tug/study.yaml"))
    out = printed(result, capsys)
    ((rows, _),) = tables(out)
    assert len(rows) == len(result.summary.designs)
    words = " ".join(out.split())
    assert all(design.label in words for design in result.summary.designs)
    assert result.summary.verdict in words


@pytest.mark.parametrize("name", ["x" * 200, "電池" * 60, "two\nlines " * 20])
def test_any_name_fits_and_no_character_is_lost(name):
    out = table("Design", [("Net", "saving")], [Row(name, ["-1,230 M"], "1")])
    assert max(map(cell_len, out.splitlines())) <= 80
    (((row,), key),) = tables(out)
    assert row.endswith("-1,230 M")
    assert "".join(key["1"].split()) == "".join(name.split())


def test_a_wide_terminal_needs_no_key(monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    (((row,), key),) = tables(table("Design", [("Net", "saving")], [Row(LONG, ["5"], "1")]))
    assert (row.startswith(LONG), key) == (True, {})


def test_sentences_break_only_between_words():
    text = "A battery-free level, with start/stop alone. " * 9
    assert wrapped(text, "Note: ", 2).split() == ["Note:", *text.split()]


def on_a_terminal(command):
    pty = pytest.importorskip("pty")
    reader, writer = pty.openpty()
    with subprocess.Popen(command, stdout=writer, cwd=ROOT) as process:
        os.close(writer)
        out = b""
        # Linux reports the end of a terminal's output as an error.
        with suppress(OSError):
            while chunk := os.read(reader, 4096):
                out += chunk
    os.close(reader)
    assert process.returncode == 0
    return out.decode().replace("\r\n", "\n")


@pytest.mark.parametrize("command", ["inspect", "size"])
def test_a_pipe_gets_the_same_80_columns_as_a_terminal(tmp_path, monkeypatch, command):
    columns = [f"Active power of diesel generator number {n} (kW)" for n in (1, 2, 3)]
    if command == "inspect":
        lines = [",".join(["time_s", *columns]), *(f"{60 * n},{n},5,7" for n in range(9))]
        (tmp_path / "log.csv").write_text("\n".join(lines))
        arguments, expected = [tmp_path / "log.csv", *(f"--load={c}" for c in columns)], columns
    else:
        study = {
            "all_electric": {"recharge_kw": 1000},
            "batteries": [battery(LONG)],
            "profiles": [profile()],
        }
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
        arguments, expected = [tmp_path / "study.yaml", "--out", tmp_path / "out"], [LONG]
    program = [sys.executable, "-m", "app", command, *arguments]
    shown = on_a_terminal(program)
    monkeypatch.delenv("COLUMNS")
    assert subprocess.check_output(program, cwd=ROOT, text=True, env=os.environ) == shown
    # A path is never broken, so that it can be copied.
    assert all(len(line) <= 80 for line in shown.splitlines() if str(tmp_path) not in line)
    assert all(text in " ".join(shown.split()) for text in expected)
