"""Installation per kWh, smallest system, peak rate, standing load and grant, worked by hand.

The load is 100 kW for four hours, and fuel costs 1 a kg. No battery costs 160. With 100 kWh the
fuel is 120, and with 300 kWh it is 100. Two gensets that both run all the time burn 240.
"""

import numpy as np
import pytest
from pytest import approx

from solver.audit.design import design_breaches
from solver.audit.run import audit
from solver.bound.search import lower_bound
from solver.errors import AuditError
from solver.executor import Executor
from solver.plant.design_space import DesignSpace, capacity_kwh
from solver.plant.scenarios import Scenarios
from solver.simulate.designs import plans
from solver.simulate.runner import Simulator
from solver.sizing import option
from solver.sizing.once import size_once
from tests.builders import battery, genset, make_load, make_schedule, make_study, pack

LOAD = make_load([100] * 4, mode=1)
PAIR = [genset("G1"), genset("G2")]
SIDES = [genset("G1", section="port"), genset("G2", section="starboard")]
RESERVE = {"reserve": {"loss_of": "any_source", "battery": True, "endurance_min": 6}}
PEAK = {"peak_discharge_c": 4, "peak_duration_min": 6}


def study_of(cells=(), rule=(), **fields):
    cells = {"cost_per_kwh": 0.15, **dict(cells)}
    fields = {"modes": {"rule": dict(rule)}, "sizing": {"gap": 0}, **fields}
    return make_study(batteries=[battery(**cells)], **fields)


def sized(study):
    return size_once(study, [LOAD]).summary.designs[0]


CASES = {
    "installation per kWh": (
        study_of({"cost_per_kwh": 0.01, "installation_cost_per_kwh": 0.14}),
        100,
        120 + 15,
    ),
    "grant": (study_of(economics={"life_years": 1, "grant_share": 0.8}), 300, 100 + 9),
    # 0.08 W for 8,760 h at 0.2 kg/kWh is 0.14016 kg for each kWh of capacity.
    "standing load": (
        study_of({"cost_per_kwh": 0.01, "standing_load_w_per_kwh": 0.08}),
        100,
        120 + 15.016,
    ),
    "smallest system": (study_of({"min_capacity_kwh": 150}), 150, 120 + 22.5),
    "above the smallest system": (study_of({"min_capacity_kwh": 250}), 300, 100 + 45),
    "smallest system in modules": (
        study_of({"min_capacity_kwh": 130, "module_kwh": 40}),
        160,
        120 + 24,
    ),
    "peak rate": (study_of(PEAK, RESERVE, gensets=PAIR), 25, 160 + 3.75),
    "peak too short": (study_of(PEAK | {"peak_duration_min": 5}, RESERVE, gensets=PAIR), 100, 175),
    "peak with a sized converter": (
        study_of(PEAK | {"converter_cost_per_kw": 0.1}, RESERVE, gensets=PAIR),
        25,
        160 + 3.75 + 10,
    ),
    "peak with a full converter": (
        study_of(PEAK | {"converter": "full", "converter_cost_per_kw": 0.1}, RESERVE, gensets=PAIR),
        25,
        160 + 3.75 + 10,
    ),
    "power online is continuous": (
        study_of(PEAK, RESERVE | {"online_kw": 1100}, gensets=PAIR),
        100,
        175,
    ),
}


@pytest.mark.parametrize(("study", "kwh", "cost"), CASES.values(), ids=CASES)
@pytest.mark.parametrize("branching", [True, False])
def test_the_optimum(study, kwh, cost, branching, monkeypatch):
    if not branching:
        monkeypatch.setattr(option.BatteryOption, "branch", lambda *args, **kwargs: None)
    design = sized(study)
    assert (design.capacity_kwh, design.lifetime_cost) == approx((kwh, cost))
    assert design.lifetime_cost_bound <= cost * (1 + 1e-6)


def test_the_standing_load_is_in_fuel_and_co2():
    design = sized(CASES["standing load"][0])
    assert design.fuel_t_per_year == approx(0.134016)
    assert design.co2_t_per_year == approx(0.134016 * 3.206)


def test_no_smaller_size_is_plotted_and_the_reason_is_given():
    detail = sized(CASES["smallest system"][0]).sizing
    assert min(point.capacity_kwh for point in detail.scan if point.capacity_kwh) == approx(150)
    assert "smallest" in detail.limited_by


