"""Each way of writing the same six minutes reads as the clean file does."""

import gzip
import io
import zipfile

import pandas as pd
import pytest

from solver.logfiles.log import read_log
from solver.study.reading import ReadOptions
from tests.solver.logfiles.files import KW, TIMES, clean, questions, read, table, told

FRAME = pd.DataFrame({"time": TIMES, "load_kw": KW})


def comma(value, spec=""):
    return format(value, spec).translate(str.maketrans(",.", ".,"))


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return buffer.getvalue()


def workbook(**sheets):
    with pd.ExcelWriter(buffer := io.BytesIO(), engine="xlsxwriter") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return buffer.getvalue()


def timed(head, time):
    return table(f"{head},load_kw", lambda t, v: (time(t), v))


def seconds(t):
    return (t - TIMES[0]).total_seconds()


GERMAN = table(
    "Zeit;Leistung [kW];Kühlwasser °C", lambda t, v: (f"{t:%d.%m.%Y %H:%M}", comma(v), 80), ";"
)
FORMS = {
    "clean.csv": clean(),
    "tabs.tsv": clean().replace(",", "\t"),
    "bars.txt": clean().replace(",", "|"),
    "spaces.txt": table("time_s   load_kw", lambda t, v: (seconds(t), v), "   "),
    "windows.csv": "\ufeff" + clean().replace("\n", "\r\n"),
    "separator line.csv": "sep=;\n" + clean().replace(",", ";"),
    "utf-16.csv": GERMAN.encode("utf-16"),
    "code page.csv": GERMAN.encode("cp1252"),
    "norwegian.csv": table("Tid;Effekt (kW)", lambda t, v: (t, comma(v)), ";"),
    "thousands commas.csv": table("time,load_kw", lambda t, v: (t, f'"{v:,.2f}"')),
    "thousands points.csv": table("time;load_kw", lambda t, v: (t, comma(v, ",.2f")), ";"),
    "thousands spaces.csv": table(
        "time;load_kw", lambda t, v: (t, comma(v, ",.2f").replace(".", "\xa0")), ";"
    ),
    "title rows.csv": "MV Example\nExported 2024-03-01,by the chief\n\n" + clean(),
    "unit row.csv": table("time,load\n,MW", lambda t, v: (t, v / 1000)),
    "unit column.csv": table("time,load,unit", lambda t, v: (t, v / 1000, "MW")),
    "unit in the cell.csv": table("time,load", lambda t, v: (t, f"{v} kW")),
    "empty rows.csv": clean().replace("\n", "\n\n").replace("900.0\n", "900.0\n,\n"),
    "totals row.csv": clean() + f"Total,{sum(KW)}\n",
    "no header.csv": table("", lambda t, v: (t, v)),
    "book.xlsx": workbook(Log=FRAME),
    "columns.parquet": FRAME.to_parquet(),
    "packed.csv.gz": gzip.compress(clean().encode()),
    "packed.zip": zipped(log_csv=clean()),
    "packed book.zip": zipped(log_xlsx=workbook(Log=FRAME)),
    "iso.csv": timed("time", lambda t: f"{t:%Y-%m-%dT%H:%M:%SZ}"),
    "day first.csv": timed("time", lambda t: f"{t:%d/%m/%Y %H:%M}"),
    "month first.csv": timed("time", lambda t: f"{t:%m/%d/%Y %I:%M %p}"),
    "date and time.csv": timed("date,time", lambda t: f"{t:%Y-%m-%d,%H:%M:%S}"),
    "time of day.csv": timed("time", lambda t: f"{t:%H:%M:%S}"),
    "excel serials.csv": timed("time", lambda t: f"{t.timestamp() / 86400 + 25569:.6f}"),
    "epoch seconds.csv": timed("time", lambda t: int(t.timestamp())),
    "epoch milliseconds.csv": timed("time", lambda t: int(t.timestamp() * 1000)),
    "elapsed minutes.csv": timed("time (min)", lambda t: seconds(t) / 60),
    "newest first.csv": table("time,load_kw", lambda t, v: (t, v), times=TIMES[::-1], kw=KW[::-1]),
    "mixed offsets.csv": timed(
        "time", lambda t: t.tz_localize("UTC").tz_convert(f"Etc/GMT-{t.minute % 3}").isoformat()
    ),
    "watts.csv": table("time,power (W)", lambda t, v: (t, v * 1000)),
    "megawatts.csv": table("time,P_MW", lambda t, v: (t, v / 1000)),
    "gensets.csv": table("time,DG1 kW,DG2 kW", lambda t, v: (t, 400, v - 400)),
    "sections.csv": table("time,port_kw,starboard_kw", lambda t, v: (t, 400, v - 400)),
    "parts and total.csv": table("time,DG1 kW,DG2 kW,Total kW", lambda t, v: (t, 400, v - 400, v)),
    "long.csv": table("time,signal,value", lambda t, v: (t, "speed", f"12\n{t}", "power", v)),
}


