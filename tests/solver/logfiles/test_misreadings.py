"""Files that invite a plausible wrong answer. Every expected figure is worked out by hand."""

import io
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from solver.errors import InputError
from solver.logfiles.inspect import inspect_file
from tests.solver.logfiles.files import questions, read, told

START = datetime(2025, 3, 13)


def lines(head, rows):
    return "\n".join([*filter(None, [head]), *(",".join(map(str, row)) for row in rows)]) + "\n"


def timed(head, rows, minutes=1):
    return lines(head, [(START + timedelta(minutes=i * minutes), *r) for i, r in enumerate(rows)])


def figures(reading):
    return pytest.approx((reading.log.step_s, reading.log.duration_h, reading.log.energy_kwh))


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def filled_down(head, rows, mac=False):
    """The column before the load holds days, shown as a time."""
    book = openpyxl.Workbook()
    if mac:
        book.epoch = CALENDAR_MAC_1904
    book.active.append(head)
    for i, row in enumerate(rows, 2):
        book.active.append(row)
        book.active.cell(i, len(head) - 1).number_format = "hh:mm"
    return saved(book)


@pytest.mark.parametrize("mac", [False, True])
def test_an_excel_time_that_passes_midnight(tmp_path, mac):
    rows = [((32 + i) / 96, 2000 if i < 64 else 500) for i in range(96)]
    reading = read(tmp_path, filled_down(["Time", "Load (kW)"], rows, mac), "log.xlsx")
    assert figures(reading) == (900, 24, 16 * 2000 + 8 * 500)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("per_day", [1, 4])
def test_elapsed_time_passes_excels_false_leap_day(tmp_path, way, per_day):
    rows = [(i / per_day, 100) for i in range(70 * per_day)][::way]
    reading = read(tmp_path, filled_down(["Time", "Load (kW)"], rows), "log.xlsx")
    assert figures(reading) == (86_400 / per_day, 1680, 168_000)
    assert {finding.kind for finding in reading.notes.findings} <= {"time"}


