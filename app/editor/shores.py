"""Edits of shore connections, and of the modes that use them."""

from app.editor.draft import assume, list_at, put
from app.editor.messages import Edit, Notice
from app.editor.names import follow_rename, free_name, matching_paths
from app.store.drafts import Draft
from components.forms import tariff
from components.forms.shores import MAX_SHORES
from components.views.form import Form, Path, is_number, lookup
from solver.errors import InputError
from solver.proposal.data import ferry_data
from solver.proposal.timetable import mode_name, stay_name

# A mode that names a connection takes these from it.
_OWN_SUPPLY = ("shore_kw", "shore_price_per_kwh")
_DAY_AND_NIGHT = ("06:00", "22:00")


def check_room(draft: Draft) -> None:
    if len(Form(draft).items("shores")) >= MAX_SHORES:
        raise InputError(f"A study can have {MAX_SHORES} shore connections.")


def add_shore(draft: Draft) -> str:
    """Returns its name."""
    taken = Form(draft).names("shores")
    usual = ferry_data()["quays"]
    name = next((name for name in usual if name not in taken), None) or free_name("Quay 3", taken)
    list_at(draft, ("shores",)).append({"name": name})
    return name


def mode_at(draft: Draft, quay: str) -> str:
    """The first mode that uses this connection. One is added if there is none."""
    form = Form(draft)
    if used_in := form.modes_at(quay):
        return used_in[0]
    name = free_name(mode_name(quay), form.names("modes"))
    put(draft, ("modes", name), {"shore": quay})
    return name


def add_mode(draft: Draft, path: Path, _edit: Edit) -> Notice:
    if (quay := lookup(draft, (*path, "name"))) is None:
        raise InputError("That shore connection has been removed, or has no name. Try again.")
    return Notice(f"Added the mode “{mode_at(draft, str(quay))}”. Choose it under Loads.")


def choose_shore(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    put(draft, path, edit["text"] or None)
    own = [(*path[:-1], key) for key in _OWN_SUPPLY]
    if not edit["text"] or all(lookup(draft, field) is None for field in own):
        return None
    for field in own:
        put(draft, field, None)
    return Notice(f"“{edit['text']}” replaces the mode's own shore power and price.", undo=True)


def change_tariff(draft: Draft, path: Path, edit: Edit) -> Notice | None:
    """Change between one price and prices by the time of day."""
    form = Form(draft)
    if edit["hourly"] == tariff.is_hourly(form, path):
        return None
    price = form.given(path)
    if not edit["hourly"]:
        shore = tariff.priced(price)
        put(draft, path, float(f"{shore.mean_price_per_kwh:.4g}") if shore else None)
        what = "their mean over the day" if shore else "one price"
        return Notice(f"The prices by time of day are replaced by {what}.", undo=True)
    blank = "\n".join(f"{time}\t" for time in _DAY_AND_NIGHT)
    put(draft, path, dict.fromkeys(_DAY_AND_NIGHT, price) if is_number(price) else blank)
    if form.mark(path) == "assumed":
        assume(draft, path, "The electricity prices by time of day are assumed.")
    return None


def follow_quay(draft: Draft, old: str, new: str) -> None:
    """A mode or a stay that is named after a connection follows its new name."""
    form = Form(draft)
    if mode_name(old) in form.modes_at(new) and mode_name(new) not in form.names("modes"):
        follow_rename(draft, "modes", mode_name(old), mode_name(new))
    for path in matching_paths(draft, "profiles.*.timetable.trip.*.name"):
        if lookup(draft, path) == stay_name(old):
            put(draft, path, stay_name(new))


def forget_shore(draft: Draft, name: str) -> str:
    """Remove the references to a connection that is gone. Returns what to tell the user."""
    modes = Form(draft).modes_at(name)
    for mode in modes:
        put(draft, ("modes", mode, "shore"), None)
    sizes = ("simulation", "shore_connections_kw")
    put(draft, (*sizes, name), None)
    for emptied in (sizes, ("shores",)):
        if not lookup(draft, emptied):
            put(draft, emptied, None)
    return "".join(f" Mode “{mode}” now has no shore connection." for mode in modes)
