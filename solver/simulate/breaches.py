"""What a simulated design breaks, in words: which rule, in which mode and for how long."""

from collections import Counter
from collections.abc import Iterator

from solver.results.summary import Outcome
from solver.study.modes import Mode
from solver.words import duration

# Rules that are broken by an event, and not for a time.
_EVENTS = {
    "min_up_min": "minimum running time",
    "min_down_min": "minimum rest time",
    "ramp": "load changes of an engine",
}
_TITLES = {name: str(info.title).lower() for name, info in Mode.model_fields.items()} | _EVENTS


def broken_steps(outcome: Outcome) -> int:
    """Unserved load is left out, since the study sets a limit of its own on it."""
    return sum(finding.steps for finding in outcome.findings if finding.rule != "unserved")


def broken_rules(outcome: Outcome) -> Iterator[str]:
    """A sentence for each rule."""
    for rule in dict.fromkeys(f.rule for f in outcome.findings if f.rule != "unserved"):
        found = [finding for finding in outcome.findings if finding.rule == rule]
        steps = sum(finding.steps for finding in found)
        extent = f"for {duration(sum(finding.hours for finding in found))} of the logs"
        if rule in _EVENTS:
            extent = f"{'once' if steps == 1 else f'{steps:,} times'} in the logs"
        title = _TITLES.get(rule, rule.replace("_", " "))
        yield f"It breaks the rule on {title}{in_modes(outcome, rule)} {extent}."


def in_modes(outcome: Outcome, rule: str) -> str:
    """Such as " in mode “DP”", the longest first. Empty for a ship with no modes."""
    hours: Counter[str] = Counter()
    for finding in outcome.findings:
        if finding.rule == rule:
            hours.update(finding.hours_by_mode)
    names = [f"“{name}”" for name, _ in hours.most_common()]
    return f" in mode{'s' * (len(names) > 1)} {', '.join(names)}" if names else ""
