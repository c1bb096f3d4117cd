import json

from components.forms import pictures, single_line
from components.views.form import Form


def text_of(node):
    return json.dumps(node, default=lambda part: part.to_plotly_json(), ensure_ascii=False)


def test_the_best_point_of_a_curve_counts_the_generator():
    curve = {"sfoc_g_kwh": {"25": 260, "80": 190, "100": 200}}
    form = Form(
        {"gensets": [{"rated_kw": 1000, "fuel_curve": curve, "generator_efficiency": 0.95}]}
    )
    # 190 / 0.95.
    assert "Best: 200 g/kWh at 80% load" in text_of(pictures.sfoc_curve(form, ("gensets", 0)))


def test_many_gensets_are_drawn_by_rating():
    form = Form({"gensets": [{"rated_kw": 2000}] * 8 + [{"rated_kw": 500}] * 4})
    drawn = text_of(pictures.switchboard(form))
    assert drawn.index("8 ×") < drawn.index("2,000 kW") < drawn.index("4 ×") < drawn.index("500 kW")


def test_days_that_no_profile_covers_are_named():
    form = Form({"profiles": [{"days_per_year": 200}, {"days_per_year": 100}]})
    said = text_of(pictures.year(form))
    assert all(fact in said for fact in ("300 days", "65", "not counted"))


def test_the_diagram_shows_what_each_shaft_machine_does_and_the_fuels_that_differ():
    draft = {
        "gensets": [{"rated_kw": 200}],
        "main_engines": [{"rated_kw": 900}],
        "shafts": [{"name": "aft", "main_engines": ["ME1"], "shaft_machine": {"modes": ["pto"]}}],
        "fuels": [{"name": "gas", "type": "LNG"}],
    }
    drawn = text_of(single_line.diagram(Form(draft)))
    assert all(label in drawn for label in ("ME1", "900 kW", "Gearbox", "aft", "PTO"))
    assert not any(label in drawn for label in ("PTI", "MGO"))
    draft["main_engines"][0]["fuel"] = "gas"
    assert all(fuel in text_of(single_line.diagram(Form(draft))) for fuel in ("gas", "MGO"))
