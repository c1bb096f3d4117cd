import numpy as np
import pytest
from pytest import approx

import solver
from components.export import schedule_sheets, write_report
from components.export.report import report_html
from components.export.static import static_html
from components.results import payback
from components.views.view import View
from solver.economics.case import business_case
from solver.errors import InputError
from tests.builders import battery, genset
from tests.components import samples
from tests.components.export.readers import Page, by_name, formulas, workbook

# 100,000 saves 20,000 a year for ten years, at 10%.
TEN_PERCENT = {"economics": {"life_years": 10, "discount_rate": 0.1}}
BY_HAND = {
    "Investment": (100_000, "100 k EUR"),
    "Yearly saving": (20_000, "20 k EUR"),
    "Net present value": (22_891.34, "22.9 k EUR"),
    "Internal rate of return": (0.150984, "15%"),
    "Payback": (5, "5 years"),
    "Discounted payback": (7.282056, "7.3 years"),
    "Return on investment": (1, "100%"),
    "CO₂ avoided a year": (64.12, "64.1 t"),
}


def view(result):
    return View(result, result.summary.best)


def test_page_report_workbook_and_summary_give_the_same_figures():
    shown = view(samples.paying(**TEN_PERCENT))
    page = Page(static_html(payback.figure_cards(business_case(shown.result)), []))
    report, book = Page(report_html(shown)), workbook(shown)
    summary = by_name(book["Summary"])
    for label, (value, text) in BY_HAND.items():
        assert page.figures[label] == report.figures[label] == text
        assert summary[label][0] == approx(value, rel=1e-5)
    assert page.figures.items() <= report.figures.items()
    assert page.figures.keys() <= summary.keys()
    assert summary["Net present value"][0] == approx(shown.design.npv, rel=1e-12)
    assert summary["Lifetime cost"][0] == approx(shown.design.lifetime_cost, rel=1e-12)

    flows = by_name(book["Cash flow"])
    seventh = dict(zip(flows["Year"], flows[7], strict=True))
    assert [seventh[k] for k in ("Fuel", "Net", "Cumulative")] == approx([20_000, 20_000, 40_000])
    assert flows["Present value"][flows["Year"].index("Net")] == approx(22_891.34)
    assert ["7", "", "20", "20", "40"] in report.rows
    traces = (trace for plot in report.plots for trace in plot["data"])
    curve = next(trace for trace in traces if trace.get("name") == "Cumulative cash flow")
    assert curve["y"] == approx(list(range(-100, 101, 20)))


def test_the_report_refers_to_nothing_outside_itself():
    tags = Page(report_html(view(samples.paying()))).tags
    addresses = [attrs[key] for _, attrs in tags for key in ("src", "href") if key in attrs]
    assert all(address.startswith(("data:", "#")) for address in addresses)


def test_the_workbook_holds_the_inputs_and_every_step():
    book = workbook(view(samples.paying(**TEN_PERCENT)))
    inputs = list(book["Inputs"].values)
    assert ("Gensets", "G2", "Rating", 1000, "kW") in inputs
    assert ("Economics", None, "Discount rate", 0.1, None) in inputs
    head, *rows = list(book["Schedule"].values)[2:]
    steps = dict(zip(head, zip(*rows, strict=True), strict=True))
    assert steps["Battery power (kW)"] == (-100, 100, 0, 0)
    assert steps["State of charge (%)"] == (0.75, 0.25, 0.25, 0.25)
    assert [
        row[head.index("G2 power (kW)")] for row in list(book["Baseline schedule"].values)[3:]
    ] == [
        0,
        550,
        0,
        0,
    ]


def test_a_schedule_names_the_mode_and_gives_units_for_sections_and_shafts():
    result = samples.two_sections()
    head, *rows = list(workbook(view(result))["Schedule"].values)[2:]
    names = ["No mode", *result.study.modes]
    assert [row[head.index("Mode")] for row in rows] == [names[m] for m in result.loads[0].mode]
    assert {"Port: load (kW)", "Starboard: state of charge (%)"} <= set(head)
    with_shaft = list(workbook(view(samples.one_shaft()))["Schedule"].values)[2]
    assert "Centre: propeller load (kW)" in with_shaft
    assert not any("_" in title for title in (*head, *with_shaft))


