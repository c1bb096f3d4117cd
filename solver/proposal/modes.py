"""The modes of a new study, and the rules that each is given."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.loads.profile import LoadProfile
from solver.loads.read import read_files
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import genset_of, has
from solver.logfiles.notes import quoted, runs
from solver.proposal.data import starting_data
from solver.proposal.logs import Logged, Parse, alone
from solver.proposal.marks import Fields, items, mark, marks, unmark
from solver.proposal.ratings import rounded_up
from solver.study.model import Study
from solver.words import figure

MAX_MODES = 20
# The modes of a log that names none.
RUNNING, LOW_LOAD = "under way", "low load"

_COLUMN = "mode modus modes operation activity betriebsart driftsmodus driftsmode bedrijfsmodus"
_OTHER_MODES = "pms control sharing governor avr thruster battery ess alarm gps autopilot pump"
# Of the usual peak. A ship that stays below one of these for long is taken to lie in port.
_PORT_LOADS = (0.2, 0.15, 0.1, 0.07, 0.05, 0.03, 0.01)
_STAY_H = 0.5
# A habit of the crew counts as a rule if the log keeps it for this share of the time.
_NEARLY_ALWAYS = 0.95


@dataclass(frozen=True)
class _Evidence:
    """What the logs show in one mode."""

    always_running: bool
    # Whether the plant has a spare genset at the mode's peak, and whether a spare was running.
    has_spare: bool
    spare_ran: bool
    # The log has each genset's power, and for most of the time no spare was running.
    ran_without_spare: bool


def find_mode_column(fields: Fields, profile: Fields, logged: Logged, parse: Parse) -> str | None:
    """A column that is named as the ship's mode, or whose entries are names of modes."""
    if logged.reading is None:
        return None
    names = [
        name
        for name in logged.reading.notes.signals
        if name not in logged.reading.log.names
        and has(name, f"{words.MODE} {_COLUMN} drift bedrijf toestand zustand tilstand")
        and not (genset_of(name) or has(name, _OTHER_MODES, inside=False))
    ]
    best, best_rank = None, (0, False)
    for name in names[:4]:
        labels = mode_labels(fields, profile | {"mode_column": name}, parse)
        rank = (sum(_kind(label) is not None for label in labels), has(name, _COLUMN))
        if 0 < len(labels) <= MAX_MODES and rank > best_rank:
            best, best_rank = name, rank
    return best


def mode_labels(fields: Fields, profile: Fields, parse: Parse) -> list[str]:
    """The names in a profile's mode column. Those that differ only in case are one mode."""
    study = alone(fields, profile, parse)
    own = study.profiles[0].model_copy(update={"mode_column": profile["mode_column"]})
    log = read_files(study.folder, own, study.shafts).cropped
    labels: dict[str, str] = {}
    for label in (log and log.modes) or ():
        labels.setdefault(label.strip().casefold(), label.strip())
    return [label for label in labels.values() if label]


def add_modes(fields: Fields, labels: Sequence[str]) -> list[str]:
    """Add those that the study lacks, still without rules. Returns their names."""
    modes = fields["modes"] = fields["modes"] if isinstance(fields.get("modes"), dict) else {}
    known = {str(name).strip().casefold() for name in modes}
    new = [label for label in labels if label.casefold() not in known]
    for name in new:
        modes[name] = {}
        _give(fields, name, "free", "")
    return new


def propose_modes(fields: Fields, profile: Fields, logged: Logged, parse: Parse) -> None:
    """For a logged profile that has no modes yet."""
    if logged.reading is None or profile.keys() & {"mode", "mode_column", "mode_ranges"}:
        return
    if column := find_mode_column(fields, profile, logged, parse):
        profile["mode_column"] = column
        add_modes(fields, mode_labels(fields, profile, parse))
        return
    profile["mode"] = RUNNING
    add_modes(fields, [RUNNING])
    if low_kw := _port_load_kw(logged.load):
        profile["mode_ranges"] = [{"mode": LOW_LOAD, "to_kw": low_kw}]
        add_modes(fields, [LOW_LOAD])


def withdraw_modes(fields: Fields, profile: Fields) -> None:
    """Take back the modes that a profile was given for want of a mode column."""
    own = proposed_modes(fields)
    if profile.get("mode") == RUNNING and RUNNING in own:
        ranges = [span for _, span in items(profile, "mode_ranges")]
        if all(span.get("mode") == LOW_LOAD and LOW_LOAD in own for span in ranges):
            del profile["mode"]
            profile.pop("mode_ranges", None)


def withdraw_rules(fields: Fields) -> None:
    """For a ship that has become all-electric, and so has no genset to keep running."""
    for _, profile in items(fields, "profiles"):
        withdraw_modes(fields, profile)
    profiles = [profile for _, profile in items(fields, "profiles")]
    named = [profile.get("mode") for profile in profiles]
    typed = [mode for profile in profiles for mode in typed_modes(profile)]
    for name in proposed_modes(fields):
        _give(fields, name, "free", "")
        if name in (RUNNING, LOW_LOAD) and RUNNING not in named and name not in typed:
            del fields["modes"][name]
            unmark(fields, f"modes.{name}")


def typed_modes(profile: Fields) -> list[object]:
    """What a profile's activities, or its timetable's trip and lay-up, give as their modes."""
    parts = [part for path in ("activities", "timetable.trip") for _, part in items(profile, path)]
    timetable = profile["timetable"] if isinstance(profile.get("timetable"), dict) else {}
    parts += [timetable["lay_up"]] if isinstance(timetable.get("lay_up"), dict) else []
    return [part["mode"] for part in parts if part.get("mode")]


