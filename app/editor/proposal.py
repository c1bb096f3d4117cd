"""Adds load files to a draft, and keeps its proposed values up to date as the user edits."""

import contextlib
from collections.abc import Collection
from typing import Any

from app.editor import timetables, year
from app.editor.draft import list_at
from app.editor.messages import Edit
from app.editor.names import free_name
from app.store.drafts import Draft, named_files, plain_file_name, profiles_of, rename_files
from components.views.form import Form, dotted, lookup
from solver.errors import InputError
from solver.proposal import curves, gensets, logs, modes, plant, starting, timetable
from solver.proposal.logs import Parse
from solver.proposal.marks import PLANTS, items, marks, unmark
from solver.proposal.study import name_of_log
from solver.study.parse import parse_study


def attach(draft: Draft, files: list[str], own_files: Collection[str] = ()) -> list[str]:
    """Add a profile for each file. Returns the files that a profile already had."""
    # A study file may name its loads by a path, of which an upload keeps only the last part.
    missing = {name: plain_file_name(name) for name in named_files(draft) if name not in own_files}
    rename_files(draft, {name: plain for name, plain in missing.items() if plain in files})
    known = named_files(draft)
    for file in dict.fromkeys(files):
        if file not in known:
            stem = name_of_log(file)
            name = free_name(stem, Form(draft).names("profiles"))
            list_at(draft, ("profiles",)).append({"name": name, "file": file})
            draft.setdefault("name", stem)
    return [file for file in files if file in known]


def new_draft() -> Draft:
    draft: Draft = {}
    starting.start_batteries(draft)
    return draft


def new_ferry() -> Draft:
    """An all-electric ferry between two quays, with a diesel ship to compare with."""
    draft = new_draft()
    timetables.add_timetable(draft, (), {})
    propose(draft, parse_study)
    return draft


def propose(draft: Draft, parse: Parse) -> None:
    """The whole plant. Raises InputError while a load cannot be read."""
    first = not draft.get("gensets")
    plant.propose_plant(draft, parse)
    if first:
        for profile in profiles_of(draft).values():
            plant.propose_modes(draft, profile, parse)
    # The form shows any error in the fields that this needs.
    with contextlib.suppress(InputError):
        plant.fit_to_loads(draft, parse)


def after_edit(before: Draft, draft: Draft, edit: Edit, parse: Parse) -> None:
    """Only values that were proposed and are untouched change, so an older study stays as it is."""
    if edit["do"] == "restore":
        return
    if draft and not before:
        starting.start_batteries(draft)
    path = tuple(edit.get("path", ()))
    if edit["do"] == "add" and path == ("shafts",):
        path = ("main_engines",)
    if edit["do"] == "add" and dotted(path) in (*PLANTS, "main_engines", "batteries", "shores"):
        starting.start_added(draft, dotted((*path, len(lookup(draft, path)) - 1)))
    if path[2:3] == ("timetable",) and edit["do"] == "type":
        timetable.follow_first_crossing(draft)
    elif path[2:3] == ("timetable",) and edit["do"] in ("estimate", "move", "remove"):
        timetable.stop_following(before, draft)
    if path[:1] == ("profiles",) and path[2:] == ("days_per_year",):
        year.follow_weekends(draft)
    if path[-1:] == ("chemistry",):
        starting.change_chemistry(draft, dotted(path[:-1]))
    if _genset_names(before) != _genset_names(draft):
        for place in PLANTS:
            unmark(draft, gensets.COUNT.replace("gensets", place))
    if _drive_train(before) != _drive_train(draft):
        # The sentence on the proposed shafts no longer holds.
        unmark(draft, "shafts")
    if starting.depends_on(before) != starting.depends_on(draft):
        starting.follow(draft)
    # The load's own preview, or the form, says why it cannot be read yet.
    with contextlib.suppress(InputError):
        if edit["do"] == "rename" and path[0] == "gensets":
            _keep_columns(before, draft, parse)
        _follow_loads(before, draft, parse)


def _genset_names(draft: Draft) -> list[str]:
    form = Form(draft)
    return [name for place in PLANTS for name in form.names(*place.split("."))]


