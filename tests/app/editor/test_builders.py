import pytest

from app.builders.activities import read_rows, with_modes
from app.builders.price_history import scenarios
from components.export.static import static_html
from components.views.form import Form
from solver.errors import InputError
from solver.logfiles.prices import read_history

SETTLED = {"cuts": "75", "unit": "l", "density": "800", "rate": "0,9", "premium": "50"}


@pytest.fixture
def history(tmp_path):
    rows = "".join(f"2024-01-0{i + 1},{p}\n" for i, p in enumerate((0.4, 0.6, 0.7, 1.0)))
    (tmp_path / "p.csv").write_text(f"Date,<b>x</b>\n{rows}")
    return read_history(tmp_path / "p.csv")


def test_prices_are_converted_and_say_how(history):
    shown, found = scenarios(history, SETTLED, "EUR")
    # 1,250 litres to the tonne, times 0.9, plus 50.
    assert found["prices"] == [
        {"per_t": 725, "probability": 0.75},
        {"per_t": 1175, "probability": 0.25},
    ]
    facts = ("<b>x</b>", "p.csv", "2024-01-01", "2024-01-04", "1,250", "800 kg/m³", "0.9", "50 EUR")
    assert [fact for fact in facts if fact not in found["origin"]] == []
    figures = []
    assert "<b>" not in static_html(shown, figures)
    assert [sum(bar["y"]) for bar in figures[0]["data"]] == [3, 1]
    assert "<b>" not in str(figures)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"unit": None}, "Choose the unit"),
        ({"density": ""}, "density"),
        ({"rate": ""}, "exchange rate"),
        ({"rate": "1,085"}, "could be 1.085 or 1085"),
        ({"premium": "-900"}, "more than the fuel costs"),
        ({"cuts": "high"}, "as numbers"),
        ({"first": "7/3/22"}, "year-month-day"),
    ],
)
def test_no_price_is_offered_until_all_is_settled(history, change, said):
    shown, found = scenarios(history, SETTLED | change, "EUR")
    assert found is None
    assert said in static_html(shown, [])


def test_a_litre_taken_for_a_tonne_is_doubted(history):
    assert "Check the unit" in static_html(
        scenarios(history, SETTLED | {"unit": "t"}, "EUR")[0], []
    )
    assert "Check the unit" not in static_html(scenarios(history, SETTLED, "EUR")[0], [])


def test_typed_activities_are_read_and_presets_become_modes():
    row = {"name": "Quay", "duration_min": "7,5", "load_kw": "1 200", "variation": "10"}
    activities = read_rows([row | {"mode": "preset:zero_emission"}, {"name": " "}, row])
    kept, modes = with_modes(activities, Form({}))
    plain = {"name": "Quay", "duration_min": 7.5, "load_kw": 1200, "variation": 0.1}
    assert kept == [plain | {"mode": next(iter(modes))}, plain]
    assert list(modes.values()) == [{"preset": "zero_emission"}]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ({}, "at least one"),
        ({"duration_min": "5"}, "Row 1 needs a mean load"),
        ({"duration_min": "5", "load_kw": "1", "variation": "80"}, "from 0 to 50%"),
        ({"duration_min": "long", "load_kw": "1"}, "Row 1: “long” is not a number"),
    ],
)
def test_a_wrong_activity_names_its_row_and_the_mend(row, said):
    with pytest.raises(InputError, match=said):
        read_rows([row])