def drop_unused(fields: Fields, study: Study, loads: Sequence[LoadProfile]) -> None:
    """Remove proposed modes that no load is in, and that nothing else names."""
    used = {int(mode) for load in loads for mode in np.unique(load.mode)}
    named = {p.mode for p in study.profiles}
    named |= {span.mode for p in study.profiles for span in p.mode_ranges}
    named |= {p.timetable.lay_up.mode for p in study.profiles if p.timetable}
    for place, name in enumerate(study.modes, start=1):
        unused = place not in used and name not in named
        if unused and name in proposed_modes(fields):
            del fields["modes"][name]
            unmark(fields, f"modes.{name}")


def proposed_modes(fields: Fields) -> list[str]:
    """Those whose rules the user has not changed."""
    modes = fields["modes"] if isinstance(fields.get("modes"), dict) else {}
    return [
        name
        for name, mode in modes.items()
        for rule in starting_data()["rules"].values()
        if mode == rule["values"]
        and str(marks(fields).get(f"modes.{name}")).startswith(f"Mode “{name}” {rule['text']}.")
    ]


def set_rules(fields: Fields, study: Study, loads: Sequence[LoadProfile]) -> None:
    """Choose the rules of each proposed mode, from its name and from what the logs show."""
    own = proposed_modes(fields)
    for place, name in enumerate(study.modes, start=1):
        if name in own:
            _give(fields, name, *_rule(name, _evidence(study, loads, place), study))


def _give(fields: Fields, name: str, rule: str, why: str) -> None:
    entry = starting_data()["rules"][rule]
    fields["modes"][name] = copy.deepcopy(entry["values"])
    mark(fields, f"modes.{name}", f"Mode “{name}” {entry['text']}. {why}".strip())


def _kind(label: str) -> dict[str, str] | None:
    return next((k for k in starting_data()["mode_names"] if has(label, k["words"])), None)


def _rule(name: str, seen: _Evidence, study: Study) -> tuple[str, str]:
    limits = [s.to_kw for p in study.profiles for s in p.mode_ranges if s.mode == name and s.to_kw]
    if name == LOW_LOAD and limits:
        why = f"The log has long periods below {figure(max(limits))} kW, assumed to be in port."
        return "free", why
    kind = _kind(name)
    if name == RUNNING:
        rule, why = "one_running", "This is assumed, because the log has no mode column."
        why += " Add a mode for any time in port or on DP."
    elif kind:
        rule, why = kind["rule"], f"This is assumed from its name, which is read as {kind['kind']}."
    else:
        rule, why = "one_running", f"This is assumed, because {quoted(name)} is not a known mode."
    if rule == "free":
        return rule, why
    if not seen.always_running:
        return "free", "The log shows times in this mode with no genset running."
    if rule == "one_running" and seen.spare_ran and seen.has_spare:
        return "reserve", "This is assumed, because the log shows a spare genset running in it."
    if rule != "one_running" and not seen.has_spare:
        return "one_running", (
            "It has no reserve, although its name suggests one: without the largest genset, the "
            "others could not carry its peak load. Check the ratings."
        )
    if rule == "reserve" and seen.ran_without_spare:
        return "one_running", "It has no reserve, because the log mostly shows none in this mode."
    if rule == "dp" and seen.ran_without_spare:
        why += " In the log, the ship mostly ran with less reserve than this. Check the rule."
    return rule, why


def _evidence(study: Study, loads: Sequence[LoadProfile], place: int) -> _Evidence:
    rated_kw = {genset.name: genset.rated_kw for genset in study.gensets}
    running: list[Bools] = []
    spare: list[Bools] = []
    logged: list[Bools] = []
    peak_kw = 0.0
    for load in loads:
        if not (at := load.mode == place).any():
            continue
        peak_kw = max(peak_kw, float(load.held_kw.sum(axis=0)[at].max()))
        ratings = [rated_kw[n] * load.ran(n, rated_kw[n])[at] for n in load.logged_kw]
        online_kw: Floats = np.array(ratings or [np.zeros(at.sum())])
        # A negative load is regeneration, during which the gensets keep running.
        loaded = np.abs(load.load_kw[at]) > 0.002 * sum(rated_kw.values())
        running.append(online_kw.max(axis=0) > 0 if ratings else loaded)
        left_kw = online_kw.sum(axis=0) - online_kw.max(axis=0)
        spare.append((left_kw > 0) & (left_kw >= load.load_kw[at]))
        logged += spare[-1:] if ratings else []

    def nearly_always(parts: list[Bools], otherwise: bool) -> bool:
        return bool(np.concatenate(parts).mean() >= _NEARLY_ALWAYS) if parts else otherwise

    without_largest_kw = sum(rated_kw.values()) - max(rated_kw.values(), default=0.0)
    return _Evidence(
        always_running=nearly_always(running, True),
        has_spare=without_largest_kw >= max(peak_kw, 1e-9),
        spare_ran=nearly_always(spare, False),
        ran_without_spare=bool(logged and np.concatenate(logged).mean() < 0.5),
    )


def _port_load_kw(load: LoadProfile) -> int | None:
    """The highest of `_PORT_LOADS` that separates long stays from the ship's work."""
    usual_peak_kw = float(np.percentile(load.load_kw, 99))
    for share in _PORT_LOADS if usual_peak_kw > 0 else ():
        limit_kw = rounded_up(share * usual_peak_kw)
        starts, ends = runs(load.load_kw < limit_kw)
        stays_h = (ends - starts) * load.step_h
        clear = stays_h[stays_h >= _STAY_H].sum() >= 0.95 * stays_h.sum()
        if clear and stays_h.sum() >= 0.03 * load.duration_h:
            return limit_kw
    return None
