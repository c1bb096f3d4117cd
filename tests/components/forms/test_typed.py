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
    [("1 to 5", "a step"), ("5 to 1 step 1", "upwards"), ("0 to 1e9 step 1", "larger step")],
)
def test_a_bad_range_says_what_to_change(text, cause):
    with pytest.raises(typed.Unreadable, match=cause):
        typed.read(text, "sweep")


def test_a_table_is_sorted_and_a_bad_one_keeps_its_cells():
    assert typed.read("100\t194\n25\t232,5", "table") == {"25": 232.5, "100": 194}
    assert "twice" in typed.complaint("25\t1\n25.0\t2", "table", share=False)
    assert "row 2" in typed.complaint("25\t232\n50\t", "table", share=False)
    assert typed.rows("25\t232\n50\t") == [("25", "232"), ("50", "")]
