"""Checks of shore connections, and of a ship that has no engine to fall back on."""

from collections.abc import Iterator

from solver.errors import Problem
from solver.study.messages import unknown_name
from solver.study.model import Study
from solver.study.modes import Mode

# Rules that the sizing of two packs has no model for.
_NOT_FOR_TWO_PACKS = (
    *("online_kw", "min_stored_kwh", "reserve"),
    *("charge_efficiency", "discharge_efficiency"),
)


def shore_problems(study: Study) -> Iterator[Problem]:
    yield from _connections(study)
    if study.sizing.missed_charges and study.runs_on_battery and not study.all_electric:
        for i, battery in enumerate(study.batteries):
            if isinstance(battery.converter_efficiency, dict):
                message = "The margin for missed charges needs one efficiency. Enter a number."
                yield Problem(message, ("batteries", i, "converter_efficiency"))
    if study.all_electric:
        yield from _two_packs(study)
    elif study.runs_on_battery:
        yield from _without_engines(study)


def modes_named(study: Study) -> dict[str, Mode]:
    """The modes that a profile uses, as far as can be told without reading a log."""
    names: set[str | None] = set()
    for profile in study.profiles:
        names |= {profile.mode, *(span.mode for span in profile.mode_ranges)}
        names |= {activity.mode for activity in profile.typed_activities}
        names |= {profile.timetable.lay_up.mode} if profile.timetable else set()
        names |= set(study.modes) if profile.mode_column else set()
    loose = {name.strip().casefold() for name in names if name}
    return {n: mode for n, mode in study.modes.items() if n.strip().casefold() in loose}


def _connections(study: Study) -> Iterator[Problem]:
    names = [shore.name for shore in study.shores]
    for name, mode in study.modes.items():
        if mode.shore is None:
            continue
        if mode.shore not in names:
            message = unknown_name(mode.shore, names, "among the shore connections")
            yield Problem(message, ("modes", name, "shore"))
        for key in ("shore_kw", "shore_price_per_kwh"):
            if getattr(mode, key):
                message = f"The mode takes this from “{mode.shore}”. Remove one of the two."
                yield Problem(message, ("modes", name, key))


def _can_charge(study: Study) -> Iterator[Problem]:
    limits = {shore.name: shore.max_kw for shore in study.shores}
    modes = modes_named(study).values()
    if any(mode.shore_kw or limits.get(mode.shore or "", mode.shore) for mode in modes):
        return
    if study.shores:
        message = (
            "The ship has no genset and is never connected to the shore. Choose a shore "
            "connection for the mode at the quay, and use that mode in a profile."
        )
        yield Problem(message, ("shores",))
    elif study.engines or study.all_electric:
        message = "An all-electric ship needs a place to charge. Add a shore connection."
        yield Problem(message, ("shores",))
    else:
        yield Problem("Add a genset, or a shore connection for an all-electric ship.", ("gensets",))


def _without_engines(study: Study) -> Iterator[Problem]:
    if study.shafts:
        message = (
            "An all-electric ship has no main engines. Remove the shafts, and enter the "
            "propeller power as electrical load."
        )
        yield Problem(message, ("battery_only",))
        return
    yield from _can_charge(study)
    for name, mode in modes_named(study).items():
        if (reserve := mode.reserve) and (reserve.loss_of == "any_source" or not reserve.battery):
            message = (
                "With no genset, the battery is the only source, so nothing can take over from "
                "it. Remove this reserve rule. “Stored energy” keeps a reserve in the battery."
            )
            yield Problem(message, ("modes", name, "reserve"))


def _two_packs(study: Study) -> Iterator[Problem]:
    settings = study.all_electric
    assert settings
    for i, profile in enumerate(study.profiles):
        if profile.soc_start is not None:
            message = "All-electric sizing starts from a full battery. Remove the starting charge."
            yield Problem(message, ("profiles", i, "soc_start"))
    if study.recharges_between_jobs:
        if settings.recharge_kw is None:
            message = "Enter the power of the charger, or add a shore connection."
            yield Problem(message, ("all_electric", "recharge_kw"))
        if study.sizing.missed_charges:
            message = "A missed charge needs a timetable and a shore connection. Set this to 0."
            yield Problem(message, ("sizing", "missed_charges"))
    else:
        yield from _can_charge(study)
    # The labels in a log are not known yet, so a run checks the modes that they name.
    if not any(profile.mode_column for profile in study.profiles):
        for name in modes_named(study):
            yield from unsupported_rules(study, name)


def unsupported_rules(study: Study, name: str) -> Iterator[Problem]:
    """For a mode that a study with an `all_electric` block uses."""
    for key in _NOT_FOR_TWO_PACKS + ("shore_kw",) * study.recharges_between_jobs:
        if getattr(study.modes[name], key):
            message = (
                "The sizing of two packs does not support this mode rule. Remove the rule, or "
                "size one battery type with the optimiser."
            )
            yield Problem(message, ("modes", name, key))
