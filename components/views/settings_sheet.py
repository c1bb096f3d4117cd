"""The settings sheet for the power management supplier, for the page, report and workbook."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from components.ui import format as fmt
from components.views.memo import remembered
from components.views.plants import on_its_plant
from components.views.propulsion_sheet import (
    PROPULSION_LOGIC,
    ShaftSheet,
    shaft_sheet,
    unused_settings,
)
from components.views.shapes import extra
from solver.results.result import Result
from solver.results.summary import Design
from solver.study.fields import Block
from solver.study.model import Study
from solver.study.modes import Mode

if TYPE_CHECKING:
    from solver.simulate import sheet

TITLE = "Settings sheet"
LIMITS = (
    "Next stage above, with battery support",
    "Next stage above, at the bottom of the SOC band",
    "Previous stage below",
    "Previous stage below, at the top of the SOC band",
)
_LOGIC = (
    "The gensets run in the stages of the mode’s table. The first stage that carries the load and "
    "keeps the interlocks is used. Loads are those that remain after shore power.",
    "Above the start load, the battery supplies the rest. The next stage starts when the load has "
    "been above its limit for the start delay. That limit includes the battery support until the "
    "state of charge (SOC) is at the bottom of its band.",
    "The plant goes back a stage when the load has been below its limit for the stop delay. That "
    "limit includes the battery support only when the SOC is at the top of its band.",
    "Below the charging load, the gensets charge the battery up to the top of the SOC band. "
    "Above the band, the surplus is used for battery support. "
    "Energy below the reserve SOC is used only to prevent a loss of load.",
    "Interlocks come first. There is no delay at a change of mode, or when an interlock needs "
    "another genset. A genset does not stop if the battery would run empty before it may "
    "start again. If no stage is enough, any allowed genset starts.",
    "A start limit in percent is of the rating that runs, and a stop limit is of the rating that "
    "remains. With battery support, a limit can be over 100%. "
    "Identical gensets take turns, so a name stands for any of the same kind.",
    "This sheet is a basis for the supplier’s own study. It comes from a model of power and "
    "energy, in which a start that an interlock or a change of mode requires takes no time.",
)


@dataclass(frozen=True)
class Limit:
    kw: float
    # Of the rating that it refers to; None if no genset runs there.
    share: float | None


@dataclass(frozen=True)
class Stage:
    gensets: str
    rated_kw: float
    # As `LIMITS`. None where there is no next or earlier stage.
    limits: tuple[Limit | None, ...]


@dataclass(frozen=True)
class Setting:
    label: str
    value: float
    # "share" for a fraction.
    unit: str

    @property
    def text(self) -> str:
        """With every digit that was simulated."""
        if isinstance(self.value, bool):
            return "Yes" if self.value else "No"
        if self.unit == "share":
            return f"{100 * self.value:.6g}%"
        return f"{self.value:,.6g} {self.unit}".rstrip()


@dataclass(frozen=True)
class ModeSheet:
    title: str
    settings: list[Setting]
    # By section where the bus tie is open; otherwise one entry, named "".
    stages: dict[str, list[Stage]]
    interlocks: list[str]
    # Both are empty for a ship without shafts.
    propulsion: list[Setting]
    shafts: list[ShaftSheet]


@dataclass(frozen=True)
class SettingsSheet:
    # The ship simulated under exactly these settings.
    run: Design
    equipment: list[str]
    modes: list[ModeSheet]
    # Paragraphs on how the settings work.
    logic: tuple[str, ...]

    @property
    def faults(self) -> list[str]:
        return self.run.simulation.rejected_because if self.run.simulation else []


def has_sheet(design: Design) -> bool:
    """Without the simulator, which is slow to import."""
    return design.check is not None or design.strategy == "power_management"


@remembered(2)
def sheet_of(result: Result, place: int) -> SettingsSheet | None:
    result = on_its_plant(result, place)
    design, study = result.summary.designs[place], result.study
    if not has_sheet(design):
        return None
    from solver.simulate.sheet import settings_design, settings_sheet

    if (run := settings_design(design)) is None:
        return None
    found = settings_sheet(result, run)
    outside = "Outside the modes" if len(found) > 1 else "At all times"
    modes = [
        ModeSheet(
            outside if one.mode is None else f"Mode “{one.mode}”",
            _numbers(one.settings),
            {
                section: _stages(study, stages)
                for section, stages in one.stages.items()
                if study.gensets
            },
            [] if one.mode is None else list(_interlocks(study, study.modes[one.mode])),
            _numbers(one.propulsion, unused_settings(study)) if one.propulsion else [],
            [shaft_sheet(shaft) for shaft in one.shafts],
        )
        for one in found
    ]
    logic = (*PROPULSION_LOGIC * bool(study.shafts), *(_LOGIC if study.gensets else _LOGIC[-1:]))
    return SettingsSheet(run, list(_equipment(study, run)), modes, logic)


def _numbers(settings: Block, unused: Collection[str] = ()) -> list[Setting]:
    return [
        Setting(info.title or name, value, extra(info, "unit") or "")
        for name, info in type(settings).model_fields.items()
        if name not in unused and isinstance(value := getattr(settings, name), int | float)
    ]


def _stages(study: Study, simulated: list["sheet.Stage"]) -> list[Stage]:
    ratings = {genset.name: genset.rated_kw for genset in study.gensets}

    def limit(kw: float | None, of_kw: float) -> Limit | None:
        return None if kw is None else Limit(kw, kw / of_kw if of_kw else None)

    stages, remaining_kw = [], 0.0
    for stage in simulated:
        rated_kw = sum(ratings[name] for name in stage.gensets)
        limits = (
            limit(stage.start_next_kw, rated_kw),
            limit(stage.start_next_at_soc_low_kw, rated_kw),
            limit(stage.stop_kw, remaining_kw),
            limit(stage.stop_at_soc_high_kw, remaining_kw),
        )
        stages.append(Stage(" + ".join(stage.gensets) or "No genset", rated_kw, limits))
        remaining_kw = rated_kw
    return stages


def _equipment(study: Study, run: Design) -> Iterator[str]:
    """What holds in every mode."""
    for pack in run.installed:
        where = f" in section {study.sections[pack.section]}" * (len(study.sections) > 1)
        size, power = fmt.quantity(pack.capacity_kwh, "kWh"), fmt.quantity(pack.converter_kw, "kW")
        yield f"Battery{where}: {size} of {pack.battery}, with a converter of {power}."
    times: dict[tuple[float, float], list[str]] = {}
    for engine in study.engines:
        if engine.min_up_min or engine.min_down_min:
            times.setdefault((engine.min_up_min, engine.min_down_min), []).append(engine.name)
    for (up_min, down_min), names in times.items():
        yield (
            f"{', '.join(names)}: minimum running time {up_min:g} min, "
            f"minimum rest time {down_min:g} min."
        )
    settings = run.simulation.settings if run.simulation else {}
    if "delay_s" in settings:
        started = "an engine" if study.shafts else "a genset"
        yield f"In an overload, {started} is online within {settings['delay_s']:g} s."
    if resting := settings.get("battery_rests_in"):
        yield f"The battery is idle in these modes: {', '.join(resting)}."


def _interlocks(study: Study, mode: Mode) -> Iterator[str]:
    has_pto = any(s.shaft_machine and "pto" in s.shaft_machine.modes for s in study.shafts)
    if mode.gensets is not None:
        names = ", ".join(mode.gensets)
        yield f"Only these gensets may run: {names}." if names else "No genset may run."
    if mode.min_gensets:
        yield f"Minimum number of gensets running: {mode.min_gensets}."
    if mode.min_gensets_per_section:
        yield f"Minimum number of gensets running in each section: {mode.min_gensets_per_section}."
    if mode.main_engines:
        yield f"Only these main engines may run: {', '.join(mode.main_engines)}."
    elif mode.main_engines is not None:
        yield "No main engine may run."
    if mode.min_main_engines:
        yield f"Minimum number of main engines running on each shaft: {mode.min_main_engines}."
    if mode.online_kw:
        running = "gensets, shaft generators" if has_pto else "gensets"
        yield f"The running {running} and the battery give at least {mode.online_kw:,g} kW online."
    if mode.min_stored_kwh:
        yield f"A genset runs whenever less than {mode.min_stored_kwh:,g} kWh is stored."
    if reserve := mode.reserve:
        sources = "genset, shaft generator" if has_pto else "genset"
        lost, load = f"any one {sources} or the battery", "the load"
        if reserve.loss_of == "other_section":
            lost = "the other section"
            load = f"its own load and {100 * reserve.other_section_share:g}% of the other’s"
        margin = f", plus {reserve.extra_kw:,g} kW" if reserve.extra_kw else ""
        yield f"After the loss of {lost}, what remains must carry {load}{margin}."
        lasting = f", with the power that it can give for {reserve.endurance_min:g} min"
        yield (
            f"The battery counts as reserve{lasting * bool(reserve.endurance_min)}."
            if reserve.battery
            else "The battery does not count as reserve."
        )
    if len(study.sections) > 1:
        yield f"The bus tie is {mode.bus_tie}."
    if mode.shore:
        yield f"Shore power comes from the connection at {mode.shore}."
    if mode.shore_kw:
        yield f"Shore power gives up to {mode.shore_kw:,g} kW."