def assert_right(log, kw=KW):
    assert log.load_kw == pytest.approx(kw)
    assert log.step_s == pytest.approx(60)
    assert log.energy_kwh == pytest.approx(sum(kw) / 60)


@pytest.mark.parametrize("name", FORMS)
def test_a_form_reads_as_the_clean_file(tmp_path, name):
    assert_right(read(tmp_path, FORMS[name], name).log)


def test_one_column_with_decimal_commas_needs_only_the_step(tmp_path):
    content = "\n".join(["Leistung kW", *map(comma, KW)])
    assert "step" in read(tmp_path, content).problems[0].message
    assert_right(read(tmp_path, content, step_s=60).log)


def test_percent_needs_a_rating(tmp_path):
    content = table("time,load (%)", lambda t, v: (t, v / 20))
    assert read(tmp_path, content).problems[0].path[-1] == "rated_kw"
    assert_right(read(tmp_path, content, rated_kw=2000).log)


def test_energy_for_each_interval(tmp_path):
    assert_right(read(tmp_path, table("time,energy (kWh)", lambda t, v: (t, v / 60))).log)


def test_a_sheet_can_be_chosen(tmp_path):
    content = workbook(March=FRAME, April=FRAME.assign(load_kw=[2 * kw for kw in KW]))
    assert "sheet" in questions(read(tmp_path, content, "log.xlsx"))
    assert_right(read(tmp_path, content, "log.xlsx", sheet="April").log, [2 * kw for kw in KW])


def test_a_file_for_each_signal(tmp_path):
    paths = [tmp_path / "DG1.csv", tmp_path / "DG2.csv"]
    paths[0].write_text(table("time,DG1 kW", lambda t, v: (t, 400)))
    paths[1].write_text(table("time,DG2 kW", lambda t, v: (t, v - 400)))
    assert_right(read_log(paths, (), ReadOptions()).log)


def test_parts_beside_their_total_are_a_question(tmp_path):
    reading = read(tmp_path, FORMS["parts and total.csv"])
    assert "load" in questions(reading)
    assert reading.log.gensets == ("DG1 kW", "DG2 kW")


def test_columns_that_could_each_be_the_load_are_listed_and_never_added(tmp_path):
    content = table("time,crane kW,thruster kW", lambda t, v: (t, 400, v - 400))
    (problem,) = read(tmp_path, content).problems
    assert "“crane kW” and “thruster kW”" in problem.message
    assert_right(read(tmp_path, content, load=["crane kW", "thruster kW"]).log)


@pytest.mark.parametrize("cell", ["", "no data"])
def test_a_load_column_without_numbers_is_named_as_the_cause(tmp_path, cell):
    (problem,) = read(tmp_path, table("time,load_kw", lambda t, v: (t, cell))).problems
    assert "no numbers in “load_kw”" in problem.message


def test_dates_that_read_both_ways_are_a_question(tmp_path):
    times = pd.date_range("2024-03-04 23:57", periods=6, freq="min")
    reading = read(tmp_path, table("time,kW", lambda t, v: (f"{t:%d/%m/%Y %H:%M}", v), times=times))
    assert_right(reading.log)
    assert "day first" in told(reading)
