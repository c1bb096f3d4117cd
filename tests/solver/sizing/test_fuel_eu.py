"""A plug-in ferry under FuelEU, whose penalty is not linear."""

import pytest
from pytest import approx

from solver.sizing.run import size
from tests.builders import battery, make_load, make_study, profile


def exact_cost(kwh, hotel_kw, per_kwh):
    """Five years of 1,000 trips, on each of which `kwh` from shore replace the genset's."""
    fuel_t, shore_mwh = 720 - 0.2 * kwh, hotel_kw + kwh
    energy_mj = 42_700 * fuel_t + 3600 * shore_mwh
    intensity = 90.77 * 42_700 * fuel_t / energy_mj
    penalty = 2400 * max(0, intensity - 85.6904) * energy_mj / (intensity * 41_000)
    return per_kwh * kwh + 5 * (1000 * fuel_t + 150 * shore_mwh + penalty)


# Each kWh saves 250 in fuel. While there is a deficit, it saves about 1,200 in penalty as well.
@pytest.mark.parametrize(
    ("hotel_kw", "per_kwh", "best_kwh"),
    [(20, 1600, 0), (20, 700, 426.3), (20, 200, 880), (600, 400, 0), (600, 200, 300)],
)
@pytest.mark.parametrize("trips", [1, 30])
def test_the_size_and_its_lower_bound(hotel_kw, per_kwh, best_kwh, trips, caplog):
    study = make_study(
        batteries=[battery(cost_per_kwh=per_kwh, charge_c=10, discharge_c=10)],
        profiles=[profile(runs_per_year=1000 / trips)],
        modes={"quay": {"shore_kw": 900, "shore_price_per_kwh": 0.15}, "sea": {"min_gensets": 1}},
        fuel={"prices": [{"per_t": 1000}], "fuel_eu": True},
        economics={"life_years": 5, "first_year": 2030},
    )
    load = make_load([hotel_kw, 800, 800, 800, 800] * trips, mode=[1, 2, 2, 2, 2] * trips)
    summary = size(study, [load]).summary
    (design,) = summary.designs
    assert summary.baseline.lifetime_cost == approx(exact_cost(0, hotel_kw, per_kwh))
    assert design.capacity_kwh == approx(best_kwh, rel=0.05)
    assert design.lifetime_cost == approx(exact_cost(design.capacity_kwh, hotel_kw, per_kwh))
    assert design.lifetime_cost_bound <= exact_cost(best_kwh, hotel_kw, per_kwh) * (1 + 1e-9)
    assert not [record for record in caplog.records if record.levelname == "ERROR"]
