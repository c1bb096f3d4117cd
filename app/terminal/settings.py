"""The settings sheet in short, for the terminal."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

from solver.words import money

if TYPE_CHECKING:
    from solver.results.summary import Design
    from solver.study.fields import Block


def settings_lines(design: "Design") -> Iterator[str]:
    """What the power management settings earn, and a line for each mode."""
    if design.check is None and design.simulation is None:
        return
    from solver.simulate.sheet import settings_design
    from solver.study.propulsion import Propulsion

    run = settings_design(design)
    if run is None or run.simulation is None:
        return
    if faults := run.simulation.rejected_because:
        yield " ".join(["The power management settings are not acceptable.", *faults])
    elif run.npv is not None:
        yield f"These power management settings give a net saving of {money(run.npv)}."
    given = run.simulation.settings
    modes = {f"Mode “{name}”": own for name, own in given.get("modes", {}).items()}
    if given.get("other_modes") or not modes:
        modes["At other times" if modes else "At all times"] = given.get("other_modes", {})
    for title, fields in modes.items():
        yield f"{title}: {'; '.join(_in_words(fields))}."
    drives = {f"in “{name}”": own for name, own in given.get("propulsion_by_mode", {}).items()}
    drives["at other times" if drives else "at all times"] = given.get("propulsion", {})
    for when, fields in drives.items():
        drive = Propulsion(**fields)
        if changed := drive.model_dump(exclude_defaults=True):
            yield f"Propulsion {when}: {'; '.join(_numbers(drive, changed))}."
    yield "`keelwatt report` writes the whole sheet, with each limit in kW and the interlocks."


def _in_words(fields: dict[str, Any]) -> Iterator[str]:
    from solver.study.power_management import ModeSettings

    settings = ModeSettings(**fields)
    yield from _numbers(settings, ModeSettings.model_fields)
    if settings.sequence:
        order = (" + ".join(names) or "no genset" for names in settings.sequence)
        yield f"genset order {', '.join(order)}"


def _numbers(settings: "Block", names: Collection[str]) -> Iterator[str]:
    for name, info in type(settings).model_fields.items():
        if name in names and isinstance(value := getattr(settings, name), int | float):
            title, extra = info.title or name, info.json_schema_extra
            unit = extra.get("unit") if isinstance(extra, dict) else ""
            text = f"{100 * value:.6g}%" if unit == "share" else f"{value:,.6g} {unit}"
            text = ("yes" if value else "no") if isinstance(value, bool) else text
            yield f"{title if title[1].isupper() else title[0].lower() + title[1:]} {text}"
