import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import FiniteFloat, TypeAdapter, ValidationError

from components.forms import typed


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1500", 1500),
        ("1.5", 1.5),
        ("1,5", 1.5),
        ("12,25", 12.25),
        ("0,500", 0.5),
        (",5", 0.5),
        ("1234,567", 1234.567),
        ("3.206", 3.206),
        ("1 500", 1500),
        ("1\u202f500,5", 1500.5),
        ("1'500", 1500),
        ("1,500.5", 1500.5),
        ("1.500,5", 1500.5),
        ("1,500,000", 1_500_000),
        ("1.500.000", 1_500_000),
        ("−2,5", -2.5),
        ("2e3", 2000),
        ("  ", None),
    ],
)
def test_a_number_is_read_in_any_usual_spelling(text, value):
    assert typed.read(text, "number") == value


@pytest.mark.parametrize("text", ["1,500", "12,000", "-1,250"])
def test_a_comma_that_could_mean_two_things_is_refused_with_both(text):
    with pytest.raises(typed.Unreadable, match=f"or {text.replace(',', '')}\\."):
        typed.read(text, "number")


@pytest.mark.parametrize("text", ["1,5,0", "1 5", "1, 5", "15 00", "abc", "nan", "1e999", "2 MW"])
def test_other_text_is_not_a_number(text):
    with pytest.raises(typed.Unreadable, match="not a number"):
        typed.read(text, "number")


def test_a_point_that_may_be_meant_for_thousands_is_remarked_on():
    assert "read as 1.5" in typed.doubt("1.500", "number")
    assert not typed.doubt("3.206", "number")
    assert not typed.doubt("0.500", "number")


@settings(max_examples=400)
@given(st.text("0123456789.,_ +-e", min_size=1, max_size=6))
def test_text_that_is_kept_as_typed_is_never_a_number_to_the_model(text):
    if typed.complaint(text, "number", share=False):
        with pytest.raises(ValidationError):
            TypeAdapter(FiniteFloat).validate_python(text)


@pytest.mark.parametrize(
    ("kind", "share", "text", "value"),
    [
        ("number", True, "97.56", 0.9756),
        ("number", True, "7", 0.07),
        ("sweep", False, "500", 500),
        ("sweep", False, "500; 1000", [500, 1000]),
        ("sweep", False, "100 to 500 step 100", [100, 200, 300, 400, 500]),
        ("sweep", True, "10 to 50 step 10", [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("pairs", True, "80 / 50", [0.8, 0.5]),
        ("pairs", True, "80 / 50; 90 / 60", [[0.8, 0.5], [0.9, 0.6]]),
        ("numbers", False, "1; -2.5; 3", [1, -2.5, 3]),
        ("name_sets", False, "none; harbour + dp", [[], ["harbour", "dp"]]),
    ],
)
def test_text_and_value_stand_for_each_other(kind, share, text, value):
    assert typed.read(text, kind, share) == value
    assert typed.write(value, kind, share) == text


def test_lists_tell_a_separating_comma_from_a_decimal_one():
    assert typed.read("500, 1000", "sweep") == [500, 1000]
    assert typed.read("0,05; 1,25", "sweep") == [0.05, 1.25]
    for text in ("60,90", "500,1000", "100,200,300"):
        with pytest.raises(typed.Unreadable, match="semicolon"):
            typed.read(text, "sweep")


@pytest.mark.parametrize(
    ("text", "cause"),
    [("5-1", "low to high"), ("5 to 1 step 1", "low to high"), ("0 to 1e9 step 1", "larger step")],
)
def test_a_bad_range_says_what_to_change(text, cause):
    with pytest.raises(typed.Unreadable, match=cause):
        typed.read(text, "sweep")


def test_a_table_is_sorted_and_a_bad_one_keeps_its_cells():
    assert typed.read("100\t194\n25\t232,5", "table") == {"25": 232.5, "100": 194}
    assert "twice" in typed.complaint("25\t1\n25.0\t2", "table", share=False)
    assert "row 2" in typed.complaint("25\t232\n50\t", "table", share=False)
    assert typed.rows("25\t232\n50\t") == [("25", "232"), ("50", "")]


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("2250 kW", "kW", 2250),
        ("2 250kw", "kW", 2250),
        ("2,25 MW", "kW", 2250),
        ("2e3 kW", "kW", 2000),
        ("20 min", "min", 20),
        ("20 min", "s", 1200),
        ("1.5 hours", "min", 90),
        ("12 m3", "m³", 12),
        ("-5 °C", "°C", -5),
        ("3C", "C", 3),
        ("€750", "EUR/t", 750),
        ("NOK 8 000/t", "NOK/t", 8000),
        ("120 EUR/MWh", "EUR/kWh", 0.12),
        ("10 kW/s", "kW/min", 600),
        ("34*365", "", 12410),
        ("=34 x 365", "", 12410),
        ("365-20", "days", 345),
        ("(2 + 1,5) * 4 / 2 h", "min", 420),
        ("1e-3", "", 0.001),
    ],
)
def test_a_number_may_have_a_unit_or_be_a_formula(text, unit, value):
    assert typed.read(text, "number", unit=unit) == value