def test_a_schedule_too_long_for_the_workbook_is_averaged_and_says_so(monkeypatch):
    monkeypatch.setattr(schedule_sheets, "MAX_CELLS", 1100)
    result = samples.long_log(steps=1000, spike_at=3)
    _, note, head, *rows = workbook(view(result))["Schedule"].values
    assert "averages" in note[0] and "60 s" in note[0]
    assert len(rows) == 50
    assert np.mean([row[head.index("Load (kW)")] for row in rows]) == approx(
        result.loads[0].load_kw.mean()
    )


@pytest.mark.parametrize("name", ["<b>x</b>", "=1+1", "</script><b>x", "{=1+1}", "<r><b>x</b></r>"])
def test_what_the_user_typed_stays_text(name):
    study = samples.pair_study((name, "G2"), name, currency=name[:8]).model_copy(
        update={"name": name}
    )
    load = samples.make_load(samples.LOAD_KW)
    schedules = {name: [samples.with_battery(load, name)]}
    shown = view(samples.sized(study, [samples.without_battery(load)], schedules))

    report = Page(report_html(shown))
    assert name in report.texts
    assert "b" not in {tag for tag, _ in report.tags}
    assert report.plots
    assert "<b>x" not in str(report.plots)

    book = workbook(shown)
    assert book["Summary"]["A1"].value.strip() == name
    assert f"{name} power (kW)" in list(book["Schedule"].values)[2]
    assert name[:3] not in " ".join(formulas(shown))


@pytest.mark.parametrize(
    ("kind", "said"),
    [
        (samples.none_pays, "nothing to pay back"),
        (samples.no_baseline, "no payback to state"),
        (samples.one_step, "it saves nothing"),
        (samples.twelve_gensets, "12 gensets"),
        (samples.two_sections, "Shore power"),
    ],
)
def test_every_kind_of_result_can_be_taken_home(kind, said):
    shown = view(kind())
    assert any(said in text for text in Page(report_html(shown)).texts)
    summary = by_name(workbook(shown)["Summary"])
    assert summary["Lifetime cost"][0] == approx(shown.design.lifetime_cost)


@pytest.mark.parametrize("against_diesel", [False, True])
def test_an_all_electric_vessel_has_a_payback_only_against_diesel(tmp_path, against_diesel):
    (tmp_path / "job.csv").write_text("time_s,load_kw\n0,100\n1800,100\n")
    diesel = (
        {"electricity_price_per_kwh": 0.1, "diesel_plant": [genset()]} if against_diesel else {}
    )
    fields = {
        "profiles": [{"file": "job.csv", "runs_per_year": 1000}],
        "batteries": [battery()],
        "all_electric": {"recharge_kw": 100, **diesel},
        "fuel": {"prices": [{"per_t": 1000}]},
        "economics": {"life_years": 10},
    }
    shown = view(solver.size_battery(solver.parse_study(fields, tmp_path)))
    figures, summary = Page(report_html(shown)).figures, by_name(workbook(shown)["Summary"])
    assert figures["Investment"] == "50 k EUR"
    # Each job burns 40 of diesel or takes 10 of electricity.
    assert figures.get("Payback") == ("1.7 years" if against_diesel else None)
    assert summary.get("Payback", [None])[0] == (approx(5 / 3) if against_diesel else None)


def test_write_report_goes_by_the_files_ending(tmp_path):
    result = samples.paying()
    write_report(result, tmp_path / "new" / "a.HTML")
    write_report(result, tmp_path / "a.xlsx")
    assert (tmp_path / "new" / "a.HTML").read_bytes().startswith(b"<!doctype html>")
    assert (tmp_path / "a.xlsx").read_bytes().startswith(b"PK")
    with pytest.raises(InputError, match=r"\.docx, \.html or \.xlsx"):
        write_report(result, tmp_path / "a.pdf")
    with pytest.raises(InputError, match="Cannot write"):
        write_report(result, tmp_path / "a.xlsx" / "b.html")
