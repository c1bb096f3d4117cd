"""Edits of timetables: a new one, and the order and estimates of a trip's activities."""

import copy

from app.editor import shores, year
from app.editor.draft import assume, assumptions, list_at, put, swap_assumptions
from app.editor.messages import Edit, Notice
from app.editor.names import free_name
from app.store.drafts import Draft
from components.views.day import estimate_of
from components.views.form import Form, Path, dotted, is_number, lookup
from solver.errors import InputError
from solver.proposal import starting
from solver.proposal.data import ferry_data
from solver.proposal.modes import RUNNING
from solver.proposal.timetable import Stop, start_timetable

_GONE = "That activity has been removed. Try again."


def add_timetable(draft: Draft, _path: Path, _edit: Edit) -> Notice | None:
    """With two quays if the study has none. An empty study becomes an all-electric ferry."""
    form, said = Form(copy.deepcopy(draft)), []
    if not any(form.given((key,)) for key in ("profiles", "gensets", "shafts", "shores")):
        _start_ferry(draft)
    elif not form.items("shores"):
        said.append("Added two shore connections and their modes, under Power plant.")
    for place in () if form.items("shores") else (0, 1):
        shores.add_shore(draft)
        starting.start_item(draft, f"shores.{place}")
    if RUNNING not in form.names("modes"):
        put(draft, ("modes", RUNNING), {"preset": "free"})
    stops = [Stop(quay, shores.mode_at(draft, quay)) for quay in Form(draft).names("shores")[:2]]
    if not stops:
        raise InputError("Give the shore connections their names first.")
    home, away = [*stops, Stop("the other quay", None)][:2]
    profiles = list_at(draft, ("profiles",))
    profiles.append({"name": free_name(year.EVERY_DAY, form.names("profiles"))})
    if year.days_left(draft) < 1:
        profiles[-1]["days_per_year"] = 0
        said.append("The other profiles fill the year. Move some of their days to the timetable.")
    start_timetable(draft, f"profiles.{len(profiles) - 1}", home, away, RUNNING)
    return Notice(" ".join(said), undo=True) if said else None


def _start_ferry(draft: Draft) -> None:
    draft.setdefault("name", "New ferry")
    if draft.get("all_electric") is None:
        draft["battery_only"] = True
    margin = ("sizing", "missed_charges")
    if lookup(draft, margin) is None:
        put(draft, margin, ferry_data()["missed_charges"])
        assume(draft, margin, "A margin for one missed charge is assumed to be required.")


def switch_estimate(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    """Whether the activity at `path` has its propulsion power estimated from its speed."""
    if not isinstance(lookup(draft, path), dict):
        raise InputError(_GONE)
    if not edit["on"]:
        return _remove_estimate(draft, path)
    put(draft, (*path, "crossing"), {})
    # The ship has one known point, whatever the distance.
    for place, other in enumerate(lookup(draft, path[:-1])):
        for key in ("speed_kn", "power_kw"):
            source, target = (*path[:-1], place, "crossing", key), (*path, "crossing", key)
            if lookup(other, source[-2:]) is not None and lookup(draft, target) is None:
                put(draft, target, lookup(draft, source))
                if sentence := assumptions(draft).get(dotted(source)):
                    assume(draft, target, sentence)
    return Notice("The estimate is added to “Other load”, so leave propulsion out of that.")


def _remove_estimate(draft: Draft, path: Path) -> Notice:
    """Its power goes into the load, so that the day stays the same until that is typed over."""
    known, load = estimate_of(lookup(draft, path)), (*path, "load_kw")
    put(draft, (*path, "crossing"), None)
    if not known or draft.get("shafts") or not is_number(other_kw := lookup(draft, load)):
        return Notice("The estimate is removed. Enter the propulsion power yourself.", undo=True)
    put(draft, load, round(other_kw + known.propulsion_kw))
    assume(draft, load, "A load in the timetable includes an estimate of the propulsion power.")
    return Notice("The load now includes the estimated propulsion power.", undo=True)


def move_activity(draft: Draft, path: Path, edit: Edit) -> None:
    """By one place."""
    trip, old = list_at(draft, path[:-1]), int(path[-1])
    new = old + edit["by"]
    if not (0 <= old < len(trip) and 0 <= new < len(trip)):
        raise InputError(_GONE)
    trip[old], trip[new] = trip[new], trip[old]
    swap_assumptions(draft, path, (*path[:-1], new))
