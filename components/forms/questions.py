"""What the dashboard asks before a run, though a study file may leave it open."""

from components.views.form import Form, Path, dotted, lookup
from solver.errors import Problem
from solver.study.currency import UNCONVERTED, code
from solver.study.library import library

RATE = ("economics", "per_eur")
# The mark on an efficiency that came with a library table, until the user says whether it applies.
EFFICIENCY_OF_LIBRARY = "The generator efficiency is that of the library's engine."


def efficiency_unconfirmed(form: Form, genset: Path) -> bool:
    mark = form.given(("assumed", dotted((*genset, "generator_efficiency"))))
    return mark == EFFICIENCY_OF_LIBRARY


def needs_rate(form: Form) -> bool:
    """Whether some price in euros would be used as if it were in the study's currency."""
    if code(form.currency) == "EUR" or form.given(RATE) is not None:
        return False
    if form.lacks_rate():
        return True
    if form.effective(("assumed", UNCONVERTED)) is None:
        return False
    # An office's library may have prices in a third currency, which this rate does not convert.
    trial = Form(form.draft | {"economics": {"per_eur": 1}, "assumed": {}})
    return trial.effective(("assumed", dotted(RATE))) is not None


def unanswered(form: Form) -> tuple[Problem, ...]:
    """For a draft that is otherwise valid."""
    asked = []
    if needs_rate(form):
        text = f"How many {form.currency} is one euro? The library's prices are in euros."
        asked.append(Problem(path=RATE, message=text))
    tables = [
        {float(load): sfoc for load, sfoc in table.items()}
        for entry in library("engines").values()
        if (table := lookup(entry.values, ("fuel_curve", "sfoc_g_kwh")))
    ]
    for plant in (("gensets",), ("all_electric", "diesel_plant")):
        for i in range(len(form.items(*plant))):
            table = form.given((*plant, i, "fuel_curve", "sfoc_g_kwh"))
            if not table or not efficiency_unconfirmed(form, (*plant, i)):
                continue
            if {float(load): sfoc for load, sfoc in table.items()} not in tables:
                text = "Say whether this table is per kWh at the shaft or electrical."
                asked.append(Problem(path=(*plant, i, "generator_efficiency"), message=text))
    return tuple(asked)
