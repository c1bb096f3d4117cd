from datetime import date

import numpy as np
import pytest
import xlsxwriter

from solver.errors import InputError
from solver.logfiles.prices import cut, read_history, units_per_t


@pytest.fixture
def history(tmp_path):
    def read(text, **choices):
        (tmp_path / "prices.csv").write_text(text, encoding="utf-8")
        return read_history(tmp_path / "prices.csv", **choices)

    return read


def test_brent_gives_its_published_medians_and_no_unit(real_data):
    brent = read_history(real_data / "brent-daily.csv")
    low, high = cut(brent.between(date(2022, 3, 7), date(2025, 3, 5)), [75])
    assert (low.median, high.median) == pytest.approx((81.07, 104.94), abs=0.0051)
    assert (low.share, high.share) == pytest.approx((0.75, 0.25), abs=0.001)
    assert (brent.unit, brent.currency, brent.warnings) == (None, None, [])


@pytest.mark.parametrize(
    ("prices", "cuts", "parts"),
    [
        ([8, 1, 2, 3, 4, 5, 6, 7], [75, 25], [(1.5, 0.25), (4.5, 0.5), (7.5, 0.25)]),
        ([1, 2, 9], [], [(2, 1)]),
        ([5, 5, 5, 9], [25, 50], [(5, 0.75), (9, 0.25)]),
        ([5], [75], [(5, 1)]),
    ],
)
def test_each_part_gives_its_median_and_its_share(prices, cuts, parts):
    assert [(p.median, p.share) for p in cut(np.array(prices, float), cuts)] == parts


@pytest.mark.parametrize("cuts", [[0], [100], [float("nan")], range(1, 13)])
def test_impossible_cuts_are_refused(cuts):
    with pytest.raises(InputError, match="between 0 and 100"):
        cut(np.ones(5), list(cuts))


def test_a_european_export_with_holes_is_read_and_the_holes_are_reported(history):
    read = history(
        "Bunker prices\nDatum;Preis (EUR/t)\n15.01.2024;1.010,50\n16.01.2024;n/a\n"
        "17.01.2024;0\n18.01.2024;990,25\n19.01.2024;\nMittel;1.000,38\n"
    )
    assert list(read.prices) == [1010.5, 990.25]
    assert (read.unit, read.currency) == ("t", "EUR")
    no_price, no_date = read.warnings
    assert "price" in no_price and "rows 4 to 5" in no_price
    assert "date" in no_date and "row 8" in no_date
    assert list(read.between(date(2024, 1, 18), date(2024, 1, 18))) == [990.25]
    with pytest.raises(InputError, match="runs from 2024-01-15 to 2024-01-18"):
        read.between(date(2025, 1, 1), None)


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-02", "2024-03"),
        ("2024M02", "2024M03"),
        ("Feb 2024", "Mar 2024"),
        ("02/2024", "03/2024"),
        ("20240201", "20240301"),
        ("45323", "45352"),
        ("1 Feb 2024", "1 Mar 2024"),
    ],
)
def test_dates_and_months_in_any_usual_form(history, dates):
    read = history(f"Date,Price\n{dates[0]},700\n{dates[1]},800\n")
    assert [str(day) for day in read.days] == ["2024-02-01", "2024-03-01"]
    assert list(read.prices) == [700, 800]


def test_dates_that_could_go_either_way_can_be_settled(history):
    text = "Date,Price\n01/02/2024,700\n01/03/2024,800\n"
    assert str(history(text, date_order="month_first").days[1]) == "2024-01-03"
    assert str(history(text, date_order="day_first").days[1]) == "2024-03-01"


@pytest.mark.parametrize(
    ("header", "unit", "currency"),
    [
        ("Price", None, None),
        ("MGO USD/mt", "t", "USD"),
        ("Brent (Dollars per Barrel)", "bbl", None),
        ("€/litre", "l", "EUR"),
        ("price_usd_per_gallon", "gal", "USD"),
        ("NOK/1000 L", "m3", "NOK"),
        ("Price/total", None, None),
        # Cents would be wrong a hundredfold with the rate of the currency.
        ("EUR cents per litre", "l", None),
    ],
)
def test_unit_and_currency_come_only_from_the_header(history, header, unit, currency):
    read = history(f"Date;{header}\n2024-01-01;700\n2024-01-02;710\n")
    assert (read.unit, read.currency) == (unit, currency)


def test_what_could_mislead_is_said(history):
    text = "Date,HFO,MGO\n" + "".join(f"2024-01-0{d},500,{700 + d}\n" for d in (1, 1, 2, 2))
    assert "Check the column" in history(text).warnings[0]
    chosen = history(text, column="MGO")
    assert list(chosen.prices) == [701, 701, 702, 702]
    assert ["several rows" in warning for warning in chosen.warnings] == [True]
    assert "No column of dates" in history("Price\n700\n650\n800\n").warnings[0]
    with pytest.raises(InputError, match="no column of prices"):
        history("Port,Fuel\nRotterdam,MGO\n")


def test_a_workbook_is_read_from_its_sheet_of_numbers(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "p.xlsx", {"default_date_format": "dd/mm/yy"}) as book:
        book.add_worksheet("About").write(0, 0, "Prices on the next sheet")
        sheet = book.add_worksheet("Data")
        for i, row in enumerate([("Day", "MGO"), (date(2024, 1, 2), 700), (date(2024, 1, 3), 720)]):
            sheet.write_row(i, 0, row)
    assert list(read_history(tmp_path / "p.xlsx").between(date(2024, 1, 3), None)) == [720]


def test_a_volume_needs_a_density():
    assert units_per_t("t") == 1
    assert units_per_t("kg") == 1000
    assert units_per_t("l", 800) == 1250
    # The trade's rule for gas oil: 7.45 barrels to the tonne, at 845 kg/m³.
    assert units_per_t("bbl", 845) == pytest.approx(7.45, abs=0.01)
    for density in (None, 0.845):
        with pytest.raises(InputError, match="density"):
            units_per_t("bbl", density)