@pytest.mark.parametrize("moves", [0, 1])
def test_a_date_beside_a_time_that_passes_midnight(tmp_path, moves):
    rows = [((START + timedelta(moves * (h // 24))).date(), h / 24, 100) for h in range(8, 56)]
    reading = read(tmp_path, filled_down(["Date", "Time", "Load (kW)"], rows), "log.xlsx")
    assert (figures(reading), reading.warnings) == ((3600, 48, 4800), [])


def test_a_hidden_sheet_loses_to_a_visible_one(tmp_path):
    book = openpyxl.Workbook()
    for sheet, kw in ((book.active, 100), (book.create_sheet("Log"), 600)):
        sheet.append(["Time", "Load (kW)"])
        for i in range(60):
            sheet.append([START + timedelta(minutes=i), kw])
    book.worksheets[0].sheet_state, book.active = "hidden", 1
    assert figures(read(tmp_path, saved(book), "log.xlsx")) == (60, 1, 600)


@pytest.mark.parametrize(
    ("head", "form"),
    [
        ("Date,Interval", "{0:%Y-%m-%d},{0:%H:%M}-{1:%H:%M}"),
        ("Date,Interval", "{0:%Y-%m-%d},{0:%H:%M} \N{EN DASH} {1:%H:%M}"),
        ("Time", "{0:%H:%M}-{1:%H:%M}"),
        ("Time", "{0:%I:%M %p} to {1:%I:%M %p}"),
        ("Period", "{0:%Y-%m-%d %H:%M}-{1:%H:%M}"),
        ("Period", "{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M}"),
        ("Period", "{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M} (CET)"),
        ("Period", "{0:%Y-%m-%dT%H:%M}+01:00/{1:%Y-%m-%dT%H:%M}+01:00"),
        ("Time", "{0:%Y-%m-%d %H:%M}-05:00"),
    ],
)
def test_from_and_until_in_one_cell(tmp_path, head, form):
    times = [START + timedelta(minutes=15 * i) for i in range(193)]
    rows = [(form.format(*times[i : i + 2]), 90 + 20 * (i % 2)) for i in range(192)]
    reading = read(tmp_path, lines(f"{head},Power (kW)", rows))
    assert (figures(reading), reading.warnings) == ((900, 48, 4800), [])


@pytest.mark.parametrize(
    ("name", "kw"),
    [
        *((name, 735.5) for name in ("Power [PS]", "Leistung PS", "Potencia (CV)", "Effekt hk")),
        *((name, 745.7) for name in ("Power (hp)", "Engine BHP", "power_hp", "Horsepower")),
        *((name, 1000) for name in ("HP pump kW", "Thruster kW (PS)", "Bus (PS)", "Load PS")),
    ],
)
def test_horsepower(tmp_path, name, kw):
    log = read(tmp_path, timed(f"Time,{name}", [[1000]] * 60)).log
    assert log.energy_kwh == pytest.approx(kw, abs=0.01)


def test_horsepower_in_the_cells_or_a_row_of_units(tmp_path):
    for content in (
        timed("Time,Power", [["1000 hp"]] * 60),
        timed("Time,Power\n,hp", [[1000]] * 60),
    ):
        assert read(tmp_path, content).log.energy_kwh == pytest.approx(745.7, abs=0.01)


def test_ps_beside_sb_is_the_port_side(tmp_path):
    content = timed("Time,Load (PS),Load (SB)", [[400, 200]] * 60)
    assert figures(read(tmp_path, content)) == (60, 1, 600)


def test_per_unit_needs_a_rating(tmp_path):
    content = timed("Time,Load [p.u.]", [[0.5], [1.3]] * 30)
    assert read(tmp_path, content).problems[0].path == ("read", "rated_kw")
    assert figures(read(tmp_path, content, rated_kw=1000)) == (60, 1, 900)


@pytest.mark.parametrize("name", ["Price (EUR/MWh)", "price_nok_per_kwh", "SFOC g/kWh"])
def test_a_figure_for_each_kwh_is_no_energy(tmp_path, name):
    content = timed(f"Time,Power / kW,{name}", [[600, 80]] * 60)
    assert read(tmp_path, content, load=[name]).problems[0].path == ("read", "unit")
    assert figures(read(tmp_path, content)) == (60, 1, 600)


@pytest.mark.parametrize("name", ["T_fwd", "T", "T (m)", "T aft"])
@pytest.mark.parametrize("first", [False, True])
def test_a_draught_is_not_the_time(tmp_path, name, first):
    way = -1 if first else 1
    rows = [(3000, 15, round(8.1 + i // 30 / 10, 1))[::way] for i in range(240)]
    content = lines(",".join(("Power (kW)", "Speed (kn)", name)[::way]), rows)
    assert read(tmp_path, content).problems[0].path == ("read", "step_s")
    assert figures(read(tmp_path, content, step_s=600)) == (600, 40, 120_000)


@pytest.mark.parametrize(
    "wrong",
    [{60: 50_585}, {60: 0}, {60: 50_615}, {60: 90_000}, dict.fromkeys(range(40, 70), 0)],
    ids=["low", "zero", "high", "very high", "long dropout"],
)
def test_a_counter_that_leaves_its_course_and_returns(tmp_path, wrong):
    rows = [[wrong.get(i, 50_000 + 10 * i)] for i in range(121)]
    reading = read(tmp_path, timed("Time,Energy (kWh)", rows))
    assert figures(reading) == (60, 2, 1200)
    assert reading.log.load_kw.max() == pytest.approx(600)
    assert "returns" in told(reading)


def test_a_counter_that_is_reset_has_not_dipped(tmp_path):
    reading = read(tmp_path, timed("Time,Energy (kWh)", [[10 * (i % 40)] for i in range(121)][:-1]))
    assert reading.log.load_kw == pytest.approx(600)
    assert "decreases" in told(reading)


@pytest.mark.parametrize("first", [1, 3, 35])
def test_a_header_that_first_comes_further_down(tmp_path, first):
    times = [START + timedelta(minutes=i) for i in range(120)]
    rows = [(t.date(), t.time(), 300, 60.0) for t in times]
    for at in (first + 80, first + 40, first):
        rows.insert(at, ("Date", "Time", "Bus load kW", "Frequency"))
    reading = read(tmp_path, lines("", rows))
    assert (figures(reading), reading.notes.found["load"]) == ((60, 2, 600), ("Bus load kW",))


def test_a_repeated_header_is_no_step(tmp_path):
    content = lines("Load kW,Speed kn", [(600, 12)] * 30) * 2
    assert figures(read(tmp_path, content, step_s=60)) == (60, 1, 600)


def test_readings_that_are_skipped_are_named(tmp_path):
    early = lines("Time,Load kW", [(f"23:{m}", 900) for m in range(57, 60)])
    assert "rows 2 to 4" in told(read(tmp_path, early + timed("", [[600]] * 60)))


def test_a_header_of_values_is_named(tmp_path):
    reading = read(tmp_path, timed("", [[600]] * 61), header_row=1)
    assert "Row 1" in told(reading)


def two_ships(column="unit", names=("ship1", "ship2")):
    return timed(f"time,{column},power_kw", [(names[0], 500)] * 60 + [(names[1], 3000)] * 60)


@pytest.mark.parametrize(
    ("column", "names"),
    [
        ("unit", ("ship1", "ship2")),
        ("Vessel name", ("Aurora", "Borealis")),
        ("IMO", (9000001, 9000002)),
        ("who", ("MV Aurora", "MV Borealis")),
        ("id", ("A7", "K2")),
    ],
)
def test_two_ships_are_not_joined_unasked(tmp_path, column, names):
    content = two_ships(column, names)
    asked = read(tmp_path, content)
    assert asked.problems[0].path == ("read", "only")
    assert f"“{column}”" in asked.problems[0].message
    answers = asked.notes.answers.values()
    assert [read(tmp_path, content, **a).log.energy_kwh for a in answers] == [500, 3000, 3500]


def test_modes_and_voyages_are_one_ships(tmp_path):
    assert read(tmp_path, two_ships("mode", ("Port", "Transit"))).warnings == []
    reading = read(tmp_path, two_ships("voyage", ("V1", "V2")))
    assert figures(reading) == (60, 2, 3500)
    assert "“voyage” splits the rows" in told(reading)


def test_one_ship_of_two_that_share_their_times(tmp_path):
    times = [START + timedelta(minutes=i) for i in range(60)]
    rows = [
        (t, ship, dg, kw)
        for t in times
        for ship, kw in (("A", 100), ("B", 300))
        for dg in ("DG1", "DG2")
    ]
    content = lines("time,ship,signal,value", rows)
    assert read(tmp_path, content).problems
    assert figures(read(tmp_path, content, only={"ship": "B"})) == (60, 1, 600)


def test_a_ship_is_chosen_on_the_command_line(tmp_path):
    (path := tmp_path / "log.csv").write_text(two_ships())
    with pytest.raises(InputError, match=r"“ship1” \(mean 500 kW\).*--only"):
        inspect_file(path)
    assert inspect_file(path, only=["unit=ship2"]).mean_kw == 3000
    with pytest.raises(InputError, match="holds “ship1” and “ship2”"):
        inspect_file(path, only=["unit=ship3"])


@pytest.mark.parametrize("small", ["Chiller Power", "Scrubber Power"])
def test_a_small_consumer_does_not_stand_for_the_ship(tmp_path, small):
    content = timed(f"Timestamp,{small},Hotel Power", [[80, 4000]] * 60)
    answers = read(tmp_path, content).notes.answers.values()
    loads = [[a["load"]] if isinstance(a["load"], str) else a["load"] for a in answers]
    assert [read(tmp_path, content, load=n).log.energy_kwh for n in loads] == [80, 4000, 4080]


def test_an_index_and_a_year_are_not_offered_as_loads(tmp_path):
    rows = [(i * i, START + timedelta(minutes=i), 2025, 600) for i in range(60)]
    assert read(tmp_path, lines("Unnamed: 0,time,Year,x", rows)).notes.found["load"] == ("x",)


MODES = [
    ("Harbour", 1, 200),
    ("Manoeuvring", 2, 1100),
    ("Standby", 4, 500),
    ("DP", 7, 1400),
    ("Transit", 10, 2500),
]


@pytest.mark.parametrize(
    "content",
    [
        lines("Mode,Time (h),Power (kW)", MODES),
        lines("Mode,Hours,Power (kW)", MODES[2:] + MODES[:2]),
        lines("Mode,Hours per day,Power (kW)", MODES),
        lines("Mode,Time (h),Power (kW)", [*MODES, ("Total", 24, 5700)]),
        lines("Activity,Duration (min),Power (kW)", [(m, h * 60, kw) for m, h, kw in MODES]),
        lines("Activity,Duration,Power (kW)", [(m, f"{h}:00", kw) for m, h, kw in MODES]),
        lines("Mode,Time (h),Energy (kWh)", [(m, h, h * kw) for m, h, kw in MODES]),
    ],
)
def test_a_table_of_modes_and_hours(tmp_path, content):
    reading = read(tmp_path, content)
    assert figures(reading) == (60, 24, 200 + 2200 + 2000 + 9800 + 25_000)
    assert reading.log.load_kw.max() == pytest.approx(2500)
    assert questions(reading) == {"time_format"}
    assert not questions(read(tmp_path, content, time_format="durations"))


def test_elapsed_hours_beside_modes_are_still_a_clock(tmp_path):
    rows = [("Harbour", 0, 200), ("Transit", 1, 2000), ("DP", 2, 1000)]
    assert figures(read(tmp_path, lines("Mode,Time (h),Power (kW)", rows))) == (3600, 3, 3200)


def test_a_few_uneven_hours_with_no_modes_are_a_question(tmp_path):
    content = lines("Time (h),Power (kW)", [row[1:] for row in MODES])
    assert "time_format" in questions(read(tmp_path, content))
    assert figures(read(tmp_path, content, time_format="durations")) == (60, 24, 39_200)


def test_a_first_row_with_no_readable_time_is_named(tmp_path):
    content = lines("Mode,Time (h),Power (kW)", [("Harbour", "about 1", 200), *MODES[1:]])
    assert "row 2" in told(read(tmp_path, content))


@pytest.mark.parametrize("name", ["Power (K W)", "power_k_w"])
def test_kw_split_into_words_is_not_watts(tmp_path, name):
    assert figures(read(tmp_path, timed(f"Time,{name}", [[600]] * 60))) == (60, 1, 600)


def test_text_with_thousands_points_among_a_workbooks_numbers(tmp_path):
    rows = [(i / 24, "2.000" if i < 16 else 500) for i in range(24)]
    reading = read(tmp_path, filled_down(["Time", "Load (kW)"], rows), "log.xlsx")
    assert (figures(reading), questions(reading)) == ((3600, 24, 36_000), {"decimal"})
