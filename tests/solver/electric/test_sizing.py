import pytest
from pytest import approx

import solver
from solver.electric.run import size_all_electric
from tests.builders import battery, genset, make_load, make_study, profile


def sized(kw=(100,), runs=100, electric=(), cells=(), **fields):
    """A job of one hour at 100 kW, and a pack that only its energy limits."""
    study = make_study(
        **{
            "gensets": [],
            "all_electric": {"recharge_kw": 100, **dict(electric)},
            "profiles": [profile(runs_per_year=runs)],
            "batteries": [battery(**{"charge_c": 10, "discharge_c": 10, **dict(cells)})],
            "economics": {"life_years": 10},
            **fields,
        }
    )
    return size_all_electric(study, [make_load(kw)])


@pytest.mark.parametrize(
    ("cells", "need", "kwh"),
    [
        # 1,000 jobs of 100 kWh on 400 cycles.
        ({"cycle_life": 400}, "life", 250),
        # C (1 - 0.2 x 50 / C) x 0.8 = 100.
        ({"cycle_life": 2000, "end_of_life_capacity": 0.8, "soc_min": 0.2}, "energy", 135),
        ({"charge_c": 0.5, "charge_efficiency": 0.9}, "recharge", 180),
        ({"discharge_c": 0.25, "discharge_efficiency": 0.8}, "peak", 500),
        # The table gives 1,000 cycles at a depth of 0.4.
        ({"cycle_curve": {"cycles_by_depth": {0.2: 4000, 0.8: 250}}}, "life", 250),
        # 2,718.28 exp(-2 depth) is 1,000 at a depth of 0.5.
        ({"cycle_curve": {"double_exponential": [2718.2818, -2, 0, 0]}}, "life", 200),
    ],
)
def test_each_need_governs_in_turn(cells, need, kwh):
    (design,) = sized(cells=cells).summary.designs
    (needs,) = design.electric.needs_kwh
    assert max(needs, key=needs.get) == need
    assert design.capacity_kwh == approx(kwh)
    assert design.lifetime_cost == approx(500 * kwh)
    assert design.payback_years is None


def test_whole_modules():
    assert sized(cells={"module_kwh": 30}).summary.designs[0].capacity_kwh == 120


def test_the_tug_of_akbarzadeh_et_al(examples):
    summary = solver.size_battery(solver.read_study(examples / "tug/study.yaml")).summary
    nmc, lto, parallel, energy, power = summary.designs
    assert (nmc.capacity_kwh, nmc.capex) == approx((3000, 705_000))
    assert (lto.capacity_kwh, lto.capex) == approx((1415, 792_700), rel=1e-4)
    assert parallel.packs == approx({"NMC": 1442, "LTO": 389}, abs=1)
    assert parallel.electric.threshold_kw == approx(1442, abs=1)
    assert parallel.capex == approx(619_300, rel=1e-4)
    assert (energy.electric.threshold_kw, energy.converter_kw) == (433, 3433)
    assert power.packs == approx({"NMC": 3000, "LTO": 0})
    assert (summary.designs[summary.best].topology, parallel.battery) == ("parallel", "NMC+LTO")
    assert "12% less than NMC alone" in summary.verdict
    assert parallel.electric.recharge_min == approx(
        {"standard job": 31.5, "heavy job": 66}, abs=0.01
    )


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"electric": {"turnaround_min": 45}}, "“trip” takes 60 min, which is 15 min more"),
        # 5,840 jobs leave half an hour each.
        ({"runs": 5840}, "takes 60 min, which is 30 min more"),
        ({"cells": {"wh_per_kg": 50}, "sizing": {"max_weight_t": 1.5}}, "2 t, which is 0.5 t more"),
        ({"cells": {"wh_per_l": 25}, "sizing": {"max_volume_m3": 1}}, "4 m³, which is 3 m³ more"),
        ({"cells": {"fixed_capacity_kwh": 80}}, "100 kWh, which is 20 kWh more"),
        ({"cells": {"cycle_curve": {"double_exponential": [900, -1, 0, 0]}}}, "No size of B lasts"),
    ],
)
def test_what_cannot_be_met_says_by_how_much(fields, words):
    with pytest.raises(solver.InputError, match=words):
        sized(**fields)


def test_a_design_over_a_limit_is_left_out_with_a_note():
    offers = [battery("light", wh_per_kg=100), battery("heavy", wh_per_kg=50, cost_per_kwh=1)]
    summary = sized(batteries=offers, sizing={"max_weight_t": 1.5}).summary
    assert [design.battery for design in summary.designs] == ["light"]
    assert any("heavy weighs 2 t" in note for note in summary.notes)


def test_payback_and_co2_against_a_diesel_plant():
    compare = {"diesel_plant": [genset()], "electricity_price_per_kwh": 0.1}
    summary = sized(runs=1000, electric=compare, cells={"charge_efficiency": 0.8}).summary
    # Each job burns 40 kg at 1 a kg, or takes 125 kWh at 0.1.
    assert summary.baseline.co2_t_per_year == approx(40 * 3.206)
    assert summary.designs[0].co2_t_per_year == 0
    assert summary.designs[0].payback_years == approx(50_000 / 27_500)
    assert "pays back in 1.8 years" in summary.verdict
