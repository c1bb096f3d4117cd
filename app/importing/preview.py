"""The small preview of a load on its profile's card."""

from pydantic import TypeAdapter, ValidationError

from app.importing.choices import choices_of, reading_of
from app.services import services
from app.store.drafts import profiles_of
from components.pages.import_outcome import glance, remarks, shaft_glances
from components.ui.parts import Node, note, tag
from components.views.form import Form
from solver.errors import InputError
from solver.loads.synthetic import from_activities
from solver.study.reading import Activity

_ACTIVITIES = TypeAdapter(list[Activity])


def preview(study_id: str, place: int) -> Node:
    draft = services().store.get(study_id).draft
    profile = profiles_of(draft).get(place) or {}
    if profile.get("activities"):
        names = Form(draft).names("shafts")
        try:
            built = from_activities(_ACTIVITIES.validate_python(profile["activities"]), names)
        except (ValidationError, InputError):
            return None  # The card shows the error beside its field.
        step_h, load_kw = built.step_s / 3600, built.load_kw
        rows = () if built.shaft_kw is None else built.shaft_kw
        shafts = shaft_glances(dict(zip(names, rows, strict=True)))
        return glance(
            load_kw, len(load_kw) * step_h, load_kw.sum() * step_h, *shafts, tag("Synthetic")
        )
    if profile.get("file") is None:
        # A timetable is drawn by its own form.
        return None
    reading = reading_of(study_id, profile["file"], choices_of(profile))
    if (log := reading.cropped) is None:
        return note(" ".join(problem.message for problem in reading.problems), tone="bad")
    shafts = shaft_glances({name: log.shaft_kw(name) for name in log.shafts}, log.held.spans_s)
    return glance(log.load_kw, log.duration_h, log.energy_kwh, *shafts, remarks(reading))
