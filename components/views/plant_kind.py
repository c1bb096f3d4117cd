"""Which kind of ship a draft describes."""

from components.views.form import Form, lookup

HYBRID, BATTERY_ONLY, TWO_PACKS = "hybrid", "battery_only", "two_packs"


def kind_of(form: Form) -> str:
    if form.given(("all_electric",)) is not None:
        return TWO_PACKS
    return BATTERY_ONLY if form.given(("battery_only",)) is True else HYBRID


def has_timetable(form: Form) -> bool:
    return any(lookup(profile, ["timetable"]) is not None for profile in form.items("profiles"))


def between_jobs(form: Form) -> bool:
    """`Study.recharges_between_jobs`, for a draft that may not be valid yet."""
    return kind_of(form) == TWO_PACKS and not form.items("shores") and not has_timetable(form)
