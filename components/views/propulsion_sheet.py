"""The propulsion controller's part of the settings sheet."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from components.ui import format as fmt
from components.views.names import shaft_title
from solver.study.model import Study

if TYPE_CHECKING:
    from solver.simulate.sheet import MainStage, SheetShaft

SHAFT_LIMITS = ("Next stage above", "Previous stage below", "PTO from", "PTO up to", "Boost above")
PROPULSION_LOGIC = (
    "The propulsion controller acts first. The gensets and the battery then supply the electrical "
    "load and power take-in (PTI), less what power take-off (PTO) gives. A shaft’s limits are the "
    "power of its own propeller, and each change waits for the main engines’ start or stop delay.",
    "A main engine starts or stops at once where the mode requires it. It also starts if PTI "
    "cannot drive the propeller, and it stops only if the switchboard can take over. Where nothing "
    "else can carry the electrical load, PTO goes beyond its limits and boost is reduced.",
)
# Each shaft's own lines give these in kW.
_IN_THE_TABLES = ("electric_below_kw", "mechanical_above_kw", "pto_from_kw", "pto_to_kw")
_FOR_PTO = ("pto_load", "soc_high")
_FOR_PTI = ("boost_load",)
_FOR_STAGES = ("start_load", "stop_load")


@dataclass(frozen=True)
class ShaftSheet:
    title: str
    # When it changes between electric and mechanical drive.
    drive: str
    # Those of `SHAFT_LIMITS` that any stage has.
    limits: list[str]
    # By the running main engines: a propeller power for each of `limits`, or None.
    stages: dict[str, list[float | None]]


def unused_settings(study: Study) -> set[str]:
    """The fields of `Propulsion` that the sheet does not list for this plant."""
    machines = [shaft.shaft_machine for shaft in study.shafts if shaft.shaft_machine]
    modes = {mode for machine in machines for mode in machine.modes}
    several = any(len(shaft.main_engines) > 1 for shaft in study.shafts)
    return {
        *_IN_THE_TABLES,
        *(f"second_{name}" for name in _IN_THE_TABLES),
        *_FOR_PTO * ("pto" not in modes),
        *_FOR_PTI * ("pti" not in modes),
        *("pti_from_gensets",) * ("pti" not in modes or not study.gensets),
        *("soc_low",) * (not modes),
        *_FOR_STAGES * (not several),
    }


def shaft_sheet(shaft: "SheetShaft") -> ShaftSheet:
    rows = {" + ".join(stage.main_engines): _limits(stage) for stage in shaft.stages}
    used = [i for i in range(len(SHAFT_LIMITS)) if any(r[i] is not None for r in rows.values())]
    stages = {name: [row[i] for i in used] for name, row in rows.items() if used}
    return ShaftSheet(
        shaft_title(shaft.name), _drive(shaft), [SHAFT_LIMITS[i] for i in used], stages
    )


def _limits(stage: "MainStage") -> tuple[float | None, ...]:
    return stage.start_next_kw, stage.stop_kw, *(stage.pto_kw or (None, None)), stage.boost_above_kw


def _drive(shaft: "SheetShaft") -> str:
    below_kw, above_kw = shaft.electric_below_kw, shaft.mechanical_above_kw
    if not shaft.stages:
        return "No main engine may run."
    if below_kw is None or above_kw is None:
        return "A main engine always runs."
    if not above_kw:
        return "A main engine runs whenever the propeller needs power."
    return (
        f"Electric drive at or below {kw_text(below_kw)}. "
        f"A main engine starts above {kw_text(above_kw)}."
    )


def kw_text(kw: float | None) -> str:
    return fmt.NOTHING if kw is None else f"{kw:,.0f} kW"
