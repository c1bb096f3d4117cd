"""All-electric sizing counts a converter with one efficiency for each direction."""

from collections.abc import Sequence

import numpy as np

from solver.electric.needs import peak_kw, runs_per_year, size_pack, split_duty
from solver.loads.profile import LoadProfile
from solver.plant.converter import varies_with_load
from solver.plant.efficiency import efficiency_at
from solver.plant.packs import full_converter_c
from solver.study.batteries import Battery
from solver.study.model import Study


def with_mean_converters(study: Study, loads: Sequence[LoadProfile]) -> tuple[Study, list[str]]:
    """The study with each converter as part of its battery's efficiencies, and notes on that."""
    if all(battery.converter_efficiency is None for battery in study.batteries):
        return study, []
    batteries, notes = [], []
    for battery in study.batteries:
        charge, discharge = _mean_efficiencies(study, loads, battery)
        folded = {
            "charge_efficiency": battery.charge_efficiency * charge,
            "discharge_efficiency": battery.discharge_efficiency * discharge,
            "converter_efficiency": None,
        }
        batteries.append(battery.model_copy(update=folded))
        if varies_with_load(battery):
            notes.append(
                f"The converter losses of {battery.name} are approximate. Every job and design "
                f"uses the yearly mean efficiency of a converter that carries the whole load: "
                f"{discharge:.1%} in discharge, and {charge:.1%} in charge."
            )
    return study.model_copy(update={"batteries": tuple(batteries)}), notes


def _mean_efficiencies(
    study: Study, loads: Sequence[LoadProfile], battery: Battery
) -> tuple[float, float]:
    """In charge at the recharge power, and in discharge over a year of jobs."""
    assert study.all_electric
    given, rated_kw = battery.converter_efficiency, peak_kw(loads)
    if not isinstance(given, dict):
        return given or 1.0, given or 1.0
    if battery.converter == "full":
        whole, _ = split_duty(loads, np.array([rated_kw]))
        kwh = float(size_pack(study, loads, battery, whole).capacity_kwh[0])
        rated_kw = kwh * full_converter_c(study, battery)
    elif isinstance(battery.fixed_converter_kw, float):
        rated_kw = max(rated_kw, battery.fixed_converter_kw)
    out_kwh = in_kwh = 0.0
    for load, runs in zip(loads, runs_per_year(study, loads), strict=True):
        kw = np.maximum(load.load_kw, 0)
        out_kwh += runs * load.step_h * kw.sum()
        in_kwh += runs * load.step_h * (kw / efficiency_at(given, kw / rated_kw)).sum()
    recharge_kw = study.all_electric.recharge_kw or rated_kw
    charge = float(efficiency_at(given, np.array(recharge_kw / rated_kw)))
    return charge, float(out_kwh / in_kwh) if in_kwh else charge