def _drive_train(draft: Draft) -> list[tuple[int, bool]]:
    form = Form({key: draft.get(key) for key in ("shafts", "main_engines")})
    return [(len(form.engines_of(i)), bool(m)) for i, m in enumerate(form.machine_modes())]


def _keep_columns(before: Draft, draft: Draft, parse: Parse) -> None:
    old, new = Form(before).names("gensets"), Form(draft).names("gensets")
    for profile in profiles_of(draft).values() if len(old) == len(new) else ():
        renamed = dict(zip(old, new, strict=True))
        gensets.keep_columns(profile, logs.logged(draft, profile, parse), renamed)


def _follow_loads(before: Draft, draft: Draft, parse: Parse) -> None:
    if draft.get("all_electric") is not None:
        if before.get("all_electric") is None:
            modes.withdraw_rules(draft)
        return
    if before.get("gensets") and not draft.get("gensets") and draft.get("shafts"):
        # The proposed rules are all about gensets.
        modes.withdraw_rules(draft)
    new_loads = logs.sources(before) != logs.sources(draft)
    # A study counts as new for as long as it has a starting value.
    is_new = bool(starting.proposed(draft))
    _new_modes(before, draft, parse, is_new)
    # A ship whose shaft machine generates may have no gensets.
    on_pto = not draft.get("gensets") and any("pto" in m for m in Form(draft).machine_modes())
    # Otherwise a shaft that the user has removed would be proposed again.
    same_shafts = Form(before).names("shafts") == Form(draft).names("shafts")
    # An all-electric ship needs no diesel ship to compare with, so a removed one stays removed.
    plugged = draft.get("battery_only") or before.get("shores")
    on_battery = plugged and before.get("profiles") and not draft.get("gensets")
    if new_loads and same_shafts and plant.needs_plant(draft) and not (on_pto or on_battery):
        propose(draft, parse)
    elif new_loads or _of_fit(before) != _of_fit(draft):
        total = _of_profiles(before, "fuel_used_t") != _of_profiles(draft, "fuel_used_t")
        asked = total and any(_of_profiles(draft, "fuel_used_t"))
        plant.fit_to_loads(draft, parse, blank_curves=asked or (is_new and new_loads))


def _new_modes(before: Draft, draft: Draft, parse: Parse, is_new: bool) -> None:
    """Modes for a log that has been given a mode column, or has been added to a new study."""
    old = {profile.get("file"): profile for profile in profiles_of(before).values()}
    for profile in profiles_of(draft).values():
        was = old.get(profile.get("file"))
        changed = any(lookup(was, [key]) != profile.get(key) for key in ("mode_column", "read"))
        if profile.get("mode_column") and changed:
            modes.withdraw_modes(draft, profile)
            modes.add_modes(draft, modes.mode_labels(draft, profile, parse))
        elif is_new and profile.get("file") and draft.get("gensets"):
            first_read = was is None or (was != profile and not _readable(before, was, parse))
            if first_read:
                plant.propose_modes(draft, profile, parse)


def _readable(draft: Draft, profile: Draft, parse: Parse) -> bool:
    try:
        logs.load_of(draft, profile, parse)
    except InputError:
        return False
    return True


def _of_fit(draft: Draft) -> list[Any]:
    """What the proposed rules and the fitted curves depend on, apart from the loads."""
    if not marks(draft) and not any(_of_profiles(draft, "fuel_used_t")):
        return []
    keys = ("read", "fuel_used_t", "mode", "mode_column", "mode_ranges")
    return [
        [(genset.get("name"), genset.get("rated_kw")) for _, genset in items(draft, "gensets")],
        # Copying one genset's figures to another also copies its fitted curve.
        [marks(draft).get(f"{key}.fuel_curve") for key in curves.fitted(draft)],
        curves.plant_only(draft)["fuel"],
        *(_of_profiles(draft, key) for key in keys),
    ]


def _of_profiles(draft: Draft, key: str) -> list[Any]:
    return [profile.get(key) for profile in profiles_of(draft).values()]
