import pytest

from solver import InputError, parse_study, size_battery
from tests.builders import battery, make_study

TRIP = {"days_per_year": 100, "activities": [{"duration_min": 2, "load_kw": 500}]}
FROM_LIBRARY = {
    "currency": "NOK",
    "gensets": [{"rated_kw": 1000}],
    "profiles": [TRIP],
    "modes": {"quay": {"preset": "shore"}},
    "batteries": [{"chemistry": "LFP", "fixed_capacity_kwh": 100}],
    "fuel": {"fuel_eu": True},
}


def test_the_rate_converts_every_library_price_and_is_listed():
    study = parse_study(FROM_LIBRARY | {"economics": {"per_eur": 11.7}})
    (lfp,) = study.batteries
    assert (lfp.cost_per_kwh, lfp.converter_cost_per_kw, lfp.cycle_life) == (5382, 702, 6500)
    assert study.modes["quay"].shore_price_per_kwh == 1.755
    assert (study.fuel.prices[0].per_t, study.fuel.fuel_eu.penalty_per_t) == (8775, 28_080)
    assert study.economics.discount_rate == 0.06
    summary = size_battery(study, proof=False).summary
    assert "11.7 NOK per euro" in " ".join(summary.assumptions)
    assert "costs 5,382 NOK/kWh" in " ".join(summary.assumptions)
    assert "unconverted" not in " ".join(summary.warnings)


def test_without_a_rate_the_study_runs_and_warns():
    study = parse_study(FROM_LIBRARY)
    assert study.batteries[0].cost_per_kwh == 460
    summary = size_battery(study, proof=False).summary
    warning, assumptions = summary.warnings[0], " ".join(summary.assumptions)
    for fact in ("in euros", "NOK", "fuel", "FuelEU", "LFP", "quay", "exchange rate"):
        assert fact in warning
    assert "per_eur" not in warning
    for price in ("460 EUR/kWh", "750 EUR", "0.15 EUR/kWh"):
        assert price in assumptions
    assert "NOK" not in assumptions


def test_entered_prices_are_neither_converted_nor_warned_of():
    assert make_study(currency="NOK").assumed == {}
    own = [battery(chemistry="LFP", cost_per_kwh=4000)]
    study = make_study(currency="NOK", batteries=own, economics={"per_eur": 10})
    assert study.batteries[0].cost_per_kwh == 4000
    assert study.batteries[0].converter_cost_per_kw == 600


@pytest.mark.parametrize("currency", ["EUR", "eur", "€"])
def test_a_study_in_euros_ignores_the_rate(currency):
    study = parse_study(FROM_LIBRARY | {"currency": currency, "economics": {"per_eur": 10}})
    assert study.batteries[0].cost_per_kwh == 460
    assert not {"currency", "economics.per_eur"} & set(study.assumed)


def test_an_assumed_fuel_price_written_into_a_draft_follows_the_rate():
    study = make_study(
        currency="NOK",
        fuel={"prices": [{"per_t": 750}]},
        economics={"per_eur": 10},
        assumed={"fuel.prices.0.per_t": "Fuel costs 750 EUR a tonne."},
    )
    assert study.fuel.prices[0].per_t == 7500
    assert "7,500 NOK" in study.assumed["fuel.prices.0.per_t"]


def test_an_office_entry_carries_its_currency(tmp_path, monkeypatch):
    (tmp_path / "batteries.yaml").write_text("Na: {currency: NOK, values: {cost_per_kwh: 3000}}")
    monkeypatch.setenv("KEELWATT_LIBRARY", str(tmp_path))
    fields = {"batteries": [{"chemistry": "Na"}], "economics": {"per_eur": 10}}
    assert make_study(currency="NOK", **fields).batteries[0].cost_per_kwh == 3000
    assumed = make_study(**fields).assumed
    assert "in NOK" in assumed["currency"]
    assert "3,000 NOK/kWh" in assumed["batteries.0"]


@pytest.mark.parametrize("rate", [0, -1, "x", True, [1]])
def test_a_bad_rate_is_refused(rate):
    with pytest.raises(InputError, match=r"economics\.per_eur"):
        parse_study(FROM_LIBRARY | {"economics": {"per_eur": rate}})
