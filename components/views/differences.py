"""One figure minus another, and what makes two results hard to compare."""

from collections.abc import Sequence

from components.ui import format as fmt
from components.views.inputs import differences, load_facts
from components.views.readings import Reading, rate
from components.views.view import View
from solver.results.result import Result

# The figures that are summed or averaged over the life of the project, by their keys.
_OVER_THE_PROJECT = {
    *("npv", "ceiling", "break_even", "irr", "discounted_payback", "roi"),
    *("lifetime_cost", "baseline_cost", "cost_per_mwh", "cost_per_t"),
}


def difference(key: str, first: Reading | None, other: Reading | None, same_life: bool) -> str:
    """`other` minus `first`, rounded after the subtraction."""
    if first is None or other is None or first.value is None or other.value is None:
        return fmt.NOTHING
    if first.unit != other.unit:
        return "Other currency"
    if key in _OVER_THE_PROJECT and not same_life:
        return "Other project life"
    if first.kind == "life" and any(r.text != fmt.years(r.value) for r in (first, other)):
        # A life that is only shown as "over 30 years" is too uncertain to subtract.
        return fmt.NOTHING
    change = other.value - first.value
    noise = 0.5 if first.kind == "money" else max(1e-6, 1e-9 * abs(first.value))
    if abs(change) <= noise:
        return "0"
    if first.kind == "share":
        size = f"{fmt.number(100 * abs(change), 2)} points"
    else:
        size = Reading("", abs(change), first.kind, first.unit).text
    return ("+" if change > 0 else "−") + size


def cautions(views: Sequence[View]) -> list[str]:
    """What a reader must know before relying on the differences between these designs."""

    def listed(texts: list[str]) -> str:
        distinct = list(dict.fromkeys(texts))
        return f"{', '.join(distinct[:-1])} and {distinct[-1]}" if len(distinct) > 1 else ""

    said = []
    if currencies := listed([view.currency for view in views]):
        said.append(
            f"The runs are in {currencies}. Money in different currencies is not subtracted."
        )
    if lives := listed([fmt.years(view.study.economics.life_years) for view in views]):
        said.append(
            f"The projects last {lives}. "
            "Figures that cover different project lives are not subtracted."
        )
    if rates := listed([rate(view.study) for view in views]):
        said.append(f"The discount rates are {rates}, which also changes the present values.")
    if len({view.basis in ("", "controller") for view in views if view.design.capacity_kwh}) > 1:
        said.append("A figure that is only a ceiling may be out of reach for a real controller.")
    if any(view.ended != "finished" for view in views):
        said.append("A run that did not finish may have missed a better design.")
    return said


def differing_inputs(results: list[Result]) -> list[tuple[str, list[str]]]:
    """Also what was read from the logs, since two studies may have different files of one name."""
    facts = [{(f.item, f.label): f.text for f in load_facts(result)} for result in results]
    rows = differences(results)
    for item, label in facts[0]:
        texts = [known.get((item, label), fmt.NOTHING) for known in facts]
        if len(set(texts) - {fmt.NOTHING}) > 1:
            rows.append((f"{item}: {label[0].lower()}{label[1:]}", texts))
    return rows