def test_where_the_smallest_system_does_not_pay():
    """500 kWh save 60 and cost 75, of which a grant pays a tenth."""
    design = sized(
        study_of({"min_capacity_kwh": 500}, economics={"life_years": 1, "grant_share": 0.1})
    )
    nearest = design.sizing.nearest
    assert design.capacity_kwh == 0
    assert design.sizing.break_even_cost_per_kwh == approx(60 / 0.9 / 500)
    assert (nearest.capacity_kwh, nearest.project_cost) == approx((500, 75))
    assert nearest.break_even_project_cost == approx(60 / 0.9)
    assert "67 EUR" in design.sizing.why


@pytest.mark.parametrize("cells", [{}, {"module_kwh": 100}])
def test_a_limit_below_the_smallest_system_leaves_no_battery(cells):
    limit = {"max_capacity_kwh": 190 if cells else 100}
    study = study_of({"min_capacity_kwh": 150, **cells}, sizing=limit)
    design = sized(study)
    assert (design.capacity_kwh, design.lifetime_cost) == approx((0, 160))
    assert "no room" in design.sizing.why
    space = DesignSpace(Scenarios(study, [LOAD]), ("B",))
    assert lower_bound(space, np.inf, np.inf, Executor(1)) == np.inf


def test_the_bound_leaves_out_sizes_that_are_not_on_sale():
    # Without the minimum, 300 kWh would cost 145.
    space = DesignSpace(Scenarios(study_of({"min_capacity_kwh": 500}), [LOAD]), ("B",))
    assert 150 < lower_bound(space, np.inf, np.inf, Executor(1), work=0.01) <= 175


@pytest.mark.parametrize(("cells", "kwh"), [({}, 150), ({"module_kwh": 70}, 210)])
def test_two_sections_share_the_smallest_system(cells, kwh):
    study = study_of({"min_capacity_kwh": 150, **cells}, gensets=SIDES)
    space = DesignSpace(Scenarios(study, [make_load([[50], [50]])]), ("B", "B"))
    assert capacity_kwh(space.packs(np.array([10.0, 20.0]))) == approx(kwh)
    assert capacity_kwh(space.packs(np.zeros(2))) == 0


def test_the_audit_refuses_less_than_the_smallest_system():
    study = study_of({"min_capacity_kwh": 150}, gensets=SIDES)
    (breach,) = design_breaches(study, [pack(70), pack(70, section=1)], [0, 0])
    assert "150 kWh" in breach
    assert not list(design_breaches(study, [pack(75), pack(75, section=1)], [0, 0]))


@pytest.mark.parametrize(
    ("minutes", "converter_kw", "short"), [(6, 100, None), (5, 100, "75 kW"), (6, 60, "40 kW")]
)
def test_the_audit_and_the_simulator_count_the_peak_as_reserve(minutes, converter_kw, short):
    study = study_of(PEAK | {"peak_duration_min": minutes}, RESERVE, gensets=PAIR)
    packs = [pack(25, converter_kw)]
    one_runs = make_schedule(LOAD, [[100] * 4, [0] * 4], [0] * 4, packs, [25])
    messages = [finding.message for finding in audit(study, [one_runs], strict=False)]
    assert [short in message for message in messages] == [True] * bool(short)

    settings = {"start_stop_load": (0.9, 0.5), "delay_s": 0.0, "converter_kw": converter_kw}
    (simulated,) = Simulator(study, [LOAD]).run(packs, "spinning_reserve", settings)
    assert simulated.genset_on.sum(axis=0).tolist() == [2 if short else 1] * 4


def test_normal_discharge_keeps_the_continuous_rate():
    study, load = study_of(PEAK, RESERVE, gensets=PAIR), make_load([100], step_s=60, mode=1)
    schedule = make_schedule(load, [[25], [25]], [50], [pack(25, 100)], [25])
    with pytest.raises(AuditError, match="25 kW"):
        audit(study, [schedule], strict=False)


def test_a_converter_that_the_simulator_sizes_covers_the_peak():
    simulation = {"capacity_kwh": 25, "strategies": [{"name": "spinning_reserve"}]}
    study = study_of(PEAK, RESERVE, gensets=PAIR, simulation=simulation)
    (plan,) = plans(study)
    (schedule,) = Simulator(study, [LOAD]).run(plan.packs, plan.strategy, plan.settings)
    assert schedule.packs[0].converter_kw == approx(100)
