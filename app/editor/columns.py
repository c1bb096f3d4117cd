"""The columns that each profile's log offers for the shafts."""

from functools import partial

from app.services import services
from app.store.drafts import Draft, profiles_of
from components.views.form import ShaftColumns
from solver.errors import InputError
from solver.loads.read import read_files
from solver.proposal.logs import alone


def shaft_columns(study_id: str, draft: Draft) -> dict[int, ShaftColumns]:
    """By the place of the profile. A study without shafts reads nothing."""
    offers, parse = {}, partial(services().store.parse, study_id)
    for place, profile in profiles_of(draft).items() if draft.get("shafts") else ():
        try:
            study = alone(draft, profile, parse) if profile.get("file") else None
        except InputError:
            # The form shows what is wrong.
            continue
        if study:
            notes = read_files(study.folder, study.profiles[0], study.shafts).notes
            found = tuple(signal.columns for signal in notes.shafts)
            others = tuple(name for name in notes.signals if (name,) not in found)
            offers[place] = ShaftColumns(
                found, others, tuple(notes.found.get("shaft_load", {}).items())
            )
    return offers