@pytest.mark.parametrize(
    "text", ["5 kWh", "5 kVA", "10 %", "1,500 kW", "250-1500", "1/0", "2**3", "(1+2", "1e300*1e300"]
)
def test_another_quantity_or_a_broken_formula_is_refused(text):
    assert typed.complaint(text, "number", False, "kW")


def test_a_price_in_another_currency_is_refused():
    assert "in NOK/t" in typed.complaint("750 EUR/t", "number", False, "NOK/t")


@pytest.mark.parametrize(
    ("text", "name", "readings"),
    [
        ("0,9", "charge_efficiency", "90% or 0.9%"),
        ("0.9", "generator_efficiency", "90% or 0.9%"),
        ("1", "probability", "100% or 1%"),
        ("0,06", "discount_rate", "6% or 0.06%"),
        ("-0.02", "price_growth", "-2% or -0.02%"),
    ],
)
def test_a_fraction_in_a_field_of_percent_is_queried(text, name, readings):
    kept = typed.kept(text)
    assert readings in typed.complaint(kept, "number", True, name=name)
    assert typed.write(kept, "number", True, name) == text
    with pytest.raises(ValidationError):
        TypeAdapter(FiniteFloat).validate_python(kept)


def test_a_small_percentage_is_taken_with_its_sign_or_where_it_is_usual():
    assert typed.read("0,06 %", "number", True, name="discount_rate") == 0.0006
    assert typed.write(0.0006, "number", True, "discount_rate") == "0.06%"
    assert typed.read("0.5", "number", True, name="discount_rate") == 0.005
    assert typed.read("0.01", "number", True, name="max_unserved") == 0.0001


@pytest.mark.parametrize("text", ["250-1500", "250 – 1500 kWh", "0.25 to 1.5 MWh", "250..1500"])
def test_a_range_with_no_step_gets_a_round_one(text):
    values = typed.read(text, "sweep", unit="kWh")
    assert typed.write(values, "sweep") == "250 to 1500 step 250"


def test_lists_pairs_and_tables_are_as_careful_as_one_number():
    assert typed.read("60-90 %", "pairs", True) == [0.6, 0.9]
    assert typed.read("25 %\t232 g/kWh", "table", unit="g/kWh") == {"25": 232}
    assert "80% or 0.8%" in typed.complaint("0.8 / 0.5", "pairs", True)
    assert "90% or 0.9%" in typed.complaint("0.5-0.9", "sweep", True)
    assert "its unit" in typed.complaint("0.5; 1 MWh", "sweep", False, "kWh")
    assert "semicolon" in typed.complaint("500/1000", "sweep", False, "kWh")
    assert "fractions" in typed.complaint("0.5\t210\n1\t200", "table", False, name="sfoc_g_kwh")


@settings(max_examples=300)
@given(
    st.text("0159.,; +-*/()e%xkW\t", min_size=1, max_size=10),
    st.sampled_from(["number", "numbers", "sweep", "pairs", "table"]),
    st.booleans(),
)
def test_any_text_is_read_or_refused(text, kind, share):
    typed.complaint(text, kind, share, "kW")
