"""The `simulation` block that runs one design again, for the user to change from there."""

from typing import Any

from solver.results.summary import Design
from solver.simulate.designs import connections_of
from solver.study.model import Study
from solver.study.simulation import PROPULSION_FIELDS, Criteria, StartStop
from solver.study.strategies import strategies


def simulation_fields(study: Study, design: Design) -> dict[str, Any]:
    """Its battery, size, converter, strategy and settings, with the study's own criteria."""
    fields = (
        study.simulation.model_dump(include=set(Criteria.model_fields), exclude_defaults=True)
        if study.simulation
        else {}
    )
    fields |= {key: names for key in ("fitted", "removed") if (names := getattr(design, key))}
    packs = [pack for pack in design.installed if pack.capacity_kwh > 0]
    if len(study.sections) == 1 and packs[0].health == 1 and packs[0].converter_kw > 0:
        fields |= packs[0].model_dump(include={"battery", "capacity_kwh", "converter_kw"})
    else:
        named = len(study.sections) > 1
        fields["packs"] = [
            pack.model_dump(exclude={"section"}, exclude_defaults=True)
            | ({"section": study.sections[pack.section]} if named else {})
            for pack in packs
        ]
    if sizes_kw := connections_of(study, design):
        fields["shore_connections_kw"] = sizes_kw
    if design.simulation is None or design.strategy is None:
        return fields
    settings = design.simulation.settings

    def part(names: Any) -> dict[str, Any]:
        return {name: value for name, value in settings.items() if name in names and value != []}

    own = part(strategies()[design.strategy].settings.model_fields)
    return (
        fields
        | part({"battery_rests_in", *PROPULSION_FIELDS})
        | {
            "strategies": [{"name": design.strategy, **own}],
            "start_stop": part(StartStop.model_fields),
        }
    )
