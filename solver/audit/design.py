"""What must hold of an optimised design as a whole."""

from collections.abc import Iterator, Sequence

from solver.plant.packs import full_converter_c, throughput_per_year, volume_m3, weight_t
from solver.schedule import Pack
from solver.study.model import Study
from solver.words import figure

_SLACK = 1 + 1e-5


def design_breaches(
    study: Study, packs: Sequence[Pack], discharged_kwh_per_year: Sequence[float]
) -> Iterator[str]:
    for pack, yearly_kwh in zip(packs, discharged_kwh_per_year, strict=True):
        battery = study.battery(pack.battery)
        # Against a curve, wear depends on depth: the evaluation counts it and prices any excess.
        allowed_kwh = pack.capacity_kwh * throughput_per_year(study, battery)
        if battery.cycle_curve is None and yearly_kwh > allowed_kwh * _SLACK + 0.1:
            yield (
                f"{battery.name} discharges {figure(yearly_kwh)} kWh a year, "
                "which is more throughput than its cycle life allows."
            )
        modules = pack.capacity_kwh / battery.module_kwh if battery.module_kwh else 0
        if abs(modules - round(modules)) > 1e-5 and battery.fixed_capacity_kwh is None:
            yield f"{battery.name} is {modules:.3f} modules, not a whole number."
        full_kw = pack.capacity_kwh * full_converter_c(study, battery)
        if battery.converter == "full" and full_kw > pack.converter_kw * _SLACK + 1e-3:
            yield f"{battery.name} has a smaller converter than the full converter specified."
    sizing, capacity_kwh = study.sizing, sum(pack.capacity_kwh for pack in packs)
    if all(study.battery(pack.battery).fixed_capacity_kwh is None for pack in packs):
        for battery in (study.battery(pack.battery) for pack in packs if pack.capacity_kwh):
            if capacity_kwh * _SLACK + 1e-6 < battery.min_capacity_kwh:
                yield (
                    f"{figure(capacity_kwh)} kWh is less than the smallest system of "
                    f"{battery.name}, {figure(battery.min_capacity_kwh)} kWh."
                )
                break
    for what, value, limit in (
        ("capacity", capacity_kwh, sizing.max_capacity_kwh),
        ("weight", weight_t(study, packs), sizing.max_weight_t),
        ("volume", volume_m3(study, packs), sizing.max_volume_m3),
    ):
        if limit is not None and value is not None and value > limit * _SLACK + 1e-6:
            yield f"The battery's {what} is {figure(value)}, over the limit of {figure(limit)}."
