"""The simulated designs: their controller settings, and whether they meet the criteria."""

from collections.abc import Mapping, Sequence

from components.ui import format as fmt
from components.views.memo import remembered
from components.views.view import View
from solver.results.result import Result
from solver.results.summary import Design
from solver.study.simulation import Criteria


def is_rejected(design: Design) -> bool:
    return bool(design.simulation and design.simulation.rejected_because)


def on_front(design: Design) -> bool:
    return bool(design.simulation and design.simulation.pareto)


def loses_money(design: Design) -> bool:
    return design.npv is not None and round(design.npv) < 0


def standing(design: Design, currency: str) -> str:
    """Why it is rejected, or how it passed. A design can meet the criteria and lose money."""
    if design.simulation and design.simulation.rejected_because:
        return " ".join(design.simulation.rejected_because)
    passed = "On the Pareto front" if on_front(design) else "Meets the criteria"
    if loses_money(design):
        return f"Loses {fmt.money(-(design.npv or 0), currency)}. {passed}."
    return passed


def ranked(designs: Sequence[Design]) -> list[int]:
    """Indices by rising lifetime cost, with the rejected designs last."""
    return sorted(
        range(len(designs)),
        key=lambda p: (is_rejected(designs[p]), designs[p].headline.lifetime_cost),
    )


def criteria_in_use(view: View) -> Criteria:
    from solver.simulate.criteria import criteria_of

    return criteria_of(view.study)


def controller_settings(design: Design) -> dict[str, str]:
    """Each setting's value as text, by its title."""
    # The simulator is slow to import, and most pages do not need it.
    from solver.simulate.designs import describe_settings

    return describe_settings(design)


def settings_text(design: Design) -> str:
    return "; ".join(
        f"{title.lower()} {text}" for title, text in controller_settings(design).items()
    )


@remembered(1)
def swept_settings(result: Result) -> tuple[list[str], list[Mapping[str, str]]]:
    """The titles of the settings that were swept, and each design's settings as text."""

    described: list[Mapping[str, str]] = [controller_settings(d) for d in result.summary.designs]
    values: dict[str, set[str]] = {}
    for settings in described:
        for title, text in settings.items():
            values.setdefault(title, set()).add(text)
    return [title for title, texts in values.items() if len(texts) > 1], described
