"""What a reader must know before relying on a result: assumptions, warnings and checks."""

from components.ui import format as fmt
from components.views.ceiling import basis_sentence, how_close
from components.views.fuels import gas_amounts
from components.views.names import design_names
from components.views.readings import rate
from components.views.view import View
from solver.study.library import library
from solver.study.model import Study

_ENDINGS = {
    "interim": "The run had not finished: this is the best design found up to that point.",
    "time_limit": "The run stopped at its time limit, with the best design found up to that point.",
    "failed": "The run failed: this is the best design found up to that point.",
    "cancelled": "The run was cancelled: this is the best design found up to that point.",
}
_AUDITED = (
    "Every schedule was checked against the inputs by a separate calculation. The power "
    "balance, the stored energy and the power limits are correct at every time step."
)


def remarks(view: View) -> dict[str, list[str]]:
    """Sentences by heading."""
    return {
        "Assumptions": [*view.summary.assumptions, *_conventions(view)],
        "Warnings": view.summary.warnings or ["No problems were found in the load data."],
        "Checks and limitations": _checks(view),
    }


def _conventions(view: View) -> list[str]:
    study = view.study
    fuel, economics = study.fuel, study.economics
    grant = f"A grant pays {fmt.percent(economics.grant_share)} of the first investment. "
    said = [
        "Every year has the same load profiles, each repeated as often as the inputs state.",
        "The investment is paid at the start and other costs at the end of each year, over "
        f"{fmt.years(economics.life_years)}, discounted at {rate(study)}. "
        + (f"{grant}No tax" if economics.grant_share else "No tax, subsidy")
        + " or financing is counted.",
    ]
    if view.design.capacity_kwh:
        said.append(
            "Worn cells are replaced with the same capacity, and the converter is kept. "
            "The yearly saving does not fall as the cells age."
        )
    if study.baseline_gensets:
        said += _emissions(view)
    if study.shafts:
        said.append(
            "The propellers need the same power whatever drives them. A main engine’s power is "
            "measured at its flange, and a shaft machine’s at the switchboard."
        )
    if study.all_electric and view.summary.baseline:
        said.append("The diesel plant is assumed to be already owned, so its price is not counted.")
    if len(fuel.prices) > 1:
        said.append("All figures are averages over the fuel prices, weighted by probability.")
    if fuel.eu_ets or fuel.fuel_eu:
        rules = " and ".join(["EU ETS"] * bool(fuel.eu_ets) + ["FuelEU"] * bool(fuel.fuel_eu))
        said.append(
            f"{rules} costs run from {economics.first_year}. Their default factors come from "
            "summaries, not the legal texts."
        )
    # A result of the first release keeps that release's sums.
    if view.design.methane_t_per_year is not None:
        said += _regulations(study)
    if fuel.fuel_eu and fuel.fuel_eu.penalty_per_t == 2400 and study.currency != "EUR":
        said.append(f"The FuelEU penalty of 2,400 EUR is counted as 2,400 {study.currency}.")
    return said


def _emissions(view: View) -> list[str]:
    study = view.study
    said: list[str] = []
    scope = (
        "Only the ship’s exhaust is counted, not the production of fuel, electricity or batteries."
    )
    if any(shore.co2_kg_per_kwh for shore in study.shores):
        scope = "The exhaust and the grid are counted, not the production of fuel or batteries."
    for place in study.fuels_in_use:
        fuel = study.all_fuels[place]
        entry = next(
            (e for k, e in library("fuels").items() if k.lower() == fuel.type.lower()), None
        )
        known = entry is not None and entry.values.get("co2_t_per_t") == fuel.co2_t_per_t
        source = f" Source: {entry.source}" if entry and known and entry.source else ""
        said.append(
            f"A tonne of {study.fuel_names[place]} gives {fuel.co2_t_per_t:g} t of CO₂."
            + f" {scope}" * (not said)
            + (
                " The source is the same."
                if source and said and said[-1].endswith(source)
                else source
            )
        )
    if gas_amounts(study, view.design):
        said.append(
            f"CO₂e and the EU ETS count a tonne of methane as {study.fuel.gwp_ch4:g} t of CO₂, and "
            f"a tonne of N₂O as {study.fuel.gwp_n2o:g} t. FuelEU has its own factors for these. "
            "Methane includes any gas that slips through an engine unburnt, which is also part of "
            "the fuel used."
        )
    return said


def _regulations(study: Study) -> list[str]:
    said = []
    if ets := study.fuel.eu_ets:
        said.append(
            f"EU ETS allowances are bought for fossil CO₂, and from {ets.other_gases_from_year} "
            "also for methane and N₂O."
        )
    if study.fuel.fuel_eu:
        said.append(
            "The FuelEU penalty comes from one balance a year, over all fuels and shore power. It "
            "includes the production of the fuels, and shore power counts as free of emissions. "
            "A surplus earns nothing."
        )
    return said


def _checks(view: View) -> list[str]:
    summary, design = view.summary, view.design
    said = [_ENDINGS[view.ended]] if view.ended in _ENDINGS else []
    if summary.method == "size":
        check = view.optimum.check
        said += filter(None, [basis_sentence(summary, view.optimum), check.note if check else None])
        said += how_close(summary)
    elif summary.method == "simulate":
        name, count = design_names(summary)[view.place], len(summary.designs)
        among = f", one of {count:,} designs tried" if count > 1 else ""
        said.append(
            f"The figures are for one simulated design ({name}){among}. Sizes or controllers "
            "that were not simulated may save more."
        )
    said.append(_AUDITED)
    if design.simulation:
        said += [f"Rejected by the criteria: {why}" for why in design.simulation.rejected_because]
    said += [finding.message for finding in design.findings] or [
        "This design breaks no rule of the study."
    ]
    return [*said, *summary.notes, "This is a design study. It is not approved by a class society."]
