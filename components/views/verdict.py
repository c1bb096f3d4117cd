"""The verdict on a design, and whether an unfinished run makes it uncertain."""

from components.views.view import View
from solver.economics.case import Case
from solver.results.plants import changes_plant, plant_subject
from solver.results.verdict import design_sentence, is_provisional, is_undecided, marked

__all__ = ["is_provisional", "is_undecided", "repriced_sentence", "sentence", "standalone_sentence"]


def sentence(view: View) -> str:
    """The verdict, or a similar sentence for a design that is not the best."""
    design = view.optimum
    if view.basis == "checking" and (design.npv or 0) > 0:
        if changes_plant(design):
            subject = plant_subject(view.study, design, design.label)
            state = (
                "the best so far"
                if is_provisional(design)
                else "being checked under a real controller"
            )
            return f"{subject}: {state}."
        if is_provisional(design):
            return f"The best battery so far is {design.label}."
        return f"The {design.label} battery is being checked under a real controller."
    if view.place == view.summary.best:
        return view.summary.verdict
    said = design_sentence(view.study, design)
    if design.capacity_kwh:
        return said
    return said.replace("No battery", f"No {design.battery} battery", 1)


def standalone_sentence(view: View) -> str:
    """The verdict for a place where nothing else says how the run ended."""
    return marked(view.summary, sentence(view), view.ended)


def repriced_sentence(view: View, case: Case) -> str:
    """The verdict at the prices of `case`, which may differ from those of the run."""
    if view.basis == "checking" and (case.appraisal.npv or 0) > 0:
        return sentence(view)
    return design_sentence(case.study, case.priced_design)
