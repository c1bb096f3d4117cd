"""The check under controllers.

At 100 kW a genset burns 20 + 0.2 x 100 = 40 kg/h. With a battery it runs a tenth of the time at
1,000 kW, and burns 22 kg/h. A flat load needs no foresight, so a controller can earn nearly all.
"""

import numpy as np
import pytest

import solver
from solver.api import check_controllers
from solver.check.amend import Amendments
from solver.check.holdout import split
from solver.simulate.carry_over import simulation_fields
from solver.simulate.run import simulate
from solver.sizing.run import size
from solver.words import money
from tests.builders import battery, genset, make_load, make_schedule, make_study, profile

CELLS = battery(cost_per_kwh=10, charge_c=10, discharge_c=10, fixed_capacity_kwh=600)
FIELDS = {"batteries": [CELLS], "profiles": [profile(days_per_year=100)]}


def sized(study, load, check=True, **more):
    return size(study, [load], proof=False, amend=Amendments(study, [load], check), **more)


@pytest.fixture(scope="module")
def flat():
    return sized(make_study(**FIELDS), make_load([100] * 200, step_s=360))


def test_on_a_flat_load_a_controller_earns_what_the_optimum_does(flat):
    (design,) = flat.summary.designs
    # 2,400 h x 18 kg/h at 1 a kg, less 6,000 for the cells.
    assert design.npv == pytest.approx(37_200, rel=1e-3)
    assert design.under_controller.npv == pytest.approx(37_200, rel=0.03)
    assert design.under_controller.share_of_optimum == design.under_controller.npv / design.npv
    assert "real controller" in flat.summary.verdict
    assert design.check.held_out_h == 0


def test_every_strategy_is_counted_from_the_one_baseline(flat):
    for run in flat.summary.designs[0].check.runs:
        assert run.npv + run.lifetime_cost == pytest.approx(2400 * 40)


def test_the_simulator_gives_the_same_saving_for_each_run_that_is_carried_over(flat):
    for run in flat.summary.designs[0].check.runs:
        study = make_study(**FIELDS, simulation=simulation_fields(flat.study, run))
        (again,) = simulate(study, flat.loads).summary.designs
        assert (again.npv, again.converter_kw) == pytest.approx((run.npv, run.converter_kw))


def test_unequal_packs_in_two_sections_are_carried_over():
    cells = CELLS | {"fixed_capacity_kwh": {"port": 600, "starboard": 200}}
    fields = FIELDS | {
        "batteries": [cells],
        "gensets": [genset("P", section="port"), genset("S", section="starboard")],
        "modes": {"open": {"bus_tie": "open"}},
    }
    result = sized(make_study(**fields), make_load([[100] * 40, [50] * 40], 900, mode=1))
    run = result.summary.designs[0].headline
    study = make_study(**fields, simulation=simulation_fields(result.study, run))
    (again,) = simulate(study, result.loads).summary.designs
    assert [pack.capacity_kwh for pack in again.installed] == [600, 200]
    assert again.npv == pytest.approx(run.npv)


def test_a_checked_result_is_stored_whole(flat, tmp_path):
    solver.write_result(flat, tmp_path)
    read = solver.read_result(tmp_path)
    assert read.summary == flat.summary
    assert (tmp_path / read.summary.designs[0].headline.schedules[0].file).is_file()
    assert read.schedules["controller-1"][0].load.steps == 200


def test_checking_afterwards_gives_the_same(flat):
    later = check_controllers(sized(flat.study, flat.loads[0], check=False))
    assert later.summary == flat.summary


def test_where_every_controller_breaks_a_rule_there_is_no_headline():
    study = make_study(
        gensets=[genset(min_up_min=600)],
        batteries=[CELLS | {"fixed_capacity_kwh": 10}],
        modes={"quay": {"gensets": []}},
        profiles=FIELDS["profiles"],
    )
    result = sized(study, make_load([100] * 12, 3600), check=False)
    # Judged on a log in which every start is followed by the quay too soon.
    short_trips = make_load([100, 0] * 6, 3600, mode=[0, 1] * 6)
    (design,) = (
        checked := Amendments(study, [short_trips], True)(result, solver.Progress())
    ).summary.designs
    assert design.under_controller is None and design.headline is design
    assert all(run.simulation.rejected_because for run in design.check.runs)
    assert "pays back" not in checked.summary.verdict


def test_a_long_log_is_tuned_on_every_second_day_and_on_each_modes_peak():
    kw = np.full(6 * 24, 100.0)
    kw[3 * 24 + 5] = 900
    (tuning,) = split(make_study(**FIELDS), [make_load(kw)]).tuning
    assert tuning.reshape(6, 24).all(axis=1).tolist() == [True, False, True, True, True, False]


def test_the_held_out_cost_counts_only_the_days_left_out():
    kw = np.repeat([500.0, 100, 500, 300], 24)
    load = make_load(kw)
    cost = split(make_study(**FIELDS), [load]).held_out_cost([make_schedule(load, [kw])])
    # The second and the fourth day burn 40 and 80 kg/h.
    assert cost == pytest.approx(2400 * 60)


def test_the_logged_gensets_give_as_operated_and_what_start_stop_alone_saves():
    study = make_study(gensets=[genset("G1"), genset("G2")], **FIELDS)
    logged_kw = {"G1": np.full(4, 50.0), "G2": np.full(4, 50.0)}
    summary = sized(study, make_load([100] * 4, logged_kw=logged_kw), check=False).summary
    assert summary.as_operated.fuel_t_per_year == pytest.approx(2.4 * 60)
    assert summary.saving_without_battery == pytest.approx(2400 * 20)


def test_the_warning_on_free_installation_quotes_the_controllers_figure(flat):
    (warning,) = (text for text in flat.summary.warnings if "installation" in text)
    assert money(flat.summary.designs[0].headline.break_even_project_cost, "EUR") in warning
