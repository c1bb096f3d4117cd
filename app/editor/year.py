"""Shares the days of a year between copies of a timetable, so that their sum stays valid."""

from app.editor.copies import copy_item
from app.editor.draft import assume, assumptions, put
from app.editor.messages import Edit, Notice
from app.editor.names import follow_rename, free_name
from app.store.drafts import Draft, profiles_of
from components.forms.timetable import WEEKEND
from components.views.form import Form, Path, is_number, lookup
from solver.errors import InputError
from solver.proposal.marks import lead, untouched
from solver.words import figure

EVERY_DAY, _WEEKDAY = "Every day", "Weekday"

_DAYS, _RUNS = "days_per_year", "runs_per_year"
_YEAR, _WEEKEND_DAYS = 365, 104
# With fewer days than this left in the year, a copy takes its days from the original.
_ENOUGH_DAYS = 52
_TITLE = "Weekend days"


def days_left(draft: Draft, skip: tuple[int, ...] = ()) -> float:
    """A profile with no days of its own gets these."""
    days = [p.get(_DAYS) for place, p in profiles_of(draft).items() if place not in skip]
    return _YEAR - sum(filter(is_number, days))


def duplicate(draft: Draft, path: Path) -> Notice:
    """The copy has no days of its own, so it takes the rest of the year."""
    left, days = days_left(draft), lookup(draft, (*path, _DAYS))
    copy_item(draft, path)
    new = ("profiles", int(path[1]) + 1)
    put(draft, (*new, _DAYS), None)
    if is_number(days) and left < _ENOUGH_DAYS:
        put(draft, (*path, _DAYS), int(days // 2))
    if days_left(draft) < 1 and lookup(draft, (*new, _RUNS)) is None:
        put(draft, (*new, _DAYS), 0)
    follow_weekends(draft)
    return _shares(draft, path, new)


def add_weekend(draft: Draft, path: Path, _edit: Edit) -> Notice:
    if not isinstance(profile := lookup(draft, path), dict):
        raise InputError("That timetable has been removed. Try again.")
    left, names = days_left(draft), Form(draft).names("profiles")
    copy_item(draft, path)
    new = ("profiles", int(path[1]) + 1)
    put(draft, (*new, "name"), free_name(WEEKEND, names))
    if profile.get("name") == EVERY_DAY and _WEEKDAY not in names:
        profile["name"] = _WEEKDAY
        follow_rename(draft, "profiles", EVERY_DAY, _WEEKDAY)
    key = _RUNS if _RUNS in profile else _DAYS
    if is_number(given := profile.get(key)) and (key == _RUNS or left < _ENOUGH_DAYS):
        taken = round(given * 2 / 7)
        put(draft, (*path, key), given - taken)
    else:
        taken = _weekend_days(left, shared=given is None)
    if key == _RUNS:
        put(draft, (*new, key), taken)
    else:
        _set_weekend(draft, int(new[1]), taken)
    return _shares(draft, path, new)


def follow_weekends(draft: Draft) -> None:
    """Assumed weekend days give way to the days that the user enters for other profiles."""
    profiles = profiles_of(draft)
    own = tuple(
        place
        for place, profile in profiles.items()
        if assumptions(draft)
        and untouched(draft, f"profiles.{place}.{_DAYS}", _TITLE, profile.get(_DAYS))
    )
    shared = any(p.get(_DAYS) is None and p.get(_RUNS) is None for p in profiles.values())
    for place in own:
        _set_weekend(draft, place, _weekend_days(days_left(draft, own) / len(own), shared))


def _weekend_days(left: float, shared: bool) -> int:
    """With `shared`, another profile takes the rest of the days that are left."""
    return max(0, min(_WEEKEND_DAYS, round(left * 2 / 7) if shared else int(left)))


def _set_weekend(draft: Draft, place: int, days: int) -> None:
    path = ("profiles", place, _DAYS)
    put(draft, path, days)
    assume(draft, path, f"{lead(_TITLE, days)}a year are assumed.")


def _shares(draft: Draft, *profiles: Path) -> Notice:
    form, said = Form(draft), []
    for path in profiles:
        days = form.effective((*path, _DAYS))
        days = form.effective((*path, _RUNS)) if days is None else days
        if is_number(days):
            said.append(f"“{form.effective((*path, 'name'))}” has {figure(days)} days a year.")
    return Notice(" ".join(["Copied the timetable.", *said]), undo=True)
