"""What a result says about its check under controllers."""

from collections.abc import Iterator

from solver.check.holdout import MIN_DAYS, Split
from solver.results.summary import Design, Summary
from solver.words import duration, figure, money


def tuning_note(split: Split, headline: Design | None) -> str:
    if not split.held_out_h:
        return (
            f"No log is {MIN_DAYS} days long, so the controllers were tuned on the same load that "
            "they are judged on. Expect a somewhat lower saving at sea."
        )
    note = (
        f"The controllers were tuned on {duration(split.tuning_h)} of the logs, and compared on "
        f"the other {duration(split.held_out_h)}. The yearly figures are from the whole logs."
    )
    share = headline.simulation.held_out_share if headline and headline.simulation else None
    if share is None:
        return note
    earns = (
        f"{figure(100 * share, 2)}% of the ceiling" if share > 0 else "less than the battery costs"
    )
    return f"{note} On the part left out of the tuning, the chosen controller earns {earns}."


def other_battery_note(summary: Summary) -> Iterator[str]:
    """The optimiser's best battery need not be the best under a controller."""
    best = summary.designs[summary.best]
    checked = [design for design in summary.designs if design.under_controller]
    other = min(checked, key=lambda design: design.headline.lifetime_cost, default=best)
    if other is best or best.check is None:
        return
    if best.under_controller is None:
        yield f"With {other.label}, a controller does keep every rule."
    else:
        more = money(best.headline.lifetime_cost - other.headline.lifetime_cost, summary.currency)
        yield f"Under a real controller, {other.label} saves {more} more than {best.label}."
